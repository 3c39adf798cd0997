"""A study's trees together: what they share, and each made whole."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from availability.inputs import AT_LEAST, Event, Gate, Input, Tree
from riskweb import limits
from riskweb.problems import quoted, suggestion
from riskweb.wording import exact_percent, listed


class Forest:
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
        """With copies of the subtrees that it takes from others, and the numbers that others give for its events."""
        gates: dict[Input, Gate] = {}
        events: dict[str, list[Event]] = defaultdict(list)
        taken = {*self.trees[tree].by_name, *self.events}
        names: dict[Input, str] = {}

        def name_of(place: Input) -> str:
            if place.tree == tree or isinstance(self._at(place), Event):
                return place.name
            if place not in names:
                names[place] = place.name
                while names[place] in taken:
                    names[place] = f"{place.tree}.{names[place]}"
                taken.add(names[place])
            return names[place]

        waiting = [Input(self.trees[tree].gates[0].name, tree)]
        while waiting:
            found = self._at(place := waiting.pop())
            if isinstance(found, Event):
                events[found.name].append(found)
            elif place not in gates:
                inputs = self._inputs(place)
                gates[place] = replace(
                    found, name=name_of(place), inputs=tuple(Input(name_of(i)) for i in inputs)
                )
                waiting += reversed(inputs)
        return Tree(
            tree,
            tuple(gates.values()),
            tuple(map(self._shared, events.values())),
            self.trees[tree].label,
        )

    def _shared(self, uses: list[Event]) -> Event:
        """A number given within the tree comes before those of others. Where they disagree there is none."""
        everywhere = list(self.events[uses[0].name].values())
        numbers = {each.probability for each in uses} - {None} or {
            each.probability for each in everywhere
        } - {None}
        giving = [each for each in (*uses, *everywhere) if {each.probability} == numbers]
        return Event(
            uses[0].name,
            giving[0].probability if giving else None,
            next((each.label for each in (*uses, *everywhere) if each.label), ""),
            bool(giving) and giving[0].house,
            any(each.asked for each in everywhere),
        )

    def disagreements(self) -> dict[str, str]:
        """For each event that trees give different numbers, those numbers in words."""
        return {
            name: listed(f"{exact_percent(number)} in {tree}" for tree, number in numbers.items())
            for name in self.events
            if len(set((numbers := self.typed(name)).values())) > 1
        }

    def _at(self, place: Input) -> Gate | Event:
        return self.trees[place.tree].by_name[place.name]

    def _inputs(self, place: Input) -> list[Input]:
        gate = self._at(place)
        return (
            [Input(each.name, each.tree or place.tree) for each in gate.inputs]
            if isinstance(gate, Gate)
            else []
        )

    def faults(self) -> list[tuple[str, str]]:
        """What keeps the trees from being used, each with the tree that it lies in."""
        return [(t.id, why) for t in self.trees.values() for why in self._faults_in(t)] or list(
            self._shapes()
        )

    def _faults_in(self, tree: Tree) -> Iterator[str]:
        if len(tree.events) > limits.TREE_EVENTS:
            yield _TOO_MANY
            return
        parts: list[Gate | Event] = [*tree.gates, *tree.events]
        for name, count in Counter(each.name for each in parts).items():
            if not (0 < len(name) <= limits.ID_LENGTH and name.isprintable()):
                yield f"{quoted(name)} cannot be a name. Use 1 to {limits.ID_LENGTH} characters, on one line."
            elif count > 1:
                yield f"{quoted(name)} is defined {count} times. Define it once."
        if any(
            len(label) > limits.TEXT_LENGTH
            for label in (tree.label, *(each.label for each in parts))
        ):
            yield f"A description is longer than the limit of {limits.TEXT_LENGTH:,} characters. Shorten it."
        for gate in tree.gates:
            named = f"The gate {quoted(gate.name)}"
            if not gate.inputs:
                yield f"{named} has no inputs. Give it some, or make it an event."
            elif gate.kind == AT_LEAST and not 1 <= gate.least <= len(gate.inputs):
                yield f"{named} needs {gate.least} of its {len(gate.inputs)} inputs. Ask for 1 to {len(gate.inputs)}."
            for each, count in Counter(gate.inputs).items():
                holder = self.trees.get(each.tree or tree.id)
                found = holder.by_name.get(each.name) if holder else None
                if found is None or (each.tree and isinstance(found, Event)):
                    where = f" as a gate of the tree {quoted(each.tree)}" if each.tree else ""
                    hint = suggestion(each.name, holder.by_name) if holder else ""
                    yield f"{named} uses {quoted(each.name)}, which is not defined{where}.{hint} Define it."
                elif count > 1 and gate.kind == AT_LEAST:
                    yield f"{named} counts {quoted(each.name)} {count} times. Give each of its inputs its own name."

    def _shapes(self) -> Iterator[tuple[str, str]]:
        places = [Input(gate.name, tree.id) for tree in self.trees.values() for gate in tree.gates]
        below = {place: self._inputs(place) for place in places}
        levels: dict[Input, int] = {}
        try:
            for place in TopologicalSorter(below).static_order():
                levels[place] = (
                    1 + max(map(levels.__getitem__, below[place])) if place in below else 0
                )
        except CycleError as error:
            cycle = error.args[1][::-1]
            names = " → ".join(each.name for each in cycle[:12])
            yield (
                cycle[0].tree,
                f"These gates form a cycle: {names}. No event can cause itself, so remove one link.",
            )
            return
        for tree in self.trees.values():
            if levels[Input(tree.gates[0].name, tree.id)] > limits.TREE_LEVELS:
                yield (
                    tree.id,
                    f"It has more than the limit of {limits.TREE_LEVELS} levels. Merge gates of one kind.",
                )
            elif len(self.whole(tree.id).events) > limits.TREE_EVENTS:
                yield tree.id, _TOO_MANY


_TOO_MANY = (
    f"It has more than the limit of {limits.TREE_EVENTS:,} events. Split it, or merge events."
)


def in_reading_order(tree: Tree) -> Tree:
    """Its gates and events in the order that they are first met from the top, without those that never are."""
    met: dict[str, Gate | Event] = {}
    waiting = [tree.gates[0].name]
    while waiting:
        if (name := waiting.pop()) not in met and (found := tree.by_name.get(name)):
            met[name] = found
            waiting += (
                [each.name for each in reversed(found.inputs) if not each.tree]
                if isinstance(found, Gate)
                else []
            )
    gates = tuple(each for each in met.values() if isinstance(each, Gate))
    return replace(
        tree, gates=gates, events=tuple(each for each in met.values() if isinstance(each, Event))
    )
