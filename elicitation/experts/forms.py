import re
from typing import Any

from django import forms
from django.core.validators import validate_email
from django.db.models import Q
from django.utils.text import Truncator

from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES
from elicitation.models import Environment, Expert, Fault, Round
from riskweb import limits
from riskweb.forms import Form, LineField, TextField
from riskweb.models import Study

_ADDRESS = re.compile(r"[^\s<>,;()\"]*@[^\s<>,;()\"]*")


def _form_field() -> forms.ChoiceField:
    choices = [
        (DIRECT, "Direct: a probability of loss, and confidence in it. The quickest."),
        (FORCED_CHOICE, "Forced choice: survives or is lost, then how likely that is."),
        (
            QUARTILES,
            "Quartiles: bounds, a median and quartiles. Slower, and says how unsure they are.",
        ),
    ]
    return forms.ChoiceField(
        choices=choices, widget=forms.RadioSelect, initial=DIRECT, label="How they answer"
    )


class AddExpertsForm(Form):
    people = TextField(
        rows=6,
        required=True,
        label="Names",
        help_text="One expert a line, with an email address after the name if you have one. Spreadsheet rows paste in.",
    )
    form = _form_field()

    def clean_people(self) -> list[tuple[str, str]]:
        people, problems = [], []
        for number, line in enumerate(self.cleaned_data["people"].splitlines(), 1):
            addresses = _ADDRESS.findall(line)
            name = " ".join(re.sub(r"<\s*>|\(\s*\)", " ", _ADDRESS.sub("", line)).split()).strip(
                ' ,;"'
            )
            if len(addresses) > 1 or max(len(name), *map(len, addresses), 0) > limits.NAME_LENGTH:
                problems.append(
                    f"Line {number} seems to hold more than one expert. Give each a line."
                )
            elif name or addresses:
                people.append((name or addresses[0].split("@")[0], "".join(addresses)))
                try:
                    list(map(validate_email, addresses))
                except forms.ValidationError:
                    problems.append(
                        f"Line {number}: {addresses[0]} is not an email address. Correct it or delete it."
                    )
        if problems:
            raise forms.ValidationError(problems)
        return people


class _Faults(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Any) -> str:
        if obj.repeats:
            return f"{obj.code}: not asked, since it is now a repeat of {obj.repeats}"
        return f"{obj.code}: {Truncator(obj.description).chars(90)}"


class ExpertForm(Form):
    name = LineField(required=False)
    email = forms.EmailField(required=False, max_length=limits.NAME_LENGTH)
    experience = TextField(
        rows=2,
        help_text="Experts fill in this and the next themselves, unless they have no device.",
    )
    interests = TextField(rows=2, label="Declared interests")
    form = _form_field()
    environments = forms.ModelMultipleChoiceField(
        Environment.objects.none(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick none to ask about all of them.",
    )
    faults = _Faults(
        Fault.objects.none(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick none to ask about all of them, and any added later.",
        error_messages={
            "invalid_choice": "Choose among the study's original faults. A repeat is not put to the panel."
        },
    )

    def __init__(
        self, study: Study, *args: Any, expert: Expert | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        judged = [environment.pk for environment in study.environments.all() if environment.judged]
        self.fields["environments"].queryset = study.environments.filter(pk__in=judged)  # type: ignore[attr-defined]
        # A repeat that they have already stays ticked. If it were their only fault, dropping it would give them all.
        theirs = expert.faults.all() if expert else Fault.objects.none()
        offered = study.faults.filter(Q(repeats=None) | Q(pk__in=theirs)).select_related("repeats")
        self.fields["faults"].queryset = offered  # type: ignore[attr-defined]


class RoundForm(Form):
    """Either field alone may be sent."""

    open = forms.NullBooleanField(widget=forms.TextInput)
    reveals = forms.ChoiceField(choices=Round.Reveals.choices, required=False)
