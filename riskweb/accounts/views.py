from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from riskweb.accounts import links
from riskweb.accounts.forms import AccountForm, SignInForm
from riskweb.forms import Form
from riskweb.models import Link, User
from riskweb.pages import form_page, posted


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    extra_context = {"has_accounts": lambda: User.objects.filter(is_guest=False).exists()}


@method_decorator(login_not_required, name="dispatch")
class SignOut(LogoutView):
    pass


@login_not_required
@never_cache
def follow_link(request: HttpRequest, token: str) -> HttpResponse:
    """A GET only shows a button, so that a mail scanner which opens the link uses nothing up."""
    link = links.find(token)
    if link is None:
        return render(request, "accounts/dead_link.html", status=404)
    if link.user:
        return _sign_in_guest(request, link, link.user)
    known = request.user if isinstance(request.user, User) and not request.user.is_guest else None
    form = Form(posted(request)) if known else AccountForm(posted(request))

    def accept() -> HttpResponse:
        user = known or form.save(commit=False)  # type: ignore[attr-defined]
        links.accept(link, user)
        auth.login(request, user)
        return redirect("study", link.study_id) if link.study_id else redirect("home")

    return form_page(request, form, accept, "accounts/join.html", link=link, known=known)


def _sign_in_guest(request: HttpRequest, link: Link, guest: User) -> HttpResponse:
    if request.method == "POST":
        auth.login(request, guest)
    if request.user == guest:
        return redirect("study", link.study_id)
    return render(request, "accounts/guest.html", {"link": link})
