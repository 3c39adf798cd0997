"""Workshops, with their agendas, attendance, notes, proposals and votes."""

from django.db import models

from elicitation import inputs
from elicitation.models.answers import Quantity
from elicitation.models.experts import Expert
from elicitation.models.fault_log import Coded
from riskweb import limits


class WorkshopManager(models.Manager["Workshop"]):
    """Leaves the printed record, a whole PDF, unread until it is asked for."""

    def get_queryset(self) -> models.QuerySet["Workshop"]:
        return super().get_queryset().defer("record")


class Workshop(Coded):
    """All that the screens show is here, so a reload or a restart finds the room where it was.

    `stage` rises when the screens must be laid out anew, and `activity` whenever anything on them
    changes.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="workshops")
    title = models.CharField(max_length=limits.NAME_LENGTH)
    current = models.ForeignKey("AgendaItem", models.SET_NULL, null=True, related_name="+")
    paused = models.BooleanField(default=False)
    names = models.BooleanField(default=False)
    cumulative = models.BooleanField(default=False)
    log_axis = models.BooleanField(default=False)
    stage = models.PositiveIntegerField(default=0)
    activity = models.PositiveIntegerField(default=0)
    record = models.BinaryField(null=True)
    record_revision = models.PositiveIntegerField(null=True)
    record_job = models.ForeignKey("riskweb.Job", models.SET_NULL, null=True, related_name="+")
    # Those that no font had when the record was printed.
    record_missing_letters = models.TextField(blank=True, default="")

    objects = WorkshopManager()

    def __str__(self) -> str:
        return self.title

    @property
    def has_begun(self) -> bool:
        return self.items.filter(step__gt=1).exists()


class AgendaManager(models.Manager["AgendaItem"]):
    def with_details(self) -> models.QuerySet["AgendaItem"]:
        """With all that `AgendaItem.value` reads."""
        items = self.select_related("quantity__environment", "deferred_to", "proposal__deferred_to")
        return items.prefetch_related("notes", "votes__expert")


class AgendaItem(models.Model):
    """See inputs.AgendaItem."""

    # Those that the row and the value hold alike.
    PLAIN_FIELDS = ("evidence", "lower", "upper", "step", "revealed", "outcome")

    workshop = models.ForeignKey(Workshop, models.CASCADE, related_name="items")
    position = models.IntegerField()
    quantity = models.ForeignKey(Quantity, models.RESTRICT, related_name="agenda_items")
    evidence = models.TextField(blank=True)
    lower = models.FloatField(null=True)
    upper = models.FloatField(null=True)
    step = models.PositiveSmallIntegerField(default=1)
    rounds = models.JSONField(default=list)
    revealed = models.PositiveSmallIntegerField(default=0)
    outcome = models.CharField(max_length=10, blank=True)
    deferred_to = models.ForeignKey(Expert, models.RESTRICT, null=True, related_name="+")
    show_earlier = models.BooleanField(default=False)

    objects = AgendaManager()

    class Meta:
        ordering = ["position", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["workshop", "quantity"], name="once_on_an_agenda")
        ]

    def __str__(self) -> str:
        return str(self.quantity)

    @property
    def about(self) -> inputs.Quantity:
        """Its quantity, as a value."""
        environment = self.quantity.environment
        return inputs.Quantity(
            kind=self.quantity.kind,
            item=self.quantity.item,
            environment=environment.code if environment else "",
        )

    @property
    def awaits_reveal(self) -> bool:
        return self.revealed < len(self.rounds)

    @property
    def value(self) -> inputs.AgendaItem:
        """The item as a value, with only the votes that stand."""
        notes = [note.text for note in self.notes.all()]
        plain_fields = {name: getattr(self, name) for name in self.PLAIN_FIELDS}
        return inputs.AgendaItem(
            quantity=self.about,
            rounds=tuple(self.rounds),
            deferred_to=self.deferred_to.code if self.deferred_to else "",
            notes=tuple(notes),
            votes=self._standing_votes(on_proposal=False),
            proposal=self._proposal_value(),
            **plain_fields,
        )

    def _standing_votes(self, on_proposal: bool) -> tuple[inputs.Vote, ...]:
        votes = []
        for vote in self.votes.all():
            if vote.stands and vote.on_proposal == on_proposal:
                votes.append(
                    inputs.Vote(expert=vote.expert.code, agrees=vote.agrees, reason=vote.reason)
                )
        return tuple(votes)

    def _proposal_value(self) -> inputs.Proposal | None:
        if not hasattr(self, "proposal"):
            return None
        row = self.proposal
        points = {name: getattr(row, name) for name in inputs.Quartiles._fields}
        return inputs.Proposal(
            quartiles=inputs.Quartiles(**points),
            reason=row.reason,
            deferred_to=row.deferred_to.code if row.deferred_to else "",
            votes=self._standing_votes(on_proposal=True),
        )


class Proposal(models.Model):
    """See inputs.Proposal. It is kept apart from the answers, so that no result can count it."""

    item = models.OneToOneField(AgendaItem, models.CASCADE, related_name="proposal")
    lower = models.FloatField()
    q1 = models.FloatField()
    median = models.FloatField()
    q3 = models.FloatField()
    upper = models.FloatField()
    reason = models.TextField(blank=True)
    deferred_to = models.ForeignKey(Expert, models.RESTRICT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Proposal {self.pk}"


class Attendance(models.Model):
    workshop = models.ForeignKey(Workshop, models.CASCADE, related_name="attendance")
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="+")
    date = models.DateField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["workshop", "expert", "date"], name="present_once_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"{self.expert} on {self.date}"


class Note(models.Model):
    """Notes are added one by one, so that two facilitators cannot overwrite each other's."""

    item = models.ForeignKey(AgendaItem, models.CASCADE, related_name="notes")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Vote(models.Model):
    """On the item's proposal or on its consensus. Adoption moves it from the one to the other.

    It no longer `stands` once the expert votes again or its figures are replaced.
    """

    item = models.ForeignKey(AgendaItem, models.CASCADE, related_name="votes")
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="+")
    agrees = models.BooleanField()
    reason = models.TextField(blank=True)
    stands = models.BooleanField(default=True)
    on_proposal = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        verb = "agrees" if self.agrees else "dissents"
        return f"{self.expert} {verb}"
