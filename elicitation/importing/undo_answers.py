"""Taking back an import of answers. Those that it superseded then count again."""

from contextlib import suppress

from django.db.models import QuerySet, RestrictedError

from elicitation.models import Answer, Import, Query
from riskweb.models import Study
from riskweb.wording import listed

# Primary keys, by the name of the study's rows that they belong to.
Keys = dict[str, list[int]]


def panel_keys(study: Study) -> Keys:
    """The rows that storing an answer can add beside it."""
    return {
        "experts": list(study.experts.values_list("pk", flat=True)),
        "rounds": list(study.rounds.values_list("pk", flat=True)),
        "quantities": list(study.quantities.values_list("pk", flat=True)),
    }


def additions(before: Keys, after: Keys) -> Keys:
    return {name: sorted(set(after[name]) - set(before[name])) for name in after}


def answers_of(imported: Import) -> QuerySet[Answer]:
    answers = Answer.objects.filter(expert__study=imported.study)
    return answers.filter(pk__gt=imported.answers_after, pk__lte=imported.answers_to)


def answer_obstacles(imported: Import) -> list[str]:
    """Why its answers cannot be taken back: a later one may have been given in their light."""
    answers = answers_of(imported)
    quantities = answers.values("quantity")
    obstacles = []
    later = Answer.objects.filter(quantity__in=quantities, pk__gt=imported.answers_to)
    items = sorted(set(later.values_list("quantity__item", flat=True)))
    if items:
        obstacles.append(f"Experts have since answered on {listed(items, most=8)}.")

    said = set(answers.values_list("expert", "quantity", "round__number"))
    first_rounds: dict[tuple[int, int], int] = {}
    for expert, quantity, number in sorted(said):
        first_rounds.setdefault((expert, quantity), number)
    queried = set()
    for query in Query.objects.filter(quantity__in=quantities).select_related("quantity", "round"):
        answered_in = first_rounds.get((query.expert_id, query.quantity_id))
        if answered_in is not None and answered_in < query.round.number:
            queried.add(query.quantity.item)
    if queried:
        obstacles.append(f"Its answers on {listed(sorted(queried), most=8)} have been queried.")
    return obstacles


def undo_answers(imported: Import) -> None:
    """The caller holds the study's lock. What has found another use since is left in place."""
    study = imported.study
    added = imported.changes
    answers_of(imported).delete()
    spare = [
        *study.experts.filter(pk__in=added["experts"], user=None, email=""),
        *study.quantities.filter(pk__in=added["quantities"]),
    ]
    # Whoever has been invited needs a round to answer in.
    if not study.experts.exclude(user=None).exists():
        spare += study.rounds.filter(pk__in=added["rounds"])
    for row in spare:
        with suppress(RestrictedError):
            row.delete()
