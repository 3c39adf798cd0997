"""From an elicitation's values to the database.

Callers hold the study's lock, and record the change.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any
from uuid import UUID

from elicitation import inputs, models
from elicitation.inputs import Elicitation, Quantity
from riskweb.models import Study, User


def pks(rows: Any) -> dict[str, int]:
    """The primary key of each of these rows, by its code."""
    return dict(rows.values_list("code", "pk"))


def _model_fields(value: Any, without: Collection[str] = ()) -> dict[str, Any]:
    """A value's fields as arguments for its model, which calls the `id` a `code`."""
    by_name = asdict(value)
    by_name["code"] = by_name.pop("id")
    for name in without:
        del by_name[name]
    return by_name


def store(study: Study, actor: User | None, values: Elicitation) -> None:
    """Fill a new study."""
    models.Environment.objects.bulk_create(
        models.Environment(study=study, **_model_fields(environment))
        for environment in values.environments
    )
    store_log(study, values.missions, values.faults)
    models.Round.objects.bulk_create(
        models.Round(study=study, **asdict(round_)) for round_ in values.rounds
    )

    environment_pks = pks(study.environments)
    fault_pks = pks(study.faults)
    for person in values.people:
        expert = study.experts.create(**_model_fields(person, without=("faults", "environments")))
        expert.faults.add(*[fault_pks[code] for code in person.faults])
        expert.environments.add(*[environment_pks[code] for code in person.environments])
    store_answers(study, actor, values.answers)
    store_queries(study, values.queries)

    naming_an_expert: Sequence[Any] = (*values.groups, *values.clarifications, *values.calibration)
    expert_pks = _expert_pks(study, {value.expert: inputs.DIRECT for value in naming_an_expert})
    models.GroupMember.objects.bulk_create(
        models.GroupMember(
            environment_id=environment_pks[member.environment],
            group=member.group,
            expert_id=expert_pks[member.expert],
        )
        for member in values.groups
    )
    models.Clarification.objects.bulk_create(
        models.Clarification(
            fault_id=fault_pks[clarification.fault],
            expert_id=expert_pks[clarification.expert],
            question=clarification.question,
            reply=clarification.reply,
        )
        for clarification in values.clarifications
    )
    _store_calibration(study, values, expert_pks)
    for workshop in values.workshops:
        _store_workshop(study, workshop, expert_pks)


def _store_calibration(study: Study, values: Elicitation, expert_pks: Mapping[str, int]) -> None:
    models.CalibrationQuestion.objects.bulk_create(
        models.CalibrationQuestion(study=study, **_model_fields(question))
        for question in values.calibration_questions
    )
    question_pks = pks(study.calibration_questions)
    models.CalibrationAnswer.objects.bulk_create(
        models.CalibrationAnswer(
            expert_id=expert_pks[answer.expert],
            question_id=question_pks[answer.question],
            q05=answer.q05,
            q50=answer.q50,
            q95=answer.q95,
        )
        for answer in values.calibration
    )


def _store_workshop(study: Study, workshop: inputs.Workshop, expert_pks: Mapping[str, int]) -> None:
    workshop_row = study.workshops.create(code=workshop.id, title=workshop.title)
    for expert, date in workshop.attendance:
        workshop_row.attendance.create(expert_id=expert_pks[expert], date=date)

    quantities = quantity_pks(study, [item.quantity for item in workshop.items])
    for position, item in enumerate(workshop.items):
        plain_fields = {name: getattr(item, name) for name in models.AgendaItem.PLAIN_FIELDS}
        item_row = workshop_row.items.create(
            position=position,
            quantity_id=quantities[item.quantity],
            rounds=item.rounds,
            deferred_to_id=expert_pks.get(item.deferred_to),
            **plain_fields,
        )
        for note in item.notes:
            item_row.notes.create(text=note)
        _store_votes(item_row, item.votes, expert_pks, on_proposal=False)
        if item.proposal:
            models.Proposal.objects.create(
                item=item_row,
                reason=item.proposal.reason,
                deferred_to_id=expert_pks.get(item.proposal.deferred_to),
                **item.proposal.quartiles._asdict(),
            )
            _store_votes(item_row, item.proposal.votes, expert_pks, on_proposal=True)


def _store_votes(
    item_row: models.AgendaItem,
    votes: Iterable[inputs.Vote],
    expert_pks: Mapping[str, int],
    on_proposal: bool,
) -> None:
    for vote in votes:
        item_row.votes.create(
            expert_id=expert_pks[vote.expert],
            agrees=vote.agrees,
            reason=vote.reason,
            on_proposal=on_proposal,
        )


def store_log(
    study: Study, missions: Iterable[inputs.Mission], faults: Iterable[inputs.Fault]
) -> None:
    """Add these missions and faults, or replace those that have the same ids.

    Replacing a fault neither archives it nor restores it.
    """
    models.Mission.objects.bulk_create(
        [models.Mission(study=study, **_model_fields(mission)) for mission in missions],
        update_conflicts=True,
        unique_fields=["study", "code"],
        update_fields=_field_names(inputs.Mission, without=["id"]),
    )
    mission_pks = pks(study.missions)
    faults = list(faults)
    _store_faults(study, faults, mission_pks)
    # Again, now that every original has a row to point to.
    repeats = [fault for fault in faults if fault.repeats]
    _store_faults(study, repeats, mission_pks)


def _store_faults(study: Study, faults: list[inputs.Fault], mission_pks: Mapping[str, int]) -> None:
    fault_pks = pks(study.faults)
    rows = []
    for fault in faults:
        row = models.Fault(
            study=study,
            mission_id=mission_pks[fault.mission] if fault.mission else None,
            repeats_id=fault_pks.get(fault.repeats),
            **_model_fields(fault, without=("mission", "repeats")),
        )
        rows.append(row)
    models.Fault.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["study", "code"],
        update_fields=_field_names(inputs.Fault, without=["id", "archived"]),
    )


def _field_names(value_class: type, without: Collection[str]) -> list[str]:
    return [field.name for field in fields(value_class) if field.name not in without]


def store_answers(
    study: Study, actor: User | None, answers: Sequence[inputs.Answer], key: UUID | None = None
) -> list[models.Answer]:
    """Append answers, and any expert or round that they are the first to name.

    `key` is for a single answer.
    """
    expert_pks = _expert_pks(study, {answer.expert: answer.form for answer in answers})
    round_pks = _round_pks(study, {answer.round for answer in answers})
    quantities = quantity_pks(study, dict.fromkeys(answer.quantity for answer in answers))
    rows = []
    for answer in answers:
        row = answer_row(answer, actor, key)
        row.expert_id = expert_pks[answer.expert]
        row.quantity_id = quantities[answer.quantity]
        row.round_id = round_pks[answer.round]
        rows.append(row)
    return models.Answer.objects.bulk_create(rows)


def answer_row(answer: inputs.Answer, actor: User | None, key: UUID | None) -> models.Answer:
    """An unsaved row, which has yet to be given its expert, quantity and round."""
    optional_fields: dict[str, Any] = {}
    if answer.quartiles:
        optional_fields.update(answer.quartiles._asdict())
    if key:
        optional_fields["key"] = key
    return models.Answer(
        form=answer.form,
        probability=answer.probability,
        outcome=answer.outcome,
        confidence=answer.confidence,
        reason=answer.reason,
        mark=answer.mark,
        entered_by=actor,
        **optional_fields,
    )


def store_queries(study: Study, queries: Sequence[inputs.Query]) -> None:
    """Add queries, and any expert or round that they are the first to name."""
    expert_pks = _expert_pks(study, {query.expert: query.form for query in queries})
    round_pks = _round_pks(study, {query.round for query in queries})
    quantities = quantity_pks(study, dict.fromkeys(query.quantity for query in queries))
    models.Query.objects.bulk_create(
        models.Query(
            expert_id=expert_pks[query.expert],
            quantity_id=quantities[query.quantity],
            round_id=round_pks[query.round],
            form=query.form,
            message=query.message,
        )
        for query in queries
    )


def _expert_pks(study: Study, forms: Mapping[str, str]) -> dict[str, int]:
    """Every expert's primary key by code, after adding any in `forms` with that form of answer."""
    known = pks(study.experts)
    for code, form in forms.items():
        if code not in known:
            known[code] = study.experts.create(code=code, form=form).pk
    return known


def _round_pks(study: Study, numbers: set[int]) -> dict[int, int]:
    """Every round's primary key by number, after adding any of `numbers` that is missing."""
    known = dict(study.rounds.values_list("number", "pk"))
    for number in numbers - known.keys():
        known[number] = study.rounds.create(number=number).pk
    return known


def quantity_pks(study: Study, wanted: Collection[Quantity]) -> dict[Quantity, int]:
    """The primary keys of at least these quantities, after adding any that is missing."""
    stored = study.quantities.filter(item__in={quantity.item for quantity in wanted})
    known = {}
    for row in stored.values("pk", "kind", "item", "environment__code"):
        environment = row["environment__code"] or ""
        known[Quantity(kind=row["kind"], item=row["item"], environment=environment)] = row["pk"]

    missing = [quantity for quantity in wanted if quantity not in known]
    if not missing:
        return known
    environment_pks = pks(study.environments)
    new_rows = []
    for quantity in missing:
        new_row = models.Quantity(study=study, kind=quantity.kind, item=quantity.item)
        if quantity.environment:
            new_row.environment_id = environment_pks[quantity.environment]
        new_rows.append(new_row)
    created = models.Quantity.objects.bulk_create(new_rows)
    for quantity, new_row in zip(missing, created, strict=True):
        known[quantity] = new_row.pk
    return known
