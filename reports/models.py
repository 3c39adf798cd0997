from collections.abc import Iterable

from django.db import models

from reports.standings import STANDINGS, Standing, worst_tone
from riskweb import limits
from riskweb.models import Study
from survival.models import Campaign


class KeptFile(models.Model):
    """A file that is carried along with its study, but is not analysed."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="kept_files")
    name = models.TextField()
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Analysis(models.Model):
    """A study's latest results, and as much of their snapshot as pages need.

    They are stale once the study's revision is higher than theirs.
    """

    study = models.OneToOneField("riskweb.Study", models.CASCADE, related_name="+")
    revision = models.PositiveIntegerField()
    # Of the code that made them, so that an upgrade works them out again.
    code_fingerprint = models.CharField(max_length=64)
    snapshot = models.BinaryField()
    results = models.JSONField()
    finished = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Analysis at revision {self.revision}"


def proposed_limits(study: Study, codes: Iterable[str]) -> models.QuerySet[Campaign]:
    """Those of these campaigns that have a limit which no owner has set."""
    unconfirmed = study.campaigns.filter(code__in=list(codes), limit_set_by=None)
    return unconfirmed.exclude(acceptable_loss=None)


class ReportManager(models.Manager["Report"]):
    """Leaves the large columns unread until they are asked for."""

    def get_queryset(self) -> models.QuerySet["Report"]:
        return super().get_queryset().defer("snapshot", "results", "pdf")


class Report(models.Model):
    """Frozen when it is asked for, and filled in once by its job. A draft has no version."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="reports")
    version = models.PositiveIntegerField(null=True)
    # From the form that asked for it, so that a double click issues one report.
    key = models.UUIDField(null=True)
    # Each campaign's name, by its id.
    campaigns = models.JSONField(default=dict)
    paper = models.CharField(max_length=10)
    # With the long tables. Stored reports that do not say have them.
    full = models.BooleanField(default=True)
    revision = models.PositiveIntegerField()
    snapshot = models.BinaryField()
    sha256 = models.CharField(max_length=64)
    author = models.ForeignKey("riskweb.User", models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey("riskweb.Job", models.SET_NULL, null=True, related_name="+")
    results = models.JSONField(null=True)
    # Each campaign's standing, by its id. Empty in a report that has no cross-check.
    standings = models.JSONField(default=dict)
    moved = models.JSONField(default=list)
    pdf = models.BinaryField(null=True)
    pdf_sha256 = models.CharField(max_length=64, blank=True)
    # What is printed besides the study, as it stood when the report was asked for.
    # A stored report may lack these.
    frozen_title = models.TextField(blank=True, default="")
    frozen_author = models.TextField(blank=True, default="")
    # The ids of the campaigns whose limit no owner had set.
    proposed = models.JSONField(default=list)
    # The issued report that this one says what has moved since.
    previous = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    code_fingerprint = models.CharField(max_length=64, blank=True, default="")
    # Those that no font had when it was printed.
    missing_letters = models.TextField(blank=True, default="")

    objects = ReportManager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["study", "version"], name="unique_report_version")
        ]

    def __str__(self) -> str:
        return f"Report {self.version}" if self.version else "Draft report"

    @property
    def ready(self) -> bool:
        return bool(self.pdf_sha256)

    @property
    def author_name(self) -> str:
        return self.frozen_author or str(self.author or "Riskweb itself (an example)")

    @property
    def file_name(self) -> str:
        title = self.frozen_title or self.study.title
        return f"{title[:90]} {self}"

    @property
    def outdated(self) -> bool:
        return self.revision < self.study.revision

    def with_proposed_limits(self) -> models.QuerySet[Campaign]:
        """Its campaigns whose limit no owner has set yet. `proposed` is how they stood."""
        return proposed_limits(self.study, self.campaigns)

    def overlaps(self, other: "Report") -> bool:
        """Whether both speak of one campaign, or the older of the two of none."""
        older = min(self, other, key=lambda report: report.pk)
        if not older.campaigns:
            return True
        return any(code in other.campaigns for code in self.campaigns)


class Decision(models.Model):
    """Never changed. It copies the name, hashes and standings, so as to stand alone."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="decisions")
    owner = models.ForeignKey("riskweb.User", models.PROTECT, related_name="+")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    accepted = models.BooleanField()
    comment = models.TextField()
    sha256 = models.CharField(max_length=64)
    pdf_sha256 = models.CharField(max_length=64)
    standings = models.JSONField(default=dict)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["report", "owner"], name="one_decision_per_owner")
        ]

    def __str__(self) -> str:
        verb = "Accepted" if self.accepted else "Rejected"
        return f"{verb} by {self.name}"

    @property
    def tone(self) -> str:
        """An acceptance takes the colour of the worst standing that was accepted."""
        if not self.accepted:
            return "over"
        return worst_tone(self.standings.values())

    @property
    def made_against(self) -> list[tuple[str, Standing]]:
        """Each campaign's name and standing."""
        return [
            (self.report.campaigns[code], STANDINGS[standing])
            for code, standing in self.standings.items()
        ]
