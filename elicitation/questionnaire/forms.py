"""The three forms of question, and the forms around them."""

from typing import Any, NamedTuple
from uuid import UUID

from django import forms

from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer, Quantity, Quartiles
from elicitation.methods.quartiles import out_of_order
from elicitation.questionnaire.scale import LANDMARKS
from riskweb.forms import Form, ProbabilityField, TextField
from riskweb.numbers import typed_probability
from riskweb.wording import exact_percent

CONFIDENCE = [(1, "1 Guess"), (2, "2 Low"), (3, "3 Fair"), (4, "4 High"), (5, "5 Sure")]
_BACKING = ("confidence", "reason", "declined")
# From the lowest to the highest.
_POINT_NAMES = {
    "lower": "lowest plausible value",
    "q1": "lower quartile",
    "median": "median",
    "q3": "upper quartile",
    "upper": "highest plausible value",
}


class _Point(NamedTuple):
    field: str
    words: str
    value: float


def _confidence(required: bool = False) -> forms.TypedChoiceField:
    widget = forms.RadioSelect({"class": "scale numbered"})
    return forms.TypedChoiceField(
        choices=CONFIDENCE,
        coerce=int,
        empty_value=None,
        required=required,
        widget=widget,
        label="Your confidence",
    )


class AnswerForm(Form):
    """A question's fields.

    Those in `needed` must all be filled, unless the expert declines. It gives the message for each.
    """

    needed: dict[str, str]
    landmarks = LANDMARKS
    # A class for the stylesheet, and words to follow "Certain" at the end of the scale.
    layout = ""
    scale_of = ""
    hint = "Type 0.003, 0.3% or 1 in 300, or use the scale."

    reason = TextField(rows=2, label="Your reason (optional)")
    declined = forms.BooleanField(required=False, label="I cannot judge this one")

    def __init__(self, event: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The reason and the box for declining come last.
        own_fields = [name for name in self.fields if name not in AnswerForm.base_fields]
        self.order_fields(own_fields)
        for field in self.fields.values():
            field.label = str(field.label).format(event=event)
        self.fields["reason"].widget.attrs["placeholder"] = self.fields["reason"].label

    def figures(self) -> list[forms.BoundField]:
        """The fields that stand beside the scale."""
        return [field for field in self if field.name not in _BACKING]

    def backing(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in _BACKING]

    def is_blank(self) -> bool:
        for name in self.fields:
            typed = self[name].data or ""
            if str(typed).strip():
                return False
        return True

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("declined"):
            for name in self.fields.keys() - {"reason"}:
                self.errors.pop(name, None)
            return {"reason": self.cleaned_data.get("reason", "")}
        self.check()
        for name, remedy in self.needed.items():
            if name not in self.errors and self.cleaned_data.get(name) in (None, ""):
                self.add_error(name, forms.ValidationError(remedy, code="incomplete"))
        return self.cleaned_data

    def check(self) -> None:
        """Check the fields that are filled against each other."""

    def answer(self, expert: str, quantity: Quantity, form: str, round_number: int) -> Answer:
        """What a valid form holds. If the expert declined, it has no figures."""
        given = self.cleaned_data
        quartiles = None
        if "median" in given:
            quartiles = Quartiles(
                lower=given["lower"],
                q1=given["q1"],
                median=given["median"],
                q3=given["q3"],
                upper=given["upper"],
            )
        return Answer(
            expert=expert,
            quantity=quantity,
            form=form,
            round=round_number,
            probability=given.get("probability"),
            outcome=given.get("outcome", ""),
            quartiles=quartiles,
            confidence=given.get("confidence"),
            reason=given["reason"],
        )


class DirectForm(AnswerForm):
    needed = {"probability": "Give a probability, or say that you cannot judge this one."}

    probability = ProbabilityField(required=False, label="Probability that {event}")
    confidence = _confidence()


class ForcedChoiceForm(AnswerForm):
    needed = {
        "outcome": "Choose the likelier outcome.",
        "probability": "Give the probability of that outcome.",
    }
    scale_of = " loss"
    hint = "Choose the likelier outcome and give its probability, or use the scale."

    outcome = forms.ChoiceField(
        choices=[("S", "S: it survives"), ("L", "L: it is lost")],
        required=False,
        widget=forms.RadioSelect({"class": "scale"}),
        label="Which is more likely?",
    )
    probability = ProbabilityField(
        required=False,
        label="Probability of that outcome",
        help_text="From 50%, a toss-up, to 100%, certain.",
    )

    def check(self) -> None:
        probability = self.cleaned_data.get("probability")
        if probability is not None and probability < 0.5:
            self.add_error(
                "probability",
                "The likelier outcome has at least 50%. Write 50% to 100%, or choose the other.",
            )


class QuartilesForm(AnswerForm):
    """Bounds come first, so that the expert does not anchor on a middle value."""

    needed = {name: f"Give the {words}." for name, words in _POINT_NAMES.items()}
    layout = "five"

    lower = ProbabilityField(
        required=False,
        label="Lowest plausible",
        help_text="You would be astonished if the truth were lower.",
    )
    upper = ProbabilityField(
        required=False,
        label="Highest plausible",
        help_text="You would be astonished if it were higher.",
    )
    median = ProbabilityField(
        required=False, label="Median", help_text="The truth is as likely above this as below it."
    )
    q1 = ProbabilityField(
        required=False,
        label="Lower quartile",
        help_text="If the truth is below your median, it is as likely below this as above.",
    )
    q3 = ProbabilityField(
        required=False,
        label="Upper quartile",
        help_text="If the truth is above your median, it is as likely above this as below.",
    )
    confidence = _confidence()

    def check(self) -> None:
        given = []
        for name, words in _POINT_NAMES.items():
            value = self.cleaned_data.get(name)
            if value is not None:
                given.append(_Point(field=name, words=words, value=value))
        typing_order = list(self.fields)
        for position in out_of_order([point.value for point in given]):
            low = given[position - 1]
            high = given[position]
            # The error goes to whichever of the pair is typed later.
            if typing_order.index(low.field) > typing_order.index(high.field):
                limit = f"the {high.words}, {exact_percent(high.value)}"
                self.add_error(low.field, f"The {low.words} must be below {limit}.")
            else:
                limit = f"the {low.words}, {exact_percent(low.value)}"
                self.add_error(high.field, f"The {high.words} must be above {limit}.")


FORMS: dict[str, type[AnswerForm]] = {
    DIRECT: DirectForm,
    FORCED_CHOICE: ForcedChoiceForm,
    QUARTILES: QuartilesForm,
}


def field_values(answer: Answer | None) -> dict[str, str]:
    """An answer as its form's fields would hold it."""
    if answer is None:
        return {}
    values = {"probability": typed_probability(answer.probability)}
    if answer.quartiles:
        for name, point in answer.quartiles._asdict().items():
            values[name] = typed_probability(point)
    values["outcome"] = answer.outcome
    values["confidence"] = str(answer.confidence or "")
    values["reason"] = answer.reason
    values["declined"] = "on" if answer.declined else ""
    return values


class VersionForm(Form):
    """What comes with an answer.

    It says whose it is, what it answers, and which saved versions its sender has seen.
    """

    expert = forms.CharField()
    environment = forms.CharField(required=False)
    form = forms.ChoiceField(choices=[(form, form) for form in FORMS])
    round = forms.IntegerField()
    seen = forms.CharField(required=False)
    key = forms.UUIDField(required=False)

    def clean_seen(self) -> list[UUID]:
        return [forms.UUIDField().clean(key) for key in self.cleaned_data["seen"].split()]


class WelcomeForm(Form):
    consent = forms.BooleanField(
        label=(
            "I agree to take part, "
            "and that my answers and reasons may be used in this study's reports"
        ),
        error_messages={
            "required": "Tick this to take part. If you would rather not, close the page."
        },
    )
    named = forms.TypedChoiceField(
        choices=[(True, "Yes, use my name"), (False, "No, use only a code")],
        coerce=lambda value: value == "True",
        widget=forms.RadioSelect,
        label="May reports name you?",
        help_text=(
            "You can change your mind here later. Your name then leaves every draft, "
            "but a report already issued does not change."
        ),
    )
    experience = TextField(
        rows=2, label="Your experience", help_text="Vehicles, years and waters, in a line or two."
    )
    interests = TextField(
        rows=2,
        label="Your interests",
        help_text="Anything you stand to gain or lose from the decision. Reports print both.",
    )


class PracticeForm(Form):
    probability = ProbabilityField(
        label="Probability that it fails at least once", help_text="Try 0.1, 10% or 1 in 10."
    )
    confidence = _confidence(required=True)


class DetailForm(Form):
    question = TextField(rows=2, required=True, label="What would you like to know?")
