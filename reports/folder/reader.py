"""From a study's files to a snapshot, with every problem listed at once."""

import os
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from availability.files import trees
from availability.files.chain import TRANSITIONS, read_chain
from bbn.files import scenarios
from elicitation import log_rules
from elicitation.files import answers, calibration, fault_log, people, rounds, workshops
from elicitation.files.context import Known, environment_ids, originals_of
from elicitation.inputs import ALL, CONSENSUS, FORCED_CHOICE, Person, Round
from reports.folder import locate, settings
from reports.snapshot import KeptFile, Snapshot
from riskweb import limits
from riskweb.problems import Findings, InputError, Problem, quoted, suggestion
from riskweb.sections import FILE, Section
from riskweb.tables.columns import Table
from riskweb.tables.decoding import decode
from riskweb.tables.headers import simplified
from riskweb.tables.hints import Hints
from riskweb.tables.reader import Row, choose_sheet, read_rows
from riskweb.tables.references import Ids
from riskweb.tables.sheets import SUFFIXES, read_sheets
from riskweb.wording import listed
from survival.files import MITIGATIONS, read_mitigations


def read_study(path: str | os.PathLike[str], hints: Hints | None = None) -> Snapshot:
    """Read a study's folder or zip. Raises InputError, which lists every problem."""
    return read_files(locate.files_at(Path(path)), hints)


def read_zip(data: bytes, name: str = "study.zip", hints: Hints | None = None) -> Snapshot:
    return read_files(locate.files_in_zip(data, name), hints)


def read_files(files: Mapping[str, bytes], hints: Hints | None = None) -> Snapshot:
    """Read a study from its files' contents, keyed by their paths inside the folder."""
    folder = _Folder(files, hints or Hints())
    root = folder.settings()
    details = settings.read_details(root) if root else {}
    folder.unit = details.get("unit", "")
    environments = settings.read_environments(root) if root else ()

    mission_rows, fault_rows = (
        fault_log.without_totals(folder.rows(fault_log.MISSIONS)),
        folder.rows(fault_log.FAULTS),
    )
    tree_files, before = folder.inside(trees.FOLDER), len(folder.findings.problems)
    fault_trees = trees.read_trees(tree_files, folder.findings)
    refused = len(folder.findings.problems) > before
    tree_ids = (
        list(map(trees.tree_id, tree_files)) if refused else [tree.id for tree in fault_trees]
    )
    known = Known(
        environment_ids(environments) if root else Ids("environment", None),
        folder.ids(fault_log.MISSIONS, mission_rows, "mission"),
        folder.ids(fault_log.FAULTS, fault_rows, "fault"),
        frozenset(environment.id for environment in environments if environment.sources),
        events=Ids("event", (event.name for tree in fault_trees for event in tree.events)),
    )
    missions = fault_log.read_missions(mission_rows, known)
    faults = fault_log.read_faults(fault_rows, known)
    breaches = log_rules.breaches(missions, faults, folder.unit)
    fault_log.refuse_breaches(breaches, mission_rows, fault_rows, folder.findings)
    known.originals = originals_of(faults)
    panel = people.read_people(folder.rows(people.PEOPLE), folder.rows(people.ASSIGNMENTS), known)
    answer_rows = {form: folder.rows(table) for form, table in answers.TABLES.items()}
    given = [
        answer
        for form, rows in answer_rows.items()
        for answer in answers.read_answers(form, rows, known)
    ]
    questions, calibrated = calibration.read_calibration(
        known, *map(folder.rows, calibration.TABLES)
    )
    held = workshops.read_workshops(known, *map(folder.rows, workshops.TABLES))
    group_rows = folder.rows(people.GROUPS)
    groups = people.read_groups(group_rows, known)
    listed_rounds = rounds.read_rounds(folder.rows(rounds.ROUNDS))
    queries = rounds.read_queries(folder.rows(rounds.QUERIES), known)
    clarifications = rounds.read_clarifications(folder.rows(rounds.CLARIFICATIONS), known)
    mitigations = read_mitigations(folder.rows(MITIGATIONS), known)

    # Experts and rounds need no table of their own: whoever is named anywhere is on the panel.
    forms = {answer.expert: answer.form for answer in reversed(given)}
    named = [
        each.expert
        for part in (given, calibrated, groups, queries, clarifications)
        for each in part
    ]
    named += [expert for workshop in held for expert in workshops.experts_in(workshop)]
    unlisted = dict.fromkeys(named).keys() - {person.id for person in panel} - {CONSENSUS}
    panel += [Person(code, form=forms.get(code, Person.form)) for code in sorted(unlisted)]
    numbers = {answer.round for answer in given} | {query.round for query in queries}
    numbers |= {number for workshop in held for item in workshop.items for number in item.rounds}
    last = None if listed_rounds else max(numbers, default=None)
    listed_rounds += [
        Round(n, open=n == last) for n in numbers - {each.number for each in listed_rounds}
    ]
    if len(panel) > limits.EXPERTS:
        message = f"The study names {len(panel):,} experts, and the limit is {limits.EXPERTS}. Check the expert columns."
        folder.findings.problems.append(Problem(message))

    if root is None:
        raise InputError(folder.findings.problems)
    # Taken from the rows, so that one bad row does not also make its group unknown.
    group_names = [ALL, *dict.fromkeys(row.text("group") for row in group_rows)]
    if answer_rows[FORCED_CHOICE]:
        group_names.append(FORCED_CHOICE)
    options = settings.read_options(root, group_names)
    campaigns = settings.read_campaigns(root, known.environments)
    own = scenarios.read_networks(
        folder.inside(scenarios.FOLDER), folder.findings, folder.hints.encoding
    )
    cases, networks = scenarios.read_scenarios(
        root, own, {each.id: each.revises for each in environments}
    )
    transitions = folder.rows(TRANSITIONS)
    chain = read_chain(
        root, None if TRANSITIONS.name in folder.unreadable else transitions, tree_ids
    )
    kept = tuple(KeptFile(*each) for each in sorted(folder.inside(locate.UNREAD).items()))
    folder.note_the_rest()
    folder.findings.raise_problems()
    return Snapshot(
        **details,
        options=options,
        environments=environments,
        missions=tuple(missions),
        faults=tuple(faults),
        people=tuple(panel),
        rounds=tuple(sorted(listed_rounds, key=lambda each: each.number)),
        answers=tuple(given),
        groups=tuple(groups),
        queries=tuple(queries),
        clarifications=tuple(clarifications),
        calibration_questions=tuple(questions),
        calibration=tuple(calibrated),
        workshops=tuple(held),
        mitigations=tuple(mitigations),
        campaigns=campaigns,
        networks=networks,
        scenarios=cases,
        trees=fault_trees,
        chain=chain,
        kept=kept,
        notices=tuple(folder.findings.notices),
    )


class _Folder:
    """Hands out each file once, so that those left over can be named."""

    def __init__(self, files: Mapping[str, bytes], hints: Hints) -> None:
        self.left, self.hints = dict(files), hints
        self.findings = Findings()
        self.unit = ""
        self.unreadable: set[str] = set()
        self._absent: list[str] = []

    def settings(self) -> Section | None:
        name = next((name for name in self.left if name.lower() == FILE), None)
        if name is None:
            raise InputError(
                [
                    Problem(
                        'This file is missing. It needs at least: format = 1 and title = "…".', FILE
                    )
                ]
            )
        if len(self.left[name]) > limits.SETTINGS_BYTES:
            limit = limits.SETTINGS_BYTES // limits.MEGABYTE
            raise InputError(
                [Problem(f"It is larger than the limit of {limit} MB. Split the study.", FILE)]
            )
        try:
            return settings.parse(
                decode(self.left.pop(name), name, self.findings, self.hints.encoding), self.findings
            )
        except InputError as error:
            self.findings.problems += error.problems
            return None

    def rows(self, table: Table) -> list[Row]:
        names = self._named(table.name, *table.aliases)
        contents = [self.left.pop(name) for name in names]
        if not names:
            self._absent.append(table.name)
            return []
        try:
            if len(names) > 1:
                raise InputError(
                    [Problem(f"{listed(names)} are the same table. Keep one of them.", names[0])]
                )
            sheets = read_sheets(contents[0], names[0], self.findings, self.hints.encoding)
            return read_rows(
                choose_sheet(sheets, table, self.findings),
                table,
                self.findings,
                self.hints,
                self.unit,
            )
        except InputError as error:
            self.findings.problems += error.problems
            self.unreadable.add(table.name)
            return []

    def ids(self, table: Table, rows: list[Row], column: str) -> Ids:
        return Ids(
            column,
            None if table.name in self.unreadable else (row[column] for row in rows if row[column]),
        )

    def inside(self, folder: str) -> dict[str, bytes]:
        names = [name for name in self.left if name.lower().split("/")[:-1] == [folder]]
        return {name: self.left.pop(name) for name in names}

    def note_the_rest(self) -> None:
        for name in self.left:
            path = PurePosixPath(name)
            # A study read without its mitigations or its answers would give figures that look right.
            if (
                suggestion(path.stem.lower(), self._absent, cutoff=0.85)
                and path.suffix.lower() in _SPREADSHEETS
            ):
                hint = suggestion(path.stem.lower(), self._absent)
                message = f"Riskweb cannot use this file.{hint} Give it that name, as .csv, .tsv or .xlsx."
                self.findings.problems.append(Problem(message, name))
            else:
                self.findings.notices.append(
                    Problem(f"The file {quoted(name)} is no part of a study and was ignored.")
                )

    def _named(self, *names: str) -> list[str]:
        wanted = set(map(simplified, names))
        paths = (PurePosixPath(name) for name in self.left if "/" not in name)
        return [
            path.name
            for path in paths
            if path.suffix.lower() in SUFFIXES and simplified(path.stem) in wanted
        ]


_SPREADSHEETS = (*SUFFIXES, ".xls", ".xlsm", ".ods", ".numbers", "")
