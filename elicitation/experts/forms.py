import re
from typing import Any

from django import forms
from django.core.validators import validate_email
from django.db.models import Q
from django.utils.text import Truncator

from elicitation.experts.spellings import SHORTEST, spellings_of
from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES
from elicitation.models import Environment, Expert, Fault, Round
from riskweb import limits
from riskweb.forms import Form, LineField, TextField
from riskweb.models import Study
from riskweb.wording import listed

_ADDRESS = re.compile(r"[^\s<>,;()\"]*@[^\s<>,;()\"]*")
_EMPTY_BRACKETS = re.compile(r"<\s*>|\(\s*\)")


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


def _name_in(line: str) -> str:
    """What is left of a line without its addresses and the punctuation around them."""
    rest = _ADDRESS.sub("", line)
    rest = _EMPTY_BRACKETS.sub(" ", rest)
    single_spaced = " ".join(rest.split())
    return single_spaced.strip(' ,;"')


def _is_email(address: str) -> bool:
    try:
        validate_email(address)
    except forms.ValidationError:
        return False
    return True


class AddExpertsForm(Form):
    people = TextField(
        rows=6,
        required=True,
        label="Names",
        help_text=(
            "One expert a line, with an email address after the name if you have one. "
            "Spreadsheet rows paste in."
        ),
    )
    form = _form_field()

    def clean_people(self) -> list[tuple[str, str]]:
        """A (name, email) for each line that is not blank."""
        people = []
        problems = []
        for number, line in enumerate(self.cleaned_data["people"].splitlines(), 1):
            name = _name_in(line)
            addresses = _ADDRESS.findall(line)
            email = addresses[0] if addresses else ""
            too_long = max(len(name), len(email)) > limits.NAME_LENGTH
            if len(addresses) > 1 or too_long:
                problems.append(
                    f"Line {number} seems to hold more than one expert. Give each a line."
                )
            elif email and not _is_email(email):
                problems.append(
                    f"Line {number}: {email} is not an email address. Correct it or delete it."
                )
            elif name or email:
                mailbox = email.split("@")[0]
                people.append((name or mailbox, email))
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
            "invalid_choice": (
                "Choose among the study's original faults. A repeat is not put to the panel."
            )
        },
    )

    def __init__(
        self, study: Study, *args: Any, expert: Expert | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        judged = [environment.pk for environment in study.environments.all() if environment.judged]
        places = study.environments.filter(pk__in=judged)
        self.fields["environments"].queryset = places  # type: ignore[attr-defined]
        # A repeat that they have already stays ticked. If it were their only fault, dropping it
        # would give them all.
        theirs = expert.faults.all() if expert else Fault.objects.none()
        offered = study.faults.filter(Q(repeats=None) | Q(pk__in=theirs)).select_related("repeats")
        self.fields["faults"].queryset = offered  # type: ignore[attr-defined]


class EraseForm(Form):
    spellings = TextField(
        rows=5,
        label="Their name, as people may have typed it",
        help_text="One a line. The code takes its place in every reason, note and description.",
    )
    keep_reasons = forms.BooleanField(
        required=False, label="Keep their reasons, requests and messages, without the name"
    )

    def __init__(self, expert: Expert, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        found = spellings_of(expert)
        field = self.fields["spellings"]
        field.initial = "\n".join(found.sure)
        if found.doubtful:
            field.help_text = (
                f"{field.help_text} {listed(found.doubtful)} may also mean something else in this "
                "study, so add only what you want replaced everywhere."
            )

    def clean_spellings(self) -> list[str]:
        spellings = []
        for line in self.cleaned_data["spellings"].splitlines():
            spelling = " ".join(line.split())
            if 0 < len(spelling) < SHORTEST:
                raise forms.ValidationError(
                    f"“{spelling}” is too short to tell from other words. Delete that line."
                )
            if spelling:
                spellings.append(spelling)
        return spellings

    def clean(self) -> dict[str, Any]:
        self.forget_unsent("spellings")
        return self.cleaned_data


class RoundForm(Form):
    """Either field alone may be sent."""

    open = forms.NullBooleanField(widget=forms.TextInput)
    reveals = forms.ChoiceField(choices=Round.Reveals.choices, required=False)
