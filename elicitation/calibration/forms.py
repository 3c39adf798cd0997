from collections.abc import Iterable, Iterator
from typing import Any

from django import forms

from elicitation.files.calibration import POINTS
from elicitation.loading import load_calibration
from elicitation.methods.quartiles import out_of_order
from elicitation.models import CalibrationQuestion, Expert
from riskweb.forms import Form, SignedField, TextField

_LABELS = ("Low (5%)", "Best guess", "High (95%)")


class QuestionForm(Form):
    text = TextField(
        required=True,
        label="Question",
        help_text="About the experts' field, with its unit. They should not know the answer, or be able to look it up.",
    )
    true_value = SignedField(help_text="Experts never see it.")
    scale = forms.ChoiceField(
        choices=[
            ("uniform", "Uniform: answers will be of a similar size"),
            ("log", "Log: answers may differ by factors of ten"),
        ],
        widget=forms.RadioSelect,
    )
    asked = forms.BooleanField(
        required=False, label="Ask it in the questionnaire, as well as in any workshop"
    )


class IntervalsForm(Form):
    """Three boxes for each question. A question may be left out, but not half answered."""

    def __init__(
        self, expert: Expert, questions: Iterable[CalibrationQuestion], data: Any = None
    ) -> None:
        super().__init__(data)
        self._questions = list(questions)
        saved = {
            answer.question: answer for answer in load_calibration(expert.study, expert=expert)
        }
        for question in self._questions:
            for point, label in zip(POINTS, _LABELS, strict=True):
                initial = getattr(saved.get(question.code), point, None)
                self.fields[f"c{question.pk}-{point}"] = SignedField(
                    required=False, label=label, initial=initial
                )

    def rows(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        """Each question's wording alone, so that no template has its true value within reach."""
        return (
            (each.text, [self[f"c{each.pk}-{point}"] for point in POINTS])
            for each in self._questions
        )

    def clean(self) -> dict[str, Any]:
        self.intervals = {}
        for question in self._questions:
            names = [f"c{question.pk}-{point}" for point in POINTS]
            points = [self.cleaned_data.get(name) for name in names]
            given = [point for point in points if point is not None]
            if not given or self.errors.keys() & set(names):
                continue
            if len(given) < len(POINTS):
                self.add_error(names[points.index(None)], "Give all three, or none.")
            elif wrong := out_of_order(given):
                self.add_error(names[wrong[0]], "This must be above the one before it.")
            elif question.scale == "log" and given[0] <= 0:
                self.add_error(names[0], "Write a number above 0.")
            else:
                self.intervals[question] = (given[0], given[1], given[2])
        return self.cleaned_data
