"""A scenario's form, and its premise's.

Nodes and states go by their places, since a name may hold any character. For the third node,
`input2` is its choice, `input2-0` its first state's share of a mix, and `seen2` its evidence.
"""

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
    """An input as the form's fields have it."""
    node = network[name]
    key = f"input{network.nodes.index(node)}"
    if len(mix) == 1:
        state, _ = mix[0]
        return {key: str(node.states.index(state))}
    shares = dict(mix)
    fields = {key: MIX}
    for index, state in enumerate(node.states):
        share = shares.get(state)
        fields[f"{key}-{index}"] = plain(share * 100, 10) if share else ""
    return fields


def _initial(network: Network, scenario: Scenario) -> dict[str, str]:
    initial = {
        "name": scenario.name,
        "revises": scenario.revises,
        "network": scenario.network,
        "target": scenario.target,
    }
    for name, mix in scenario.inputs:
        initial |= input_fields(network, name, mix)
    for name, state in scenario.observed:
        node = network[name]
        initial[f"seen{network.nodes.index(node)}"] = str(node.states.index(state))
    return initial


def _shape(network: Network) -> list[tuple[str, tuple[str, ...], bool]]:
    """What two networks must share for one form to serve both."""
    return [(node.name, node.states, not node.parents) for node in network.nodes]


def _state_choices(node: Node) -> list[tuple[str, str]]:
    return [(str(index), state_name(node, state)) for index, state in enumerate(node.states)]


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
        help_text=(
            "A table with a row for each observation, and the columns concentration "
            "(percent, or tenths if its heading says so) and thickness (metres)."
        ),
    )

    def __init__(
        self, study: Study, network: Network, scenario: Scenario, revising: bool, *data: Any
    ) -> None:
        self.base = network
        self.scenario = scenario
        self.revising = revising
        super().__init__(*data, initial=_initial(network, scenario))

        self._offer_networks(study)
        self._offer_environments(study)
        self._offer_targets()
        if revising:
            del self.fields["target"]
        else:
            del self.fields["revises"]
        if not thicknesses(network):
            del self.fields["log"]

        self._roots = network.conditions if revising else network.roots
        for place, node in enumerate(network.nodes):
            self.fields[f"seen{place}"] = forms.ChoiceField(
                choices=[("", "Not observed"), *_state_choices(node)],
                required=False,
                label=node.title,
            )
            if node in self._roots:
                self._add_input_fields(place, node)
        self.word_errors()

    def _offer_networks(self, study: Study) -> None:
        shape = _shape(self.base)
        networks = available_networks(study).values()
        twins = [network.name for network in networks if _shape(network) == shape]
        field = self.fields["network"]
        field.choices = [(name, name) for name in twins]  # type: ignore[attr-defined]
        if len(twins) == 1:
            field.widget = forms.HiddenInput()

    def _offer_environments(self, study: Study) -> None:
        choices = [("", "Choose…")]
        for environment in study.environments.all():
            if environment.judged:
                choices.append((environment.code, environment.name))
        field = self.fields["revises"]
        field.choices = choices  # type: ignore[attr-defined]
        field.help_text = f"The one whose judgments it starts from. {premise(self.base, 'it')}"

    def _offer_targets(self) -> None:
        network = self.base
        usual = "None"
        if network.target:
            usual = f"As the network has it: {network[network.target].title}"
        nodes = [(node.name, node.title) for node in network.nodes]
        self.fields["target"].choices = [("", usual), *nodes]  # type: ignore[attr-defined]

    def _add_input_fields(self, place: int, node: Node) -> None:
        states = _state_choices(node)
        blank = "Choose…" if self.revising else f"As the network has it: {_prior(node)}"
        self.fields[f"input{place}"] = forms.ChoiceField(
            choices=[("", blank), *states, (MIX, "A mix…")],
            required=self.revising and node.name not in dict(self.scenario.observed),
            label=node.title,
            help_text=node.description,
        )
        for index, label in states:
            widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
            self.fields[f"input{place}-{index}"] = forms.CharField(
                max_length=40, required=False, label=label, widget=widget
            )

    def inputs(self) -> Iterator[tuple[Node, forms.BoundField, list[forms.BoundField]]]:
        """Each input, with the field of its choice and those of its shares."""
        for place, node in enumerate(self.base.nodes):
            if node in self._roots:
                shares = [self[f"input{place}-{index}"] for index in range(len(node.states))]
                yield node, self[f"input{place}"], shares

    def evidence(self) -> list[forms.BoundField]:
        """The outcomes first, since those are what people observe."""
        fields = []
        for place, node in enumerate(self.base.nodes):
            differs_by_fault = self.revising and node.name in (NOMINAL, REVISED)
            if not differs_by_fault:
                fields.append(self[f"seen{place}"])
        fields.reverse()
        return fields

    @property
    def has_evidence(self) -> bool:
        return any(field.value() for field in self.evidence())

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        self._mixes: dict[str, Mix] = {}
        for node, choice_field, share_fields in self.inputs():
            choice = given.get(choice_field.name)
            if choice == MIX:
                # A share that its own field refused must not pass as a blank.
                shares = [given.get(field.name, "?") for field in share_fields]
                try:
                    self._mixes[node.name] = _mix(node, shares)
                except ValueError as error:
                    self.add_error(choice_field.name, str(error))
            elif choice:
                state = node.states[int(choice)]
                self._mixes[node.name] = ((state, 1.0),)
        return given

    def result(self) -> Scenario:
        given = self.cleaned_data
        observed = []
        for place, node in enumerate(self.base.nodes):
            choice = given[f"seen{place}"]
            if choice:
                observed.append((node.name, node.states[int(choice)]))
        return Scenario(
            id=self.scenario.id,
            name=given.get("name", ""),
            network=given.get("network", ""),
            inputs=tuple(self._mixes.items()),
            observed=tuple(observed),
            target=given.get("target", ""),
            revises=given.get("revises", ""),
        )


class PremiseForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    confirmed = forms.BooleanField(
        error_messages={"required": "Tick the box if this is true. If not, cancel."}
    )

    def __init__(self, shown: Premise, environment: str, *data: Any) -> None:
        super().__init__(*data, initial={"seen": shown.fingerprint})
        claim = premise_claim(shown.network, environment)
        self.fields["confirmed"].label = f"I confirm that {claim}."


def _prior(node: Node) -> str:
    """A root's own prior, in a few words."""
    chances = node.probabilities[0].tolist()
    highest = max(chances)
    if highest == min(chances):
        return "all equally likely"
    likeliest = state_name(node, node.states[chances.index(highest)])
    if highest < 1:
        return f"{likeliest}, {percent(highest)} likely"
    return likeliest


def _mix(node: Node, typed: list[str]) -> Mix:
    """Bare numbers are percentages, unless they only add up as fractions. Raises ValueError."""
    texts = dict(zip(node.states, typed, strict=True))
    shares = {}
    unread = []
    for state, text in texts.items():
        try:
            shares[state] = parse_probability(text or "0", bare_percent=True)
        except ValueError:
            unread.append(state_name(node, state))
    if unread:
        raise ValueError(f"Write a share from 0 to 100 for {listed(unread)}.")

    total = sum(shares.values())
    # As in 5%, 1/20 and 1 in 20.
    says_its_scale = any(mark in "".join(typed) for mark in "%/i")
    if abs(total * 100 - 1) <= TOLERANCE and not says_its_scale:
        shares = {state: parse_probability(text or "0") for state, text in texts.items()}
    elif abs(total - 1) > TOLERANCE:
        raise ValueError(f"The shares sum to {plain(total * 100)}%. Make them sum to 100%.")
    return tuple((state, share) for state, share in shares.items() if share)
