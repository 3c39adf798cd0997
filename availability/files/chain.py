"""The table `transitions`, and [chain] and [[path]] in study.toml."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from availability.inputs import REST, Chain, Path, Transition
from availability.rules import chain_faults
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
    """A transition's probability and tree."""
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
        Column("probability", chance),
        Column("taken", columns.whole(0), optional=True),
        Column("not_taken", columns.whole(0), optional=True),
        Column("variance", columns.number, optional=True),
    ),
)


def read_chain(root: Section, rows: list[Row] | None, trees: Collection[str]) -> Chain:
    """`rows` is None if the table could not be read."""
    problems, states, names = root.findings.problems, Spellings(), Ids("tree", trees)
    before, transitions = len(problems), []
    for row in rows or ():
        source, target = states.resolve(row, "from"), states.resolve(row, "to")
        number, tree = row["probability"] or (None, "")
        if row["variance"] is not None and row["variance"] <= 0:
            row.refuse("variance", "Write a variance above 0, or leave it empty.")
        tree = names.find(tree) or names.find(tree.removesuffix(".xml")) or tree
        counts = row["taken"] or 0, row["not_taken"] or 0
        transitions.append(Transition(source, target, number, tree, *counts, row["variance"]))

    known = Ids("state", {state for each in transitions for state in (each.source, each.target)})

    def state(value: Any) -> str:
        return known.find(check.label(value)) or check.label(value)

    ends, sections = root.table("chain"), root.tables("path", "path")
    ends.allow("start", "success")
    start, success = (
        ends.get(key, state) or "" if "chain" in root.values else "" for key in ("start", "success")
    )
    paths = []
    for section in sections:
        section.allow("id", "states", "copies")
        copies = section.get("copies", check.whole(1, limits.COUNT), 1)
        paths.append(
            Path(
                section.get("id", check.identifier),
                section.get("states", check.several(state)),
                copies,
            )
        )

    chain = Chain(tuple(transitions), start, success, tuple(paths))
    if rows is None or len(problems) > before or not all(row.ok for row in rows):
        return chain
    if not rows and (start or paths):
        problems.append(
            Problem("A chain needs its transitions. Add this table.", f"{TRANSITIONS.name}.csv")
        )
        return chain
    for message, part, place in chain_faults(chain, trees):
        if part == "transition" and place is not None:
            rows[place].refuse("probability", message)
        elif part == "transition":
            problems.append(Problem(message, rows[0].file))
        elif place is not None:
            sections[place].refuse("states", message)
        else:
            ends.refuse(part, message)
    return chain


def chance_cell(transition: Transition) -> float | str:
    if transition.probability is not None:
        return transition.probability
    return TREE + transition.tree if transition.tree else REST


def written(chain: Chain) -> tuple[Table, list[tuple[Any, ...]]]:
    return TRANSITIONS, [
        (
            each.source,
            each.target,
            chance_cell(each),
            each.taken or None,
            each.not_taken or None,
            each.variance,
        )
        for each in chain.transitions
    ]


def settings(chain: Chain) -> dict[str, Any]:
    return {
        "chain": given({"start": chain.start, "success": chain.success}),
        "path": list(map(asdict, chain.paths)),
    }
