from collections.abc import Iterable
from typing import Any

from django import forms

from elicitation.models import Expert
from elicitation.models.experts import FormOfAnswer
from elicitation.review.passes import Shown
from riskweb import limits
from riskweb.forms import Form, LineField, TextField

# What can be done with an answer in the queue.
QUERY = "query"
PASS = "pass"
TAKE_BACK = "take_back"


class QueryForm(Form):
    expert = forms.CharField()
    kind = forms.CharField()
    item = forms.CharField()
    environment = forms.CharField(required=False)
    form = forms.ChoiceField(choices=FormOfAnswer.choices)
    message = TextField()


class SettleForm(Form):
    """A button is named for its deed. It holds its row's answer, or else means those ticked."""

    message = TextField()

    def clean(self) -> dict[str, Any]:
        pressed = [deed for deed in (QUERY, PASS, TAKE_BACK) if deed in self.data]
        if len(pressed) != 1:
            raise forms.ValidationError("Choose either Query or Pass.")
        deed = pressed[0]
        tokens = [self.data[deed]]
        if not self.data[deed]:
            tokens = forms.MultipleHiddenInput().value_from_datadict(
                self.data, self.files, "answer"
            )
        if not tokens:
            raise forms.ValidationError("Tick the answers first.")
        try:
            shown = [Shown.from_token(token) for token in dict.fromkeys(tokens)]
        except ValueError:
            raise forms.ValidationError("Reload the page, and choose the answers again.") from None
        return self.cleaned_data | {"deed": deed, "shown": shown}


class ReplyForm(Form):
    question = TextField(
        rows=2,
        required=True,
        label="The question, as every expert will read it",
        help_text="Take out anything that gives away who asked, or what they think.",
    )
    reply = TextField(required=True, label="Your reply")


def field_of(expert: Expert) -> str:
    """The name of an expert's field in `GroupsForm`."""
    return f"expert{expert.pk}"


class GroupsForm(Form):
    """A field for each expert, holding the names of their groups."""

    def __init__(self, experts: Iterable[Expert], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.experts = {field_of(expert): expert for expert in experts}
        for name, expert in self.experts.items():
            widget = forms.TextInput({"list": "group-names", "aria-label": f"Group of {expert}"})
            self.fields[name] = LineField(
                limits.ID_LENGTH, required=False, label=str(expert), widget=widget
            )

    def groups(self) -> dict[Expert, list[str]]:
        """The names typed for each expert, which semicolons separate."""
        groups = {}
        for field, expert in self.experts.items():
            names = [name.strip() for name in self.cleaned_data[field].split(";")]
            groups[expert] = [name for name in names if name]
        return groups
