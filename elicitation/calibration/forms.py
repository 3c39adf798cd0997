from collections.abc import Iterable, Iterator
from typing import Any

from django import forms

from elicitation.files.calibration import POINTS
from elicitation.loading import load_calibration
from elicitation.methods.quartiles import out_of_order
from elicitation.models import CalibrationQuestion, Expert
from riskweb.forms import Form, SignedField, TextField

_LABELS = {"q05": "Low (5%)", "q50": "Best guess", "q95": "High (95%)"}


class QuestionForm(Form):
    text = TextField(
        required=True,
        label="Question",
        help_text=(
            "About the experts' field, with its unit. "
            "They should not know the answer, or be able to look it up."
        ),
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


def _field_name(question: CalibrationQuestion, point: str) -> str:
    return f"c{question.pk}-{point}"


class IntervalsForm(Form):
    """Three boxes for each question. A question may be left out, but not half answered."""

    def __init__(
        self, expert: Expert, questions: Iterable[CalibrationQuestion], data: Any = None
    ) -> None:
        super().__init__(data)
        self._questions = list(questions)
        answers = load_calibration(expert.study, expert=expert)
        saved = {answer.question: answer for answer in answers}
        for question in self._questions:
            answer = saved.get(question.code)
            for point in POINTS:
                initial = getattr(answer, point) if answer else None
                field = SignedField(required=False, label=_LABELS[point], initial=initial)
                self.fields[_field_name(question, point)] = field

    def rows(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        """Each question's wording alone, so that no template has its true value within reach."""
        for question in self._questions:
            boxes = [self[_field_name(question, point)] for point in POINTS]
            yield question.text, boxes

    def clean(self) -> dict[str, Any]:
        """Sets `intervals`, the three points of each question that is well answered."""
        self.intervals = {}
        for question in self._questions:
            names = [_field_name(question, point) for point in POINTS]
            points = [self.cleaned_data.get(name) for name in names]
            given = [point for point in points if point is not None]
            if not given or any(name in self.errors for name in names):
                continue
            if len(given) < len(POINTS):
                self.add_error(names[points.index(None)], "Give all three, or none.")
                continue
            misplaced = out_of_order(given)
            low, best, high = given
            if misplaced:
                self.add_error(names[misplaced[0]], "This must be above the one before it.")
            elif question.scale == "log" and low <= 0:
                self.add_error(names[0], "Write a number above 0.")
            else:
                self.intervals[question] = (low, best, high)
        return self.cleaned_data
