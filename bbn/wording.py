"""Networks and scenarios in words."""

from collections import defaultdict

from bbn.inputs import CONCENTRATION, Mix, Network, Node, Scenario
from bbn.methods.checks import Check, check_network
from riskweb.wording import counted, listed, plain, spoken

_IF_MILDER = "If they had milder conditions in mind, it understates the risk."


def state_name(node: Node, state: str) -> str:
    """The state as pages show it."""
    if node.name == CONCENTRATION and state.isdecimal():
        return f"{state}%"
    return spoken(state)


def mix_in_words(node: Node, mix: Mix) -> str:
    if len(mix) == 1:
        state, _ = mix[0]
        return state_name(node, state)
    return listed(
        f"{state_name(node, state)} ({plain(share * 100, 3)}% of the time)" for state, share in mix
    )


def conditions(scenario: Scenario, network: Network) -> list[tuple[str, str]]:
    """What the scenario sets and what it observes, each as a node's title and its state."""
    found = []
    for name, mix in scenario.inputs:
        node = network[name]
        found.append((node.title, mix_in_words(node, mix)))
    for name, state in scenario.observed:
        node = network[name]
        found.append((f"{node.title}, observed", state_name(node, state)))
    return found


def reference_conditions(network: Network) -> list[tuple[str, str]]:
    """Each as a node's title and its state."""
    return [
        (network[name].title, state_name(network[name], state)) for name, state in network.reference
    ]


def premise(network: Network, environment: str) -> str:
    """What a revising network takes for granted, which nothing in a study can check."""
    if not network.reference:
        return ""
    return f"The network assumes that {premise_claim(network, environment)}. {_IF_MILDER}"


def unconfirmed_premise(scenario: Scenario, network: Network, environment: str) -> str:
    """The warning that stands until the facilitator confirms. `environment` is the revised one."""
    if network.reference:
        assumed = premise_claim(network, environment)
        danger = _IF_MILDER
    else:
        assumed = (
            "its network, which states no reference conditions, "
            f"was built for those of {environment}"
        )
        danger = "If it was built for harsher ones, it understates the risk."
    return (
        f"The scenario {scenario.name} assumes that {assumed}. {danger} "
        "The facilitator must confirm this premise."
    )


def premise_claim(network: Network, environment: str) -> str:
    """Completes "I confirm that…"."""
    if network.reference:
        given = listed(f"{title.lower()} {state}" for title, state in reference_conditions(network))
        return f"the experts judged {environment} for {given}"
    return (
        f"the network {network.name} was built for the conditions "
        f"in which the experts judged {environment}"
    )


def findings(network: Network) -> list[str]:
    """What the network check finds, a sentence or two for each flaw. Empty if it finds none."""
    check = check_network(network)
    lines = []
    unfinished = [_named(node) for node in network.nodes if node.placeholder]
    if unfinished:
        lines.append(
            f"Nobody has yet filled in the table of {listed(unfinished, most=8)}: "
            "its numbers are placeholders."
        )
    lines += _off_row_findings(network, check)
    lines += _reversal_findings(network, check)
    if check.changes_reference:
        lines.append(_reference_finding(network, check))
    return lines


def _named(node: Node) -> str:
    return f"“{node.title}”"


def _off_row_findings(network: Network, check: Check) -> list[str]:
    totals_by_node = defaultdict(list)
    for row in check.off_rows:
        total = plain(row.total, 4)
        if row.given:
            total += f" ({', '.join(row.given)})"
        totals_by_node[row.node].append(total)
    lines = []
    for name, totals in totals_by_node.items():
        verb = "does" if len(totals) == 1 else "do"
        lines.append(
            f"In the table of {_named(network[name])}, {counted(len(totals), 'row')} {verb} "
            f"not sum to 1: {listed(totals, most=3)}. Riskweb scales such rows to 1."
        )
    return lines


def _reversal_findings(network: Network, check: Check) -> list[str]:
    causes_by_node = defaultdict(list)
    for reversal in check.reversals:
        causes_by_node[reversal.node].append(_named(network[reversal.cause]))
    lines = []
    for name, causes in causes_by_node.items():
        any_cause = listed(causes, "or", most=5)
        lines.append(f"In some cases, a worse {any_cause} gives a better {_named(network[name])}.")
    return lines


def _reference_finding(network: Network, check: Check) -> str:
    given = listed(state_name(network[name], state) for name, state in network.reference)
    factors = check.factors
    least = plain(factors.min(), 2)
    most = plain(factors.max(), 2)
    return (
        f"The reference conditions ({given}) should leave judgments unchanged. "
        f"They multiply a chance of loss by {least} to {most} according to how large it is."
    )
