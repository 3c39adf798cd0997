from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation import privacy
from elicitation.inputs import FORCED_CHOICE
from elicitation.loading import load
from reports.api.files import ZIP_FILE, FileBody
from reports.folder import study_zip
from reports.results.current import analysis_job
from reports.snapshot import CHOICES, Options
from reports.storage import take_snapshot
from reports.studies import actions
from reports.studies.forms import ImportForm, OptionsForm
from riskweb import limits
from riskweb.api.bodies import Body, cleaned, line, text
from riskweb.api.errors import Conflict
from riskweb.api.views import FACILITATORS, StudyView, View, opened
from riskweb.models import Role, Study, User
from riskweb.pages import download
from riskweb.studies.access import ARCHIVED, READERS
from riskweb.studies.actions import edit_study, set_archived
from riskweb.studies.forms import DetailsForm
from riskweb.studies.history import locked


class OptionsSerializer(Body):
    group = line(required=False)
    draws = serializers.IntegerField(min_value=0, max_value=limits.DRAWS, required=False)
    seed = serializers.IntegerField(min_value=0, max_value=2**63 - 1, required=False)

    def get_fields(self) -> dict[str, Any]:
        choice_fields = {}
        for option, choices in CHOICES.items():
            choice_fields[option] = serializers.ChoiceField(choices, required=False)
        return choice_fields | super().get_fields()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return asdict(Options(**instance))


class NewStudySerializer(Body):
    title = line()
    vehicle = line()
    unit = line(default="km")
    purpose = text()
    source = text()  # type: ignore[assignment]
    anonymous = serializers.BooleanField(default=False)


class StudySerializer(NewStudySerializer):
    id = serializers.IntegerField(read_only=True)
    vehicle = line(allow_blank=True)
    options = OptionsSerializer()
    archived = serializers.BooleanField()
    revision = serializers.IntegerField(
        read_only=True, help_text="Rises with every change to the inputs."
    )
    roles = serializers.SerializerMethodField(help_text="Your own.")

    @extend_schema_field(serializers.ListField(child=serializers.ChoiceField(Role.values)))
    def get_roles(self, study: Any) -> list[str]:
        return sorted(membership.role for membership in study.own)


class ImportedSerializer(StudySerializer):
    job = serializers.IntegerField(
        allow_null=True, help_text="The job that is working out its results, if any."
    )
    notices = serializers.ListField(
        child=serializers.CharField(), help_text="What the reader ignored or assumed."
    )


class StartSerializer(Body):
    user = serializers.CharField()
    studies = serializers.URLField()
    schema = serializers.URLField()


def _studies_of(user: User) -> QuerySet[Study]:
    """The user's studies, each with the user's memberships of it as `own`."""
    memberships = user.memberships.all()
    studies = Study.objects.filter(pk__in=memberships.values("study"))
    return studies.prefetch_related(Prefetch("memberships", queryset=memberships, to_attr="own"))


class Start(View):
    serializer_class = StartSerializer

    @extend_schema(operation_id="start")
    def retrieve(self, request: Request) -> Response:
        start = {
            "user": self.user.username,
            "studies": request.build_absolute_uri(reverse("api:studies")),
            "schema": request.build_absolute_uri(reverse("api:schema")),
        }
        return self.shown(start)


class Studies(View):
    serializer_class = StudySerializer

    def list(self, request: Request) -> Response:
        return self.listed(_studies_of(self.user))

    @extend_schema(request=NewStudySerializer, responses={201: StudySerializer})
    def create(self, request: Request) -> Response:
        if self.user.is_guest:
            raise Http404
        details = cleaned(DetailsForm(self.given(NewStudySerializer)))
        study = actions.start_study(self.user, **details)
        return self.shown(_studies_of(self.user).get(pk=study.pk), 201)


class Import(View):
    serializer_class = ImportedSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="studies_import", request=FileBody, responses={201: ImportedSerializer}
    )
    def create(self, request: Request) -> Response:
        """Make a study from a zip of its folder.

        Sending the same file again gives the same study.
        """
        if self.user.is_guest:
            raise Http404
        file = cleaned(ImportForm({}, request.FILES))["file"]
        study, snapshot = actions.import_zip(self.user, file.name, file.read())
        shown: Any = _studies_of(self.user).get(pk=study.pk)
        job = analysis_job(study)
        shown.job = job.pk if job else None
        shown.notices = snapshot.notices if snapshot else []
        return self.shown(shown, 201)


def _checked_details(study: Study, changes: dict[str, Any]) -> dict[str, Any]:
    """All of the study's details, with these changes."""
    form = DetailsForm(model_to_dict(study) | changes)
    # An imported study may name no vehicle.
    form.fields["vehicle"].required = bool(study.vehicle)
    return cleaned(form)


def _checked_options(study: Study, changes: dict[str, Any]) -> dict[str, Any]:
    """All of the study's options, with these changes."""
    groups = load(study, form=FORCED_CHOICE).group_names
    saved = asdict(Options(**study.options))
    form = OptionsForm(groups, saved | changes)
    return cleaned(form, lambda field: f"options.{field}")


class OneStudy(StudyView):
    serializer_class = StudySerializer
    roles = {
        **opened([*READERS, Role.EXPERT], "retrieve"),
        **opened(FACILITATORS, "partial_update", "export"),
    }
    even_archived = ["partial_update"]

    @extend_schema(operation_id="studies_retrieve", tags=["studies"])
    def retrieve(self, request: Request, **_: Any) -> Response:
        return self.shown(_studies_of(self.user).get(pk=self.study.pk))

    @extend_schema(operation_id="studies_update", tags=["studies"])
    def partial_update(self, request: Request, **_: Any) -> Response:
        study = self.study
        given = self.given(partial=True)
        with locked(study):
            archived = given.pop("archived", study.archived)
            options = given.pop("options", None)
            stays_archived = study.archived and archived
            if stays_archived and (given or options):
                raise Conflict(ARCHIVED)
            details = {}
            if given:
                details = _checked_details(study, given)
            if options:
                details["options"] = _checked_options(study, options)
            edit_study(study, self.user, **details)
            set_archived(study, self.user, archived)
        return self.retrieve(request)

    @extend_schema(operation_id="studies_export", tags=["studies"], responses=ZIP_FILE)
    def export(self, request: Request, **_: Any) -> HttpResponse:
        snapshot = take_snapshot(self.study).seen_by(privacy.FACILITATOR)
        return download(study_zip(snapshot), self.study.title, "zip")
