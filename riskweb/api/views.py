"""The views that every resource of the API is built on."""

from collections.abc import Collection, Iterable
from typing import Any, NoReturn

from django.db.models import Model, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import api_view
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from rest_framework.viewsets import GenericViewSet

from riskweb import wording
from riskweb.api.errors import Conflict
from riskweb.models import Role, Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.access import ARCHIVED, READERS, study_for

FACILITATORS = (Role.FACILITATOR,)
# Short enough for any database's integers.
NUMBER = r"[0-9]{1,18}"


class View(GenericViewSet[Any]):
    user: User

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        assert isinstance(request.user, User)
        self.user = request.user

    def filters(self, *allowed: str) -> dict[str, str]:
        """The query, less the page.

        A filter that is not `allowed` is refused, or the whole list would pass for a part.
        """
        asked = {}
        for name, value in self.request.query_params.items():
            if name not in ("page", "page_size"):
                asked[name] = str(value)
        unknown_names = asked.keys() - set(allowed)
        if unknown_names:
            remedy = f"Use {wording.listed(allowed, 'or')}." if allowed else "Leave it out."
            message = f"This list has no such filter. {remedy}"
            raise InputError([Problem(message, column=min(unknown_names))])
        return asked

    def finalize_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().finalize_response(*args, **kwargs)
        add_never_cache_headers(response)
        return response

    def given(
        self, shape: type[BaseSerializer[Any]] | None = None, **options: Any
    ) -> dict[str, Any]:
        """The request's body, checked against `shape` or else the view's own serializer."""
        serializer_class = shape or self.get_serializer_class()
        body = serializer_class(data=self.request.data, **options)
        body.is_valid(raise_exception=True)
        return body.validated_data

    def shown(self, entry: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(entry).data, status)

    def listed(self, entries: Any) -> Response:
        """One page of a list that takes no filters."""
        self.filters()
        page = self.paginate_queryset(entries)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class StudyView(View):
    """Each action is closed until `roles` opens it.

    In an archived study, only the actions in `even_archived` may write.
    """

    roles: dict[str, Collection[str]] = {}
    even_archived: Collection[str] = ()
    lookup_value_regex = NUMBER
    study: Study
    held: set[str]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        study_id = int(kwargs["study_id"])
        self.study, self.held = study_for(self.user, study_id, self._allowed_roles())
        exempt = self.action is None or self.action in self.even_archived
        writes = request.method not in SAFE_METHODS and not exempt
        if self.study.archived and (writes or self.held.isdisjoint(READERS)):
            raise Conflict(ARCHIVED)

    def _allowed_roles(self) -> set[str]:
        route_actions = self.action_map.values()
        if self.action in route_actions:
            return set(self.roles.get(self.action, ()))
        # With no action the answer is 405, which only those who may use the route get to hear.
        allowed: set[str] = set()
        for action in route_actions:
            allowed.update(self.roles.get(action, ()))
        return allowed


def opened(roles: Collection[str], *actions: str) -> dict[str, Collection[str]]:
    """For `StudyView.roles`: these actions, opened to these roles."""
    return dict.fromkeys(actions, roles)


class Entries(StudyView):
    """Things that a study holds. `queryset` names their model."""

    def get_queryset(self) -> QuerySet[Any]:
        found = super().get_queryset()
        # There is no study while the schema is drawn up.
        if not hasattr(self, "study"):
            return found.none()
        return found.filter(study=self.study)

    def get_object(self) -> Any:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def described(self, rows: Iterable[Any]) -> Iterable[Any]:
        """The rows as the serializer needs them."""
        return rows

    def shown(self, entry: Model, status: int = 200) -> Response:
        (fresh,) = self.described(self.get_queryset().filter(pk=entry.pk))
        return super().shown(fresh, status)

    def list(self, request: Request, **_: Any) -> Response:
        self.filters()
        rows = self.paginate_queryset(self.get_queryset()) or []
        page = self.described(rows)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    def retrieve(self, request: Request, **_: Any) -> Response:
        return self.shown(self.get_object())


class EditableEntries(Entries):
    roles = opened(FACILITATORS, "list", "retrieve", "create", "update", "destroy")

    def save(self, entry: Any, given: dict[str, Any]) -> Model:
        """`entry` is None for a new one."""
        raise NotImplementedError

    def create(self, request: Request, **_: Any) -> Response:
        entry = self.save(None, self.given())
        return self.shown(entry, status=201)

    def update(self, request: Request, **_: Any) -> Response:
        entry = self.save(self.get_object(), self.given())
        return self.shown(entry)


@extend_schema(exclude=True)
@api_view(["GET", "POST", "PUT", "PATCH", "DELETE"])
def unknown(request: Request) -> NoReturn:
    raise Http404
