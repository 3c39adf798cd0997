"""Files that go in and out of the API."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.response import Response

from elicitation.importing.actions import import_at_once
from elicitation.importing.choices import DOUBTS, Choices
from elicitation.importing.plan import Plan, plan_import
from elicitation.importing.questions import SETTLE
from elicitation.models import Upload
from reports.studies.forms import ImportForm
from riskweb.api.bodies import Body, cleaned
from riskweb.api.errors import respond
from riskweb.api.views import StudyView
from riskweb.problems import InputError, in_reading_order

# Responses, as the schema describes them.
ZIP_FILE = {(200, "application/zip"): OpenApiTypes.BINARY}
PDF_FILE = {(200, "application/pdf"): OpenApiTypes.BINARY}


class FileBody(Body):
    file = serializers.FileField()


class SheetBody(FileBody):
    preview = serializers.BooleanField(
        default=False, help_text="Say what would change, and change nothing."
    )
    settle = serializers.JSONField(
        required=False,
        help_text="A JSON object of answers to the `questions` of a log, by `key` or by `kind`.",
    )

    def validate_settle(self, answers: Any) -> dict[str, str]:
        if not isinstance(answers, dict):
            raise serializers.ValidationError('Send an object, such as {"recurrence": "repeat"}.')
        return {name: str(answer) for name, answer in answers.items()}

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, (question, answers) in DOUBTS.items():
            choices = list(answers.items())
            fields[name] = serializers.ChoiceField(choices, required=False, help_text=question)
        return fields


class StepSerializer(Body):
    name = serializers.CharField()
    before = serializers.CharField(allow_null=True)
    after = serializers.CharField()


class QuestionSerializer(Body):
    key = serializers.CharField()
    kind = serializers.CharField()
    place = serializers.CharField()
    text = serializers.CharField()
    options = serializers.DictField(
        child=serializers.CharField(), help_text="If there are none, the answer is a number."
    )
    answer = serializers.CharField(allow_blank=True)


class TallySerializer(Body):
    noun = serializers.CharField()
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    same = serializers.ListField(child=serializers.CharField())
    missing = serializers.ListField(child=serializers.CharField())


class PlanSerializer(Body):
    summary = serializers.CharField()
    steps = StepSerializer(many=True)
    unchanged = serializers.IntegerField()
    caution = serializers.CharField()
    notices = serializers.ListField(child=serializers.CharField(), source="findings.notices")
    tallies = TallySerializer(many=True)
    questions = QuestionSerializer(many=True)
    import_id = serializers.IntegerField(
        allow_null=True, help_text="Its id under imports/, if anything was stored."
    )


def import_sheet(view: StudyView, holds: str) -> Response:
    """Import the request's file, or preview that. `holds` is "log" or "answers"."""
    given = view.given(SheetBody)
    file = cleaned(ImportForm({}, view.request.FILES))["file"]
    upload = Upload(study=view.study, holds=holds, name=file.name, content=file.read())
    for name, answer in given.pop(SETTLE, {}).items():
        given[f"{SETTLE}-{name}"] = answer
    if given["preview"]:
        plan = plan_import(upload, Choices(given))
    else:
        plan = import_at_once(upload, view.user, Choices(given), can_be_undone=True)
    if plan.open_questions:
        return _refusal_with_questions(plan)
    plan.findings.raise_problems()
    return Response(PlanSerializer(plan).data)


def _refusal_with_questions(plan: Plan) -> Response:
    refusal = respond(InputError(in_reading_order(plan.findings.problems)), {})
    assert refusal
    refusal.data["questions"] = QuestionSerializer(plan.open_questions, many=True).data
    return refusal
