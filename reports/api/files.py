"""Files that go in and out of the API."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response

from elicitation.importing.actions import import_at_once
from elicitation.importing.choices import DOUBTS, RECALL, Choices
from elicitation.importing.file_totals import totals_of
from elicitation.importing.plan import Plan, plan_import
from elicitation.importing.questions import SETTLE
from elicitation.importing.say_back import say_back
from elicitation.models import Upload
from reports.api.columns import (
    ColumnChoice,
    ColumnSerializer,
    columns_as_json,
    meanings_as_fields,
    question_as_json,
    readings_as_fields,
)
from reports.studies.forms import ImportForm
from riskweb import limits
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
        help_text="A JSON object of answers to the `questions`, by `key` or by `kind`.",
    )

    columns = serializers.JSONField(
        required=False,
        help_text="A JSON list that says what single columns mean, and how their figures are read.",
    )
    recall = serializers.BooleanField(
        allow_null=True,
        required=False,
        help_text="False to do without the choices of an earlier import with the same headings.",
    )

    def validate_columns(self, choices: Any) -> list[dict[str, Any]]:
        body = ColumnChoice(data=choices, many=True)
        body.is_valid(raise_exception=True)
        if len(choices) > limits.TABLE_COLUMNS:
            raise serializers.ValidationError(f"Send at most {limits.TABLE_COLUMNS} entries.")
        return list(body.validated_data)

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
    totals = serializers.SerializerMethodField()
    columns = serializers.SerializerMethodField()

    def get_totals(self, plan: Plan) -> str:
        return totals_of(plan, self.context["unit"])

    @extend_schema_field(ColumnSerializer(many=True))
    def get_columns(self, plan: Plan) -> list[dict[str, Any]]:
        return columns_as_json(say_back(plan, self.context["unit"], self.context["percent"]))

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
    if given.pop(RECALL, None) is False:
        given[RECALL] = "no"
    _add_columns(given, given.pop("columns", []), upload)
    choices = Choices(given)
    if given["preview"]:
        plan = plan_import(upload, choices)
    else:
        plan = import_at_once(upload, view.user, choices, can_be_undone=True)
    if plan.open_questions or plan.column_questions:
        return _refusal_with_questions(plan)
    plan.findings.raise_problems()
    context = {"unit": view.study.unit, "percent": choices.hints.percent}
    return Response(PlanSerializer(plan, context=context).data)


def _add_columns(given: dict[str, Any], columns: list[dict[str, Any]], upload: Upload) -> None:
    """Add the preview's fields for these. What can be said of figures depends on their meaning."""
    if not columns:
        return
    parts = plan_import(upload, Choices(given)).parts
    # With none, the file cannot be opened, and that is the problem to report.
    if parts:
        given |= meanings_as_fields(columns, parts)
        parts = plan_import(upload, Choices(given)).parts
        given |= readings_as_fields(columns, parts, upload.study.unit)


def _refusal_with_questions(plan: Plan) -> Response:
    refusal = respond(InputError(in_reading_order(plan.findings.problems)), {})
    assert refusal
    refusal.data["questions"] = QuestionSerializer(plan.open_questions, many=True).data
    asked = [question_as_json(question, plan.parts) for question in plan.column_questions]
    refusal.data["column_questions"] = asked
    return refusal
