"""From the database to an elicitation's immutable values."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Prefetch, Value
from django.db.models.functions import Coalesce

from elicitation import inputs, models
from elicitation.inputs import CONSENSUS, FORCED_CHOICE, Elicitation, Quantity, Quartiles
from elicitation.panel import Panel
from riskweb.models import Study

_QUANTITY = ("quantity__kind", "quantity__item", Coalesce("quantity__environment__code", Value("")))
_PLACE = Coalesce("environment__code", Value(""))
_FORMS = models.experts.FormOfAnswer.values


class Saved(NamedTuple):
    answer: inputs.Answer
    id: int
    key: UUID


def _latest(
    study: Study, *more: str, **filters: Any
) -> Iterator[tuple[inputs.Answer, tuple[Any, ...]]]:
    """The latest row for each expert, quantity, round and form, with its values of the fields `more`."""
    fields = (
        "form",
        "round__number",
        "probability",
        "outcome",
        "confidence",
        "reason",
        "mark",
        *Quartiles._fields,
    )
    rows = models.Answer.objects.filter(expert__study=study, **filters).reverse()
    latest: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for row in rows.values_list("expert__code", *_QUANTITY, *fields, *more):
        latest.setdefault(row[:6], row)
    for row in reversed(latest.values()):
        quartiles = None if row[11] is None else Quartiles(*row[11:16])
        yield inputs.Answer(row[0], Quantity(*row[1:4]), *row[4:8], quartiles, *row[8:11]), row[16:]  # type: ignore[call-arg]


def saved_answers(study: Study, **filters: Any) -> list[Saved]:
    return [Saved(answer, *version) for answer, version in _latest(study, "pk", "key", **filters)]


def last_rounds(study: Study, **expert_filters: Any) -> dict[inputs.Thread, int]:
    """The highest round in each thread of answers, which is all that counting them needs."""
    quantities = {
        pk: Quantity(*rest)
        for pk, *rest in study.quantities.values_list("pk", "kind", "item", _PLACE)
    }
    experts = dict(study.experts.filter(**expert_filters).values_list("pk", "code"))
    rounds = dict(study.rounds.values_list("pk", "number"))
    # Limited to what has just been read, since a save may add an expert, a quantity or a round meanwhile.
    rows = models.Answer.objects.filter(expert__in=experts, round__in=rounds).order_by(
        "round__number"
    )
    return {
        (experts[expert], quantities[quantity], form == FORCED_CHOICE): rounds[number]
        for expert, quantity, form, number in rows.values_list(
            "expert", "quantity", "form", "round"
        )
        if quantity in quantities
    }


def load_queries(study: Study, **filters: Any) -> tuple[inputs.Query, ...]:
    rows = models.Query.objects.filter(expert__study=study, **filters)
    found = rows.values_list("expert__code", *_QUANTITY, "round__number", "form", "message")
    return tuple(inputs.Query(row[0], Quantity(*row[1:4]), *row[4:]) for row in found)


def load_environments(study: Study) -> tuple[inputs.Environment, ...]:
    # Revised ones last, as a study folder has them.
    rows = sorted(study.environments.all(), key=lambda row: bool(row.revises))
    return tuple(
        inputs.Environment(row.code, row.name, row.brief, tuple(row.combines), row.revises)
        for row in rows
    )


def load_missions(study: Study) -> tuple[inputs.Mission, ...]:
    rows = study.missions.values(
        "code", "distance", "date", "note", "outcome", "counts_in", "vehicle"
    )
    return tuple(
        inputs.Mission(
            id=row["code"],
            distance=row["distance"],
            date=row["date"],
            note=row["note"],
            outcome=row["outcome"],
            counts_in=tuple(row["counts_in"]),
            vehicle=row["vehicle"],
        )
        for row in rows
    )


def load_faults(study: Study) -> tuple[inputs.Fault, ...]:
    rows = study.faults.values(
        "code", "mission__code", "description", "subsystem", "archived", "repeats__code", "at"
    )
    return tuple(
        inputs.Fault(
            id=row["code"],
            mission=row["mission__code"] or "",
            description=row["description"],
            subsystem=row["subsystem"],
            archived=row["archived"],
            repeats=row["repeats__code"] or "",
            at=row["at"],
        )
        for row in rows
    )


def load_people(study: Study, **filters: Any) -> tuple[inputs.Person, ...]:
    experts = study.experts.filter(**filters).exclude(code=CONSENSUS)
    asked: dict[tuple[str, str], list[str]] = defaultdict(list)
    for part in ("faults", "environments"):
        for expert, code in (
            experts.exclude(**{part: None})
            .order_by(f"{part}__pk")
            .values_list("code", f"{part}__code")
        ):
            asked[expert, part].append(code)
    fields = (
        "code",
        "name",
        "email",
        "form",
        "consented",
        "named",
        "experience",
        "interests",
        "sent",
    )
    return tuple(
        inputs.Person(
            *row,
            faults=tuple(asked[row[0], "faults"]),
            environments=tuple(asked[row[0], "environments"]),
        )  # type: ignore[misc]
        for row in experts.values_list(*fields)
    )


def load_calibration(study: Study, **filters: Any) -> tuple[inputs.CalibrationAnswer, ...]:
    """Each expert's latest answer to each question."""
    rows = models.CalibrationAnswer.objects.filter(expert__study=study, **filters)
    latest = {
        row[:2]: row
        for row in rows.values_list("expert__code", "question__code", "q05", "q50", "q95")
    }
    return tuple(inputs.CalibrationAnswer(*row) for row in latest.values())


def load_workshops(study: Study) -> tuple[inputs.Workshop, ...]:
    items = Prefetch("items", models.AgendaItem.objects.with_details())
    return tuple(
        inputs.Workshop(
            row.code,
            row.title,
            tuple(item.value for item in row.items.all()),
            tuple((each.expert.code, each.date) for each in row.attendance.all()),
        )
        for row in study.workshops.prefetch_related(items, "attendance__expert")
    )


def load(study: Study, **answer_filters: Any) -> Elicitation:
    """The whole elicitation, or with `answer_filters` all of it but the other answers and the workshops."""
    answers = (answer for answer, _ in _latest(study, **answer_filters))
    groups = models.GroupMember.objects.filter(expert__study=study)
    clarifications = models.Clarification.objects.filter(expert__study=study)
    questions = study.calibration_questions.values_list(
        "code", "text", "scale", "true_value", "asked"
    )
    return Elicitation(
        environments=load_environments(study),
        missions=load_missions(study),
        faults=load_faults(study),
        people=load_people(study),
        rounds=tuple(
            inputs.Round(*row)
            for row in study.rounds.values_list("number", "open", "asks", "reveals")
        ),
        answers=tuple(sorted(answers, key=lambda answer: _FORMS.index(answer.form))),
        groups=tuple(
            inputs.GroupMember(*row)
            for row in groups.values_list("environment__code", "group", "expert__code")
        ),
        queries=load_queries(study),
        clarifications=tuple(
            inputs.Clarification(*row)
            for row in clarifications.values_list(
                "fault__code", "expert__code", "question", "reply"
            )
        ),
        calibration_questions=tuple(inputs.CalibrationQuestion(*row) for row in questions),
        calibration=load_calibration(study),
        workshops=() if answer_filters else load_workshops(study),
    )


def load_panel(study: Study, **answer_filters: Any) -> Panel:
    """The answers as they stand now, weighed as the study's options say."""
    options = {
        name: study.options[name] for name in ("weights", "statistic") if name in study.options
    }
    return Panel(load(study, **answer_filters).without_archived(), **options)
