"""Warnings about fault trees and the deployment chain."""

import math
from collections.abc import Iterator

from availability.chains import ChainFigures
from availability.forest import Forest
from availability.trees import TreeFigures
from reports.analysis.deployment import COUNTABLE
from reports.analysis.model import Model
from reports.analysis.study_warnings import DEPLOYMENT, NOTE, Caveat
from riskweb import limits
from riskweb.wording import counted, listed, percent, plain

CHAIN = "Deployment chain"
EVENTS = "Events"
_SURPRISING = 0.05


def tree_subject(code: str) -> str:
    return f"Fault tree {code}"


def deployment_warnings(model: Model) -> Iterator[Caveat]:
    for message in _events(model):
        yield Caveat(EVENTS, message, level=DEPLOYMENT)
    for code, tree in model.trees.items():
        yield from _tree(code, tree)
    for message in _transitions(model.chain):
        yield Caveat(CHAIN, message, level=DEPLOYMENT)
    yield from _sums(model.chain)
    yield from _ends(model.chain, model.options.draws)


def _events(model: Model) -> Iterator[str]:
    forest = Forest(model.snapshot.trees)
    strays = [name for name in model.events.judged if name not in forest.events]
    if strays:
        private = [name for name in forest.events if name.rpartition(".")[2] in strays]
        remedy = "Check the spelling."
        if private:
            remedy = f"A private event goes by its whole name: {listed(private, most=8)}."
        yield (
            f"The panel judged {listed(strays, most=8)}, which no tree holds, "
            f"so those answers count for nothing. {remedy}"
        )

    house_events = []
    for name in model.events.judged:
        definitions = forest.events.get(name, {}).values()
        if any(event.house for event in definitions):
            house_events.append(name)
    if house_events:
        yield (
            f"A tree sets {listed(house_events, most=8)} to true or false, "
            "and leaves out the panel's answers."
        )

    for name, numbers in forest.disagreements().items():
        if name not in model.events.pooled:
            yield f"The event {name} has different numbers: {numbers}. Each tree uses its own."


def _tree(code: str, tree: TreeFigures) -> Iterator[Caveat]:
    subject = tree_subject(code)
    too_large = (
        f"its decision diagram has more than the limit of {limits.DIAGRAM_NODES:,} nodes. "
        "Split the tree."
    )
    if tree.open:
        events_have = counted(len(tree.open), "event has", "events have")
        message = (
            f"In the tree {code}, {events_have} no probability: {listed(tree.open)}. "
            "None is taken as zero, so the tree has no figure."
        )
        yield Caveat(subject, message, level=DEPLOYMENT)
    if tree.logic is None:
        yield Caveat(subject, f"The tree {code} has no figure: {too_large}", level=DEPLOYMENT)
    elif tree.cut_sets is None:
        yield Caveat(subject, f"The cut sets of {code} cannot be counted: {too_large}")
    elif tree.cut_sets.count >= COUNTABLE:
        digits = math.log10(tree.cut_sets.count)
        yield Caveat(subject, f"The tree {code} has about 10^{digits:.0f} minimal cut sets.")
    if tree.top.value == 0:
        message = (
            f"By its numbers the top event of {code} cannot happen, so no event has a criticality."
        )
        yield Caveat(subject, message, level=DEPLOYMENT)


def _transitions(figures: ChainFigures) -> Iterator[str]:
    for transition in figures.chain.transitions:
        named = f"the transition from {transition.source} to {transition.target}"
        if transition.tree and math.isnan(figures.before[transition].value):
            yield f"The tree {transition.tree} has no figure, so all that needs {named} is blank."
        update = figures.updates.get(transition)
        if update and update.surprise < _SURPRISING:
            rehearsals = counted(transition.rehearsals, "time")
            before = percent(figures.before[transition].value)
            yield (
                f"Rehearsals took {named} {transition.taken:,} of {rehearsals}, which hardly fits "
                f"its chance of {before}. They move it to {percent(update.mean)}. Look again at it."
            )


def _sums(figures: ChainFigures) -> Iterator[Caveat]:
    for state, total in figures.overfull.items():
        message = (
            f"The transitions from {state} sum to {plain(total, 4)}, "
            "so all that needs them is blank. Lower them."
        )
        yield Caveat(CHAIN, message, level=DEPLOYMENT)
    for state, share in figures.scaled.items():
        message = (
            f"In {percent(share)} of the draws the transitions from {state} sum to more than 1, "
            "and are scaled down."
        )
        yield Caveat(CHAIN, message, level=DEPLOYMENT if share > 0.05 else NOTE)


def _ends(figures: ChainFigures, draws: int) -> Iterator[Caveat]:
    chain = figures.chain
    trapped = [state for state, tries in figures.outcome.tries.items() if math.isinf(tries[0])]
    if trapped:
        message = (
            f"With the trees' figures, the loop through {listed(trapped)} has no way out. "
            "It counts as failure."
        )
        yield Caveat(CHAIN, message, level=DEPLOYMENT)

    failures = [state for state in chain.states if chain.is_final(state) and state != chain.success]
    for state in failures:
        if chain.rows[state]:
            message = (
                f"The state {state} leads only to itself, a loop with no way out, "
                "so it is taken as final."
            )
            yield Caveat(CHAIN, message)
    if chain.start and len(failures) > 1:
        states = listed(failures, most=8)
        yield Caveat(CHAIN, f"Nothing leads on from {states}, so each of them counts as failure.")
    if draws == 0 and figures.eventual.draws is not None:
        message = "The study is set to make no draws, so the ranges of uncertain chances are blank."
        yield Caveat(CHAIN, message)
    if chain.start and not failures:
        message = (
            "No state of the chain ends it in failure, so with endless retries success is certain. "
            "Look at the chance at the first try, and at the expected tries."
        )
        yield Caveat(CHAIN, message, level=DEPLOYMENT)
