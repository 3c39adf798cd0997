"""What importing a file would do, worked out without changing anything."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import chain

from elicitation import loading
from elicitation.describing import in_full
from elicitation.files import lookouts
from elicitation.importing.answer_sheets import code_experts, read_sheets_of_answers
from elicitation.importing.choices import Choices
from elicitation.importing.lapsed_omissions import plan_lapses
from elicitation.importing.log_plan import plan_log
from elicitation.importing.log_rows import LOG
from elicitation.importing.odd_answers import ask_about_odd_answers
from elicitation.importing.questions import Asker
from elicitation.importing.reading import read_part, without_repeats
from elicitation.importing.remembering import Memory
from elicitation.importing.steps import Plan, Step
from elicitation.importing.undoing import settled_before
from elicitation.importing.whose_sheet import settle_whose, without_missing_columns
from elicitation.importing.wide_sheets import names_in
from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation, Quantity
from elicitation.models import Expert, Upload
from elicitation.questionnaire import workbook
from riskweb.models import Study
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.columns import Table
from riskweb.tables.headers import Layout
from riskweb.tables.marks import as_shown
from riskweb.tables.note_meanings import words_in
from riskweb.tables.reader import Row, overlooked
from riskweb.tables.sheets import Sheet, read_sheets
from riskweb.tables.tabs import holds, unread_sheet
from riskweb.wording import listed

__all__ = ["TABLES", "Plan", "Step", "plan_import"]

# The tables that a sheet may be read as, by what the upload holds.
TABLES = {"log": [LOG], "answers": list(workbook.TABLES.values())}
_FORM_OF = {table.name: form for form, table in workbook.TABLES.items()}


def plan_import(upload: Upload, choices: Choices, uploader: Expert | None = None) -> Plan:
    """`uploader` is the expert, if one is uploading their own answers.

    Bad input does not raise: it is among the plan's findings.
    """
    plan = Plan()
    study = upload.study
    # An expert's preview is built from their own answers alone, so it cannot show anyone else's.
    current = loading.load_own(uploader) if uploader else loading.load(study)
    try:
        sheets = _sheets(upload, choices, plan.findings)
    except InputError as error:
        plan.findings.problems += error.problems
        return plan

    names = names_in(current, experts=uploader is None)
    # What was settled may name experts, so it is not for an expert to see.
    settled = {} if uploader else settled_before(study)
    plan.parts = choices.parts(sheets, TABLES[upload.holds], study.unit, names, Memory(settled))
    if upload.holds == "answers":
        settle_whose(plan, names, choices.settled, uploader.code if uploader else "")
    _note_hidden_sheets(plan, TABLES[upload.holds], choices)
    named_tables = _read_parts(plan, upload, choices, _own_words(study, current))
    tables = [rows for _, rows in named_tables]
    if upload.holds == "log":
        if not choices.hints.unread:
            _look_over_skipped_sheets(plan)
        asker = Asker(choices.settled, recalled=settled)
        plan_log(plan, study, current, tables, choices.answer("blank_mission"), asker)
    else:
        if not uploader:
            plan.people = code_experts(chain.from_iterable(tables), current)
        by_form = [(_FORM_OF[name], rows) for name, rows in named_tables]
        answers = read_sheets_of_answers(by_form, target=study, study=current, uploader=uploader)
        plan.file_answers = answers
        ask_about_odd_answers(plan, current.answers)
        _plan_answers(plan, current, answers, named=uploader is None)
        without_missing_columns(plan)
        without_repeats(plan.findings)
    if not uploader:
        plan_lapses(plan, study, upload.holds)
    return plan


def _sheets(upload: Upload, choices: Choices, findings: Findings) -> list[Sheet]:
    """The file's sheets. If there are several, problems will name the sheet as well as the file."""
    sheets = read_sheets(bytes(upload.content), upload.name, findings, choices.hints.encoding)
    tables = TABLES[upload.holds]
    sheets = [as_shown(sheet, tables, choices.hints, upload.study.unit) for sheet in sheets]
    if len(sheets) > 1:
        return [replace(sheet, file=f"{sheet.file}, sheet {sheet.tab}") for sheet in sheets]
    return sheets


def _note_hidden_sheets(plan: Plan, tables: list[Table], choices: Choices) -> None:
    for part in plan.parts:
        if part.sheet.hidden and not part.table and not choices.skips(part.number):
            matters = any(holds(part.sheet, table) for table in tables)
            plan.findings.notices.append(unread_sheet(part.sheet, matters))


def _own_words(study: Study, current: Elicitation) -> frozenset[str]:
    """A title may name the study and its things without a question."""
    names = [study.title, study.vehicle]
    for environment in current.environments:
        names += [environment.id, environment.name]
    for person in current.people:
        names += [person.id, person.name]
    return words_in(names + [fault.id for fault in current.faults])


def _read_parts(
    plan: Plan, upload: Upload, choices: Choices, known: Collection[str]
) -> list[tuple[str, list[Row]]]:
    """For each sheet that is not skipped, its table's name and its rows."""
    named_tables = []
    for part in plan.parts:
        if part.table:
            rows = read_part(plan, part, choices.hints, upload.study.unit, known)
            named_tables.append((part.table.name, rows))
    has_rows = any(rows for _, rows in named_tables)
    if not has_rows and not plan.findings.problems:
        message = "There are no rows to import. Put them under a row of headings."
        plan.findings.problems.append(Problem(message, upload.name))
    return named_tables


def _look_over_skipped_sheets(plan: Plan) -> None:
    """A sheet of losses seldom has the columns of a log, and so would be passed over."""
    for part in plan.parts:
        if part.table is None:
            nothing_read = Layout(header=part.layout.header, positions={})
            problems = overlooked(part.sheet, nothing_read, [lookouts.LOSS_ON_A_SHEET])
            plan.findings.problems += problems


def _plan_answers(plan: Plan, current: Elicitation, answers: list[Answer], named: bool) -> None:
    """If `named`, each step says whose answer it is."""
    names = {person.id: person.name or person.id for person in current.people}
    names[CONSENSUS] = "Consensus"
    experts = dict.fromkeys(answer.expert for answer in answers)
    newcomers = [expert for expert in experts if expert not in names]
    _plan_newcomers(plan, newcomers, names)
    _caution_about_twins(plan, current, answers, newcomers, names)
    _note_faults_no_longer_asked(plan, current, answers)

    places = {environment.id: environment.name for environment in current.environments}
    saved = {_slot(answer): answer for answer in current.answers}
    for answer in answers:
        before = saved.get(_slot(answer))
        if before and replace(before, mark="") == answer:
            plan.unchanged += 1
            continue
        about = _in_words(answer.quantity, places)
        if named:
            title = f"{names.get(answer.expert, answer.expert)}: {about}"
        else:
            title = about[0].upper() + about[1:]
        step = Step(
            noun="answer",
            name=f"{title}, round {answer.round}",
            before=in_full(before) if before else None,
            after=in_full(answer),
        )
        plan.steps.append(step)
        plan.answers.append(answer)


def _slot(answer: Answer) -> tuple[str, Quantity, int, str]:
    """What an answer has in common with the one that it would replace."""
    return answer.expert, answer.quantity, answer.round, answer.form


def _in_words(quantity: Quantity, places: Mapping[str, str]) -> str:
    if quantity.kind == LOSS:
        return f"fault {quantity.item}, {places[quantity.environment]}"
    return f"{quantity.kind} {quantity.item}"


def _plan_newcomers(plan: Plan, newcomers: list[str], names: Mapping[str, str]) -> None:
    """A step for each new expert, with a caution if they may be one of those in `names`."""
    new_names = {person.id: person.name for person in plan.people}
    for code in newcomers:
        name = new_names.get(code, code)
        namesakes = [known for known in names.values() if _could_be(name, known)]
        if namesakes:
            plan.caution += (
                f"{name} will be a new expert. "
                f"If you mean {listed(namesakes, 'or', most=3)}, write the whole name. "
            )
        step = Step(
            noun="expert",
            name=f"Expert {name}",
            before=None,
            after=f"New to the panel. Reports will print the code {code}",
        )
        plan.steps.append(step)


def _could_be(given: str, name: str) -> bool:
    """Whether one is a part of the other, or `given` is the initials of `name`."""
    given_words = _words(given)
    name_words = _words(name)
    if len(name_words) < 2 or not given_words:
        return False
    if set(given_words) <= set(name_words) or set(name_words) <= set(given_words):
        return True
    initials = "".join(word[0] for word in name_words)
    return "".join(given_words) == initials


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _caution_about_twins(
    plan: Plan,
    current: Elicitation,
    answers: list[Answer],
    newcomers: list[str],
    names: Mapping[str, str],
) -> None:
    """A newcomer whose every answer is a known expert's may be that expert, counted twice."""
    if not newcomers:
        return
    already_said = {(answer.expert, _what_was_said(answer)) for answer in current.answers}
    for code in sorted(newcomers):
        own = [_what_was_said(answer) for answer in answers if answer.expert == code]
        for known, name in names.items():
            if all((known, said) in already_said for said in own):
                plan.caution += (
                    f"{code} is new, but answers just as {name} did. "
                    f"If they are one, use the code {known}. "
                )
                break


def _what_was_said(answer: Answer) -> Answer:
    """The answer, apart from who gave it and how it was entered."""
    return replace(answer, expert="", mark="")


def _note_faults_no_longer_asked(plan: Plan, current: Elicitation, answers: list[Answer]) -> None:
    answered = {answer.quantity.item for answer in answers}
    faults = [fault for fault in current.faults if fault.id in answered]
    archived = sorted(fault.id for fault in faults if fault.archived)
    if archived:
        message = (
            "Answers about archived faults are kept, but count for nothing: "
            f"{listed(archived, most=8)}."
        )
        plan.findings.notices.append(Problem(message))
    repeats = sorted(fault.id for fault in faults if fault.repeats)
    if repeats:
        message = (
            f"Answers about repeats count in place of their originals': {listed(repeats, most=8)}."
        )
        plan.findings.notices.append(Problem(message))
