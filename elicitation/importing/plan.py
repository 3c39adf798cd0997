"""What importing a file would do, worked out without changing anything."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from elicitation import loading
from elicitation.describing import in_full
from elicitation.importing import fixes
from elicitation.importing.answer_sheets import code_experts, read_sheets_of_answers
from elicitation.importing.choices import Choices, Part
from elicitation.importing.log_sheet import LOG, read_fixes, read_log
from elicitation.importing.wide_sheets import lengthened, names_in
from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation, Fault, Mission, Person
from elicitation.models import Expert, Upload
from elicitation.questionnaire import workbook
from riskweb.problems import Findings, InputError, Problem, quoted
from riskweb.tables.reader import Row, read_rows
from riskweb.tables.sheets import read_sheets
from riskweb.wording import BLANK, counted, distance, listed

TABLES = {"log": [LOG], "answers": list(workbook.TABLES.values())}
_FORM_OF = {table.name: form for form, table in workbook.TABLES.items()}


class Step(NamedTuple):
    """`before` is None for something new."""

    noun: str
    name: str
    before: str | None
    after: str


@dataclass
class Plan:
    parts: list[Part] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    steps: list[Step] = field(default_factory=list)
    unchanged: int = 0
    caution: str = ""
    missions: list[Mission] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    people: list[Person] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    fixes: dict[str, str] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """Shows whether what is about to be applied is still what was previewed."""
        return hashlib.sha256(repr(self.steps).encode()).hexdigest()

    @property
    def skipped(self) -> list[str]:
        """The sheets that are not read, but for a questionnaire's own guide."""
        return [quoted(part.sheet.tab) for part in self.parts if not part.table and part.sheet.tab != workbook.GUIDE]

    @property
    def summary(self) -> str:
        """For example "add 3 missions and 5 faults, and change 1 fault"."""
        clauses = []
        for verb, new in (("add", True), ("change", False)):
            if counts := Counter(step.noun for step in self.steps if (step.before is None) == new):
                things = (counted(number, noun, "fixes" * (noun == "fix")) for noun, number in counts.items())
                clauses.append(f"{verb} {listed(things)}")
        return ", and ".join(clauses)


def plan_import(upload: Upload, choices: Choices, uploader: Expert | None = None) -> Plan:
    plan, study = Plan(), upload.study
    # An expert's preview is built from their own answers alone, so it cannot show anyone else's.
    current = loading.load(study, **({"expert": uploader} if uploader else {}))
    try:
        sheets = read_sheets(bytes(upload.content), upload.name, plan.findings, choices.hints.encoding)
        if len(sheets) > 1:
            sheets = [replace(sheet, file=f"{sheet.file}, sheet {sheet.tab}") for sheet in sheets]
        if upload.holds == "answers":
            names = names_in(current, experts=uploader is None)
            sheets = [lengthened(sheet, names, plan.findings) for sheet in sheets]
    except InputError as error:
        plan.findings.problems += error.problems
        return plan
    plan.parts = choices.parts(sheets, TABLES[upload.holds], study.unit)
    tables = [(part.table.name, _rows(part, plan.findings, choices, study.unit)) for part in plan.parts if part.table]
    if not plan.findings.problems and not any(rows for _, rows in tables):
        plan.findings.problems.append(
            Problem("There are no rows to import. Put them under a row of headings.", upload.name)
        )
    if upload.holds == "log":
        log = [rows for _, rows in tables]
        _plan_log(plan, current, *read_log(log, current, choices.answer("blank_mission"), plan.findings), study.unit)
        _plan_fixes(plan, read_fixes(log, plan.findings), fixes.keeper().load(study))
    else:
        plan.people = code_experts((row for _, rows in tables for row in rows), current) if not uploader else []
        answers = read_sheets_of_answers([(_FORM_OF[name], rows) for name, rows in tables], study, current, uploader)
        _plan_answers(plan, current, answers, named=uploader is None)
    return plan


def _rows(part: Part, findings: Findings, choices: Choices, unit: str) -> list[Row]:
    assert part.table
    try:
        if len(set(part.layout.positions.values())) < len(part.layout.positions):
            raise InputError([Problem("One column is taken for two things. Choose it only once.", part.sheet.file)])
        if part.table is LOG and not part.layout.positions.keys() & {"distance", "fault", "description"}:
            message = "No column holds missions' lengths or faults' descriptions. Say which does."
            raise InputError([Problem(message, part.sheet.file)])
        return read_rows(part.sheet, part.table, findings, choices.hints, unit, part.layout)
    except InputError as error:
        findings.problems += error.problems
        return []


def _plan_log(plan: Plan, current: Elicitation, missions: list[Mission], faults: list[Fault], unit: str) -> None:
    def shown(entry: Mission | Fault, names: Iterable[str]) -> str:
        values = asdict(entry)
        if isinstance(entry, Mission):
            values["distance"] = distance(entry.distance, unit, 12)
        else:
            values["mission"] = f"On mission {entry.mission}" if entry.mission else "On the bench"
        return " · ".join(str(values[name]) for name in names if values[name]) or BLANK

    def changes(noun: str, entry: Mission | Fault, before: Mission | Fault | None) -> bool:
        old = asdict(before) if before else {"id": entry.id}
        if names := [name for name, value in asdict(entry).items() if name not in old or old[name] != value]:
            plan.steps.append(
                Step(
                    noun,
                    f"{noun.capitalize()} {entry.id}",
                    shown(before, names) if before else None,
                    shown(entry, names),
                )
            )
        plan.unchanged += not names
        return bool(names)

    old_missions, old_faults = {m.id: m for m in current.missions}, {f.id: f for f in current.faults}
    plan.missions = [mission for mission in missions if changes("mission", mission, old_missions.get(mission.id))]
    plan.faults = [fault for fault in faults if changes("fault", fault, old_faults.get(fault.id))]
    given = Counter(answer.quantity.item for answer in current.answers)
    reworded = (
        fault.id
        for fault in plan.faults
        if given[fault.id] and fault.id in old_faults and fault.description != old_faults[fault.id].description
    )
    if judged := [f"{fault} ({counted(given[fault], 'answer')})" for fault in reworded]:
        plan.caution = (
            f"It rewords faults that experts have judged: {listed(judged, most=8)}. Their answers will stay, so "
            "give a different fault a new id. "
        )


def _plan_fixes(plan: Plan, found: dict[str, str], recorded: Mapping[str, str]) -> None:
    if denied := [fault for fault, action in found.items() if not action and fault in recorded]:
        plan.caution += (
            f"The file says that there is no fix for {listed(denied, most=8)}, but the register has one, which "
            "will go on counting. Delete it under Fixes if it was not made. "
        )
    found = {fault: action for fault, action in found.items() if action}
    plan.fixes = {fault: action for fault, action in found.items() if action != recorded.get(fault)}
    plan.unchanged += len(found) - len(plan.fixes)
    for fault, action in plan.fixes.items():
        before = (recorded[fault] or BLANK) if fault in recorded else None
        plan.steps.append(Step("fix", f"Fix of fault {fault}", before, action))
    if plan.fixes.keys() - recorded.keys():
        message = "A new fix lowers no risk until you give the chance that it works, under Fixes."
        plan.findings.notices.append(Problem(message))
    if reworded := [fault for fault in plan.fixes if recorded.get(fault)]:
        plan.caution += (
            f"It rewords the fix of {listed(reworded, most=8)}. Any chance, trials and experts' answers will stay, so "
            "check them if it is a different fix."
        )


def _plan_answers(plan: Plan, current: Elicitation, answers: list[Answer], named: bool) -> None:
    names = {person.id: person.name or person.id for person in current.people} | {CONSENSUS: "Consensus"}
    places = {environment.id: environment.name for environment in current.environments}
    saved = {(answer.expert, answer.quantity, answer.round, answer.form): answer for answer in current.answers}
    for code in dict.fromkeys(answer.expert for answer in answers if answer.expert not in names):
        name = next((person.name for person in plan.people if person.id == code), code)
        if namesakes := [known for known in names.values() if _could_be(name, known)]:
            plan.caution += (
                f"{name} will be a new expert. If you mean {listed(namesakes, 'or', most=3)}, write the whole name. "
            )
        plan.steps.append(
            Step("expert", f"Expert {name}", None, f"New to the panel. Reports will print the code {code}")
        )
    newcomers = {answer.expert for answer in answers} - names.keys()
    given = {(each.expert, replace(each, expert="", mark="")) for each in current.answers} if newcomers else set()
    for code in sorted(newcomers):
        own = [replace(answer, expert="", mark="") for answer in answers if answer.expert == code]
        if twin := next((known for known in names if all((known, answer) in given for answer in own)), None):
            plan.caution += (
                f"{code} is new, but answers just as {names[twin]} did. If they are one, use the code {twin}. "
            )
    if archived := {fault.id for fault in current.faults if fault.archived} & {a.quantity.item for a in answers}:
        message = f"Answers about archived faults are kept, but count for nothing: {listed(sorted(archived), most=8)}."
        plan.findings.notices.append(Problem(message))
    for answer in answers:
        before = saved.get((answer.expert, answer.quantity, answer.round, answer.form))
        if before and replace(before, mark="") == answer:
            plan.unchanged += 1
            continue
        kind, item, place = answer.quantity
        about = f"fault {item}, {places[place]}" if kind == LOSS else f"{kind} {item}"
        name = f"{names.get(answer.expert, answer.expert)}: {about}" if named else about[0].upper() + about[1:]
        name += f", round {answer.round}"
        plan.steps.append(Step("answer", name, in_full(before) if before else None, in_full(answer)))
        plan.answers.append(answer)


def _could_be(given: str, name: str) -> bool:
    """Whether one is a part of the other, or `given` is the initials of `name`."""
    own, known = (re.findall(r"[^\W_]+", each.casefold()) for each in (given, name))
    if len(known) < 2 or not own:
        return False
    return set(own) <= set(known) or set(known) <= set(own) or "".join(own) == "".join(word[0] for word in known)
