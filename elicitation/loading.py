"""From the database to an elicitation's immutable values.

Rows are read as named tuples where they may be many, since making models is far slower.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Prefetch, QuerySet

from elicitation import inputs, models, privacy
from elicitation.inputs import CONSENSUS, FORCED_CHOICE, Elicitation, Quantity, Quartiles
from elicitation.panel import Panel
from riskweb.models import Study

_FORMS = models.experts.FormOfAnswer.values
_QUANTITY_FIELDS = ("quantity__kind", "quantity__item", "quantity__environment__code")
_ANSWER_FIELDS = (
    "expert__code",
    "quantity_id",
    *_QUANTITY_FIELDS,
    "form",
    "round__number",
    "probability",
    "outcome",
    *Quartiles._fields,
    "confidence",
    "reason",
    "mark",
)


class Saved(NamedTuple):
    """An answer, with the primary key of its row and the key under which it was sent."""

    answer: inputs.Answer
    id: int
    key: UUID


def _named_rows(query: QuerySet[Any], *fields: str) -> Iterable[Any]:
    """The query's rows, each with these fields as its attributes."""
    return query.values_list(*fields, named=True)


def _quantity(row: Any) -> Quantity:
    """What a row with `_QUANTITY_FIELDS` is about."""
    return Quantity(
        kind=row.quantity__kind,
        item=row.quantity__item,
        environment=row.quantity__environment__code or "",
    )


def _latest_rows(study: Study, *more_fields: str, **filters: Any) -> list[Any]:
    """The latest row for each expert, quantity, round and form, in the order they were saved."""
    newest_first = models.Answer.objects.filter(expert__study=study, **filters).reverse()
    latest: dict[tuple[str, int, int, str], Any] = {}
    for row in _named_rows(newest_first, *_ANSWER_FIELDS, *more_fields):
        latest.setdefault((row.expert__code, row.quantity_id, row.round__number, row.form), row)
    return list(reversed(latest.values()))


def _answers(rows: Iterable[Any]) -> list[inputs.Answer]:
    """An answer for each row with `_ANSWER_FIELDS`."""
    # The whole panel answers about each quantity, so each is made once.
    quantities: dict[int, Quantity] = {}
    answers = []
    for row in rows:
        if row.quantity_id not in quantities:
            quantities[row.quantity_id] = _quantity(row)
        quartiles = None
        if row.lower is not None:
            quartiles = Quartiles(
                lower=row.lower, q1=row.q1, median=row.median, q3=row.q3, upper=row.upper
            )
        answer = inputs.Answer(
            expert=row.expert__code,
            quantity=quantities[row.quantity_id],
            form=row.form,
            round=row.round__number,
            probability=row.probability,
            outcome=row.outcome,
            quartiles=quartiles,
            confidence=row.confidence,
            reason=row.reason,
            mark=row.mark,
        )
        answers.append(answer)
    return answers


def saved_answers(study: Study, **filters: Any) -> list[Saved]:
    """The latest answer for each expert, quantity, round and form, in the order they were saved."""
    rows = _latest_rows(study, "pk", "key", **filters)
    saved = []
    for row, answer in zip(rows, _answers(rows), strict=True):
        saved.append(Saved(answer=answer, id=row.pk, key=row.key))
    return saved


def _load_answers(study: Study, **filters: Any) -> tuple[inputs.Answer, ...]:
    """Form by form, as a study folder has them."""
    answers = _answers(_latest_rows(study, **filters))
    answers.sort(key=lambda answer: _FORMS.index(answer.form))
    return tuple(answers)


def last_rounds(study: Study, **expert_filters: Any) -> dict[inputs.Thread, int]:
    """The highest round in each thread of answers, which is all that counting them needs."""
    quantities = {}
    for row in _named_rows(study.quantities.all(), "pk", "kind", "item", "environment__code"):
        environment = row.environment__code or ""
        quantities[row.pk] = Quantity(kind=row.kind, item=row.item, environment=environment)
    experts = dict(study.experts.filter(**expert_filters).values_list("pk", "code"))
    round_numbers = dict(study.rounds.values_list("pk", "number"))

    # Limited to what has just been read, since a save may add an expert, a quantity or a round
    # meanwhile.
    answers = models.Answer.objects.filter(expert__in=experts, round__in=round_numbers)
    rows = answers.order_by("round__number").values_list("expert", "quantity", "form", "round")
    last = {}
    for expert_pk, quantity_pk, form, round_pk in rows:
        if quantity_pk in quantities:
            thread = (experts[expert_pk], quantities[quantity_pk], form == FORCED_CHOICE)
            last[thread] = round_numbers[round_pk]
    return last


def load_queries(study: Study, **filters: Any) -> tuple[inputs.Query, ...]:
    queries = models.Query.objects.filter(expert__study=study, **filters)
    fields = ("expert__code", *_QUANTITY_FIELDS, "round__number", "form", "message")
    return tuple(
        inputs.Query(
            expert=row.expert__code,
            quantity=_quantity(row),
            round=row.round__number,
            form=row.form,
            message=row.message,
        )
        for row in _named_rows(queries, *fields)
    )


def load_environments(study: Study) -> tuple[inputs.Environment, ...]:
    """Revised ones come last, as a study folder has them."""
    rows = sorted(study.environments.all(), key=lambda row: bool(row.revises))
    return tuple(
        inputs.Environment(
            id=row.code,
            name=row.name,
            brief=row.brief,
            combines=tuple(row.combines),
            revises=row.revises,
        )
        for row in rows
    )


def load_missions(study: Study) -> tuple[inputs.Mission, ...]:
    fields = ("code", "distance", "date", "note", "outcome", "counts_in", "vehicle", "estimated")
    return tuple(
        inputs.Mission(
            id=row.code,
            distance=row.distance,
            date=row.date,
            note=row.note,
            outcome=row.outcome,
            counts_in=tuple(row.counts_in),
            vehicle=row.vehicle,
            estimated=row.estimated,
        )
        for row in _named_rows(study.missions.all(), *fields)
    )


def load_faults(study: Study) -> tuple[inputs.Fault, ...]:
    """All of them, archived or not."""
    fields = (
        "code",
        "mission__code",
        "description",
        "subsystem",
        "archived",
        "repeats__code",
        "at",
    )
    return tuple(
        inputs.Fault(
            id=row.code,
            mission=row.mission__code or "",
            description=row.description,
            subsystem=row.subsystem,
            archived=row.archived,
            repeats=row.repeats__code or "",
            at=row.at,
        )
        for row in _named_rows(study.faults.all(), *fields)
    )


def load_people(study: Study, **filters: Any) -> tuple[inputs.Person, ...]:
    """The experts, without the seat that holds the consensus."""
    experts = study.experts.filter(**filters).exclude(code=CONSENSUS)
    faults = _assigned(experts, "faults")
    environments = _assigned(experts, "environments")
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
            id=row.code,
            name=row.name,
            email=row.email,
            form=row.form,
            consented=row.consented,
            named=row.named,
            experience=row.experience,
            interests=row.interests,
            sent=row.sent,
            faults=tuple(faults[row.code]),
            environments=tuple(environments[row.code]),
        )
        for row in _named_rows(experts, *fields)
    )


def _assigned(experts: QuerySet[models.Expert], relation: str) -> defaultdict[str, list[str]]:
    """The codes of each expert's "faults" or "environments", in the study's order."""
    with_some = experts.exclude(**{relation: None}).order_by(f"{relation}__pk")
    assigned = defaultdict(list)
    for expert, code in with_some.values_list("code", f"{relation}__code"):
        assigned[expert].append(code)
    return assigned


def _load_rounds(study: Study) -> tuple[inputs.Round, ...]:
    return tuple(
        inputs.Round(number=row.number, open=row.open, asks=row.asks, reveals=row.reveals)
        for row in _named_rows(study.rounds.all(), "number", "open", "asks", "reveals")
    )


def _load_groups(study: Study) -> tuple[inputs.GroupMember, ...]:
    members = models.GroupMember.objects.filter(expert__study=study)
    return tuple(
        inputs.GroupMember(
            environment=row.environment__code, group=row.group, expert=row.expert__code
        )
        for row in _named_rows(members, "environment__code", "group", "expert__code")
    )


def _load_clarifications(study: Study) -> tuple[inputs.Clarification, ...]:
    clarifications = models.Clarification.objects.filter(expert__study=study)
    return tuple(
        inputs.Clarification(
            fault=row.fault__code, expert=row.expert__code, question=row.question, reply=row.reply
        )
        for row in _named_rows(clarifications, "fault__code", "expert__code", "question", "reply")
    )


def _load_calibration_questions(study: Study) -> tuple[inputs.CalibrationQuestion, ...]:
    return tuple(
        inputs.CalibrationQuestion(
            id=row.code, text=row.text, scale=row.scale, true_value=row.true_value, asked=row.asked
        )
        for row in study.calibration_questions.all()
    )


def load_calibration(study: Study, **filters: Any) -> tuple[inputs.CalibrationAnswer, ...]:
    """Each expert's latest answer to each question."""
    answers = models.CalibrationAnswer.objects.filter(expert__study=study, **filters)
    latest = {}
    for row in _named_rows(answers, "expert__code", "question__code", "q05", "q50", "q95"):
        latest[row.expert__code, row.question__code] = inputs.CalibrationAnswer(
            expert=row.expert__code,
            question=row.question__code,
            q05=row.q05,
            q50=row.q50,
            q95=row.q95,
        )
    return tuple(latest.values())


def load_workshops(study: Study) -> tuple[inputs.Workshop, ...]:
    """Each with its agenda and attendance. What was answered there is among the study's answers."""
    with_details = Prefetch("items", models.AgendaItem.objects.with_details())
    workshops = []
    for row in study.workshops.prefetch_related(with_details, "attendance__expert"):
        items = tuple(item.value for item in row.items.all())
        attendance = tuple((present.expert.code, present.date) for present in row.attendance.all())
        workshops.append(
            inputs.Workshop(id=row.code, title=row.title, items=items, attendance=attendance)
        )
    return tuple(workshops)


def load(study: Study, **answer_filters: Any) -> Elicitation:
    """The whole elicitation. `answer_filters` leave out the other answers, and the workshops."""
    return Elicitation(
        environments=load_environments(study),
        missions=load_missions(study),
        faults=load_faults(study),
        people=load_people(study),
        rounds=_load_rounds(study),
        answers=_load_answers(study, **answer_filters),
        groups=_load_groups(study),
        queries=load_queries(study),
        clarifications=_load_clarifications(study),
        calibration_questions=_load_calibration_questions(study),
        calibration=load_calibration(study),
        workshops=() if answer_filters else load_workshops(study),
    )


def load_own(expert: models.Expert) -> Elicitation:
    """The elicitation as this expert may see it."""
    elicitation = load(expert.study, expert=expert)
    return privacy.seen_by(privacy.as_expert(expert.code), elicitation)


def load_private_rounds(study: Study, **item_filters: Any) -> inputs.PrivateRounds:
    """Read these after the answers, or a round that began in between would pass for revealed."""
    items = models.AgendaItem.objects.filter(workshop__study=study, **item_filters)
    found = set()
    for row in _named_rows(items, *_QUANTITY_FIELDS, "rounds", "revealed"):
        item = inputs.AgendaItem(_quantity(row), rounds=tuple(row.rounds), revealed=row.revealed)
        found |= item.private_rounds
    return found


def load_counted(study: Study, **answer_filters: Any) -> Elicitation:
    """Like `load`, without the archived faults and the unrevealed answers."""
    elicitation = load(study, **answer_filters).without_archived()
    return elicitation.without_unrevealed(load_private_rounds(study))


def load_panel(study: Study, **answer_filters: Any) -> Panel:
    """The answers as they stand now, weighed as the study's options say."""
    options = {}
    for name in ("weights", "statistic"):
        if name in study.options:
            options[name] = study.options[name]
    return Panel(load_counted(study, **answer_filters), **options)
