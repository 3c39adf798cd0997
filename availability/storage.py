"""Trees and the chain, between the database and their immutable values."""

from dataclasses import astuple

from availability import models
from availability.inputs import Chain, Event, Gate, Input, Path, Transition, Tree
from riskweb.models import Study


def _number(value: float | None) -> float | None:
    # JSON keeps no difference between 1 and 1.0.
    return None if value is None else float(value)


def load_trees(study: Study) -> tuple[Tree, ...]:
    if not (rows := sorted(study.trees.all(), key=lambda row: row.code)):
        return ()
    asked = set(study.asked_events.filter(asked=True).values_list("code", flat=True))
    return tuple(
        Tree(
            row.code,
            tuple(
                Gate(name, kind, tuple(Input(*each) for each in inputs), *rest)
                for name, kind, inputs, *rest in row.gates
            ),
            tuple(
                Event(name, _number(p), label, house, name in asked)
                for name, p, label, house in row.events
            ),
            row.label,
        )
        for row in rows
    )


def store_tree(study: Study, tree: Tree) -> models.Tree:
    """Add the tree, or replace the one with its id."""
    events = [(each.name, each.probability, each.label, each.house) for each in tree.events]
    values = {"label": tree.label, "gates": list(map(astuple, tree.gates)), "events": events}
    set_asked(study, [event.name for event in tree.events if event.asked], True)
    return study.trees.update_or_create(code=tree.id, defaults=values)[0]


def set_asked(study: Study, names: list[str], asked: bool) -> None:
    rows = [models.AskedEvent(study=study, code=name, asked=asked) for name in names]
    models.AskedEvent.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["study", "code"], update_fields=["asked"]
    )


def load_chain(study: Study) -> Chain:
    if (row := models.Chain.objects.filter(study=study).first()) is None:
        return Chain()
    transitions = (
        Transition(a, b, _number(p), tree, k, n, _number(v))
        for a, b, p, tree, k, n, v in row.transitions
    )
    paths = (Path(code, tuple(states), copies) for code, states, copies in row.paths)
    return Chain(tuple(transitions), row.start, row.success, tuple(paths))


def store_chain(study: Study, chain: Chain) -> None:
    models.Chain.objects.filter(study=study).delete()
    if chain:
        transitions, start, success, paths = astuple(chain)
        models.Chain.objects.create(
            study=study, transitions=transitions, start=start, success=success, paths=paths
        )
