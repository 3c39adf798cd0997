"""What importing a file would do, worked out without changing anything."""

import re
from dataclasses import replace

from elicitation import loading
from elicitation.describing import in_full
from elicitation.files import lookouts
from elicitation.importing.answer_sheets import code_experts, read_sheets_of_answers
from elicitation.importing.choices import Choices, Part
from elicitation.importing.log_plan import plan_log
from elicitation.importing.log_rows import LOG
from elicitation.importing.steps import Plan, Step
from elicitation.importing.wide_sheets import lengthened, names_in
from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation
from elicitation.models import Expert, Upload
from elicitation.questionnaire import workbook
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.headers import Layout
from riskweb.tables.reader import Row, overlooked, read_rows
from riskweb.tables.sheets import read_sheets
from riskweb.wording import listed

__all__ = ["TABLES", "Plan", "Step", "plan_import"]

TABLES = {"log": [LOG], "answers": list(workbook.TABLES.values())}
_FORM_OF = {table.name: form for form, table in workbook.TABLES.items()}


def plan_import(upload: Upload, choices: Choices, uploader: Expert | None = None) -> Plan:
    plan, study = Plan(), upload.study
    # An expert's preview is built from their own answers alone, so it cannot show anyone else's.
    current = loading.load(study, **({"expert": uploader} if uploader else {}))
    try:
        sheets = read_sheets(
            bytes(upload.content), upload.name, plan.findings, choices.hints.encoding
        )
        if len(sheets) > 1:
            sheets = [replace(sheet, file=f"{sheet.file}, sheet {sheet.tab}") for sheet in sheets]
        if upload.holds == "answers":
            names = names_in(current, experts=uploader is None)
            sheets = [lengthened(sheet, names, plan.findings) for sheet in sheets]
    except InputError as error:
        plan.findings.problems += error.problems
        return plan
    plan.parts = choices.parts(sheets, TABLES[upload.holds], study.unit)
    tables = [
        (part.table.name, _rows(part, plan.findings, choices, study.unit))
        for part in plan.parts
        if part.table
    ]
    if not plan.findings.problems and not any(rows for _, rows in tables):
        plan.findings.problems.append(
            Problem("There are no rows to import. Put them under a row of headings.", upload.name)
        )
    if upload.holds == "log":
        if not choices.hints.unread:
            _look_over_skipped_sheets(plan)
        plan_log(
            plan, study, current, [rows for _, rows in tables], choices.answer("blank_mission")
        )
    else:
        plan.people = (
            code_experts((row for _, rows in tables for row in rows), current)
            if not uploader
            else []
        )
        answers = read_sheets_of_answers(
            [(_FORM_OF[name], rows) for name, rows in tables], study, current, uploader
        )
        _plan_answers(plan, current, answers, named=uploader is None)
    return plan


def _rows(part: Part, findings: Findings, choices: Choices, unit: str) -> list[Row]:
    assert part.table
    try:
        if len(set(part.layout.positions.values())) < len(part.layout.positions):
            raise InputError(
                [
                    Problem(
                        "One column is taken for two things. Choose it only once.", part.sheet.file
                    )
                ]
            )
        if part.table is LOG and not part.layout.positions.keys() & {
            "distance",
            "fault",
            "description",
            "outcome",
        }:
            message = "No column holds missions' lengths or faults' descriptions. Say which does."
            raise InputError([Problem(message, part.sheet.file)])
        return read_rows(part.sheet, part.table, findings, choices.hints, unit, part.layout)
    except InputError as error:
        findings.problems += error.problems
        return []


def _look_over_skipped_sheets(plan: Plan) -> None:
    """A sheet of losses seldom has the columns of a log, and so would be passed over."""
    for part in plan.parts:
        if part.table is None:
            plan.findings.problems += overlooked(
                part.sheet, Layout(part.layout.header, {}), [lookouts.LOSS_ON_A_SHEET]
            )


def _plan_answers(plan: Plan, current: Elicitation, answers: list[Answer], named: bool) -> None:
    names = {person.id: person.name or person.id for person in current.people} | {
        CONSENSUS: "Consensus"
    }
    places = {environment.id: environment.name for environment in current.environments}
    saved = {
        (answer.expert, answer.quantity, answer.round, answer.form): answer
        for answer in current.answers
    }
    for code in dict.fromkeys(answer.expert for answer in answers if answer.expert not in names):
        name = next((person.name for person in plan.people if person.id == code), code)
        if namesakes := [known for known in names.values() if _could_be(name, known)]:
            plan.caution += f"{name} will be a new expert. If you mean {listed(namesakes, 'or', most=3)}, write the whole name. "
        plan.steps.append(
            Step(
                "expert",
                f"Expert {name}",
                None,
                f"New to the panel. Reports will print the code {code}",
            )
        )
    newcomers = {answer.expert for answer in answers} - names.keys()
    given = (
        {(each.expert, replace(each, expert="", mark="")) for each in current.answers}
        if newcomers
        else set()
    )
    for code in sorted(newcomers):
        own = [replace(answer, expert="", mark="") for answer in answers if answer.expert == code]
        if twin := next(
            (known for known in names if all((known, answer) in given for answer in own)), None
        ):
            plan.caution += f"{code} is new, but answers just as {names[twin]} did. If they are one, use the code {twin}. "
    if archived := {fault.id for fault in current.faults if fault.archived} & {
        a.quantity.item for a in answers
    }:
        message = f"Answers about archived faults are kept, but count for nothing: {listed(sorted(archived), most=8)}."
        plan.findings.notices.append(Problem(message))
    if repeats := {fault.id for fault in current.faults if fault.repeats} & {
        a.quantity.item for a in answers
    }:
        message = f"Answers about repeats count in place of their originals': {listed(sorted(repeats), most=8)}."
        plan.findings.notices.append(Problem(message))
    for answer in answers:
        before = saved.get((answer.expert, answer.quantity, answer.round, answer.form))
        if before and replace(before, mark="") == answer:
            plan.unchanged += 1
            continue
        kind, item, place = answer.quantity
        about = f"fault {item}, {places[place]}" if kind == LOSS else f"{kind} {item}"
        name = (
            f"{names.get(answer.expert, answer.expert)}: {about}"
            if named
            else about[0].upper() + about[1:]
        )
        name += f", round {answer.round}"
        plan.steps.append(
            Step("answer", name, in_full(before) if before else None, in_full(answer))
        )
        plan.answers.append(answer)


def _could_be(given: str, name: str) -> bool:
    """Whether one is a part of the other, or `given` is the initials of `name`."""
    own, known = (re.findall(r"[^\W_]+", each.casefold()) for each in (given, name))
    if len(known) < 2 or not own:
        return False
    return (
        set(own) <= set(known)
        or set(known) <= set(own)
        or "".join(own) == "".join(word[0] for word in known)
    )
