from django.db import models

from elicitation.models import Environment, Fault
from elicitation.models.fault_log import Coded
from riskweb import limits


class Mitigation(models.Model):
    fault = models.OneToOneField(Fault, models.RESTRICT, related_name="mitigation")
    action = models.TextField(blank=True)
    probability = models.FloatField(null=True)
    variance = models.FloatField(null=True)
    trials = models.PositiveIntegerField(default=0)
    recurrences = models.PositiveIntegerField(default=0)
    asked = models.BooleanField(default=False)
    since = models.DateField(null=True)

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "fixes"

    def __str__(self) -> str:
        return f"Fix of {self.fault}"


class Campaign(Coded):
    """A facilitator may propose the acceptable loss.

    Once an owner has set it, only an owner can change it.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="campaigns")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    acceptable_loss = models.FloatField(null=True)
    limit_set_by = models.ForeignKey("riskweb.User", models.PROTECT, null=True, related_name="+")
    monitoring = models.FloatField(default=0)
    clean_trials = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.name


class PlannedMission(models.Model):
    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="missions")
    count = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.count} missions of {self.campaign}"


class Leg(models.Model):
    mission = models.ForeignKey(PlannedMission, models.CASCADE, related_name="legs")
    environment = models.ForeignKey(Environment, models.RESTRICT, related_name="+")
    distance = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.distance} in {self.environment}"
