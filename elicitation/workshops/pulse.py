"""How screens learn that the room has changed.

A hundred phones ask about once a second, so the question skips the session and the roles, which
cost more than all the rest. Its address is signed, and is given only to screens that have passed
those checks. It tells nothing but counters.
"""

from collections.abc import Callable
from contextlib import suppress

from django.contrib.auth.decorators import login_not_required
from django.core import signing
from django.db import DatabaseError, connection
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse

from elicitation.models import AgendaItem, Workshop
from elicitation.workshops.minutes import REVEAL

ROUTE = "pulse/"
# By hand, because the ORM takes ten times as long to write it as the database does to answer.
_QUERY = (
    f"SELECT w.stage, w.activity, i.step FROM {Workshop._meta.db_table} w "
    f"LEFT JOIN {AgendaItem._meta.db_table} i ON i.id = w.current_id WHERE w.id = %s"
)


def _signer() -> signing.Signer:
    return signing.Signer(salt=__name__, sep=".")


def mark(stage: int, activity: int, step: int | None, for_phone: bool) -> str:
    """Differs whenever a screen must change. `step` is None if there is no current item."""
    # Before the reveal, others' saves change nothing on a phone.
    if for_phone and (step is None or step < REVEAL):
        return f"{stage}-0"
    return f"{stage}-{activity}"


def pulse_url(workshop: Workshop, for_phone: bool) -> str:
    signed = _signer().sign(f"{workshop.pk}-{int(for_phone)}")
    return reverse("pulse", args=[signed])


@login_not_required
def pulse(request: HttpRequest, signed: str) -> HttpResponse:
    try:
        workshop_pk, phone_flag = _signer().unsign(signed).split("-")
    except signing.BadSignature:
        raise Http404 from None
    with connection.cursor() as cursor:
        cursor.execute(_QUERY, [int(workshop_pk)])
        counters = cursor.fetchone()
    if counters is None:
        raise Http404
    stage, activity, step = counters
    current = mark(stage=stage, activity=activity, step=step, for_phone=phone_flag == "1")
    return HttpResponse(current, content_type="text/plain", headers={"Cache-Control": "no-store"})


class PulseFirst:
    """Middleware that answers a pulse before the others run, which take most of its time.

    If that fails, the request goes the long way round, and gets the usual error page.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.method == "GET" and request.path_info.startswith(f"/{ROUTE}"):
            # Refuses a host that is not allowed.
            request.get_host()
            with suppress(Http404, DatabaseError):
                return pulse(request, signed=request.path_info.removeprefix(f"/{ROUTE}"))
        return self.get_response(request)
