"""Changes to trees and to the chain."""

from collections.abc import Mapping
from dataclasses import asdict

from availability import models
from availability.files.trees import read_trees
from availability.forest import Forest
from availability.inputs import Chain
from availability.outline import read_outline, write_outline
from availability.questions import described
from availability.rules import chain_faults
from availability.storage import load_chain, load_trees, set_asked, store_chain, store_tree
from elicitation.inputs import EVENT, Quantity
from elicitation.loading import load_panel
from elicitation.models import Workshop
from elicitation.storing import pks
from elicitation.workshops.planning import add_items, create_workshop
from riskweb import limits
from riskweb.archives import bad_file_name
from riskweb.models import Study, User
from riskweb.problems import Findings, InputError, Problem
from riskweb.studies.history import locked, record
from riskweb.tables.references import folded
from riskweb.wording import listed


def save_tree(
    study: Study, actor: User, name: str, outline: str, label: str = "", new: bool = True
) -> models.Tree:
    with locked(study):
        taken = new and folded(name) in map(folded, pks(study.trees))
        if why := bad_file_name(name) or "Another tree has this name. Choose a new one." * taken:
            raise InputError([Problem(why, column="name")])
        trees = load_trees(study)
        if (tree := read_outline(outline, name, label, trees)) not in trees:
            store_tree(study, tree)
            record(study, actor, f"Saved the fault tree {name}", outline=write_outline(tree))
        return study.trees.get(code=name)


def import_trees(
    study: Study, actor: User, files: Mapping[str, bytes]
) -> tuple[list[models.Tree], list[Problem]]:
    """Add the trees in these Open-PSA files. Returns them, and notices."""
    with locked(study):
        findings, before = Findings(), load_trees(study)
        trees = read_trees(files, findings, before)
        if not (trees or findings.problems):
            findings.problems.append(
                Problem("No gate is defined. Give the tree a top event.", listed(files))
            )
        findings.raise_problems()
        rows = [store_tree(study, tree) for tree in trees]
        record(
            study,
            actor,
            f"Imported the fault {'trees' if rows[1:] else 'tree'} {listed(tree.id for tree in trees)}",
        )
        known = Forest(before).events
        if shared := list(
            dict.fromkeys(
                event.name for tree in trees for event in tree.events if event.name in known
            )
        ):
            message = f"Other trees also hold {listed(shared, most=8)}. One name is one event, in all trees."
            findings.notices.append(Problem(message))
        return rows, findings.notices


def delete_tree(study: Study, actor: User, row: models.Tree) -> None:
    with locked(study):
        trees = {tree.id: tree for tree in load_trees(study)}
        users = [
            f"the tree {t.id}"
            for t in trees.values()
            if any(i.tree == row.code for g in t.gates for i in g.inputs)
        ]
        users += ["the chain"] * any(
            each.tree == row.code for each in load_chain(study).transitions
        )
        if users:
            raise InputError(
                f"The tree {row.code} cannot be deleted, because it is used by {listed(users)}."
            )
        if row.code in trees:
            record(
                study,
                actor,
                f"Deleted the fault tree {row.code}",
                outline=write_outline(trees[row.code]),
            )
            row.delete()


def open_events(study: Study, code: str) -> list[str]:
    """Those of a tree, its shared subtrees included, with no typed number and no answer."""
    answered = {quantity.item for quantity in load_panel(study, quantity__kind=EVENT).by_quantity}
    events = Forest(load_trees(study)).whole(code).events
    return [
        event.name for event in events if event.probability is None and event.name not in answered
    ]


def ask_in_questionnaire(study: Study, actor: User, names: list[str], asked: bool = True) -> None:
    with locked(study):
        set_asked(study, names, asked)
        record(
            study,
            actor,
            f"{'Put events into' if asked else 'Took events out of'} the questionnaire",
            events=names,
        )


def put_on_agenda(
    study: Study, actor: User, names: list[str], workshop: Workshop | None
) -> Workshop:
    """With no `workshop`, a new one is made."""
    with locked(study):
        workshop, events = (
            workshop or create_workshop(study, actor, "Fault tree events"),
            described(load_trees(study)),
        )
        evidence = {
            Quantity(EVENT, name): "\n".join([events[name][0], *map(": ".join, events[name][1])])[
                : limits.TEXT_LENGTH
            ].strip()
            for name in names
        }
        add_items(workshop, actor, evidence)
        return workshop


def save_chain(study: Study, actor: User, chain: Chain) -> None:
    """An empty chain deletes the study's."""
    with locked(study):
        if faults := chain_faults(chain, pks(study.trees)):
            raise InputError(Problem(fault.message) for fault in faults)
        if chain != load_chain(study):
            store_chain(study, chain)
            record(study, actor, "Saved the deployment chain", chain=asdict(chain))
