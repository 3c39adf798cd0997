from typing import Any

from django.contrib.auth.forms import AuthenticationForm, UserCreationForm

from riskweb.forms import Form
from riskweb.models import User


class SignInForm(Form, AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match. Check both, and their capital letters."
    }


class AccountForm(Form, UserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ["name", "username"]
        labels = {"name": "Your name"}
        help_texts = {
            "name": "As it should stand on reports and decisions.",
            "username": "For signing in. An email address will do.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["username"].widget.attrs["autofocus"]
        self.fields["password1"].help_text = "At least 10 characters, and not a common one."
        self.fields["password2"].label, self.fields["password2"].help_text = "Password again", ""
