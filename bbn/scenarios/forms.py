from collections.abc import Iterator
from typing import Any

from django import forms

from bbn.files.ice_log import thicknesses
from bbn.inputs import NOMINAL, REVISED, Mix, Network, Node, Scenario
from bbn.premises import Premise
from bbn.rules import TOLERANCE
from bbn.storage import available_networks
from bbn.wording import premise, premise_claim, state_name
from riskweb.forms import Form, LineField, UploadField
from riskweb.models import Study
from riskweb.numbers import parse_probability
from riskweb.wording import listed, percent, plain

MIX = "mix"


def input_fields(network: Network, name: str, mix: Mix) -> dict[str, str]:
    """An input as the form's fields have it. They go by place, since a name may hold any character."""
    node = network[name]
    key, shares = f"input{network.nodes.index(node)}", dict(mix)
    if len(mix) == 1:
        return {key: str(node.states.index(mix[0][0]))}
    return {key: MIX} | {
        f"{key}-{at}": plain(shares[state] * 100, 10) if shares.get(state) else ""
        for at, state in enumerate(node.states)
    }


def _shape(network: Network) -> list[tuple[str, tuple[str, ...], bool]]:
    return [(node.name, node.states, not node.parents) for node in network.nodes]


class ScenarioForm(Form):
    name = LineField(help_text="As campaigns and reports will show it.")
    revises = forms.ChoiceField(label="Environment to revise")
    network = forms.ChoiceField(help_text="The one that you began with, or a copy of it.")
    target = forms.ChoiceField(
        required=False, label="Outcome", help_text="Its last state is taken as the good one."
    )
    log = UploadField(
        required=False,
        label="The ship's ice log",
        help_text="A table with a row for each observation, and the columns concentration (percent, or tenths if its "
        "heading says so) and thickness (metres).",
    )

    def __init__(
        self, study: Study, network: Network, scenario: Scenario, revising: bool, *data: Any
    ) -> None:
        self.base, self.scenario, self.revising = network, scenario, revising
        initial = {key: getattr(scenario, key) for key in ("name", "revises", "network", "target")}
        for name, mix in scenario.inputs:
            initial |= input_fields(network, name, mix)
        for name, state in scenario.observed:
            initial[f"seen{network.nodes.index(network[name])}"] = str(
                network[name].states.index(state)
            )
        super().__init__(*data, initial=initial)

        twins = [
            each.name
            for each in available_networks(study).values()
            if _shape(each) == _shape(network)
        ]
        judged = [(each.code, each.name) for each in study.environments.all() if each.judged]
        usual = (
            f"As the network has it: {network[network.target].title}" if network.target else "None"
        )
        self.fields["network"].choices = [(name, name) for name in twins]  # type: ignore[attr-defined]
        self.fields["revises"].choices = [("", "Choose…"), *judged]  # type: ignore[attr-defined]
        self.fields["target"].choices = [("", usual), *((n.name, n.title) for n in network.nodes)]  # type: ignore[attr-defined]
        self.fields[
            "revises"
        ].help_text = f"The one whose judgments it starts from. {premise(network, 'it')}"
        if len(twins) == 1:
            self.fields["network"].widget = forms.HiddenInput()
        del self.fields["target" if revising else "revises"]
        if not thicknesses(network):
            del self.fields["log"]

        self._roots = network.conditions if revising else network.roots
        for place, node in enumerate(network.nodes):
            states = [(str(at), state_name(node, state)) for at, state in enumerate(node.states)]
            self.fields[f"seen{place}"] = forms.ChoiceField(
                choices=[("", "Not observed"), *states], required=False, label=node.title
            )
            if node in self._roots:
                first = "Choose…" if revising else f"As the network has it: {_prior(node)}"
                self.fields[f"input{place}"] = forms.ChoiceField(
                    choices=[("", first), *states, (MIX, "A mix…")],
                    required=revising and node.name not in dict(scenario.observed),
                    label=node.title,
                    help_text=node.description,
                )
                for at, label in states:
                    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
                    self.fields[f"input{place}-{at}"] = forms.CharField(
                        max_length=40, required=False, label=label, widget=widget
                    )
        self.word_errors()

    def inputs(self) -> Iterator[tuple[Node, forms.BoundField, list[forms.BoundField]]]:
        for place, node in enumerate(self.base.nodes):
            if node in self._roots:
                yield (
                    node,
                    self[f"input{place}"],
                    [self[f"input{place}-{at}"] for at in range(len(node.states))],
                )

    def evidence(self) -> list[forms.BoundField]:
        """The outcomes first, since those are what people observe."""
        by_fault = (NOMINAL, REVISED) if self.revising else ()
        return [
            self[f"seen{place}"]
            for place, node in enumerate(self.base.nodes)
            if node.name not in by_fault
        ][::-1]

    @property
    def has_evidence(self) -> bool:
        return any(field.value() for field in self.evidence())

    def clean(self) -> dict[str, Any]:
        given, self._mixes = self.cleaned_data, dict[str, Mix]()
        for node, choice, shares in self.inputs():
            if given.get(choice.name) == MIX:
                try:
                    self._mixes[node.name] = _mix(
                        node, [given.get(share.name, "?") for share in shares]
                    )
                except ValueError as error:
                    self.add_error(choice.name, str(error))
            elif given.get(choice.name):
                self._mixes[node.name] = ((node.states[int(given[choice.name])], 1.0),)
        return given

    def result(self) -> Scenario:
        given = self.cleaned_data
        seen = ((node, given[f"seen{place}"]) for place, node in enumerate(self.base.nodes))
        observed = tuple((node.name, node.states[int(at)]) for node, at in seen if at)
        details = {key: given.get(key, "") for key in ("name", "network", "target", "revises")}
        return Scenario(
            self.scenario.id, inputs=tuple(self._mixes.items()), observed=observed, **details
        )


class PremiseForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    confirmed = forms.BooleanField(
        error_messages={"required": "Tick the box if this is true. If not, cancel."}
    )

    def __init__(self, shown: Premise, environment: str, *data: Any) -> None:
        super().__init__(*data, initial={"seen": shown.fingerprint})
        self.fields[
            "confirmed"
        ].label = f"I confirm that {premise_claim(shown.network, environment)}."


def _prior(node: Node) -> str:
    chances = dict(zip(node.states, node.probabilities[0].tolist(), strict=True))
    likeliest = max(chances, key=chances.__getitem__)
    if chances[likeliest] == min(chances.values()):
        return "all equally likely"
    return state_name(node, likeliest) + (
        f", {percent(chances[likeliest])} likely" if chances[likeliest] < 1 else ""
    )


def _mix(node: Node, typed: list[str]) -> Mix:
    """Bare numbers are percentages, unless they only add up as fractions."""
    shares, unread = {}, []
    for state, text in zip(node.states, typed, strict=True):
        try:
            shares[state] = parse_probability(text or "0", bare_percent=True)
        except ValueError:
            unread.append(state_name(node, state))
    if unread:
        raise ValueError(f"Write a share from 0 to 100 for {listed(unread)}.")
    total = sum(shares.values())
    if abs(total * 100 - 1) <= TOLERANCE and not any(
        mark in text for text in typed for mark in "%/i"
    ):
        shares, total = (
            {
                state: parse_probability(text or "0")
                for state, text in zip(node.states, typed, strict=True)
            },
            1,
        )
    if abs(total - 1) > TOLERANCE:
        raise ValueError(f"The shares sum to {plain(total * 100)}%. Make them sum to 100%.")
    return tuple((state, share) for state, share in shares.items() if share)
