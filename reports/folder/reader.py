"""From a study's files to a snapshot, with every problem listed at once."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter
from pathlib import Path, PurePosixPath

from availability.files import trees
from availability.files.chain import TRANSITIONS, read_chain
from availability.inputs import Chain, Tree
from bbn.files import scenarios
from bbn.inputs import Network, Scenario
from elicitation import log_rules
from elicitation.files import answers, calibration, fault_log, people, rounds, workshops
from elicitation.files.context import Known, environment_ids, originals_of
from elicitation.files.omissions import OMISSIONS, read_omissions
from elicitation.inputs import (
    ALL,
    CONSENSUS,
    FORCED_CHOICE,
    Elicitation,
    Environment,
    Fault,
    Mission,
    Person,
    Round,
)
from reports.folder import locate, settings, strays
from reports.snapshot import KeptFile, Snapshot
from riskweb import limits
from riskweb.problems import Findings, InputError, Problem
from riskweb.sections import FILE, Section
from riskweb.tables.columns import Table
from riskweb.tables.decoding import decode
from riskweb.tables.headers import simplified
from riskweb.tables.hints import Hints
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids
from riskweb.tables.sheets import SUFFIXES, read_sheets
from riskweb.tables.tabs import read_table
from riskweb.wording import listed
from survival.files import MITIGATIONS, read_mitigations


def read_study(path: str | os.PathLike[str], hints: Hints | None = None) -> Snapshot:
    """Read a study from its folder, its study.toml or its zip, as docs/formats.md describes them.

    `hints` settle what the files leave ambiguous. The snapshot's `notices` say what was ignored
    or assumed. Raises InputError, which lists every problem, if the study cannot be found or used.
    """
    return read_files(locate.files_at(Path(path)), hints)


def read_zip(data: bytes, name: str = "study.zip", hints: Hints | None = None) -> Snapshot:
    """As `read_study`, from the bytes of a zip. `name` is what messages call the zip.

    It may hold the study's folder or just its contents, but only one study.
    """
    return read_files(locate.files_in_zip(data, name), hints)


def read_files(files: Mapping[str, bytes], hints: Hints | None = None) -> Snapshot:
    """Read a study from its files' contents, keyed by their paths inside the folder."""
    folder = _Folder(files, hints or Hints())

    # If study.toml cannot be parsed, the tables are still read, so as to list their problems too.
    root = folder.settings()
    details = {}
    environments: tuple[Environment, ...] = ()
    known_environments = Ids("environment", None)
    if root is not None:
        details = settings.read_details(root)
        environments = settings.read_environments(root)
        known_environments = environment_ids(environments)
        folder.unit = details["unit"]

    mission_rows = fault_log.without_totals(folder.rows(fault_log.MISSIONS))
    fault_rows = folder.rows(fault_log.FAULTS)
    fault_trees, tree_ids = _read_trees(folder)
    known = Known(
        environments=known_environments,
        missions=folder.ids(fault_log.MISSIONS, mission_rows, "mission"),
        faults=folder.ids(fault_log.FAULTS, fault_rows, "fault"),
        derived=frozenset(environment.id for environment in environments if environment.sources),
        events=_event_ids(fault_trees),
    )
    missions, faults = _read_log(folder, known, mission_rows=mission_rows, fault_rows=fault_rows)
    known.originals = originals_of(faults)
    panel, group_names = _read_panel(folder, known)
    mitigations = read_mitigations(folder.rows(MITIGATIONS), known)
    _refuse_too_many_experts(panel, folder.findings)
    if root is None:
        raise InputError(folder.findings.problems)

    options = settings.read_options(root, group_names)
    campaigns = settings.read_campaigns(root, known.environments)
    study_scenarios, networks = _read_scenarios(folder, root, environments)
    chain = _read_chain(folder, root, tree_ids)
    kept = _read_kept_files(folder)
    omissions = read_omissions(folder.rows(OMISSIONS))
    folder.note_the_rest()
    if folder.findings.problems:
        # A row that was left out may be why another names something unknown.
        left_out = [notice for notice in folder.findings.notices if notice.left_out]
        folder.findings.problems += left_out
    folder.findings.raise_problems()

    elicitation = replace(panel, environments=environments, missions=missions, faults=faults)
    return Snapshot(
        **details,
        **vars(elicitation),
        options=options,
        mitigations=tuple(mitigations),
        campaigns=campaigns,
        networks=networks,
        scenarios=study_scenarios,
        trees=fault_trees,
        chain=chain,
        kept=kept,
        notices=tuple(folder.findings.notices),
        omissions=omissions,
    )


class _Folder:
    """Hands out each file once, so that those left over can be named."""

    def __init__(self, files: Mapping[str, bytes], hints: Hints) -> None:
        self.hints = hints
        self.findings = Findings()
        self.unit = ""
        self.unreadable_tables: set[str] = set()
        self._tables: list[Table] = []
        self._absent_tables: list[str] = []
        self._left = dict(files)

    def settings(self) -> Section | None:
        """study.toml, or None if it cannot be parsed. Raises if it is missing or too large."""
        names = [name for name in self._left if name.lower() == FILE]
        if not names:
            message = 'This file is missing. It needs at least: format = 1 and title = "…".'
            raise InputError([Problem(message, FILE)])
        name = names[0]
        content = self._left.pop(name)
        if len(content) > limits.SETTINGS_BYTES:
            megabytes = limits.SETTINGS_BYTES // limits.MEGABYTE
            message = f"It is larger than the limit of {megabytes} MB. Split the study."
            raise InputError([Problem(message, FILE)])
        try:
            text = decode(content, name, self.findings, self.hints.encoding)
            return settings.parse(text, self.findings)
        except InputError as error:
            self.findings.problems += error.problems
            return None

    def rows(self, table: Table) -> list[Row]:
        """Empty if the table is absent or cannot be read."""
        self._tables.append(table)
        files = self._take_table(table)
        if not files:
            self._absent_tables.append(table.name)
            return []
        try:
            return self._read_table(table, files)
        except InputError as error:
            self.findings.problems += error.problems
            self.unreadable_tables.add(table.name)
            return []

    def ids(self, table: Table, rows: list[Row], column: str) -> Ids:
        """If the table cannot be read, any id passes, or every mention of one would be refused."""
        if table.name in self.unreadable_tables:
            return Ids(column, None)
        return Ids(column, [row[column] for row in rows if row[column]])

    def inside(self, folder: str) -> dict[str, bytes]:
        """The files that lie directly in a subfolder, by their whole paths."""
        files = {}
        for name in list(self._left):
            parent, _, _ = name.lower().rpartition("/")
            if parent == folder:
                files[name] = self._left.pop(name)
        return files

    def note_the_rest(self) -> None:
        """Name each file that was not handed out, and refuse one that looks like a table."""
        for name, content in self._left.items():
            strays.account_for(name, content, self._tables, self._absent_tables, self.findings)

    def _take_table(self, table: Table) -> dict[str, bytes]:
        """Every file at the top of the folder that has one of the table's names."""
        wanted = {simplified(name) for name in (table.name, *table.aliases)}
        files = {}
        for name in list(self._left):
            if "/" in name:
                continue
            path = PurePosixPath(name)
            if path.suffix.lower() in SUFFIXES and simplified(path.stem) in wanted:
                files[name] = self._left.pop(name)
        return files

    def _read_table(self, table: Table, files: dict[str, bytes]) -> list[Row]:
        names = list(files)
        name = names[0]
        if len(names) > 1:
            message = f"{listed(names)} are the same table. Keep one of them."
            raise InputError([Problem(message, name)])
        if re.search(r"[(\[].*[^\W\d]", name.rpartition(".")[0]):
            message = f"It was read as the table {table.name}, whatever its brackets say."
            self.findings.notices.append(Problem(message, name))
        sheets = read_sheets(files[name], name, self.findings, self.hints.encoding)
        return read_table(sheets, table, self.findings, self.hints, self.unit)


def _read_trees(folder: _Folder) -> tuple[tuple[Tree, ...], list[str]]:
    """The fault trees, and the ids by which the chain may name them."""
    files = folder.inside(trees.FOLDER)
    problems_before = len(folder.findings.problems)
    fault_trees = trees.read_trees(files, folder.findings)
    if len(folder.findings.problems) > problems_before:
        # A tree that was refused must not also be called unknown.
        return fault_trees, [trees.tree_id(name) for name in files]
    return fault_trees, [tree.id for tree in fault_trees]


def _event_ids(fault_trees: tuple[Tree, ...]) -> Ids:
    names = []
    for tree in fault_trees:
        names += [event.name for event in tree.events]
    return Ids("event", names)


def _read_log(
    folder: _Folder, known: Known, *, mission_rows: list[Row], fault_rows: list[Row]
) -> tuple[tuple[Mission, ...], tuple[Fault, ...]]:
    missions = fault_log.read_missions(mission_rows, known)
    faults = fault_log.read_faults(fault_rows, known)
    breaches = log_rules.breaches(missions, faults, folder.unit)
    fault_log.refuse_breaches(breaches, mission_rows, fault_rows, folder.findings)
    return tuple(missions), tuple(faults)


def _read_panel(folder: _Folder, known: Known) -> tuple[Elicitation, list[str]]:
    """The experts and all that they said, and the groups from which the options may choose."""
    people_rows = folder.rows(people.PEOPLE)
    assignment_rows = folder.rows(people.ASSIGNMENTS)
    listed_people = people.read_people(people_rows, assignment_rows, known)

    answer_rows = {form: folder.rows(table) for form, table in answers.TABLES.items()}
    given_answers = []
    for form, rows in answer_rows.items():
        given_answers += answers.read_answers(form, rows, known)

    questions, calibration_answers = calibration.read_calibration(
        known,
        question_rows=folder.rows(calibration.QUESTIONS),
        answer_rows=folder.rows(calibration.ANSWERS),
    )
    held_workshops = workshops.read_workshops(
        known,
        workshops=folder.rows(workshops.WORKSHOPS),
        attendance=folder.rows(workshops.ATTENDANCE),
        agenda=folder.rows(workshops.AGENDA),
        notes=folder.rows(workshops.NOTES),
        votes=folder.rows(workshops.VOTES),
        proposals=folder.rows(workshops.PROPOSALS),
        proposal_votes=folder.rows(workshops.PROPOSAL_VOTES),
    )
    group_rows = folder.rows(people.GROUPS)
    groups = people.read_groups(group_rows, known)
    listed_rounds = rounds.read_rounds(folder.rows(rounds.ROUNDS))
    queries = rounds.read_queries(folder.rows(rounds.QUERIES), known)
    clarifications = rounds.read_clarifications(folder.rows(rounds.CLARIFICATIONS), known)

    as_listed = Elicitation(
        people=tuple(listed_people),
        rounds=tuple(listed_rounds),
        answers=tuple(given_answers),
        groups=tuple(groups),
        queries=tuple(queries),
        clarifications=tuple(clarifications),
        calibration_questions=tuple(questions),
        calibration=tuple(calibration_answers),
        workshops=tuple(held_workshops),
    )
    panel = replace(as_listed, people=_all_people(as_listed), rounds=_all_rounds(as_listed))

    # Taken from the rows, so that one bad row does not also make its group unknown.
    named_groups = dict.fromkeys(row.text("group") for row in group_rows)
    group_names = [ALL, *named_groups]
    if answer_rows[FORCED_CHOICE]:
        group_names.append(FORCED_CHOICE)
    return panel, group_names


def _all_people(panel: Elicitation) -> tuple[Person, ...]:
    """Experts need no table of their own: whoever is named anywhere is on the panel."""
    first_forms: dict[str, str] = {}
    for answer in panel.answers:
        first_forms.setdefault(answer.expert, answer.form)

    named = set(first_forms)
    for entries in (panel.calibration, panel.groups, panel.queries, panel.clarifications):
        named.update(entry.expert for entry in entries)
    for workshop in panel.workshops:
        named.update(workshops.experts_in(workshop))

    listed_codes = {person.id for person in panel.people}
    everyone = list(panel.people)
    for code in sorted(named - listed_codes - {CONSENSUS}):
        everyone.append(Person(code, form=first_forms.get(code, Person.form)))
    return tuple(everyone)


def _all_rounds(panel: Elicitation) -> tuple[Round, ...]:
    """Rounds need no table either. If none is listed, the last that is named anywhere is open."""
    named = {answer.round for answer in panel.answers}
    named.update(query.round for query in panel.queries)
    for workshop in panel.workshops:
        for item in workshop.items:
            named.update(item.rounds)

    listed_numbers = {listed_round.number for listed_round in panel.rounds}
    every_round = list(panel.rounds)
    for number in named - listed_numbers:
        is_open = not panel.rounds and number == max(named)
        every_round.append(Round(number, open=is_open))
    return tuple(sorted(every_round, key=attrgetter("number")))


def _refuse_too_many_experts(panel: Elicitation, findings: Findings) -> None:
    if len(panel.people) > limits.EXPERTS:
        message = (
            f"The study names {len(panel.people):,} experts, and the limit is {limits.EXPERTS}. "
            "Check the expert columns."
        )
        findings.problems.append(Problem(message))


def _read_scenarios(
    folder: _Folder, root: Section, environments: tuple[Environment, ...]
) -> tuple[tuple[Scenario, ...], tuple[Network, ...]]:
    network_files = folder.inside(scenarios.FOLDER)
    own_networks = scenarios.read_networks(network_files, folder.findings, folder.hints.encoding)
    revises = {environment.id: environment.revises for environment in environments}
    return scenarios.read_scenarios(root, own_networks, revises)


def _read_chain(folder: _Folder, root: Section, tree_ids: list[str]) -> Chain:
    rows = folder.rows(TRANSITIONS)
    if TRANSITIONS.name in folder.unreadable_tables:
        return read_chain(root, None, tree_ids)
    return read_chain(root, rows, tree_ids)


def _read_kept_files(folder: _Folder) -> tuple[KeptFile, ...]:
    files = folder.inside(locate.UNREAD)
    return tuple(KeptFile(name=name, content=files[name]) for name in sorted(files))
