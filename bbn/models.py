from django.db import models

from elicitation.models.fault_log import Coded
from riskweb import limits


class Network(Coded):
    """A study's own network, in Riskweb's TOML. It is only ever read and saved whole."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="networks")
    definition = models.TextField()


class Scenario(Coded):
    """One that revises has an Environment of the same code, which says what it revises."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="scenarios")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    # The code of one of the study's networks, or else of a built-in one.
    network = models.CharField(max_length=limits.ID_LENGTH)
    # Lists of pairs, since PostgreSQL does not keep the order of an object's keys.
    inputs = models.JSONField(default=list)
    observed = models.JSONField(default=list)
    target = models.CharField(max_length=limits.ID_LENGTH, blank=True)
    # The fingerprint of the premise that was confirmed. It counts only while it fits the study.
    confirmed_premise = models.CharField(max_length=64, blank=True, default="")

    def __str__(self) -> str:
        return self.name
