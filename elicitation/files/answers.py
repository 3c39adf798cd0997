"""The tables `judgments`, `forced_choice` and `quartiles`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from elicitation.files import lookouts
from elicitation.files.context import Known
from elicitation.files.fault_log import FAULT
from elicitation.inputs import (
    CALIBRATION,
    DIRECT,
    EVENT,
    FORCED_CHOICE,
    LOSS,
    MITIGATION,
    PRACTICE,
    QUARTILES,
    Answer,
    Elicitation,
    Quantity,
    Quartiles,
)
from elicitation.methods.quartiles import out_of_order
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import refuse_repeats

MOST_ROUNDS = 10_000

EXPERT = Column("expert", columns.identifier, aliases=("expert id", "expert code"))
ENVIRONMENT = Column("environment", columns.line, decisive=True)
KIND = Column("kind", columns.choice(LOSS, MITIGATION, EVENT, PRACTICE, CALIBRATION))
ITEM = Column("item", columns.identifier)
ANY_ENVIRONMENT = Column("environment", columns.line, optional=True, decisive=True)
FORM = Column("form", columns.choice(DIRECT, FORCED_CHOICE, QUARTILES), optional=True)
MARK = Column("mark", columns.choice("late", "entered", "entered late"), optional=True)
# Not "fault" alone, since P(fault) is how often it happens.
_OF_LOSS = (
    r"fault (will |would )?(leads?|leading|causes?|causing|results?)"
    r"|((given|if) (the |this )?|(?<=\|) ?)fault( occurs| happens)?"
    r"|loss|lost|losing|vehicle|auv|uuv|glider|robot|will|would|being|environment"
)
_OF_SURVIVAL = (
    r"surviv\w+|recover\w*|return\w*|success\w*|safe\w*|com(es?|ing) back|(no|not) los[st]"
)
_PROBABILITY = Column(
    "probability",
    columns.probability,
    blank=True,
    aliases=("probability of loss", "prob", "p"),
    remarks=_OF_LOSS,
    opposites=_OF_SURVIVAL,
)
_PROBABILITY_OF_CHOICE = replace(
    _PROBABILITY, remarks=rf"0[.,]5 ?(-|to) ?1|chosen|choice|outcome|{_OF_LOSS}"
)
_OUTCOMES_IN_WORDS = {"survives": "S", "survival": "S", "survive": "S", "lost": "L", "loss": "L"}
_OUTCOME = Column("outcome", columns.choice("S", "L", also=_OUTCOMES_IN_WORDS), blank=True)
_CONFIDENCE = Column(
    "confidence",
    columns.rating,
    optional=True,
    akin=("certainty", "sureness", "how sure", "how confident", "confident", "weight"),
)
_REASON = Column(
    "reason", columns.text, optional=True, aliases=("reasons", "rationale", "comment", "comments")
)
_ROUND = Column(
    "round",
    columns.whole(1, MOST_ROUNDS),
    optional=True,
    remarks=r"delphi|elicitation|1 ?(-|to|or|,|/) ?\d(, ?\d)*",
    akin=("rnd", "rd", "iteration"),
)
_POINTS = tuple(
    Column(name, columns.probability, blank=True, remarks=_OF_LOSS, opposites=_OF_SURVIVAL)
    for name in Quartiles._fields
)

# The table for each form of answer.
TABLES = {
    DIRECT: Table(
        "judgments",
        (EXPERT, FAULT, ENVIRONMENT, _PROBABILITY, _CONFIDENCE, _REASON, _ROUND),
        aliases=("judgements",),
        lookouts=(lookouts.CHOSEN_OUTCOME,),
    ),
    FORCED_CHOICE: Table(
        "forced_choice",
        (EXPERT, FAULT, ENVIRONMENT, _OUTCOME, _PROBABILITY_OF_CHOICE, _REASON, _ROUND),
    ),
    QUARTILES: Table(
        "quartiles",
        (EXPERT, KIND, ITEM, ANY_ENVIRONMENT, *_POINTS, _CONFIDENCE, _REASON, _ROUND, MARK),
    ),
}


def read_answers(form: str, rows: list[Row], known: Known) -> list[Answer]:
    """An answer for each row of this form's table that is not refused, in the rows' order."""
    quantities = []
    for row in rows:
        known.expert(row)
        if not row.cells.get("round"):
            row.values["round"] = 1
        if form == QUARTILES:
            quantities.append(read_quantity(row, known))
            check_quartiles(row)
        else:
            fault = known.faults.resolve(row, "fault")
            environment = known.judged_environment(row)
            quantities.append(Quantity(LOSS, fault, environment))
        if form == FORCED_CHOICE:
            _check_choice(row)

    if form == QUARTILES:
        key = ["expert", "kind", "item", "environment", "round"]
    else:
        key = ["expert", "fault", "environment", "round"]
    refuse_repeats(rows, key, "Keep one of them, or give the later answer a later round.")

    answers = []
    for row, quantity in zip(rows, quantities, strict=True):
        if row.ok:
            answers.append(_answer(form, row, quantity))
    return answers


def read_quantity(row: Row, known: Known) -> Quantity:
    """What the cells `kind`, `item` and `environment` name. Refuses the row if they are wrong."""
    kind = row["kind"]
    if kind == LOSS:
        known.faults.resolve(row, "item")
        if not known.judged_environment(row):
            row.refuse("environment", "A loss needs its environment. Fill it in.")
    elif kind == MITIGATION:
        known.fault_with_a_fix(row, "item")
    elif kind == EVENT and row["item"]:
        # One that no tree holds is kept, since it may have been taken out of its tree. The
        # analysis names it.
        row.values["item"] = known.events.find(row["item"]) or row["item"]
    if kind not in (LOSS, None) and row["environment"]:
        row.refuse("environment", "Only a loss has an environment. Leave this cell empty.")
    return Quantity(kind=kind, item=row["item"], environment=row.text("environment"))


def _check_choice(row: Row) -> None:
    if row["probability"] is None:
        return
    if not row.cells["outcome"]:
        row.refuse(
            "outcome",
            "Write S if the vehicle is more likely to survive, "
            "or L if it is more likely to be lost.",
        )
    if row["probability"] < 0.5:
        row.refuse(
            "probability",
            "The chosen outcome is the likelier one. Write 0.5 to 1, or choose the other outcome.",
        )


def check_quartiles(row: Row) -> None:
    """Refuse the row unless its five points rise, or are all empty."""
    names = Quartiles._fields
    empty = [name for name in names if not row.cells[name]]
    if len(empty) < len(names):
        for name in empty:
            row.refuse(name, "This cell is empty. Give all five points, or none to decline.")
    points = [row[name] for name in names]
    if None in points:
        return
    for position in out_of_order(points):
        name = names[position]
        before = names[position - 1]
        row.refuse(name, f"{name} must be above {before}, which is {row.cells[before]}.")


def _answer(form: str, row: Row, quantity: Quantity) -> Answer:
    probability = row["probability"]
    # An outcome alone is no answer: the expert declined.
    outcome = "" if probability is None else row.text("outcome")
    quartiles = None
    if row["median"] is not None:
        quartiles = Quartiles(
            lower=row["lower"], q1=row["q1"], median=row["median"], q3=row["q3"], upper=row["upper"]
        )
    return Answer(
        expert=row["expert"],
        quantity=quantity,
        form=form,
        round=row["round"],
        probability=probability,
        outcome=outcome,
        quartiles=quartiles,
        confidence=row["confidence"],
        reason=row.text("reason"),
        mark=row.text("mark"),
    )


def cells_of(answer: Answer) -> dict[str, Any]:
    """An answer under the column names of any of the three tables."""
    points = answer.quartiles._asdict() if answer.quartiles else dict.fromkeys(Quartiles._fields)
    return {
        "expert": answer.expert,
        "probability": answer.probability,
        "outcome": answer.outcome,
        "confidence": answer.confidence,
        "reason": answer.reason,
        "round": answer.round,
        "mark": answer.mark,
        "kind": answer.quantity.kind,
        "item": answer.quantity.item,
        "environment": answer.quantity.environment,
        **points,
        "fault": answer.quantity.item,
    }


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    for form, table in TABLES.items():
        answers = [answer for answer in study.answers if answer.form == form]
        yield table, [table.row(cells_of(answer)) for answer in answers]
