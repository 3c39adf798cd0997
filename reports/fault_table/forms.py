"""The forms that stand in the table's rows."""

from typing import Any

from django.forms import model_to_dict
from django.http import QueryDict

from elicitation.fault_log.forms import FaultForm
from elicitation.models import Fault
from riskweb.forms import DayField, ProbabilityField, TextField
from riskweb.merging import MergingForm
from riskweb.models import Study
from survival.inputs import Mitigation


class FaultRowForm(MergingForm, FaultForm):
    def __init__(self, study: Study, fault: Fault, data: QueryDict | None) -> None:
        initial = model_to_dict(fault)
        super().__init__(study, data, fault=fault, initial=initial, prefix=f"fault-{fault.pk}")
        # An import may have left it blank, which should not hold up another change.
        self.fields["description"].required = bool(fault.description)
        self.fields["description"].widget.attrs["rows"] = 3
        self.fields["at"].label = f"How far in, {study.unit}"
        for field in self.fields.values():
            field.help_text = ""


class FixRowForm(MergingForm):
    """The part of a fix that is typed most. Its own page has the rest, which this leaves alone."""

    action = TextField(rows=2, label="What was done")
    probability = ProbabilityField(required=False, label="Chance that it works")
    since = DayField(required=False, label="Fitted on")

    def __init__(self, fault_pk: int, stored: Mitigation | None, data: QueryDict | None) -> None:
        self.stored = stored or Mitigation(fault="")
        initial = {
            "action": self.stored.action,
            "probability": self.stored.probability,
            "since": self.stored.since,
        }
        super().__init__(data, initial=initial, prefix=f"fix-{fault_pk}")
        self.fields["probability"].widget.attrs["placeholder"] = "e.g. 80%"

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.stored.asked and self.edits.get("action") == "":
            self.add_error("action", "Say what was done, or the panel has nothing to judge.")
        return self.cleaned_data

    @property
    def is_touched(self) -> bool:
        return self.is_bound and bool(self.errors or self.edits)
