"""A study with every field set survives folder, database and folder again.

An input lives in three places: its value, the study folder and the database. To add one, add it to
all three, and give it a value of its own in STUDY.
"""

import csv
import dataclasses
import importlib
import pkgutil
from collections import defaultdict
from datetime import date
from itertools import combinations

from django.apps import apps
from django.db import models

from availability.inputs import Chain, Event, Gate, Input, Path, Transition, Tree
from bbn import built_in
from bbn.inputs import Influence, Network, Node, Recipe, Rows, Scenario
from bbn.methods.recipes import generate
from elicitation.files.fault_log import FAULTS, MISSIONS
from elicitation.importing.log_rows import LOG
from elicitation.inputs import (
    AgendaItem,
    Answer,
    CalibrationAnswer,
    CalibrationQuestion,
    Clarification,
    Environment,
    Fault,
    GroupMember,
    Mission,
    Omission,
    Person,
    Proposal,
    Quantity,
    Quartiles,
    Query,
    Round,
    Vote,
    Workshop,
)
from reports.folder import read_study, write_study
from reports.snapshot import KeptFile, Options, Snapshot
from reports.storage import import_study, take_snapshot
from riskweb.tables.columns import Table
from survival.inputs import Campaign, Leg, Mitigation, PlannedMission

APPS_WITH_INPUTS = ("elicitation", "survival", "bbn", "availability")

# The fields of values that are in neither the folder nor the database.
ONLY_IN_THE_VALUE = {
    # What the reader had to say about the files.
    "Snapshot.notices",
}
# The columns that are in no study folder.
ONLY_IN_A_TABLE = {
    # A ship's ice log is uploaded by itself, to fill in a scenario's inputs.
    *("ice_log.thickness", "ice_log.concentration"),
}
# The fields of models that a folder does not fill.
ONLY_IN_THE_DATABASE = {
    # How this installation holds the study.
    *("Study.archived", "Study.is_example", "Study.created"),
    # Accounts belong to the installation, and do not travel.
    *("Expert.user", "Answer.entered_by", "Campaign.limit_set_by"),
    # How and when an answer arrived.
    *("Answer.key", "Answer.created"),
    # What a workshop's screens show just now.
    *("Workshop.current", "Workshop.paused", "Workshop.stage", "Workshop.activity"),
    *("Workshop.names", "Workshop.cumulative", "Workshop.log_axis", "AgendaItem.show_earlier"),
    # The printed record, which can be made again.
    *("Workshop.record", "Workshop.record_revision", "Workshop.record_job"),
    "Workshop.record_missing_letters",
    # A folder holds only the votes that stand, and only the events that are asked now.
    *("Vote.stands", "AskedEvent.asked"),
}

LEAK_IN_ICE = Quantity(kind="loss", item="leak", environment="ice")
FIX_OF_LEAK = Quantity(kind="mitigation", item="leak")

RECIPE = Recipe(
    templates=(("strong", Rows([[0.91, 0.09], [0.52, 0.48], [0.13, 0.87]])),),
    influences=(
        Influence(parent="sea", template="strong", levels=("worst", "best"), weights=(1.5, 2.5)),
        Influence(parent="crew", template="strong", levels=("best", "worst"), weights=(3.5,)),
    ),
    weights_by="crew",
)
OWN_NETWORK = Network(
    name="recovery",
    nodes=(
        Node(
            name="sea",
            states=("rough", "calm"),
            parents=(),
            table=Rows([3, 7]),
            label="Sea state",
            description="As seen from the bridge.",
            order="worst_first",
            normalise=True,
        ),
        Node(
            name="crew",
            states=("fresh", "tired"),
            parents=("sea",),
            table=Rows([[0.36, 0.64], [0.83, 0.17]]),
            placeholder=True,
        ),
        Node(
            name="lift",
            states=("fails", "works"),
            parents=("sea", "crew"),
            table=Rows(generate(RECIPE, {"sea": 2, "crew": 2})),
            recipe=RECIPE,
        ),
    ),
    target="lift",
    reference=(("sea", "calm"),),
    source="The deck log.",
)

STUDY = Snapshot(
    title="Every field",
    vehicle="Glider",
    unit="nmi",
    source="Made up.",
    purpose="To lose nothing.",
    anonymous=True,
    options=Options(
        pool="log",
        weights="performance",
        statistic="q95",
        count="missions",
        monitoring="before",
        estimator="kaplan_meier",
        group="wary",
        draws=123,
        seed=456,
    ),
    environments=(
        Environment(id="coast", name="Coastal", brief="Busy and shallow."),
        Environment(id="ice", name="Under ice", brief="No way up."),
        Environment(id="both", name="Icy coast", combines=("ice", "coast")),
        Environment(id="thick", name="Thick ice", revises="ice"),
    ),
    missions=(
        Mission(id="first", distance=41.5),
        Mission(
            id="last",
            distance=62.25,
            date=date(2021, 2, 3),
            note="It never surfaced.",
            outcome="lost",
            counts_in=("ice", "coast"),
            vehicle="Unit B",
            estimated=True,
        ),
    ),
    faults=(
        Fault(id="leak", mission="first", description="Water in the hull."),
        Fault(
            id="again",
            mission="last",
            description="More water.",
            subsystem="Hull",
            archived="Entered twice.",
            repeats="leak",
            at=17.75,
        ),
    ),
    people=(
        Person(
            id="AL",
            name="Ada Lund",
            email="ada@example.org",
            form="quartiles",
            consented=date(2022, 4, 5),
            named=True,
            experience="Ten seasons.",
            interests="Sells seals.",
            sent=7,
            faults=("leak",),
            environments=("ice",),
        ),
        Person(id="BO"),
    ),
    rounds=(
        Round(number=7, open=True, asks="queries", reveals="pool"),
        Round(number=8, asks="workshop"),
    ),
    answers=(
        Answer(
            expert="AL",
            quantity=LEAK_IN_ICE,
            round=7,
            probability=0.031,
            confidence=4,
            reason="Seen it before.",
        ),
        Answer(
            expert="BO",
            quantity=LEAK_IN_ICE,
            form="forced_choice",
            round=7,
            probability=0.93,
            outcome="S",
            reason="It is slow.",
        ),
        Answer(
            expert="BO",
            quantity=LEAK_IN_ICE,
            form="quartiles",
            round=8,
            quartiles=Quartiles(lower=0.011, q1=0.12, median=0.23, q3=0.34, upper=0.45),
            confidence=3,
            reason="Hard to say.",
            mark="entered late",
        ),
    ),
    groups=(GroupMember(environment="ice", group="wary", expert="AL"),),
    queries=(
        Query(expert="BO", quantity=LEAK_IN_ICE, round=8, form="forced_choice", message="Sure?"),
    ),
    clarifications=(
        Clarification(fault="leak", expert="AL", question="How much?", reply="A cup."),
    ),
    calibration_questions=(
        CalibrationQuestion(id="depth", text="How deep?", scale="log", true_value=310, asked=True),
    ),
    calibration=(CalibrationAnswer(expert="AL", question="depth", q05=110, q50=220, q95=440),),
    workshops=(
        Workshop(
            id="spring",
            title="Spring meeting",
            items=(
                AgendaItem(quantity=FIX_OF_LEAK),
                AgendaItem(
                    quantity=LEAK_IN_ICE,
                    evidence="Two leaks in a year.",
                    lower=0.005,
                    upper=0.55,
                    step=6,
                    rounds=(7, 8),
                    revealed=2,
                    outcome="deferred",
                    deferred_to="AL",
                    notes=("Nobody had seen the seal.", "It was fetched."),
                    votes=(
                        Vote(expert="AL", agrees=True),
                        Vote(expert="BO", agrees=False, reason="Too low."),
                    ),
                    proposal=Proposal(
                        quartiles=Quartiles(lower=0.005, q1=0.07, median=0.17, q3=0.27, upper=0.55),
                        reason="The seal was worn.",
                        deferred_to="BO",
                        votes=(Vote(expert="AL", agrees=False, reason="Too high."),),
                    ),
                ),
            ),
            attendance=(("AL", date(2023, 6, 7)), ("BO", date(2023, 6, 8))),
        ),
    ),
    mitigations=(
        Mitigation(
            fault="leak",
            action="A new seal.",
            probability=0.66,
            variance=0.0042,
            trials=19,
            recurrences=5,
            asked=True,
            since=date(2020, 9, 10),
        ),
    ),
    campaigns=(
        Campaign(
            id="survey",
            name="Winter survey",
            missions=(
                PlannedMission(
                    legs=(
                        Leg(environment="coast", distance=28.5),
                        Leg(environment="thick", distance=39.5),
                    ),
                    count=11,
                ),
            ),
            acceptable_loss=0.14,
            monitoring=9.5,
            clean_trials=(51.5, 52.5),
        ),
    ),
    networks=(OWN_NETWORK, built_in.network(built_in.SEA_ICE)),
    scenarios=(
        Scenario(
            id="storm",
            name="In a storm",
            network="recovery",
            inputs=(("sea", (("rough", 0.81), ("calm", 0.19))),),
            observed=(("lift", "fails"),),
            target="crew",
        ),
        Scenario(
            id="thick",
            name="Thick ice",
            network=built_in.SEA_ICE,
            inputs=(
                ("vessel_class", (("LU5", 1.0),)),
                ("ice_thickness", (("5m", 1.0),)),
                ("ice_concentration", (("90", 1.0),)),
            ),
            revises="ice",
            premise_confirmed=True,
        ),
    ),
    trees=(
        Tree(
            id="launch",
            gates=(
                Gate(
                    name="dropped",
                    kind="atleast",
                    inputs=(
                        Input(name="snag"),
                        Input(name="swell"),
                        Input(name="dark", tree="power"),
                    ),
                    least=2,
                    label="The vehicle is dropped",
                ),
            ),
            events=(
                Event(name="snag", probability=0.021, label="A line snags", asked=True),
                Event(name="swell", probability=1.0, house=True),
            ),
            label="The launch fails",
        ),
        Tree(
            id="power",
            gates=(
                Gate(name="dark", kind="and", inputs=(Input(name="main"), Input(name="spare"))),
            ),
            events=(Event(name="main", probability=0.043), Event(name="spare", probability=0.054)),
        ),
    ),
    chain=Chain(
        transitions=(
            Transition(source="deck", target="wrecked", tree="launch"),
            Transition(source="deck", target="afloat"),
            Transition(
                source="afloat",
                target="home",
                probability=0.88,
                taken=21,
                not_taken=13,
                variance=0.0031,
            ),
            Transition(source="afloat", target="wrecked"),
        ),
        start="deck",
        success="home",
        paths=(Path(id="straight", states=("deck", "afloat", "home"), copies=12),),
    ),
    kept=(KeptFile(name="unread/minutes.txt", content=b"Kept as it came."),),
    omissions=(Omission(source="A log imported in May", message="2 rows are hidden."),),
)


def test_a_study_with_every_field_set_survives_folder_database_and_folder_again(db, tmp_path):
    # Otherwise a field could be lost, or two swapped, and the study would still come back equal.
    assert fields_left_unset(STUDY) == ONLY_IN_THE_VALUE
    assert fields_that_never_differ(STUDY) == set()

    write_study(STUDY, tmp_path / "before")
    assert columns_left_empty(tmp_path / "before") == ONLY_IN_A_TABLE
    assert misplaced(numbers_in_tables(tmp_path / "before")) == []
    from_folder = read_study(tmp_path / "before")
    assert from_folder.notices == ()
    assert from_folder == STUDY

    stored = import_study(from_folder, actor=None)
    assert model_fields_left_unset() == ONLY_IN_THE_DATABASE
    assert misplaced(numbers_in_models()) == []
    from_database = take_snapshot(stored)
    assert from_database == STUDY

    write_study(from_database, tmp_path / "after")
    assert contents(tmp_path / "after") == contents(tmp_path / "before")


# The values


def defaults_of(kind):
    """Each field of a dataclass or a named tuple, with its default, or None if it has none."""
    if not dataclasses.is_dataclass(kind):
        return {name: kind._field_defaults.get(name) for name in kind._fields}
    defaults = {}
    for field in dataclasses.fields(kind):
        if field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = field.default_factory()
        elif field.default is not dataclasses.MISSING:
            defaults[field.name] = field.default
        else:
            defaults[field.name] = None
    return defaults


def values_in(thing):
    """Every dataclass and named tuple in it, at any depth."""
    if dataclasses.is_dataclass(thing) or hasattr(thing, "_fields"):
        yield thing
        for name in defaults_of(type(thing)):
            yield from values_in(getattr(thing, name))
    elif isinstance(thing, tuple):
        for part in thing:
            yield from values_in(part)


def values_by_kind(study):
    by_kind = defaultdict(list)
    for value in values_in(study):
        by_kind[type(value)].append(value)
    return by_kind


def fields_left_unset(study):
    """Those that are empty, or have their default, in every value of their kind."""
    unset = set()
    for kind, values in values_by_kind(study).items():
        for name, default in defaults_of(kind).items():
            if all(getattr(value, name) in (default, None, "", ()) for value in values):
                unset.add(f"{kind.__name__}.{name}")
    return unset


def fields_that_never_differ(study):
    pairs = set()
    for kind, values in values_by_kind(study).items():
        for first, second in combinations(defaults_of(kind), 2):
            if all(getattr(value, first) == getattr(value, second) for value in values):
                pairs.add(f"{kind.__name__}.{first} and {second}")
    return pairs


def misplaced(numbers):
    """Those (place, name, number) whose name is a field's, but whose number is no such field's.

    This finds two numbers that are swapped on the way out and swapped back on the way in.
    """
    by_name = defaultdict(list)
    for value in values_in(STUDY):
        for name in defaults_of(type(value)):
            by_name[name].append(getattr(value, name))
    wrong = []
    for place, name, number in numbers:
        if name in by_name and number not in by_name[name]:
            wrong.append(f"{place} has {number} as {name}")
    return wrong


# The folder


def all_tables():
    """Those that the apps' `files` define, alone or in a dictionary."""
    modules = []
    for app in APPS_WITH_INPUTS:
        files = importlib.import_module(f"{app}.files")
        modules.append(files)
        for found in pkgutil.iter_modules(getattr(files, "__path__", [])):
            modules.append(importlib.import_module(f"{app}.files.{found.name}"))
    things = []
    for module in modules:
        for thing in vars(module).values():
            things += thing.values() if isinstance(thing, dict) else [thing]
    return {thing for thing in things if isinstance(thing, Table)}


def rows_of(table, folder):
    path = folder / f"{table.name}.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def columns_left_empty(folder):
    empty = set()
    for table in all_tables():
        rows = rows_of(table, folder)
        for column in table.header:
            if not any(row[column] for row in rows):
                empty.add(f"{table.name}.{column}")
    return empty


def numbers_in_tables(folder):
    for table in all_tables():
        for row in rows_of(table, folder):
            for column, cell in row.items():
                if cell.replace(".", "", 1).isdecimal():
                    yield f"{table.name}.csv", column, float(cell)


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder): path.read_bytes() for path in files}


# The database


def stored_fields():
    """Each field of each model that holds inputs, with what all the model's rows have in it."""
    holders = [apps.get_model("riskweb.Study"), apps.get_model("reports.KeptFile")]
    for app in APPS_WITH_INPUTS:
        holders += apps.get_app_config(app).get_models()
    # A file that waits for its import is not yet part of the study.
    holders.remove(apps.get_model("elicitation.Upload"))
    # The record of imports stays behind, as the history does.
    holders.remove(apps.get_model("elicitation.Import"))
    # So does a facilitator's place in the queue of odd answers, which changes no figure.
    holders.remove(apps.get_model("elicitation.Pass"))
    for model in holders:
        for field in (*model._meta.fields, *model._meta.many_to_many):
            if not field.primary_key:
                yield field, list(model.objects.values_list(field.name, flat=True))


def fills_itself(field):
    """Whether each new row gets a value of its own, such as the time or a random key."""
    if getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False):
        return True
    return field.get_default() != field.get_default()


def model_fields_left_unset():
    unset = set()
    for field, stored in stored_fields():
        if fills_itself(field) or all(cell in (field.get_default(), None) for cell in stored):
            unset.add(f"{field.model.__name__}.{field.name}")
    return unset


def numbers_in_models():
    for field, stored in stored_fields():
        if isinstance(field, models.FloatField | models.IntegerField):
            for number in stored:
                if number is not None:
                    yield field.model.__name__, field.name, number


def test_an_imported_log_takes_every_column_of_missions_and_faults():
    in_the_folder = {column.name for column in (*MISSIONS.columns, *FAULTS.columns)}
    imported = {column.name for column in LOG.columns}
    assert in_the_folder - imported == {"archived_because"}
