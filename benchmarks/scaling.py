"""Larger studies, invented by repeating a real one."""

from dataclasses import replace

from reports.snapshot import Snapshot


def repeated(study: Snapshot, times: int) -> Snapshot:
    """Each mission, fault, fix and answer `times` over.

    The copies' lengths differ, so that no work is shared.
    """
    missions = []
    faults = []
    fixes = []
    answers = []
    for copy in range(times):
        stretch = 1 + copy / 100
        for mission in study.missions:
            code = _code_in_copy(mission.id, copy)
            missions.append(replace(mission, id=code, distance=mission.distance * stretch))
        for fault in study.faults:
            code = _code_in_copy(fault.id, copy)
            faults.append(replace(fault, id=code, mission=_code_in_copy(fault.mission, copy)))
        for fix in study.mitigations:
            fixes.append(replace(fix, fault=_code_in_copy(fix.fault, copy)))
        for answer in study.answers:
            quantity = answer.quantity._replace(item=_code_in_copy(answer.quantity.item, copy))
            answers.append(replace(answer, quantity=quantity))
    return replace(
        study,
        missions=tuple(missions),
        faults=tuple(faults),
        mitigations=tuple(fixes),
        answers=tuple(answers),
    )


def _code_in_copy(code: str, copy: int) -> str:
    """The first copy keeps the study's own codes, and a blank stays blank."""
    if copy == 0 or not code:
        return code
    return f"{code}.{copy}"
