import math
from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reports import analysis
from reports.analysis.results import COLUMNS, Record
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
_FILTER_PARAMETERS = [
    OpenApiParameter(name, str, description="Only if the table has this column.")
    for name in _FILTERS
]
describes_table = extend_schema(
    responses=RowsSerializer,
    parameters=[
        OpenApiParameter("table", str, "path", enum=list(COLUMNS)),
        *_FILTER_PARAMETERS,
        OpenApiParameter("page", int),
        OpenApiParameter("page_size", int),
    ],
)


def rows_of(view: StudyView, results: analysis.Results, table: str) -> Response:
    """One page of a result table, filtered as the request's query asks."""
    if table not in COLUMNS:
        raise Http404
    allowed_filters = [name for name in _FILTERS if name in COLUMNS[table]]
    rows = results.rows(table, **view.filters(*allowed_filters))
    page: Any = view.paginate_queryset(rows)  # type: ignore[arg-type]
    return view.get_paginated_response([_with_nulls(row) for row in page])


def _with_nulls(row: Record) -> Record:
    """A blank is NaN, which JSON does not have."""
    shown = dict(row)
    for column, value in row.items():
        if isinstance(value, float) and math.isnan(value):
            shown[column] = None
    return shown


class Results(StudyView):
    serializer_class = ResultsSerializer
    roles = opened(READERS, "state", "table")

    @extend_schema(operation_id="results_state")
    def state(self, request: Request, **_: Any) -> Response:
        latest = current(self.study)
        return self.shown({"stale": latest.stale, "job": latest.job, "tables": COLUMNS})

    @describes_table
    def table(self, request: Request, table: str, **_: Any) -> Response:
        """Stale figures are never given."""
        latest = current(self.study)
        if latest.stale or not latest.assessment:
            raise Conflict(
                "The results are out of date. "
                "Wait until results/ says that they are no longer stale."
            )
        return rows_of(self, latest.assessment.results, table)
