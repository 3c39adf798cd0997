"""Warnings that an earlier import left data out, which lapse when the whole table comes again."""

from elicitation.importing.steps import WARNING, Plan, Step
from elicitation.importing.undo_answers import answers_of
from elicitation.models import Import
from elicitation.omissions import omissions_in
from riskweb.models import Study


def plan_lapses(plan: Plan, study: Study, holds: str) -> None:
    """Add a step for each that this file, which `plan` has read, does not give again."""
    omissions = list(study.omissions.all())
    if plan.findings.problems or not omissions:
        return
    superseded = set()
    standing = set()
    for earlier in study.imports.filter(holds=holds, undone=False).defer("changes", "settled"):
        if earlier.omissions and _takes_the_place_of(plan, earlier):
            superseded.update(earlier.omissions)
        else:
            standing.update(earlier.omissions)

    given_again = {omission.message for omission in omissions_in(plan.findings.notices, what="")}
    for omission in omissions:
        if omission.pk in superseded - standing and omission.message not in given_again:
            plan.lapsed.append(omission.pk)
            after = "Removed, since this file takes the place of that one"
            plan.steps.append(Step(WARNING, "Warning of data left out", str(omission), after))


def _takes_the_place_of(plan: Plan, earlier: Import) -> bool:
    if earlier.holds == "log":
        missions = {mission.id for mission in plan.file_missions}
        rows = [row for read in plan.read for row in read.rows]
        has_lengths = any("distance" in row.cells for row in rows)
        faults = earlier.study.faults.filter(archived="").values_list("code", flat=True)
        has_every_fault = set(faults) <= {row["fault"] for row in rows}
        stored = earlier.study.missions.values_list("code", flat=True)
        return has_lengths and has_every_fault and set(stored) <= missions

    given = set()
    for answer in plan.file_answers:
        about = answer.quantity
        given.add((answer.expert, answer.round, about.kind, about.item, about.environment or None))
    brought = answers_of(earlier).values_list(
        "expert__code",
        "round__number",
        "quantity__kind",
        "quantity__item",
        "quantity__environment__code",
    )
    return bool(brought) and set(brought) <= given
