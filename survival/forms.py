from typing import Any

from django import forms

from riskweb.forms import DayField, Form, NumberField, ProbabilityField, TextField, WholeField


class MitigationForm(Form):
    action = TextField(label="What was done")
    probability = ProbabilityField(
        required=False, label="Chance that it works", help_text="Such as 0.9 or 90%."
    )
    asked = forms.BooleanField(
        required=False, label="Ask the panel for this chance. Their answers then replace yours."
    )
    variance = NumberField(
        required=False,
        help_text=(
            "Leave it empty for the published default, "
            "which is give or take 5 to 8 points in 100. "
            "Otherwise square your own give-or-take: 10 points is 0.01."
        ),
    )
    since = DayField(
        required=False,
        label="Fitted on",
        help_text=(
            "Each mission in the log from this day on is a trial, "
            "and a recurrence if the fault repeats on it."
        ),
    )
    trials = WholeField(
        required=False,
        help_text=(
            "Missions run since the fix. If it has a date, only those that the log does not count."
        ),
    )
    recurrences = WholeField(required=False, help_text="On how many of them the fault came back.")

    def clean(self) -> dict[str, Any]:
        self.forget_unsent("since")
        given = self.cleaned_data
        if given.get("asked") and not given.get("action"):
            self.add_error("action", "Say what was done, or the panel has nothing to judge.")
        given["trials"] = given.get("trials") or 0
        given["recurrences"] = given.get("recurrences") or 0
        return given
