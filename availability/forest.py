"""A study's trees together: what they share, and each made whole."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from availability.inputs import AT_LEAST, Event, Gate, Input, Tree
from riskweb import limits
from riskweb.problems import quoted, suggestion
from riskweb.wording import exact_percent, listed

_TOO_MANY = (
    f"It has more than the limit of {limits.TREE_EVENTS:,} events. Split it, or merge events."
)


class Forest:
    """Here a `place` is an Input that always names its tree, and so is one gate or one event."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self.trees = {tree.id: tree for tree in trees}
        # Each event's definition in each tree that names it.
        self.events: dict[str, dict[str, Event]] = defaultdict(dict)
        for tree in self.trees.values():
            for event in tree.events:
                self.events[event.name][tree.id] = event

    def typed(self, name: str) -> dict[str, float]:
        """The numbers given for an event, by tree."""
        return {
            tree: event.probability
            for tree, event in self.events[name].items()
            if event.probability is not None
        }

    def whole(self, tree: str) -> Tree:
        """A tree that stands alone.

        It has copies of the subtrees that it takes from others, and the numbers that others give
        for its events. Its gates and events are in the order that they are first met from the top.
        """
        own = self.trees[tree]
        taken = {*own.by_name, *self.events}
        copy_names: dict[Input, str] = {}

        def name_of(place: Input) -> str:
            """A copied gate gets its tree's id before its name, if that name is taken."""
            if place.tree == tree or isinstance(self._at(place), Event):
                return place.name
            if place not in copy_names:
                name = place.name
                while name in taken:
                    name = f"{place.tree}.{name}"
                taken.add(name)
                copy_names[place] = name
            return copy_names[place]

        gates: dict[Input, Gate] = {}
        uses_by_name: dict[str, list[Event]] = defaultdict(list)
        waiting = [_top(own)]
        while waiting:
            place = waiting.pop()
            part = self._at(place)
            if isinstance(part, Event):
                uses_by_name[part.name].append(part)
            elif place not in gates:
                below = _places_below(part, place.tree)
                name = name_of(place)
                inputs = tuple(Input(name_of(lower)) for lower in below)
                gates[place] = replace(part, name=name, inputs=inputs)
                waiting += reversed(below)
        events = tuple(self._merged(uses) for uses in uses_by_name.values())
        return Tree(id=tree, gates=tuple(gates.values()), events=events, label=own.label)

    def _merged(self, uses: list[Event]) -> Event:
        """One event from its uses within a whole tree, and from what other trees say of it.

        A number given within the tree comes before others'. Where they disagree it has none.
        """
        name = uses[0].name
        everywhere = list(self.events[name].values())
        labels = [event.label for event in (*uses, *everywhere) if event.label]
        label = labels[0] if labels else ""
        asked = any(event.asked for event in everywhere)

        numbered = _with_numbers(uses) or _with_numbers(everywhere)
        numbers = {event.probability for event in numbered}
        if len(numbers) != 1:
            return Event(name, label=label, asked=asked)
        first = numbered[0]
        return Event(
            name, probability=first.probability, label=label, house=first.house, asked=asked
        )

    def disagreements(self) -> dict[str, str]:
        """For each event that trees give different numbers, those numbers in words."""
        found = {}
        for name in self.events:
            numbers = self.typed(name)
            if len(set(numbers.values())) > 1:
                found[name] = listed(
                    f"{exact_percent(number)} in {tree}" for tree, number in numbers.items()
                )
        return found

    def _at(self, place: Input) -> Gate | Event:
        return self.trees[place.tree].by_name[place.name]

    def faults(self) -> list[tuple[str, str]]:
        """What keeps the trees from being used: pairs of a tree's id and a message."""
        faults = []
        for tree in self.trees.values():
            for message in self._faults_in(tree):
                faults.append((tree.id, message))
        # Shapes can be followed only once every name is known to be defined.
        return faults or list(self._shape_faults())

    def _faults_in(self, tree: Tree) -> Iterator[str]:
        if len(tree.events) > limits.TREE_EVENTS:
            yield _TOO_MANY
            return
        yield from _text_faults(tree)
        for gate in tree.gates:
            for fault in self._gate_faults(gate, tree):
                yield f"The gate {quoted(gate.name)} {fault}"

    def _gate_faults(self, gate: Gate, tree: Tree) -> Iterator[str]:
        """Each goes on from the gate's name."""
        input_count = len(gate.inputs)
        if input_count == 0:
            yield "has no inputs. Give it some, or make it an event."
        elif gate.kind == AT_LEAST and not 1 <= gate.least <= input_count:
            yield f"needs {gate.least} of its {input_count} inputs. Ask for 1 to {input_count}."

        for (name, other_tree), count in Counter(gate.inputs).items():
            holder = self.trees.get(other_tree or tree.id)
            parts = holder.by_name if holder else {}
            part = parts.get(name)
            if part is None or (other_tree and isinstance(part, Event)):
                where = f" as a gate of the tree {quoted(other_tree)}" if other_tree else ""
                hint = suggestion(name, parts)
                yield f"uses {quoted(name)}, which is not defined{where}.{hint} Define it."
            elif count > 1 and gate.kind == AT_LEAST:
                yield f"counts {quoted(name)} {count} times. Give each of its inputs its own name."

    def _shape_faults(self) -> Iterator[tuple[str, str]]:
        """A cycle, or else the trees that are too deep or too large once they are whole."""
        try:
            levels = self._levels()
        except CycleError as error:
            cycle = error.args[1][::-1]
            names = " → ".join(place.name for place in cycle[:12])
            advice = "No event can cause itself, so remove one link."
            yield cycle[0].tree, f"These gates form a cycle: {names}. {advice}"
            return
        for tree in self.trees.values():
            if levels[_top(tree)] > limits.TREE_LEVELS:
                message = f"It has more than the limit of {limits.TREE_LEVELS} levels."
                yield tree.id, f"{message} Merge gates of one kind."
            elif len(self.whole(tree.id).events) > limits.TREE_EVENTS:
                yield tree.id, _TOO_MANY

    def _levels(self) -> dict[Input, int]:
        """For each place, the most gates on any way down from it. Raises CycleError."""
        below = {}
        for tree in self.trees.values():
            for gate in tree.gates:
                below[Input(gate.name, tree.id)] = _places_below(gate, tree.id)
        levels: dict[Input, int] = {}
        for place in TopologicalSorter(below).static_order():
            if place in below:
                levels[place] = 1 + max(levels[lower] for lower in below[place])
            else:
                levels[place] = 0
        return levels


def _top(tree: Tree) -> Input:
    return Input(name=tree.gates[0].name, tree=tree.id)


def _places_below(gate: Gate, own_tree: str) -> list[Input]:
    return [Input(name=below.name, tree=below.tree or own_tree) for below in gate.inputs]


def _with_numbers(events: list[Event]) -> list[Event]:
    return [event for event in events if event.probability is not None]


def _text_faults(tree: Tree) -> Iterator[str]:
    """What is wrong with its names and descriptions."""
    parts: list[Gate | Event] = [*tree.gates, *tree.events]
    for name, count in Counter(part.name for part in parts).items():
        if not (0 < len(name) <= limits.ID_LENGTH and name.isprintable()):
            yield (
                f"{quoted(name)} cannot be a name. "
                f"Use 1 to {limits.ID_LENGTH} characters, on one line."
            )
        elif count > 1:
            yield f"{quoted(name)} is defined {count} times. Define it once."
    labels = [tree.label] + [part.label for part in parts]
    if max(map(len, labels)) > limits.TEXT_LENGTH:
        yield (
            f"A description is longer than the limit of {limits.TEXT_LENGTH:,} characters. "
            "Shorten it."
        )


def in_reading_order(tree: Tree) -> Tree:
    """With its gates and events in the order that they are first met from the top.

    Those that never are met are left out.
    """
    met: dict[str, Gate | Event] = {}
    waiting = [tree.gates[0].name]
    while waiting:
        name = waiting.pop()
        if name in met or name not in tree.by_name:
            continue
        part = tree.by_name[name]
        met[name] = part
        if isinstance(part, Gate):
            own_inputs = [below.name for below in part.inputs if not below.tree]
            waiting += reversed(own_inputs)
    gates = tuple(part for part in met.values() if isinstance(part, Gate))
    events = tuple(part for part in met.values() if isinstance(part, Event))
    return replace(tree, gates=gates, events=events)
