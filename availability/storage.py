"""Trees and the chain, between the database and their immutable values.

Each gate, event, transition and path is stored as a JSON list. Saved studies depend on the order of
its items, which is written down only here, in a pair of functions for each.
"""

from typing import Any

from availability import models
from availability.inputs import Chain, Event, Gate, Input, Path, Transition, Tree
from riskweb.models import Study


def load_trees(study: Study) -> tuple[Tree, ...]:
    """In the order of their ids."""
    rows = sorted(study.trees.all(), key=lambda row: row.code)
    if not rows:
        return ()
    asked = set(study.asked_events.filter(asked=True).values_list("code", flat=True))
    trees = []
    for row in rows:
        gates = tuple(_loaded_gate(stored) for stored in row.gates)
        events = tuple(_loaded_event(stored, asked) for stored in row.events)
        trees.append(Tree(id=row.code, gates=gates, events=events, label=row.label))
    return tuple(trees)


def store_tree(study: Study, tree: Tree) -> models.Tree:
    """Add the tree, or replace the one with its id."""
    values = {
        "label": tree.label,
        "gates": [_stored_gate(gate) for gate in tree.gates],
        "events": [_stored_event(event) for event in tree.events],
    }
    asked_names = [event.name for event in tree.events if event.asked]
    set_asked(study, asked_names, asked=True)
    row, _ = study.trees.update_or_create(code=tree.id, defaults=values)
    return row


def set_asked(study: Study, names: list[str], asked: bool) -> None:
    """Put these events into the questionnaire, or take them out."""
    rows = [models.AskedEvent(study=study, code=name, asked=asked) for name in names]
    models.AskedEvent.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["study", "code"], update_fields=["asked"]
    )


def load_chain(study: Study) -> Chain:
    """An empty chain if the study has none."""
    row = models.Chain.objects.filter(study=study).first()
    if row is None:
        return Chain()
    return Chain(
        transitions=tuple(_loaded_transition(stored) for stored in row.transitions),
        start=row.start,
        success=row.success,
        paths=tuple(_loaded_path(stored) for stored in row.paths),
    )


def store_chain(study: Study, chain: Chain) -> None:
    """Replace the study's chain. An empty one deletes it."""
    models.Chain.objects.filter(study=study).delete()
    if chain:
        models.Chain.objects.create(
            study=study,
            transitions=[_stored_transition(transition) for transition in chain.transitions],
            start=chain.start,
            success=chain.success,
            paths=[_stored_path(path) for path in chain.paths],
        )


def _stored_gate(gate: Gate) -> list[Any]:
    inputs = [[gate_input.name, gate_input.tree] for gate_input in gate.inputs]
    return [gate.name, gate.kind, inputs, gate.least, gate.label]


def _loaded_gate(stored: list[Any]) -> Gate:
    name, kind, stored_inputs, least, label = stored
    inputs = tuple(Input(name=input_name, tree=tree) for input_name, tree in stored_inputs)
    return Gate(name=name, kind=kind, inputs=inputs, least=least, label=label)


def _stored_event(event: Event) -> list[Any]:
    """Without `asked`, which is the same in all trees and so has a table of its own."""
    return [event.name, event.probability, event.label, event.house]


def _loaded_event(stored: list[Any], asked_names: set[str]) -> Event:
    name, probability, label, house = stored
    return Event(
        name=name,
        probability=_number(probability),
        label=label,
        house=house,
        asked=name in asked_names,
    )


def _stored_transition(transition: Transition) -> list[Any]:
    return [
        transition.source,
        transition.target,
        transition.probability,
        transition.tree,
        transition.taken,
        transition.not_taken,
        transition.variance,
    ]


def _loaded_transition(stored: list[Any]) -> Transition:
    source, target, probability, tree, taken, not_taken, variance = stored
    return Transition(
        source=source,
        target=target,
        probability=_number(probability),
        tree=tree,
        taken=taken,
        not_taken=not_taken,
        variance=_number(variance),
    )


def _stored_path(path: Path) -> list[Any]:
    return [path.id, list(path.states), path.copies]


def _loaded_path(stored: list[Any]) -> Path:
    path_id, states, copies = stored
    return Path(id=path_id, states=tuple(states), copies=copies)


def _number(value: float | None) -> float | None:
    # JSON keeps no difference between 1 and 1.0.
    return None if value is None else float(value)
