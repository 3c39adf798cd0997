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
        losses = [quantity for quantity in offered if quantity.kind == LOSS]
        choices = {
            "faults": {
                each.item: f"{each.item}: {Truncator(offered[each].splitlines()[0]).chars(70)}"
                for each in losses
            },
            "environments": {each.environment: places[each.environment] for each in losses},
            "others": {
                f"{each.kind} {each.item}": title_of(each, places)
                for each in offered
                if each.kind != LOSS
            },
        }
        for name, options in choices.items():
            self.fields[name].choices = list(options.items())  # type: ignore[attr-defined]
            if not options:
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        faults, places, others = (
            self.cleaned_data.get(name, ()) for name in ("faults", "environments", "others")
        )
        chosen = [
            q
            for q in self._offered
            if (q.item in faults and q.environment in places) or f"{q.kind} {q.item}" in others
        ]
        if not chosen or (faults and not places):
            raise forms.ValidationError(
                "Tick some faults and the environments to judge them in, or another question."
            )
        return {
            "evidence": {
                each: self._offered[each]
                for each in sorted(chosen, key=lambda each: each.kind != CALIBRATION)
            }
        }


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
    """The quartile form to show once the room has agreed the bounds, which are then sent along as hidden fields."""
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
            self.fields["expert"] = forms.ChoiceField(
                choices=[("", "Choose…"), *((each.code, str(each)) for each in experts)]
            )
            self.order_fields(["expert"])
