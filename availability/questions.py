"""The events that are put to the panel."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from availability.forest import Forest
from availability.inputs import Tree
from availability.storage import load_trees
from elicitation.inputs import EVENT
from elicitation.questionnaire.subjects import Subject
from riskweb.models import Study
from riskweb.wording import listed


class Description(NamedTuple):
    """An event's own words, and the facts that place it, each under a heading."""

    text: str
    facts: tuple[tuple[str, str], ...]


def described(trees: tuple[Tree, ...]) -> dict[str, Description]:
    """Each event, by name. A typed number is left out, since it would anchor the answer."""
    gates_above = defaultdict(list)
    for tree in trees:
        for gate in tree.gates:
            for gate_input in gate.inputs:
                gates_above[gate_input.name].append(gate.label or gate.name)
    tree_titles = {tree.id: tree.label or tree.id for tree in trees}

    descriptions = {}
    for name, by_tree in Forest(trees).events.items():
        labels = [event.label for event in by_tree.values() if event.label]
        facts = (
            ("Fault tree", listed(tree_titles[code] for code in by_tree)),
            ("Leads towards", listed(dict.fromkeys(gates_above[name]), most=4)),
        )
        descriptions[name] = Description(text=labels[0] if labels else "", facts=facts)
    return descriptions


def events_to_judge(study: Study, **filters: Any) -> Iterator[Subject]:
    """The questionnaire's subjects: the events that are asked, and that some tree still holds."""
    asked = list(study.asked_events.filter(asked=True, **filters).values_list("pk", "code"))
    if not asked:
        return
    descriptions = described(load_trees(study))
    for pk, name in asked:
        if name in descriptions:
            yield Subject(
                kind=EVENT,
                pk=pk,
                item=name,
                title=f"Event {name}",
                description=descriptions[name].text,
                facts=descriptions[name].facts,
                event="it happens, on one try",
            )
