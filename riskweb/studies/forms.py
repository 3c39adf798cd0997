"""The forms for a study's details and its people."""

from django import forms

from riskweb import limits
from riskweb.forms import Form, LineField, TextField
from riskweb.models import Role

ACCOUNT_ROLES = [(Role.OWNER.value, "Owner"), (Role.FACILITATOR.value, "Facilitator")]


class NewStudyForm(Form):
    title = LineField()
    vehicle = LineField(help_text="As the report should name it.")
    unit = LineField(
        max_length=limits.ID_LENGTH,
        label="Unit of a mission's length",
        help_text="A distance or a time, such as km or hours.",
        widget=forms.TextInput({"class": "short"}),
    )
    purpose = TextField(help_text="What will be decided with this study. Experts read it first.")


class DetailsForm(NewStudyForm):
    source = TextField(
        label="Source note", help_text="Where the data comes from. Reports print it."
    )
    anonymous = forms.BooleanField(
        required=False, label="Name no expert in reports, even those who agree to it"
    )


class RolesForm(Form):
    roles = forms.MultipleChoiceField(choices=ACCOUNT_ROLES, required=False)


class InvitationForm(Form):
    role = forms.ChoiceField(choices=ACCOUNT_ROLES)
