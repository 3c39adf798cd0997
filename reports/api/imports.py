from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.importing.undoing import undo_import
from elicitation.models import Import
from riskweb.api.errors import Conflict
from riskweb.api.views import FACILITATORS, Entries, opened
from riskweb.problems import InputError


class ImportedFileSerializer(serializers.ModelSerializer[Import]):
    class Meta:
        model = Import
        fields = ["id", "holds", "name", "summary", "created", "undone"]
        read_only_fields = fields


class Imports(Entries):
    queryset = Import.objects.defer("changes", "settled")
    serializer_class = ImportedFileSerializer
    roles = opened(FACILITATORS, "list", "retrieve", "undo")

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def undo(self, request: Request, **_: Any) -> Response:
        """Take back all that it added or changed, unless somebody has answered on it."""
        imported = self.get_object()
        try:
            undo_import(self.study, self.user, imported)
        except InputError as error:
            raise Conflict(str(error)) from None
        return self.shown(imported)
