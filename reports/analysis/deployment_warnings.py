"""Warnings about fault trees and the deployment chain."""

import math
from collections.abc import Iterator

from availability.forest import Forest
from reports.analysis.model import Model
from reports.analysis.study_warnings import DEPLOYMENT, NOTE, Caveat
from riskweb import limits
from riskweb.wording import counted, listed, percent, plain

CHAIN, EVENTS = "Deployment chain", "Events"
_SURPRISING = 0.05


def tree_subject(code: str) -> str:
    return f"Fault tree {code}"


def deployment_warnings(model: Model) -> Iterator[Caveat]:
    for subject, message, decisive in (*_events(model), *_trees(model), *_chain(model)):
        yield Caveat(subject, message, level=DEPLOYMENT if decisive else NOTE)


def _events(model: Model) -> Iterator[tuple[str, str, bool]]:
    forest = Forest(model.snapshot.trees)
    if strays := [name for name in model.events.judged if name not in forest.events]:
        message = f"The panel judged {listed(strays, most=8)}, which no tree holds, so those answers count for nothing."
        private = [name for name in forest.events if name.rpartition(".")[2] in strays]
        remedy = (
            f"A private event goes by its whole name: {listed(private, most=8)}."
            if private
            else "Check the spelling."
        )
        yield EVENTS, f"{message} {remedy}", True
    if fixed := [
        n
        for n in model.events.judged
        if any(each.house for each in forest.events.get(n, {}).values())
    ]:
        yield (
            EVENTS,
            f"A tree sets {listed(fixed, most=8)} to true or false, and leaves out the panel's answers.",
            True,
        )
    for name, numbers in forest.disagreements().items():
        if name not in model.events.pooled:
            yield (
                EVENTS,
                f"The event {name} has different numbers: {numbers}. Each tree uses its own.",
                True,
            )


def _trees(model: Model) -> Iterator[tuple[str, str, bool]]:
    too_large = f"its decision diagram has more than the limit of {limits.DIAGRAM_NODES:,} nodes. Split the tree."
    for code, tree in model.trees.items():
        subject = tree_subject(code)
        if tree.open:
            missing = f"In the tree {code}, {counted(len(tree.open), 'event has', 'events have')} no probability"
            yield (
                subject,
                f"{missing}: {listed(tree.open)}. None is taken as zero, so the tree has no figure.",
                True,
            )
        if tree.logic is None:
            yield subject, f"The tree {code} has no figure: {too_large}", True
        elif tree.cut_sets is None:
            yield subject, f"The cut sets of {code} cannot be counted: {too_large}", False
        elif tree.cut_sets.count >= 1e300:
            yield (
                subject,
                f"The tree {code} has about 10^{math.log10(tree.cut_sets.count):.0f} minimal cut sets.",
                False,
            )
        if tree.top.value == 0:
            yield (
                subject,
                f"By its numbers the top event of {code} cannot happen, so no event has a criticality.",
                True,
            )


def _chain(model: Model) -> Iterator[tuple[str, str, bool]]:
    figures, chain = model.chain, model.snapshot.chain
    for each in chain.transitions:
        named = f"the transition from {each.source} to {each.target}"
        if each.tree and math.isnan(figures.before[each].value):
            yield (
                CHAIN,
                f"The tree {each.tree} has no figure, so all that needs {named} is blank.",
                True,
            )
        if (update := figures.updates.get(each)) and update.surprise < _SURPRISING:
            seen = f"Rehearsals took {named} {each.taken:,} of {counted(each.rehearsals, 'time')}"
            before, after = percent(figures.before[each].value), percent(update.mean)
            yield (
                CHAIN,
                f"{seen}, which hardly fits its chance of {before}. They move it to {after}. Look again at it.",
                True,
            )
    for state, total in figures.overfull.items():
        message = f"The transitions from {state} sum to {plain(total, 4)}, so all that needs them is blank."
        yield CHAIN, f"{message} Lower them.", True
    for state, share in figures.scaled.items():
        message = f"In {percent(share)} of the draws the transitions from {state} sum to more than 1, and are scaled down."
        yield CHAIN, message, share > 0.05
    if trapped := [state for state, tries in figures.outcome.tries.items() if math.isinf(tries[0])]:
        yield (
            CHAIN,
            f"With the trees' figures, the loop through {listed(trapped)} has no way out. It counts as failure.",
            True,
        )
    for state in chain.states:
        if chain.rows[state] and chain.is_final(state) and state != chain.success:
            yield (
                CHAIN,
                f"The state {state} leads only to itself, a loop with no way out, so it is taken as final.",
                False,
            )
    failures = [state for state in chain.states if chain.is_final(state) and state != chain.success]
    if chain.start and failures[1:]:
        yield (
            CHAIN,
            f"Nothing leads on from {listed(failures, most=8)}, so each of them counts as failure.",
            False,
        )
    if model.options.draws == 0 and figures.eventual.draws is not None:
        yield (
            CHAIN,
            "The study is set to make no draws, so the ranges of uncertain chances are blank.",
            False,
        )
    if chain.start and not failures:
        message = (
            "No state of the chain ends it in failure, so with endless retries success is certain."
        )
        yield (
            CHAIN,
            f"{message} Look at the chance at the first try, and at the expected tries.",
            True,
        )
