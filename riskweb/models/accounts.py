from django.contrib.auth.models import AbstractUser
from django.db import models

from riskweb import limits


class User(AbstractUser):
    """A guest has no password: they are one study's expert, and arrive by a personal link."""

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

    digest = models.CharField(max_length=64, unique=True)
    purpose = models.CharField(max_length=20, choices=Purpose)
    study = models.ForeignKey("riskweb.Study", models.CASCADE, null=True, related_name="links")
    role = models.CharField(max_length=20, blank=True)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="links")
    issuer = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return self.get_purpose_display()
