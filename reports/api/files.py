"""Files that go in and out of the API."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.response import Response

from elicitation.importing.actions import import_at_once
from elicitation.importing.choices import DOUBTS, Choices
from elicitation.importing.plan import plan_import
from elicitation.models import Upload
from reports.studies.forms import ImportForm
from riskweb.api.bodies import Body, cleaned
from riskweb.api.views import StudyView

# Responses, as the schema describes them.
ZIP_FILE = {(200, "application/zip"): OpenApiTypes.BINARY}
PDF_FILE = {(200, "application/pdf"): OpenApiTypes.BINARY}


class FileBody(Body):
    file = serializers.FileField()


class SheetBody(FileBody):
    preview = serializers.BooleanField(
        default=False, help_text="Say what would change, and change nothing."
    )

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


class PlanSerializer(Body):
    summary = serializers.CharField()
    steps = StepSerializer(many=True)
    unchanged = serializers.IntegerField()
    caution = serializers.CharField()
    notices = serializers.ListField(child=serializers.CharField(), source="findings.notices")


def import_sheet(view: StudyView, holds: str) -> Response:
    """Import the request's file, or preview that. `holds` is "log" or "answers"."""
    given = view.given(SheetBody)
    file = cleaned(ImportForm({}, view.request.FILES))["file"]
    upload = Upload(study=view.study, holds=holds, name=file.name, content=file.read())
    if given["preview"]:
        plan = plan_import(upload, Choices(given))
    else:
        plan = import_at_once(upload, view.user, Choices(given))
    plan.findings.raise_problems()
    return Response(PlanSerializer(plan).data)
