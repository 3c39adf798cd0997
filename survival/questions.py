"""The fixes that are put to the panel."""

from collections.abc import Iterator
from typing import Any

from elicitation.inputs import MITIGATION
from elicitation.questionnaire.subjects import Subject
from riskweb.models import Study


def fixes_to_judge(study: Study, **filters: Any) -> Iterator[Subject]:
    """Trials are not shown: they update the panel's figure afterwards, and would be counted twice."""
    faults = study.faults.filter(mitigation__asked=True, archived="", **filters)
    for pk, code, description, action in faults.values_list(
        "pk", "code", "description", "mitigation__action"
    ):
        facts = (("The fix", action),)
        yield Subject(
            MITIGATION, pk, code, f"Fix of fault {code}", description, facts, "the fix works", pk
        )
