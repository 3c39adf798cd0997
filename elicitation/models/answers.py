"""Rounds, the quantities that experts are asked about, and what is said about those."""

import uuid

from django.db import models

from elicitation.models.experts import Expert, FormOfAnswer
from elicitation.models.fault_log import Environment, Fault
from riskweb import limits


class Round(models.Model):
    """A turn of answering.

    Several may be open: queries get a round of their own while others are still on their first
    answers.
    """

    class Asks(models.TextChoices):
        ALL = "all", "Every question"
        QUERIES = "queries", "Queried answers only"
        WORKSHOP = "workshop", "A workshop's items"

    class Reveals(models.TextChoices):
        NOTHING = "nothing", "Nothing"
        POOL = "pool", "The pool"
        ANSWERS = "answers", "The others' answers, unnamed"

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    open = models.BooleanField(default=False)
    asks = models.CharField(max_length=10, choices=Asks, default=Asks.ALL)
    reveals = models.CharField(max_length=10, choices=Reveals, default=Reveals.NOTHING)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="unique_round_number")
        ]

    def __str__(self) -> str:
        return f"Round {self.number}"


class Quantity(models.Model):
    """Anything that experts are asked about.

    `item` is a fault's code, or for other kinds whatever their app uses.
    """

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="quantities")
    kind = models.CharField(max_length=20)
    item = models.CharField(max_length=limits.ID_LENGTH)
    environment = models.ForeignKey(Environment, models.RESTRICT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "kind", "item", "environment"], name="unique_quantity"
            ),
            # Two NULLs never count as equal.
            models.UniqueConstraint(
                fields=["study", "kind", "item"],
                condition=models.Q(environment=None),
                name="unique_placeless_quantity",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.item}"


class Answer(models.Model):
    """Deleted only by undoing its import. Changed only by erasing, which spares the figures.

    A later row for the same expert, quantity, round and form supersedes it.
    """

    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="answers")
    quantity = models.ForeignKey(Quantity, models.RESTRICT, related_name="answers")
    round = models.ForeignKey(Round, models.RESTRICT, related_name="answers")
    form = models.CharField(max_length=20, choices=FormOfAnswer)
    probability = models.FloatField(null=True)
    outcome = models.CharField(max_length=1, blank=True)
    lower = models.FloatField(null=True)
    q1 = models.FloatField(null=True)
    median = models.FloatField(null=True)
    q3 = models.FloatField(null=True)
    upper = models.FloatField(null=True)
    confidence = models.PositiveSmallIntegerField(null=True)
    reason = models.TextField(blank=True)
    mark = models.CharField(max_length=20, blank=True)
    # Chosen by the browser, so that an answer sent twice over a poor link is stored once.
    key = models.UUIDField(default=uuid.uuid4)
    entered_by = models.ForeignKey("riskweb.User", models.PROTECT, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["expert", "key"], name="unique_answer_key")]

    def __str__(self) -> str:
        return f"Answer {self.pk}"


class Query(models.Model):
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="queries")
    quantity = models.ForeignKey(Quantity, models.RESTRICT, related_name="queries")
    round = models.ForeignKey(Round, models.RESTRICT, related_name="+")
    form = models.CharField(max_length=20, choices=FormOfAnswer)
    message = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["expert", "quantity", "round"], name="one_query_a_round"
            )
        ]

    def __str__(self) -> str:
        return f"Query {self.pk}"


class Pass(models.Model):
    """The facilitator's word that an odd answer needs no query. It moves no result.

    It holds only while the answer has these `figures`.
    """

    expert = models.ForeignKey(Expert, models.CASCADE, related_name="passes")
    quantity = models.ForeignKey(Quantity, models.CASCADE, related_name="+")
    form = models.CharField(max_length=20, choices=FormOfAnswer)
    figures = models.CharField(max_length=200)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["expert", "quantity", "form"], name="one_pass")
        ]

    def __str__(self) -> str:
        return f"Pass {self.pk}"


class Clarification(models.Model):
    fault = models.ForeignKey(Fault, models.RESTRICT, related_name="clarifications")
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="clarifications")
    question = models.TextField()
    reply = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.question
