"""The pages that need no sign-in: signing in and out, a forgotten password, and secret links."""

import logging
from typing import Any
from unicodedata import normalize

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from riskweb.accounts import links
from riskweb.accounts.forms import AccountForm, ForgottenForm, ResetForm, SignInForm
from riskweb.accounts.guessing import EMAILS, Guesses, too_many
from riskweb.accounts.sharing import SharedLink
from riskweb.forms import Form
from riskweb.models import Attempt, Link, User
from riskweb.pages import form_page, posted
from riskweb.problems import InputError

log = logging.getLogger(__name__)


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    extra_context = {"has_accounts": lambda: User.objects.filter(is_guest=False).exists()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # As the form will read it, so that other spellings of one name share its limit.
        username = normalize("NFKC", request.POST.get("username", "")[:300].strip())
        guesses = Guesses.at("password", request, username)
        if guesses.exhausted():
            return too_many(request)
        # Counted before the slow check and taken back after it,
        # or many guesses at once would all get through.
        attempt_ids = guesses.count()
        if guesses.exhausted(spare=1):
            response = too_many(request)
        else:
            response = super().post(request, *args, **kwargs)
        # Only a wrong guess shows the form again.
        if response.status_code != 200:
            Attempt.objects.filter(pk__in=attempt_ids).delete()
        return response


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not there is such an account."""
    can_email = bool(settings.EMAIL_HOST)
    form = ForgottenForm(posted(request) if can_email else None)

    def send() -> HttpResponse:
        given = form.cleaned_data["account"]
        guesses = Guesses.at("reset", request, account=given, by_account=EMAILS)
        if guesses.exhausted():
            return too_many(request)
        guesses.count()
        accounts = User.objects.filter(
            Q(username=given) | Q(email__iexact=given), is_guest=False, is_active=True
        )
        for user in accounts.exclude(email=""):
            _email_reset_link(request, user)
        return render(request, "accounts/forgotten.html", {"sent": True})

    return form_page(request, form, send, "accounts/forgotten.html", can_email=can_email)


def _email_reset_link(request: HttpRequest, user: User) -> None:
    message = (
        f"This link sets a new password for the account {user.username}. "
        "If you did not ask for it, ignore it."
    )
    link = SharedLink.of(
        request,
        links.reset_token(user),
        label="",
        subject="A new password for Riskweb",
        message=message,
        email=user.email,
    )
    try:
        link.send()
    except InputError as error:
        log.error("%s", error)


@method_decorator(login_not_required, name="dispatch")
class SignOut(LogoutView):
    pass


@login_not_required
@never_cache
def follow_link(request: HttpRequest, token: str) -> HttpResponse:
    """A GET only shows a button, so that a mail scanner which opens the link uses nothing up."""
    guesses = Guesses.at("link", request)
    if guesses.exhausted():
        return too_many(request)
    link = links.find(token)
    if link is None:
        guesses.count()
        return render(request, "accounts/dead_link.html", status=404)
    if link.user is None:
        return _join(request, link)
    if link.purpose == Link.Purpose.RESET:
        return _reset(request, link, link.user)
    return _sign_in_guest(request, link, link.user)


def _join(request: HttpRequest, link: Link) -> HttpResponse:
    """Create an account, unless someone who is signed in to theirs is joining a study."""
    known = None
    if isinstance(request.user, User) and not request.user.is_guest and link.study:
        known = request.user
    form = Form(posted(request)) if known else AccountForm(posted(request))

    def accept() -> HttpResponse:
        user = known or form.save(commit=False)  # type: ignore[attr-defined]
        links.accept(link, user)
        auth.login(request, user)
        if link.study_id:
            return redirect("study", link.study_id)
        return redirect("home")

    return form_page(request, form, accept, "accounts/join.html", link=link, known=known)


def _reset(request: HttpRequest, link: Link, user: User) -> HttpResponse:
    form = ResetForm(user, posted(request))

    def accept() -> HttpResponse:
        links.accept(link, form.save(commit=False))
        auth.login(request, user)
        return redirect("home")

    return form_page(request, form, accept, "accounts/reset.html", link=link)


def _sign_in_guest(request: HttpRequest, link: Link, guest: User) -> HttpResponse:
    if request.method == "POST":
        auth.login(request, guest)
    if request.user == guest:
        return redirect("study", link.study_id)
    return render(request, "accounts/guest.html", {"link": link})
