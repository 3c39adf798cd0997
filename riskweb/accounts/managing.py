"""What an administrator does with other people's accounts. It opens no study to them."""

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

_CHANGES = {
    "close": (
        {"is_active": False},
        "can no longer sign in, and their tokens and links are revoked",
    ),
    "reopen": ({"is_active": True}, "can sign in again"),
    "promote": ({"is_superuser": True}, "is now an administrator"),
    "demote": ({"is_superuser": False}, "is no longer an administrator"),
}


@transaction.atomic
def change_account(user: User, **values: bool) -> None:
    # Locked first, or two administrators could each remove the other.
    list(User.objects.select_for_update().filter(is_superuser=True))
    User.objects.filter(pk=user.pk).update(**values)
    if not User.objects.filter(is_superuser=True, is_active=True).exists():
        raise InputError("Riskweb needs an administrator. Make someone else one first.")
    if values.get("is_active") is False:
        for rows in (user.tokens, user.links, Link.objects.filter(issuer=user)):
            rows.all().delete()
    if values.get("is_superuser") is False:
        Link.objects.filter(issuer=user, study=None).delete()


@for_administrators
def accounts(request: UserRequest) -> HttpResponse:
    if request.method == "POST":
        token = links.issue(Link.Purpose.NEW_ACCOUNT, issuer=request.user)
        link = SharedLink.of(request, token, "For one new account", "Your Riskweb account")
        return render(
            request,
            "account/link.html",
            {"link": link, "does": "creates an account", "lasts": "14 days"},
        )
    return render(
        request,
        "account/people.html",
        {"people": User.objects.filter(is_guest=False).order_by("name", "pk")},
    )


@for_administrators
@require_POST
def manage(request: UserRequest, pk: int) -> HttpResponse:
    user, what = get_object_or_404(User, pk=pk, is_guest=False), request.POST.get("do", "")
    if what == "reset" and user.is_active:
        token = links.reset_token(user, issuer=request.user)
        link = SharedLink.of(
            request, token, f"For {user}", "A new password for Riskweb", email=user.email
        )
        return render(
            request,
            "account/link.html",
            {"link": link, "does": "sets their password", "lasts": "2 hours"},
        )
    if what not in _CHANGES:
        raise Http404
    with attempt(request, f"{user} {_CHANGES[what][1]}."):
        change_account(user, **_CHANGES[what][0])
    return redirect("home" if user == request.user else "accounts")
