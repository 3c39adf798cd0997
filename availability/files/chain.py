"""The table `transitions`, and [chain] and [[path]] in study.toml."""

from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

from availability.inputs import REST, Chain, Path, Transition
from availability.rules import Fault, chain_faults
from riskweb import limits
from riskweb import sections as check
from riskweb.numbers import AmbiguousError
from riskweb.problems import Problem
from riskweb.sections import Section, given
from riskweb.tables import columns
from riskweb.tables.columns import Column, Spelling, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings

TREE = "tree:"


def chance(cell: str, spelling: Spelling) -> tuple[float | None, str]:
    """A transition's probability and tree. The rest of a row has neither."""
    if cell.lower() == REST:
        return None, ""
    word, _, name = cell.partition(":")
    if word.strip().lower() == "tree" and name.strip():
        return None, columns.identifier(name, spelling)
    try:
        return columns.probability(cell, spelling), ""
    except AmbiguousError:
        raise
    except ValueError:
        raise ValueError(
            f"Write a probability such as 0.1 or 10%, or {TREE} and a tree's name, or {REST}."
        ) from None


TRANSITIONS = Table(
    "transitions",
    (
        Column("from", columns.identifier),
        Column("to", columns.identifier),
        Column("probability", chance, holds=columns.CHANCE, remarks=r"transition|step|tree|rest"),
        Column("taken", columns.whole(0), optional=True),
        Column("not_taken", columns.whole(0), optional=True),
        Column("variance", columns.number, optional=True),
    ),
)


def read_chain(root: Section, rows: list[Row] | None, trees: Collection[str]) -> Chain:
    """`rows` is None if the table could not be read. Problems go to `root.findings`."""
    problems = root.findings.problems
    problem_count = len(problems)
    chain = Chain(transitions=_transitions(rows or [], trees))
    known_states = Ids("state", chain.states)

    def state(value: Any) -> str:
        name = check.label(value)
        return known_states.find(name) or name

    ends = root.table("chain")
    path_sections = root.tables("path", "path")
    ends.allow("start", "success")
    if "chain" in root.values:
        start = ends.get("start", state) or ""
        success = ends.get("success", state) or ""
        chain = replace(chain, start=start, success=success)
    paths = tuple(_path(section, state) for section in path_sections)
    chain = replace(chain, paths=paths)

    # The parts are checked against each other only if each could be read.
    if rows is None or len(problems) > problem_count or not all(row.ok for row in rows):
        return chain
    if not rows and (chain.start or chain.paths):
        message = "A chain needs its transitions. Add this table."
        problems.append(Problem(message, f"{TRANSITIONS.name}.csv"))
        return chain
    for fault in chain_faults(chain, trees):
        _refuse(fault, rows, ends, path_sections)
    return chain


def _transitions(rows: list[Row], trees: Collection[str]) -> tuple[Transition, ...]:
    states = Spellings()
    tree_ids = Ids("tree", trees)
    transitions = []
    for row in rows:
        source = states.resolve(row, "from")
        target = states.resolve(row, "to")
        probability, tree = row["probability"] or (None, "")
        if row["variance"] is not None and row["variance"] <= 0:
            row.refuse("variance", "Write a variance above 0, or leave it empty.")
        transition = Transition(
            source=source,
            target=target,
            probability=probability,
            tree=tree_ids.find(tree) or tree_ids.find(tree.removesuffix(".xml")) or tree,
            taken=row["taken"] or 0,
            not_taken=row["not_taken"] or 0,
            variance=row["variance"],
        )
        transitions.append(transition)
    return tuple(transitions)


def _path(section: Section, state: check.Check) -> Path:
    section.allow("id", "states", "copies")
    copies = section.get("copies", check.whole(1, limits.COUNT), 1)
    return Path(
        id=section.get("id", check.identifier),
        states=section.get("states", check.several(state)),
        copies=copies,
    )


def _refuse(fault: Fault, rows: list[Row], ends: Section, path_sections: list[Section]) -> None:
    """Note the fault at the place in the files that it concerns."""
    if fault.part == "transition":
        if fault.place is None:
            ends.findings.problems.append(Problem(fault.message, rows[0].file))
        else:
            rows[fault.place].refuse("probability", fault.message)
    elif fault.place is not None:
        path_sections[fault.place].refuse("states", fault.message)
    else:
        ends.refuse(fault.part, fault.message)


def chance_cell(transition: Transition) -> float | str:
    """What `chance` reads back as this transition's probability and tree."""
    if transition.probability is not None:
        return transition.probability
    if transition.tree:
        return TREE + transition.tree
    return REST


def written(chain: Chain) -> tuple[Table, list[tuple[Any, ...]]]:
    """The table `transitions`, with its rows."""
    rows = []
    for transition in chain.transitions:
        cells = {
            "from": transition.source,
            "to": transition.target,
            "probability": chance_cell(transition),
            "taken": transition.taken or None,
            "not_taken": transition.not_taken or None,
            "variance": transition.variance,
        }
        rows.append(tuple(cells[column.name] for column in TRANSITIONS.columns))
    return TRANSITIONS, rows


def settings(chain: Chain) -> dict[str, Any]:
    """The chain's part of study.toml."""
    return {
        "chain": given({"start": chain.start, "success": chain.success}),
        "path": [asdict(path) for path in chain.paths],
    }
