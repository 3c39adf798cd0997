"""A person's own account: its details, its password and its tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from riskweb.accounts import links, tokens
from riskweb.accounts.forms import DetailsForm, NewPasswordForm, TokenForm
from riskweb.accounts.guessing import Guesses, too_many
from riskweb.models import User
from riskweb.pages import form_page, posted
from riskweb.studies.access import UserRequest, for_accounts


def _refuse_guessing(
    request: UserRequest, form: DetailsForm | NewPasswordForm
) -> HttpResponse | None:
    """These forms check a password too, so they share the limit on signing in."""
    guesses = Guesses.at("password", request, request.user.username)
    if form.is_bound and guesses.exhausted():
        return too_many(request)
    if form.has_error("old_password"):
        guesses.count()
    return None


@for_accounts
def details(request: UserRequest) -> HttpResponse:
    form = DetailsForm(request.user, posted(request))

    def save() -> HttpResponse:
        User.objects.filter(pk=request.user.pk).update(
            name=form.cleaned_data["name"], email=form.cleaned_data["email"]
        )
        links.end_resets(request.user)
        messages.success(request, "Your details are saved.")
        return redirect("account")

    refused = _refuse_guessing(request, form)
    return refused or form_page(request, form, save, "account/details.html")


@for_accounts
def password(request: UserRequest) -> HttpResponse:
    form = NewPasswordForm(request.user, posted(request))

    def save() -> HttpResponse:
        user = form.save()
        update_session_auth_hash(request, user)
        links.end_resets(request.user)
        messages.success(
            request, "Your password is changed, and your other browsers are signed out."
        )
        return redirect("account")

    refused = _refuse_guessing(request, form)
    return refused or form_page(request, form, save, "account/password.html")


@for_accounts
def api_tokens(request: UserRequest) -> HttpResponse:
    form = TokenForm(posted(request))
    # Read only as the page is drawn, so it has the new token too.
    own_tokens = request.user.tokens.all()

    def make() -> HttpResponse:
        secret = tokens.issue(request.user, form.cleaned_data["name"])
        context = {"form": TokenForm(), "tokens": own_tokens, "secret": secret}
        return render(request, "account/tokens.html", context)

    return form_page(request, form, make, "account/tokens.html", tokens=own_tokens)


@for_accounts
@require_POST
def revoke_token(request: UserRequest, pk: int) -> HttpResponse:
    get_object_or_404(request.user.tokens, pk=pk).delete()
    messages.success(request, "The token no longer works.")
    return redirect("tokens")
