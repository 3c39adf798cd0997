"""Changes to trees and to the chain."""

from collections.abc import Mapping
from dataclasses import asdict

from availability import models
from availability.files.trees import read_trees
from availability.forest import Forest
from availability.inputs import Chain, Tree
from availability.outline import read_outline, write_outline
from availability.questions import Description, described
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
    """Add a tree from its outline, or unless `new` replace the one of this name."""
    with locked(study):
        is_taken = new and folded(name) in map(folded, pks(study.trees))
        if why := bad_file_name(name):
            raise InputError([Problem(why, column="name")])
        if is_taken:
            message = "Another tree has this name. Choose a new one."
            raise InputError([Problem(message, column="name")])
        trees = load_trees(study)
        tree = read_outline(outline, code=name, label=label, study=trees)
        if tree not in trees:
            store_tree(study, tree)
            record(study, actor, f"Saved the fault tree {name}", outline=write_outline(tree))
        return study.trees.get(code=name)


def import_trees(
    study: Study, actor: User, files: Mapping[str, bytes]
) -> tuple[list[models.Tree], list[Problem]]:
    """Add the trees in these Open-PSA files. Returns them, and notices."""
    with locked(study):
        findings = Findings()
        existing = load_trees(study)
        trees = read_trees(files, findings, beside=existing)
        if not (trees or findings.problems):
            message = "No gate is defined. Give the tree a top event."
            findings.problems.append(Problem(message, listed(files)))
        findings.raise_problems()

        rows = [store_tree(study, tree) for tree in trees]
        noun = "trees" if len(trees) > 1 else "tree"
        record(study, actor, f"Imported the fault {noun} {listed(tree.id for tree in trees)}")

        existing_events = Forest(existing).events
        shared = [name for name in Forest(trees).events if name in existing_events]
        if shared:
            message = (
                f"Other trees also hold {listed(shared, most=8)}. "
                "One name is one event, in all trees."
            )
            findings.notices.append(Problem(message))
        return rows, findings.notices


def delete_tree(study: Study, actor: User, row: models.Tree) -> None:
    """Refused while another tree, or the chain, uses it."""
    with locked(study):
        trees = {tree.id: tree for tree in load_trees(study)}
        used_by = [f"the tree {tree.id}" for tree in trees.values() if _uses(tree, row.code)]
        if any(transition.tree == row.code for transition in load_chain(study).transitions):
            used_by.append("the chain")
        if used_by:
            raise InputError(
                f"The tree {row.code} cannot be deleted, because it is used by {listed(used_by)}."
            )
        if row.code in trees:
            outline = write_outline(trees[row.code])
            record(study, actor, f"Deleted the fault tree {row.code}", outline=outline)
            row.delete()


def _uses(tree: Tree, other_id: str) -> bool:
    for gate in tree.gates:
        if any(gate_input.tree == other_id for gate_input in gate.inputs):
            return True
    return False


def open_events(study: Study, code: str) -> list[str]:
    """Those of a tree, its shared subtrees included, with no typed number and no answer."""
    answered = {quantity.item for quantity in load_panel(study, quantity__kind=EVENT).by_quantity}
    events = Forest(load_trees(study)).whole(code).events
    return [
        event.name for event in events if event.probability is None and event.name not in answered
    ]


def ask_in_questionnaire(study: Study, actor: User, names: list[str], asked: bool = True) -> None:
    """Put these events into the questionnaire, or unless `asked` take them out."""
    with locked(study):
        set_asked(study, names, asked)
        done = "Put events into" if asked else "Took events out of"
        record(study, actor, f"{done} the questionnaire", events=names)


def put_on_agenda(
    study: Study, actor: User, names: list[str], workshop: Workshop | None
) -> Workshop:
    """With no `workshop`, a new one is made."""
    with locked(study):
        if workshop is None:
            workshop = create_workshop(study, actor, "Fault tree events")
        descriptions = described(load_trees(study))
        evidence = {Quantity(EVENT, name): _evidence(descriptions[name]) for name in names}
        add_items(workshop, actor, evidence)
        return workshop


def _evidence(description: Description) -> str:
    lines = [description.text]
    for heading, fact in description.facts:
        lines.append(f"{heading}: {fact}")
    text = "\n".join(lines)
    return text[: limits.TEXT_LENGTH].strip()


def save_chain(study: Study, actor: User, chain: Chain) -> None:
    """An empty chain deletes the study's."""
    with locked(study):
        faults = chain_faults(chain, pks(study.trees))
        if faults:
            raise InputError(Problem(fault.message) for fault in faults)
        if chain != load_chain(study):
            store_chain(study, chain)
            record(study, actor, "Saved the deployment chain", chain=asdict(chain))
