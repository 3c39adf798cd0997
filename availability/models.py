from django.db import models

from elicitation.models.fault_log import Coded
from riskweb import limits


class Tree(Coded):
    """Gates and events are only ever read and saved whole, each as a list of its fields."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="trees")
    label = models.TextField(blank=True)
    gates = models.JSONField()
    events = models.JSONField()


class AskedEvent(Coded):
    """An event that is, or once was, in the questionnaire.

    The row stays, so that its page keeps its address.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="asked_events")
    asked = models.BooleanField(default=True)


class Chain(models.Model):
    """Only ever read and saved whole, since a row or a path means nothing without the rest."""

    study = models.OneToOneField("riskweb.Study", models.CASCADE, related_name="+")
    transitions = models.JSONField()
    start = models.CharField(max_length=limits.ID_LENGTH, blank=True)
    success = models.CharField(max_length=limits.ID_LENGTH, blank=True)
    paths = models.JSONField()

    def __str__(self) -> str:
        return f"Chain from {self.start}"
