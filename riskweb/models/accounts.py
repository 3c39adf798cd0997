from django.contrib.auth.models import AbstractUser
from django.db import models

from riskweb import limits


class User(AbstractUser):
    """A guest has no password: they are one study's expert, and arrive by a personal link.

    `is_superuser` marks an administrator, who manages accounts.
    """

    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=limits.NAME_LENGTH)
    is_guest = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name or self.username


class Link(models.Model):
    """A secret address. Only its hash is kept, so it can be shown once and never again."""

    class Purpose(models.TextChoices):
        FIRST_ACCOUNT = "first_account"
        JOIN = "join"
        SIGN_IN = "sign_in"
        NEW_ACCOUNT = "new_account"
        RESET = "reset"

    digest = models.CharField(max_length=64, unique=True)
    purpose = models.CharField(max_length=20, choices=Purpose)
    study = models.ForeignKey("riskweb.Study", models.CASCADE, null=True, related_name="links")
    role = models.CharField(max_length=20, blank=True)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="links")
    issuer = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()
    # An expert's link that a facilitator who has since left may hold.
    exposed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.get_purpose_display()


class Token(models.Model):
    """Lets a program act as its user. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    used = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="unique_token_name")]

    def __str__(self) -> str:
        return self.name


class Attempt(models.Model):
    """A failed guess at a password or a token."""

    key = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Attempt at {self.at}"


class Receipt(models.Model):
    """The last form that a user sent, and where it led."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)
    at = models.DateTimeField()
    finished = models.BooleanField(default=False)
    location = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Receipt at {self.at}"
