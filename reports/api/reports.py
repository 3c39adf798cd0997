from collections.abc import Iterable
from typing import Any
from uuid import NAMESPACE_OID, UUID, uuid5

from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from reports.analysis import Results
from reports.api.files import PDF_FILE, ZIP_FILE
from reports.api.results import describes_table, rows_of
from reports.issuing import actions
from reports.issuing.forms import DecisionForm, ReportForm
from reports.issuing.letters import letters_warning
from reports.issuing.withholding import FOLDER, REFUSAL, withheld_parts
from reports.models import Decision, Report, proposed_limits
from reports.results.upgrades import code_fingerprint
from riskweb import limits
from riskweb.api.bodies import Body, cleaned, line
from riskweb.api.errors import Conflict
from riskweb.api.views import Entries, opened
from riskweb.models import Role, Study
from riskweb.pages import download
from riskweb.pdf import PAPERS
from riskweb.studies.access import READERS


def _standings(which: str) -> serializers.DictField:
    help_text = f"{which}, by campaign. Empty for a report that has no cross-check."
    return serializers.DictField(child=line(), read_only=True, help_text=help_text)


class DecisionSerializer(Body):
    name = line(read_only=True)
    accepted = serializers.BooleanField()
    comment = serializers.CharField(max_length=limits.TEXT_LENGTH)
    standings = _standings("Those that it was made against")
    at = serializers.DateTimeField(read_only=True)


class NewReportSerializer(Body):
    campaigns = serializers.ListField(
        child=line(), required=False, help_text="Their codes. The default is all."
    )
    paper = serializers.ChoiceField(list(PAPERS), default="a4")
    full = serializers.BooleanField(
        default=False, help_text="With the long tables. The default is for deciding."
    )
    issue = serializers.BooleanField(
        default=False, help_text="Only a facilitator issues. The default is a draft."
    )
    key = serializers.UUIDField(
        required=False, help_text="Requests with one key give one issued report."
    )


class ReportSerializer(Body):
    id = serializers.IntegerField()
    version = serializers.IntegerField(allow_null=True, help_text="A draft has none.")
    campaigns = serializers.DictField(child=line(), help_text="Each one's name, by its code.")
    standings = _standings("Once it is ready, the standings")
    paper = line()
    full = serializers.BooleanField()
    job = serializers.IntegerField(source="job_id", allow_null=True)
    ready = serializers.BooleanField()
    outdated = serializers.BooleanField(help_text="The study has changed since.")
    superseded_by = serializers.IntegerField(allow_null=True)
    sha256 = line(help_text="Of its study folder.")
    pdf_sha256 = line(allow_blank=True)
    created = serializers.DateTimeField()
    decisions = DecisionSerializer(many=True)
    missing_letters = line(
        allow_blank=True,
        help_text="Once it is ready, those that no font had. With any, the PDF is not PDF/A.",
    )


class ReportCheckSerializer(Body):
    warnings = serializers.ListField(child=serializers.CharField())


def _default_key(study: Study, given: dict[str, Any]) -> UUID:
    """A key by which asking again gives the same report, for as long as that one stands.

    An edit, an owner's limit or decision, an upgrade and a newer report each change it.
    """
    decision_count = Decision.objects.filter(report__study=study).count()
    campaigns = sorted(given["campaigns"])
    proposed = list(proposed_limits(study, campaigns).values_list("code", flat=True))
    state = (study.revision, decision_count, proposed, code_fingerprint())
    key = uuid5(NAMESPACE_OID, repr((state, campaigns, given["paper"], given["full"])))
    numbered = list(study.reports.exclude(version=None))
    # From the oldest, since each key that is used up leads to the next.
    for report in reversed(numbered):
        is_followed = any(other.pk > report.pk and other.overlaps(report) for other in numbered)
        if report.key == key and is_followed:
            key = uuid5(key, "again")
    return key


class Reports(Entries):
    queryset = Report.objects.select_related("study").prefetch_related("decisions")
    serializer_class = ReportSerializer
    roles = {
        **opened(READERS, "list", "retrieve", "create", "check", "pdf", "zip", "table"),
        **opened([Role.OWNER], "decision"),
    }

    def described(self, rows: Iterable[Any]) -> Iterable[Any]:
        issued = list(actions.issued(self.study))
        for row in rows:
            newer = actions.superseded_by(row, issued)
            row.superseded_by = newer.pk if newer else None
            yield row

    def _finished(self) -> Report:
        report = self.get_object()
        if not report.ready:
            raise Conflict("This report is not ready. Wait for its job.")
        return report

    def _refuse_if_withheld(self, report: Report, part: str) -> None:
        if part in withheld_parts(report, self.held):
            raise NotFound(REFUSAL)

    @extend_schema(request=NewReportSerializer, responses={201: ReportSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        study = self.study
        given = self.given(NewReportSerializer)
        if given["issue"] and Role.FACILITATOR not in self.held:
            raise Http404
        given.setdefault("campaigns", list(study.campaigns.values_list("code", flat=True)))
        if given["campaigns"] and not study.campaigns.exists():
            raise serializers.ValidationError(
                {"campaigns": ["This study has no campaigns. Leave this out."]}
            )
        given.setdefault("key", _default_key(study, given))
        values = cleaned(ReportForm(study, given))
        # If the study has no campaigns, the form has no such field.
        values.setdefault("campaigns", ())
        report = actions.request_report(study, self.user, issue=given["issue"], **values)
        return self.shown(report, 201)

    @extend_schema(responses=ReportCheckSerializer)
    @action(["get"], detail=False)
    def check(self, request: Request, **_: Any) -> Response:
        """What to know before issuing: any letters that would not print, and the remedy."""
        warning = letters_warning(self.study, self.user)
        return Response({"warnings": [warning] if warning else []})

    @extend_schema(responses=PDF_FILE)
    @action(["get"], detail=True)
    def pdf(self, request: Request, **_: Any) -> HttpResponse:
        report = self._finished()
        return download(bytes(report.pdf or b""), report.file_name, "pdf")

    @extend_schema(responses=ZIP_FILE)
    @action(["get"], detail=True)
    def zip(self, request: Request, **_: Any) -> HttpResponse:
        """The study folder that it was made from."""
        report = self._finished()
        self._refuse_if_withheld(report, FOLDER)
        return download(bytes(report.snapshot), report.file_name, "zip")

    @describes_table
    @action(["get"], detail=True, url_path=r"results/(?P<table>[a-z_]+)")
    def table(self, request: Request, table: str, **_: Any) -> Response:
        report = self._finished()
        self._refuse_if_withheld(report, table)
        return rows_of(self, Results.from_json(report.results or {}), table)

    @extend_schema(request=DecisionSerializer)
    @action(["post"], detail=True)
    def decision(self, request: Request, **_: Any) -> Response:
        """An owner accepts or rejects an issued report, once."""
        report = self.get_object()
        given = self.given(DecisionSerializer)
        choice = "accept" if given["accepted"] else "reject"
        form = DecisionForm(given | {"accepted": choice})
        actions.decide(report, self.user, **cleaned(form))
        return self.shown(report)
