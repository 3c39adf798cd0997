"""The panel, and its groups."""

from django.db import models

from elicitation import inputs
from elicitation.models.fault_log import Coded, Environment, Fault
from riskweb import limits


class FormOfAnswer(models.TextChoices):
    DIRECT = inputs.DIRECT, "Direct"
    FORCED_CHOICE = inputs.FORCED_CHOICE, "Forced choice"
    QUARTILES = inputs.QUARTILES, "Quartiles"


class Expert(Coded):
    """A seat on the panel.

    The row whose code is `consensus` holds the panel's agreed answers, and is nobody.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="experts")
    user = models.OneToOneField("riskweb.User", models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    email = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    form = models.CharField(max_length=20, choices=FormOfAnswer, default=FormOfAnswer.DIRECT)
    consented = models.DateField(null=True)
    named = models.BooleanField(default=False)
    experience = models.TextField(blank=True)
    interests = models.TextField(blank=True)
    sent = models.PositiveIntegerField(null=True)
    # None chosen means all, including those added later.
    faults = models.ManyToManyField(Fault, related_name="assignees")
    environments = models.ManyToManyField(Environment, related_name="assignees")

    def __str__(self) -> str:
        return self.name or self.code


class GroupMember(models.Model):
    environment = models.ForeignKey(Environment, models.RESTRICT, related_name="group_members")
    group = models.CharField(max_length=limits.ID_LENGTH)
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["environment", "group", "expert"], name="unique_group_member"
            )
        ]

    def __str__(self) -> str:
        return f"{self.expert} in {self.group}"
