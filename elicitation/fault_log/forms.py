"""The forms for an environment, a mission and a fault."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.text import Truncator

from elicitation.inputs import ABORTED, LOST, RECOVERED
from elicitation.models import Environment, Fault, Mission
from riskweb import limits
from riskweb.forms import DayField, Form, LengthField, LineField, LongSelect, NumberField, TextField
from riskweb.models import Study


def _code_field(label: str) -> LineField:
    return LineField(limits.ID_LENGTH, label=label, widget=forms.TextInput({"class": "short"}))


class EnvironmentForm(Form):
    name = LineField(help_text="Such as Open water, or Under sea ice.")
    brief = TextField(
        rows=5,
        help_text=(
            "What experts must know to judge a fault here: "
            "depth, ice, traffic, and the means of rescue."
        ),
    )
    combines = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        label="Combine other environments",
        help_text=(
            "For a place with the hazards of two at once. Experts are then not asked about it."
        ),
    )

    def __init__(self, study: Study, environment: Environment, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = list(study.environments.exclude(pk=environment.pk).values_list("code", "name"))
        self.fields["combines"].choices = others  # type: ignore[attr-defined]
        self._combines = environment.combines
        nothing_to_combine = len(others) < 2 and not environment.combines
        if environment.revises or nothing_to_combine:
            del self.fields["combines"]

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data.get("combines", [])
        if set(chosen) == set(self._combines):
            # The same environments in another order are no change.
            chosen = self._combines
        return self.cleaned_data | {"combines": chosen}


class MissionForm(Form):
    code = _code_field("Mission id")
    distance = NumberField()
    estimated = forms.BooleanField(required=False, label="The length is only an estimate")
    date = DayField(required=False, help_text="Only a dated mission can be a trial of a fix.")
    vehicle = LineField(
        required=False, help_text="Which one of the fleet ran it, if there are several."
    )
    outcome = forms.ChoiceField(
        required=False,
        initial=RECOVERED,
        widget=forms.RadioSelect,
        choices=[
            (RECOVERED, "Recovered"),
            (ABORTED, "Aborted: cut short, and recovered"),
            (LOST, "Lost: the vehicle did not come back"),
        ],
        error_messages={"invalid_choice": "Choose recovered, aborted or lost."},
    )
    counts_in = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        label="If it was lost, where the loss counts",
        help_text=(
            "Tick none to count it everywhere. "
            "Tick some only if it could not have been lost in the others."
        ),
    )
    note = TextField(rows=2)

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["distance"] = LengthField(study.unit, label=f"Length, in {study.unit}")
        environments = list(study.environments.values_list("code", "name"))
        self.fields["counts_in"].choices = environments  # type: ignore[attr-defined]
        if not environments:
            del self.fields["counts_in"]
        self.word_errors()

    def clean(self) -> dict[str, Any]:
        self.forget_unsent("vehicle")
        if not self.cleaned_data.get("outcome"):
            self.cleaned_data.pop("outcome", None)
            # Unticked boxes are never sent, so only the outcome shows that the sender knew of
            # them.
            self.forget_unsent("counts_in", "estimated")
        return self.cleaned_data


def _originals(study: Study, fault: Fault) -> list[tuple[int | str, str]]:
    """The faults that this one could repeat. An archived repeat keeps its archived original."""
    is_an_original = Q(repeats=None, archived="")
    is_its_original = Q(pk=fault.repeats_id)
    offered = study.faults.filter(is_an_original | is_its_original).exclude(pk=fault.pk)
    choices: list[tuple[int | str, str]] = [("", "None: it is a new fault")]
    for pk, code, description in offered.values_list("pk", "code", "description"):
        choices.append((pk, f"{code}: {Truncator(description).chars(70)}"))
    return choices


class FaultForm(Form):
    code = _code_field("Fault id")
    mission = forms.ModelChoiceField(
        Mission.objects.none(),
        required=False,
        empty_label="None: found on the bench",
        widget=LongSelect,
        help_text="A bench fault is judged, but is on no survival curve.",
    )
    at = NumberField(required=False)
    description = TextField(
        rows=4, required=True, help_text="What happened, as an outside expert needs to hear it."
    )
    subsystem = LineField(required=False)
    repeats = forms.ModelChoiceField(
        Fault.objects.none(),
        required=False,
        label="Repeat of",
        widget=LongSelect,
        help_text="A repeat is not put to the panel. It takes its original's answers and fix.",
    )

    def __init__(self, study: Study, *args: Any, fault: Fault | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["mission"].queryset = study.missions.all()  # type: ignore[attr-defined]
        self.fields["at"] = LengthField(
            study.unit,
            required=False,
            label=f"How far into the mission, in {study.unit}",
            help_text="Leave it empty if you do not know.",
        )
        # What is sent may name any fault, so that the log's rules can say why one will not do.
        self.fields["repeats"].queryset = study.faults.all()  # type: ignore[attr-defined]
        self.fields["repeats"].widget.choices = _originals(study, fault or Fault())

    def clean(self) -> dict[str, Any]:
        self.forget_unsent("at", "repeats")
        return self.cleaned_data


class ArchiveForm(Form):
    reason = LineField(
        label="Why it should not count", help_text="Such as: entered twice, or another vehicle's."
    )
