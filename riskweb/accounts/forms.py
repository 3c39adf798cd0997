"""The forms for signing in, and for making and changing an account."""

from typing import Any

from django import forms
from django.contrib.auth.forms import (
    AuthenticationForm,
    PasswordChangeForm,
    SetPasswordForm,
    UserCreationForm,
)

from riskweb.forms import Form, LineField
from riskweb.models import User

_RULE = "At least 10 characters, and not a common one."
_EMAIL = "Optional. Only for resetting a forgotten password."


class SignInForm(Form, AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": (
            "That username and password do not match. Check both, and their capital letters."
        )
    }


class AccountForm(Form, UserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ["name", "username", "email"]
        labels = {"name": "Your name"}
        help_texts = {
            "name": "As it should stand on reports and decisions.",
            "username": "For signing in. An email address will do.",
            "email": _EMAIL,
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["username"].widget.attrs["autofocus"]
        self.fields["password1"].help_text = _RULE
        self.fields["password2"].label = "Password again"
        self.fields["password2"].help_text = ""


class ResetForm(Form, SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = _RULE
        self.fields["new_password2"].label = "New password again"
        self.fields["new_password2"].help_text = ""


class NewPasswordForm(ResetForm, PasswordChangeForm):
    pass


class ForgottenForm(Form):
    account = LineField(max_length=254, label="Your username or email address")


class DetailsForm(Form):
    name = LineField(label="Your name", help_text="As it should stand on reports and decisions.")
    email = forms.EmailField(
        required=False, max_length=254, label="Email address", help_text=_EMAIL
    )
    old_password = forms.CharField(
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
        label="Your password",
    )

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data, initial={"name": user.name, "email": user.email})
        self.user = user

    def clean_old_password(self) -> None:
        # Whoever can change the address can reset the password.
        if not self.user.check_password(self.cleaned_data["old_password"]):
            raise forms.ValidationError("That is not your password. Type it again.")


class TokenForm(Form):
    name = LineField(label="Name of a new token", help_text="Say which program it is for.")
