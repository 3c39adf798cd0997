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
        chosen = {
            option: serializers.ChoiceField(choices, required=False)
            for option, choices in CHOICES.items()
        }
        return chosen | super().get_fields()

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
    own = user.memberships.all()
    return Study.objects.filter(pk__in=own.values("study")).prefetch_related(
        Prefetch("memberships", own, "own")
    )


class Start(View):
    serializer_class = StartSerializer

    @extend_schema(operation_id="start")
    def retrieve(self, request: Request) -> Response:
        addresses = {
            name: request.build_absolute_uri(reverse(f"api:{name}"))
            for name in ("studies", "schema")
        }
        return self.shown({"user": self.user.username} | addresses)


class Studies(View):
    serializer_class = StudySerializer

    def list(self, request: Request) -> Response:
        return self.listed(_studies_of(self.user))

    @extend_schema(request=NewStudySerializer, responses={201: StudySerializer})
    def create(self, request: Request) -> Response:
        if self.user.is_guest:
            raise Http404
        study = actions.start_study(
            self.user, **cleaned(DetailsForm(self.given(NewStudySerializer)))
        )
        return self.shown(_studies_of(self.user).get(pk=study.pk), 201)


class Import(View):
    serializer_class, parser_classes = ImportedSerializer, [MultiPartParser]

    @extend_schema(
        operation_id="studies_import", request=FileBody, responses={201: ImportedSerializer}
    )
    def create(self, request: Request) -> Response:
        """Make a study from a zip of its folder. Sending the same file again gives the same study."""
        if self.user.is_guest:
            raise Http404
        file = cleaned(ImportForm({}, request.FILES))["file"]
        study, snapshot = actions.import_zip(self.user, file.name, file.read())
        shown: Any = _studies_of(self.user).get(pk=study.pk)
        shown.job = job.pk if (job := analysis_job(study)) else None
        shown.notices = snapshot.notices if snapshot else []
        return self.shown(shown, 201)


class OneStudy(StudyView):
    serializer_class = StudySerializer
    roles = opened([*READERS, Role.EXPERT], "retrieve") | opened(
        FACILITATORS, "partial_update", "export"
    )
    even_archived = ["partial_update"]

    @extend_schema(operation_id="studies_retrieve", tags=["studies"])
    def retrieve(self, request: Request, **_: Any) -> Response:
        return self.shown(_studies_of(self.user).get(pk=self.study.pk))

    @extend_schema(operation_id="studies_update", tags=["studies"])
    def partial_update(self, request: Request, **_: Any) -> Response:
        study, given = self.study, self.given(partial=True)
        with locked(study):
            archived, options = given.pop("archived", study.archived), given.pop("options", None)
            if study.archived and archived and (given or options):
                raise Conflict(ARCHIVED)
            form = DetailsForm(model_to_dict(study) | given)
            # An imported study may name no vehicle.
            form.fields["vehicle"].required = bool(study.vehicle)
            details = cleaned(form) if given else {}
            if options:
                groups = load(study, form=FORCED_CHOICE).group_names
                chosen = OptionsForm(groups, asdict(Options(**study.options)) | options)
                details["options"] = cleaned(chosen, "options.{}".format)
            edit_study(study, self.user, **details)
            set_archived(study, self.user, archived)
        return self.retrieve(request)

    @extend_schema(operation_id="studies_export", tags=["studies"], responses=ZIP_FILE)
    def export(self, request: Request, **_: Any) -> HttpResponse:
        return download(study_zip(take_snapshot(self.study)), self.study.title, "zip")
