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


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    extra_context = {"has_accounts": lambda: User.objects.filter(is_guest=False).exists()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # As the form will read it, so that other spellings of one name share its limit.
        guesses = Guesses.at(
            "password", request, normalize("NFKC", request.POST.get("username", "")[:300].strip())
        )
        if guesses.exhausted():
            return too_many(request)
        # Counted before the slow check and taken back after it, or many guesses at once would all get through.
        counted = Attempt.objects.filter(pk__in=guesses.count())
        response = (
            too_many(request)
            if guesses.exhausted(spare=1)
            else super().post(request, *args, **kwargs)
        )
        if response.status_code != 200:
            counted.delete()
        return response


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not there is such an account."""
    form = ForgottenForm(posted(request) if settings.EMAIL_HOST else None)

    def send() -> HttpResponse:
        given = form.cleaned_data["account"]
        if (guesses := Guesses.at("reset", request, given, EMAILS)).exhausted():
            return too_many(request)
        guesses.count()
        accounts = User.objects.filter(
            Q(username=given) | Q(email__iexact=given), is_guest=False, is_active=True
        )
        for user in accounts.exclude(email=""):
            text = f"This link sets a new password for the account {user.username}. If you did not ask for it, ignore it."
            try:
                SharedLink.of(
                    request,
                    links.reset_token(user),
                    "",
                    "A new password for Riskweb",
                    text,
                    user.email,
                ).send()
            except InputError as error:
                logging.getLogger(__name__).error("%s", error)
        return render(request, "accounts/forgotten.html", {"sent": True})

    return form_page(
        request, form, send, "accounts/forgotten.html", can_email=bool(settings.EMAIL_HOST)
    )


@method_decorator(login_not_required, name="dispatch")
class SignOut(LogoutView):
    pass


@login_not_required
@never_cache
def follow_link(request: HttpRequest, token: str) -> HttpResponse:
    """A GET only shows a button, so that a mail scanner which opens the link uses nothing up."""
    if (guesses := Guesses.at("link", request)).exhausted():
        return too_many(request)
    link = links.find(token)
    if link is None:
        guesses.count()
        return render(request, "accounts/dead_link.html", status=404)
    if link.user:
        return (_reset if link.purpose == Link.Purpose.RESET else _sign_in_guest)(
            request, link, link.user
        )
    known = (
        request.user
        if isinstance(request.user, User) and not request.user.is_guest and link.study
        else None
    )
    form = Form(posted(request)) if known else AccountForm(posted(request))

    def accept() -> HttpResponse:
        user = known or form.save(commit=False)  # type: ignore[attr-defined]
        links.accept(link, user)
        auth.login(request, user)
        return redirect("study", link.study_id) if link.study_id else redirect("home")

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
