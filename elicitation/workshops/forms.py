from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.text import Truncator

from elicitation.inputs import CALIBRATION, LOSS, Quantity
from elicitation.models import Expert
from elicitation.questionnaire.forms import QuartilesForm
from elicitation.workshops.minutes import title_of
from riskweb.forms import Form, LineField, ProbabilityField, TextField


class WorkshopForm(Form):
    title = LineField(label="Title of a new workshop")


def _choice_of(quantity: Quantity) -> str:
    return f"{quantity.kind} {quantity.item}"


class AgendaForm(Form):
    """Faults and environments are ticked apart, and each fault is added in each environment."""

    faults = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    environments = forms.MultipleChoiceField(
        required=False, widget=forms.CheckboxSelectMultiple, label="In these environments"
    )
    others = forms.MultipleChoiceField(
        required=False, widget=forms.CheckboxSelectMultiple, label="Other questions"
    )

    def __init__(
        self, offered: Mapping[Quantity, str], places: Mapping[str, str], data: Any = None
    ) -> None:
        super().__init__(data)
        self._offered = offered
        faults = {}
        environments = {}
        others = {}
        for quantity, evidence in offered.items():
            if quantity.kind == LOSS:
                first_line = evidence.splitlines()[0]
                faults[quantity.item] = f"{quantity.item}: {Truncator(first_line).chars(70)}"
                environments[quantity.environment] = places[quantity.environment]
            else:
                others[_choice_of(quantity)] = title_of(quantity, places)
        self._offer("faults", faults)
        self._offer("environments", environments)
        self._offer("others", others)

    def _offer(self, field: str, choices: Mapping[str, str]) -> None:
        if choices:
            self.fields[field].choices = list(choices.items())  # type: ignore[attr-defined]
        else:
            del self.fields[field]

    def clean(self) -> dict[str, Any]:
        """Leaves only `evidence`: each chosen quantity with its text, calibration first."""
        faults = self.cleaned_data.get("faults", ())
        places = self.cleaned_data.get("environments", ())
        others = self.cleaned_data.get("others", ())
        chosen = []
        for quantity in self._offered:
            is_ticked_loss = quantity.item in faults and quantity.environment in places
            if is_ticked_loss or _choice_of(quantity) in others:
                chosen.append(quantity)
        if not chosen or (faults and not places):
            raise forms.ValidationError(
                "Tick some faults and the environments to judge them in, or another question."
            )
        chosen.sort(key=lambda quantity: quantity.kind != CALIBRATION)
        return {"evidence": {quantity: self._offered[quantity] for quantity in chosen}}


class EvidenceForm(Form):
    evidence = TextField(
        rows=7, label="The definition and the evidence", help_text="Everyone sees this."
    )


class BoundsForm(Form):
    lower = ProbabilityField(label="Lowest plausible")
    upper = ProbabilityField(label="Highest plausible")


class NoteForm(Form):
    note = TextField(rows=2, required=True, label="Add a note for the record")


class VoteForm(Form):
    agrees = forms.TypedChoiceField(
        choices=[("yes", "I agree"), ("no", "I dissent")],
        coerce=lambda value: value == "yes",
        widget=forms.RadioSelect({"class": "scale"}),
        label="Could a fair outsider, having heard the discussion, believe this?",
    )
    reason = TextField(rows=2, label="Your reason, if you dissent")


def within_bounds(event: str, *args: Any, **kwargs: Any) -> QuartilesForm:
    """The quartile form to show once the room has agreed the bounds.

    They are then sent along as hidden fields.
    """
    form = QuartilesForm(event, *args, **kwargs)
    form.fields["median"].label = f"Median probability that {event}"
    for name in ("lower", "upper"):
        del form.fields[name]
    return form


class PointsForm(QuartilesForm):
    """Quartiles as the facilitator types them for the room or for one expert."""

    def __init__(
        self, data: Any, prefix: str, initial: Any = None, experts: Iterable[Expert] | None = None
    ) -> None:
        super().__init__("", data, prefix=prefix, initial=initial)
        del self.fields["declined"]
        for name in ("lower", "upper"):
            self.fields[name].widget = forms.HiddenInput()
        for field in self.fields.values():
            field.help_text = ""
        self.fields["reason"].label = "Reason"
        if experts is None:
            del self.fields["confidence"]
        else:
            self.fields["confidence"].label = "Confidence"
            choices = [(expert.code, str(expert)) for expert in experts]
            self.fields["expert"] = forms.ChoiceField(choices=[("", "Choose…"), *choices])
            self.order_fields(["expert"])
