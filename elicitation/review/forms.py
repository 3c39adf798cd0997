from collections.abc import Iterable
from typing import Any

from django import forms

from elicitation.models import Expert
from elicitation.models.experts import FormOfAnswer
from riskweb import limits
from riskweb.forms import Form, LineField, TextField


class QueryForm(Form):
    expert = forms.CharField()
    kind = forms.CharField()
    item = forms.CharField()
    environment = forms.CharField(required=False)
    form = forms.ChoiceField(choices=FormOfAnswer.choices)
    message = TextField()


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
