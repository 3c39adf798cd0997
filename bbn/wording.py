"""Networks and scenarios in words."""

from collections import defaultdict

import numpy as np

from bbn.inputs import CONCENTRATION, Mix, Network, Node, Scenario
from bbn.methods.checks import check_network
from riskweb.wording import counted, listed, plain, spoken


def state_name(node: Node, state: str) -> str:
    return f"{state}%" if node.name == CONCENTRATION and state.isdecimal() else spoken(state)


def mix_in_words(node: Node, mix: Mix) -> str:
    if len(mix) == 1:
        return state_name(node, mix[0][0])
    return listed(
        f"{state_name(node, state)} ({plain(share * 100, 3)}% of the time)" for state, share in mix
    )


def conditions(scenario: Scenario, network: Network) -> list[tuple[str, str]]:
    """What the scenario sets and what it observes, each as a node's title and its state."""
    inputs = [
        (network[name].title, mix_in_words(network[name], mix)) for name, mix in scenario.inputs
    ]
    return inputs + [
        (f"{network[n].title}, observed", state_name(network[n], state))
        for n, state in scenario.observed
    ]


def reference_conditions(network: Network) -> list[tuple[str, str]]:
    """Each as a node's title and its state."""
    return [
        (network[name].title, state_name(network[name], state)) for name, state in network.reference
    ]


def premise(network: Network, environment: str) -> str:
    """What a revising network takes for granted, which nothing in a study can check."""
    if not network.reference:
        return ""
    return (
        f"The network assumes that {premise_claim(network, environment)}. "
        "If they had milder conditions in mind, it understates the risk."
    )


def unconfirmed_premise(scenario: Scenario, network: Network, environment: str) -> str:
    """The warning that stands until the facilitator confirms. `environment` names the one that is revised."""
    if network.reference:
        assumed = premise_claim(network, environment)
        danger = "If they had milder conditions in mind, it understates the risk."
    else:
        assumed = f"its network, which states no reference conditions, was built for those of {environment}"
        danger = "If it was built for harsher ones, it understates the risk."
    return f"The scenario {scenario.name} assumes that {assumed}. {danger} The facilitator must confirm this premise."


def premise_claim(network: Network, environment: str) -> str:
    """Completes "I confirm that…"."""
    if network.reference:
        given = listed(f"{title.lower()} {state}" for title, state in reference_conditions(network))
        return f"the experts judged {environment} for {given}"
    return f"the network {network.name} was built for the conditions in which the experts judged {environment}"


def findings(network: Network) -> list[str]:
    """What the network check finds, a sentence or two for each kind of flaw. Empty if it finds none."""
    check, lines, totals = check_network(network), [], defaultdict(list)

    def named(name: str) -> str:
        return f"“{network[name].title}”"

    if unfinished := [named(node.name) for node in network.nodes if node.placeholder]:
        lines.append(
            f"Nobody has yet filled in the table of {listed(unfinished, most=8)}: its numbers are placeholders."
        )
    for row in check.off_rows:
        totals[row.node].append(
            f"{plain(row.total, 4)}{' (' + ', '.join(row.given) + ')' if row.given else ''}"
        )
    for name, own in totals.items():
        rows = (
            f"In the table of {named(name)}, "
            f"{counted(len(own), 'row')} {'does' if len(own) == 1 else 'do'} not sum to 1"
        )
        lines.append(f"{rows}: {listed(own, most=3)}. Riskweb scales such rows to 1.")
    causes = defaultdict(list)
    for reversal in check.reversals:
        causes[reversal.node].append(reversal.cause)
    for name, own in causes.items():
        lines.append(
            f"In some cases, a worse {listed(map(named, own), 'or', most=5)} gives a better {named(name)}."
        )
    if check.changes_reference:
        given = listed(state_name(network[name], state) for name, state in network.reference)
        least, most = (plain(each, 2) for each in np.quantile(check.factors, [0, 1]))
        lines.append(
            f"The reference conditions ({given}) should leave judgments unchanged. They multiply a chance of loss "
            f"by {least} to {most} according to how large it is."
        )
    return lines
