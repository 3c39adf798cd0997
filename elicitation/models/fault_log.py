"""Environments, missions and faults, and the files that wait to be imported."""

from django.db import models

from elicitation.inputs import RECOVERED
from riskweb import limits


class Coded(models.Model):
    """Something that users know by an id of their own, which is unique in its study.

    Such rows keep the order that they came in.
    """

    code = models.CharField(max_length=limits.ID_LENGTH)

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["study", "code"], name="unique_%(class)s_code")
        ]

    def __str__(self) -> str:
        return self.code


class Environment(Coded):
    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="environments")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    brief = models.TextField(blank=True)
    # Codes, which never change, in the user's order.
    combines = models.JSONField(default=list)
    revises = models.CharField(max_length=limits.ID_LENGTH, blank=True)

    def __str__(self) -> str:
        return self.name

    @property
    def judged(self) -> bool:
        """Whether it is put to the experts, rather than derived from others."""
        return not (self.combines or self.revises)


class Mission(Coded):
    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="missions")
    distance = models.FloatField()
    date = models.DateField(null=True)
    note = models.TextField(blank=True)
    outcome = models.CharField(max_length=20, default=RECOVERED)
    # Environments' codes, which never change.
    counts_in = models.JSONField(default=list)
    vehicle = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    estimated = models.BooleanField(default=False)


class Fault(Coded):
    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="faults")
    mission = models.ForeignKey(Mission, models.RESTRICT, null=True, related_name="faults")
    description = models.TextField(blank=True)
    subsystem = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    # The reason why it no longer counts.
    archived = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    repeats = models.ForeignKey("self", models.RESTRICT, null=True, related_name="repeated_by")
    at = models.FloatField(null=True)


class Upload(models.Model):
    """A file between its preview and its import. `holds` is log or answers.

    `choices` has what the user has said on the preview, by the names of its fields.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="uploads")
    user = models.ForeignKey("riskweb.User", models.CASCADE, related_name="+")
    holds = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created = models.DateTimeField(auto_now_add=True)
    choices = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.name


class Omission(models.Model):
    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="omissions")
    source = models.CharField(max_length=limits.NAME_LENGTH)
    message = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.source}: {self.message}"


class Import(models.Model):
    """A file that a facilitator imported, with all that is needed to undo that.

    Attributes:
        changes: for a log, its entries before and after. For answers, the rows added beside them.
        answers_after, answers_to: the keys of the study's last answer before it, and after it.
        omissions: the keys of those that it gave, which other imports may share.
        settled: what was said on its preview and holds for later uploads, about rows and columns.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="imports")
    holds = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    summary = models.CharField(max_length=255)
    created = models.DateTimeField(auto_now_add=True)
    undone = models.BooleanField(default=False)
    changes = models.JSONField(default=dict)
    answers_after = models.BigIntegerField(default=0)
    answers_to = models.BigIntegerField(default=0)
    omissions = models.JSONField(default=list)
    settled = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
