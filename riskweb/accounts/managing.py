"""What an administrator does with other people's accounts. It opens no study to them."""

from typing import NamedTuple

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from riskweb.accounts import links
from riskweb.accounts.sharing import SharedLink
from riskweb.models import Link, User
from riskweb.pages import attempt
from riskweb.problems import InputError
from riskweb.studies.access import UserRequest, for_administrators
from riskweb.studies.actions import expose_links


class _Change(NamedTuple):
    values: dict[str, bool]
    # Follows the person's name.
    outcome: str


_CHANGES = {
    "close": _Change(
        {"is_active": False}, "can no longer sign in, and their tokens and links are revoked"
    ),
    "reopen": _Change({"is_active": True}, "can sign in again"),
    "promote": _Change({"is_superuser": True}, "is now an administrator"),
    "demote": _Change({"is_superuser": False}, "is no longer an administrator"),
}


@transaction.atomic
def change_account(user: User, **values: bool) -> None:
    # Locked first, or two administrators could each remove the other.
    list(User.objects.select_for_update().filter(is_superuser=True))
    User.objects.filter(pk=user.pk).update(**values)
    if not User.objects.filter(is_superuser=True, is_active=True).exists():
        raise InputError("Riskweb needs an administrator. Make someone else one first.")
    if values.get("is_active") is False:
        user.tokens.all().delete()
        user.links.all().delete()
        Link.objects.filter(issuer=user).delete()
        expose_links(user)
    if values.get("is_superuser") is False:
        Link.objects.filter(issuer=user, study=None).delete()


@for_administrators
def accounts(request: UserRequest) -> HttpResponse:
    """The list of accounts. A POST makes a link that creates one."""
    if request.method == "POST":
        token = links.issue(Link.Purpose.NEW_ACCOUNT, issuer=request.user)
        link = SharedLink.of(
            request, token, label="For one new account", subject="Your Riskweb account"
        )
        context = {"link": link, "does": "creates an account", "lasts": "14 days"}
        return render(request, "account/link.html", context)
    people = User.objects.filter(is_guest=False).order_by("name", "pk")
    return render(request, "account/people.html", {"people": people})


@for_administrators
@require_POST
def manage(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk, is_guest=False)
    action = request.POST.get("do", "")
    if action == "reset" and user.is_active:
        return _show_reset_link(request, user)
    if action not in _CHANGES:
        raise Http404
    change = _CHANGES[action]
    with attempt(request, f"{user} {change.outcome}."):
        change_account(user, **change.values)
    return redirect("home" if user == request.user else "accounts")


def _show_reset_link(request: UserRequest, user: User) -> HttpResponse:
    token = links.reset_token(user, issuer=request.user)
    link = SharedLink.of(
        request, token, label=f"For {user}", subject="A new password for Riskweb", email=user.email
    )
    context = {"link": link, "does": "sets their password", "lasts": "2 hours"}
    return render(request, "account/link.html", context)
