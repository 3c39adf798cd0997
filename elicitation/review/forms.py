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


class GroupsForm(Form):
    """A field for each expert, holding the names of their groups."""

    def __init__(self, experts: Iterable[Expert], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.experts = {f"expert{expert.pk}": expert for expert in experts}
        for name, expert in self.experts.items():
            widget = forms.TextInput({"list": "group-names", "aria-label": f"Group of {expert}"})
            self.fields[name] = LineField(
                limits.ID_LENGTH, required=False, label=str(expert), widget=widget
            )

    def groups(self) -> dict[Expert, list[str]]:
        return {
            expert: [group.strip() for group in self.cleaned_data[name].split(";") if group.strip()]
            for name, expert in self.experts.items()
        }
