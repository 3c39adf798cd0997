"""Questions whose true values are known, and the experts' answers to them."""

from django.db import models

from elicitation.models.experts import Expert
from elicitation.models.fault_log import Coded
from riskweb import limits


class CalibrationQuestion(Coded):
    """`true_value` must never reach an expert's page or a projector."""

    study = models.ForeignKey("riskweb.Study", models.CASCADE, related_name="calibration_questions")
    code = models.CharField(max_length=limits.NAME_LENGTH)
    text = models.TextField(blank=True)
    scale = models.CharField(max_length=10)
    true_value = models.FloatField()
    asked = models.BooleanField(default=False)


class CalibrationAnswer(models.Model):
    """Never changed: a later row for the same expert and question supersedes it."""

    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="+")
    question = models.ForeignKey(CalibrationQuestion, models.RESTRICT, related_name="answers")
    q05 = models.FloatField()
    q50 = models.FloatField()
    q95 = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.expert} on {self.question}"
