from typing import Any
from uuid import uuid4

from django import forms

from riskweb.forms import Form, TextField
from riskweb.models import Study
from riskweb.pdf import PAPERS


class ReportForm(Form):
    campaigns = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        help_text=(
            "Several stand side by side on the first page. "
            "The owner accepts or rejects the report as a whole."
        ),
        error_messages={"required": "Tick at least one campaign."},
    )
    paper = forms.ChoiceField(
        choices=PAPERS.items(), initial="a4", widget=forms.RadioSelect({"class": "scale"})
    )
    full = forms.BooleanField(
        required=False,
        label="Print the full report",
        help_text=(
            "The usual report is for deciding, and leaves the long tables to its Excel annex."
        ),
    )
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        campaigns = list(study.campaigns.values_list("code", "name"))
        if campaigns:
            self.fields["campaigns"].choices = campaigns  # type: ignore[attr-defined]
            self.fields["campaigns"].initial = [code for code, _ in campaigns]
        else:
            del self.fields["campaigns"]


class DecisionForm(Form):
    accepted = forms.TypedChoiceField(
        choices=[
            ("accept", "I accept this report, and the risk that it states"),
            ("reject", "I reject this report"),
        ],
        coerce=lambda value: value == "accept",
        widget=forms.RadioSelect,
        label="Your decision",
        help_text=(
            "To accept is to take on this risk for the plan as it stands, "
            "even if it is not cleared to go. To ask for a change, reject it and say what."
        ),
    )
    comment = TextField(required=True, help_text="Your reasons, and any conditions.")
