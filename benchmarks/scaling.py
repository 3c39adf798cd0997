"""Larger studies, invented by repeating a real one."""

from dataclasses import replace

from reports.snapshot import Snapshot


def repeated(study: Snapshot, times: int) -> Snapshot:
    """Each mission, fault, fix and answer `times` over. The copies' lengths differ, so that no work is shared."""

    def named(code: str, copy: int) -> str:
        return f"{code}.{copy}" if copy and code else code

    copies = range(times)
    return replace(
        study,
        missions=tuple(
            replace(m, id=named(m.id, n), distance=m.distance * (1 + n / 100))
            for n in copies
            for m in study.missions
        ),
        faults=tuple(
            replace(f, id=named(f.id, n), mission=named(f.mission, n))
            for n in copies
            for f in study.faults
        ),
        mitigations=tuple(
            replace(m, fault=named(m.fault, n)) for n in copies for m in study.mitigations
        ),
        answers=tuple(
            replace(a, quantity=a.quantity._replace(item=named(a.quantity.item, n)))
            for n in copies
            for a in study.answers
        ),
    )
