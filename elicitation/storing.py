"""From an elicitation's values to the database. Callers hold the study's lock and record the change."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict
from typing import Any
from uuid import UUID

from elicitation import inputs, models
from elicitation.inputs import Elicitation, Quantity
from riskweb.models import Study, User


def pks(rows: Any) -> dict[str, int]:
    return dict(rows.values_list("code", "pk"))


def _coded(value: Any, *without: str) -> dict[str, Any]:
    fields = {name: each for name, each in asdict(value).items() if name not in without}
    return {"code": fields.pop("id")} | fields


def store(study: Study, actor: User | None, values: Elicitation) -> None:
    """Fill a new study."""
    models.Environment.objects.bulk_create(
        models.Environment(study=study, **_coded(e)) for e in values.environments
    )
    store_log(study, values.missions, values.faults)
    models.Round.objects.bulk_create(
        models.Round(study=study, **asdict(each)) for each in values.rounds
    )
    environments, faults = pks(study.environments), pks(study.faults)
    for person in values.people:
        expert = study.experts.create(**_coded(person, "faults", "environments"))
        expert.faults.add(*(faults[code] for code in person.faults))
        expert.environments.add(*(environments[code] for code in person.environments))
    store_answers(study, actor, values.answers)
    store_queries(study, values.queries)
    parts: Sequence[Any] = (*values.groups, *values.clarifications, *values.calibration)
    experts = _experts(study, {each.expert: inputs.DIRECT for each in parts})
    models.GroupMember.objects.bulk_create(
        models.GroupMember(
            environment_id=environments[each.environment],
            group=each.group,
            expert_id=experts[each.expert],
        )
        for each in values.groups
    )
    models.Clarification.objects.bulk_create(
        models.Clarification(
            fault_id=faults[c.fault],
            expert_id=experts[c.expert],
            question=c.question,
            reply=c.reply,
        )
        for c in values.clarifications
    )
    models.CalibrationQuestion.objects.bulk_create(
        models.CalibrationQuestion(study=study, **_coded(each))
        for each in values.calibration_questions
    )
    questions = pks(study.calibration_questions)
    models.CalibrationAnswer.objects.bulk_create(
        models.CalibrationAnswer(
            expert_id=experts[each.expert],
            question_id=questions[each.question],
            q05=each.q05,
            q50=each.q50,
            q95=each.q95,
        )
        for each in values.calibration
    )
    for workshop in values.workshops:
        _store_workshop(study, workshop, experts)


def _store_workshop(study: Study, workshop: inputs.Workshop, experts: dict[str, int]) -> None:
    row = study.workshops.create(code=workshop.id, title=workshop.title)
    for expert, date in workshop.attendance:
        row.attendance.create(expert_id=experts[expert], date=date)
    quantities = quantity_pks(study, [item.quantity for item in workshop.items])
    for position, item in enumerate(workshop.items):
        plain = {name: getattr(item, name) for name in models.AgendaItem.PLAIN_FIELDS}
        stored = row.items.create(
            position=position,
            quantity_id=quantities[item.quantity],
            rounds=item.rounds,
            deferred_to_id=experts.get(item.deferred_to),
            **plain,
        )
        for note in item.notes:
            stored.notes.create(text=note)
        for vote in item.votes:
            stored.votes.create(
                expert_id=experts[vote.expert], agrees=vote.agrees, reason=vote.reason
            )


def store_log(
    study: Study, missions: Iterable[inputs.Mission], faults: Iterable[inputs.Fault]
) -> None:
    """Add these missions and faults, or replace those that have the same ids."""
    upsert: dict[str, Any] = {"update_conflicts": True, "unique_fields": ["study", "code"]}
    models.Mission.objects.bulk_create(
        [models.Mission(study=study, **_coded(mission)) for mission in missions],
        update_fields=["distance", "date", "note", "outcome", "counts_in", "vehicle"],
        **upsert,
    )
    mission_pks = pks(study.missions)

    def store_faults(some: list[inputs.Fault]) -> None:
        fault_pks = pks(study.faults)
        rows = [
            models.Fault(
                study=study,
                mission_id=mission_pks[fault.mission] if fault.mission else None,
                repeats_id=fault_pks.get(fault.repeats),
                **_coded(fault, "mission", "repeats"),
            )
            for fault in some
        ]
        changing = ["mission", "description", "subsystem", "repeats", "at"]
        models.Fault.objects.bulk_create(rows, update_fields=changing, **upsert)

    faults = list(faults)
    store_faults(faults)
    # Again, now that every original has a row to point to.
    store_faults([fault for fault in faults if fault.repeats])


def store_answers(
    study: Study, actor: User | None, answers: Sequence[inputs.Answer], key: UUID | None = None
) -> list[models.Answer]:
    """Append answers, and any expert or round that they are the first to name. `key` is for a single answer."""
    experts = _experts(study, {answer.expert: answer.form for answer in answers})
    rounds = _rounds(study, {answer.round for answer in answers})
    quantities = quantity_pks(study, dict.fromkeys(answer.quantity for answer in answers))
    return models.Answer.objects.bulk_create(
        models.Answer(
            expert_id=experts[answer.expert],
            quantity_id=quantities[answer.quantity],
            round_id=rounds[answer.round],
            form=answer.form,
            probability=answer.probability,
            outcome=answer.outcome,
            confidence=answer.confidence,
            reason=answer.reason,
            mark=answer.mark,
            entered_by=actor,
            **(answer.quartiles._asdict() if answer.quartiles else {}),
            **({"key": key} if key else {}),
        )
        for answer in answers
    )


def store_queries(study: Study, queries: Sequence[inputs.Query]) -> None:
    experts = _experts(study, {query.expert: query.form for query in queries})
    rounds = _rounds(study, {query.round for query in queries})
    quantities = quantity_pks(study, dict.fromkeys(query.quantity for query in queries))
    models.Query.objects.bulk_create(
        models.Query(
            expert_id=experts[query.expert],
            quantity_id=quantities[query.quantity],
            round_id=rounds[query.round],
            form=query.form,
            message=query.message,
        )
        for query in queries
    )


def _experts(study: Study, forms: dict[str, str]) -> dict[str, int]:
    known = pks(study.experts)
    return known | {
        code: study.experts.create(code=code, form=form).pk
        for code, form in forms.items()
        if code not in known
    }


def _rounds(study: Study, numbers: set[int]) -> dict[int, int]:
    known = dict(study.rounds.values_list("number", "pk"))
    return known | {
        number: study.rounds.create(number=number).pk for number in numbers - known.keys()
    }


def quantity_pks(study: Study, wanted: Collection[Quantity]) -> dict[Quantity, int]:
    rows = study.quantities.filter(item__in={quantity.item for quantity in wanted})
    known = {
        Quantity(kind, item, place or ""): pk
        for kind, item, place, pk in rows.values_list("kind", "item", "environment__code", "pk")
    }
    if new := [quantity for quantity in wanted if quantity not in known]:
        places = pks(study.environments)
        made = models.Quantity.objects.bulk_create(
            models.Quantity(
                study=study, kind=kind, item=item, environment_id=places[place] if place else None
            )
            for kind, item, place in new
        )
        known |= {quantity: row.pk for quantity, row in zip(new, made, strict=True)}
    return known
