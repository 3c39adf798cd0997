from typing import Any

from django import forms

from reports.labels import CHOICE_LABELS, OPTION_LABELS, group_label
from reports.snapshot import CHOICES
from riskweb import limits
from riskweb.forms import Form, LineField, UploadField


class OptionsForm(Form):
    draws = forms.IntegerField(
        min_value=0,
        max_value=limits.DRAWS,
        widget=forms.TextInput({"inputmode": "numeric", "class": "short"}),
        help_text=(
            "How many times the analysis is repeated to find the likely range. "
            "4000 is usual; 0 gives no range."
        ),
    )
    seed = forms.IntegerField(
        min_value=0,
        max_value=2**63 - 1,
        widget=forms.TextInput({"inputmode": "numeric", "class": "short"}),
        help_text="The same seed gives the same draws, so that a report can be repeated exactly.",
    )

    def __init__(self, groups: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for option, choices in CHOICES.items():
            self.fields[option] = forms.ChoiceField(
                choices=_explained_choices(choices),
                widget=forms.RadioSelect,
                label=OPTION_LABELS[option],
            )
        self.fields["group"] = forms.ChoiceField(
            choices=_group_choices(groups),
            widget=forms.RadioSelect,
            label=OPTION_LABELS["group"],
            help_text=(
                "The verdict uses one group's answers. "
                "Reports show what each of the others would give."
            ),
        )
        self.order_fields([*CHOICES, "group"])


def _explained_choices(choices: tuple[str, ...]) -> list[tuple[str, str]]:
    labelled = []
    for choice in choices:
        name, explanation = CHOICE_LABELS[choice]
        if choice == choices[0]:
            name += " (default)"
        labelled.append((choice, f"{name}. {explanation}"))
    return labelled


def _group_choices(groups: list[str]) -> list[tuple[str, str]]:
    labelled = []
    for group in groups:
        label = group_label(group)
        if group == groups[0]:
            label += " (default)"
        labelled.append((group, label))
    return labelled


class ImportForm(Form):
    file = UploadField(label="The study's zip", error_messages={"required": "Choose a file."})


class CopyForm(Form):
    title = LineField(label="Title of the copy")
    answers = forms.TypedChoiceField(
        choices=[
            ("keep", "Keep them, so that only new faults need judging"),
            ("drop", "Leave them out, and ask everything afresh"),
        ],
        coerce=lambda value: value == "keep",
        widget=forms.RadioSelect,
        label="The experts' answers",
    )
