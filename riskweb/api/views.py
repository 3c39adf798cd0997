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
        """The query, less the page. One that is not `allowed` is refused, or the whole list would pass for a part."""
        asked = {
            name: str(value)
            for name, value in self.request.query_params.items()
            if name not in ("page", "page_size")
        }
        if unknown := sorted(asked.keys() - set(allowed)):
            remedy = f"Use {wording.listed(allowed, 'or')}." if allowed else "Leave it out."
            raise InputError(
                [Problem(f"This list has no such filter. {remedy}", column=unknown[0])]
            )
        return asked

    def finalize_response(self, *args: Any, **kwargs: Any) -> Response:
        add_never_cache_headers(response := super().finalize_response(*args, **kwargs))
        return response

    def given(
        self, shape: type[BaseSerializer[Any]] | None = None, **options: Any
    ) -> dict[str, Any]:
        body = (shape or self.get_serializer_class())(data=self.request.data, **options)
        body.is_valid(raise_exception=True)
        return body.validated_data

    def shown(self, entry: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(entry).data, status)

    def listed(self, entries: Any) -> Response:
        self.filters()
        return self.get_paginated_response(
            self.get_serializer(self.paginate_queryset(entries), many=True).data
        )


class StudyView(View):
    """Each action is closed until `roles` opens it. In an archived study, only those `even_archived` may write."""

    roles: dict[str, Collection[str]] = {}
    even_archived: Collection[str] = ()
    lookup_value_regex = NUMBER
    study: Study
    held: set[str]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # With no action the answer is 405, which only those who may use the route at all get to hear.
        actions = (
            [self.action] if self.action in self.action_map.values() else self.action_map.values()
        )
        allowed = {role for action in actions for role in self.roles.get(action, ())}
        self.study, self.held = study_for(self.user, int(kwargs["study_id"]), allowed)
        writes = request.method not in SAFE_METHODS and self.action not in (
            None,
            *self.even_archived,
        )
        if self.study.archived and (writes or self.held.isdisjoint(READERS)):
            raise Conflict(ARCHIVED)


def opened(roles: Collection[str], *actions: str) -> dict[str, Collection[str]]:
    return dict.fromkeys(actions, roles)


class Entries(StudyView):
    """Things that a study holds. `queryset` names their model."""

    def get_queryset(self) -> QuerySet[Any]:
        found = super().get_queryset()
        return found.filter(study=self.study) if hasattr(self, "study") else found.none()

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
        page = self.described(self.paginate_queryset(self.get_queryset()) or [])
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    def retrieve(self, request: Request, **_: Any) -> Response:
        return self.shown(self.get_object())


class EditableEntries(Entries):
    roles = opened(FACILITATORS, "list", "retrieve", "create", "update", "destroy")

    def save(self, entry: Any, given: dict[str, Any]) -> Model:
        """`entry` is None for a new one."""
        raise NotImplementedError

    def create(self, request: Request, **_: Any) -> Response:
        return self.shown(self.save(None, self.given()), 201)

    def update(self, request: Request, **_: Any) -> Response:
        return self.shown(self.save(self.get_object(), self.given()))


@extend_schema(exclude=True)
@api_view(["GET", "POST", "PUT", "PATCH", "DELETE"])
def unknown(request: Request) -> NoReturn:
    raise Http404
