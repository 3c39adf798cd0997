from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from riskweb.api.views import Entries, opened
from riskweb.jobs import queue
from riskweb.jobs.registry import PRIVATE_KINDS
from riskweb.models import Job
from riskweb.studies.access import READERS


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = ["id", "kind", "state", "attempts", "progress", "step", "error", "created"]
        read_only_fields = fields


class Jobs(Entries):
    queryset = Job.objects.exclude(kind__in=PRIVATE_KINDS)
    serializer_class = JobSerializer
    roles = opened(READERS, "list", "retrieve", "retry")

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def retry(self, request: Request, **_: Any) -> Response:
        """Queue a failed job again."""
        job = self.get_object()
        queue.retry(job)
        return self.shown(job)
