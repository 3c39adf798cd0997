from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reports import analysis
from reports.analysis.results import COLUMNS
from reports.api.jobs import JobSerializer
from reports.results.current import current
from riskweb.api.bodies import Body
from riskweb.api.errors import Conflict
from riskweb.api.views import StudyView, opened
from riskweb.studies.access import READERS


class ResultsSerializer(Body):
    stale = serializers.BooleanField(help_text="The study has changed since they were worked out.")
    job = JobSerializer(
        allow_null=True, help_text="The job that is replacing them, or that failed to."
    )
    tables = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()), help_text="Their columns."
    )


class RowsSerializer(Body):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = serializers.ListField(
        child=serializers.DictField(), help_text="A blank is null, and `warnings` says why."
    )


_FILTERS = ("campaign", "environment", "group", "stage", "fault", "expert", "scenario", "tree")
describes_table = extend_schema(
    responses=RowsSerializer,
    parameters=[
        OpenApiParameter("table", str, "path", enum=list(COLUMNS)),
        *(
            OpenApiParameter(name, str, description="Only if the table has this column.")
            for name in _FILTERS
        ),
        OpenApiParameter("page", int),
        OpenApiParameter("page_size", int),
    ],
)


def rows_of(view: StudyView, results: analysis.Results, table: str) -> Response:
    if table not in COLUMNS:
        raise Http404
    where = view.filters(*(name for name in _FILTERS if name in COLUMNS[table]))
    page: Any = view.paginate_queryset(results.rows(table, **where))  # type: ignore[arg-type]
    return view.get_paginated_response(
        [{name: None if v != v else v for name, v in row.items()} for row in page]
    )


class Results(StudyView):
    serializer_class = ResultsSerializer
    roles = opened(READERS, "state", "table")

    @extend_schema(operation_id="results_state")
    def state(self, request: Request, **_: Any) -> Response:
        found = current(self.study)
        return self.shown({"stale": found.stale, "job": found.job, "tables": COLUMNS})

    @describes_table
    def table(self, request: Request, table: str, **_: Any) -> Response:
        """Stale figures are never given."""
        found = current(self.study)
        if found.stale or not found.assessment:
            raise Conflict(
                "The results are out of date. Wait until results/ says that they are no longer stale."
            )
        return rows_of(self, found.assessment.results, table)
