from django.db import models

from riskweb import limits


class Role(models.TextChoices):
    FACILITATOR = "facilitator"
    OWNER = "owner"
    EXPERT = "expert"


class Study(models.Model):
    """`revision` rises with every change to the inputs, which shows when results are stale."""

    title = models.CharField(max_length=limits.NAME_LENGTH)
    vehicle = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    unit = models.CharField(max_length=limits.ID_LENGTH, default="km")
    source = models.TextField(blank=True)
    purpose = models.TextField(blank=True)
    anonymous = models.BooleanField(default=False)
    options = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=0)
    archived = models.BooleanField(default=False)
    is_example = models.BooleanField(default=False)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def has_exposed_links(self) -> bool:
        """An expired one counts, since whoever used it may still be signed in."""
        return self.links.filter(exposed=True).exists()


class Membership(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey("riskweb.User", models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "user", "role"], name="one_membership_per_role"
            )
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"


class Change(models.Model):
    """One line of a study's history. Lines are only ever added, and name experts by code alone."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="changes")
    actor = models.ForeignKey("riskweb.User", models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    summary = models.TextField()
    details = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary
