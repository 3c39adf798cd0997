"""The fixes that are put to the panel."""

from collections.abc import Iterator
from typing import Any

from elicitation.inputs import MITIGATION
from elicitation.questionnaire.subjects import Subject
from riskweb.models import Study


def fixes_to_judge(study: Study, **filters: Any) -> Iterator[Subject]:
    """A subject for each fix that the panel is asked about.

    Trials are not shown: they update the panel's figure afterwards, and would be counted twice.
    """
    faults = study.faults.filter(mitigation__asked=True, archived="", **filters)
    for row in faults.values("pk", "code", "description", "mitigation__action"):
        yield Subject(
            kind=MITIGATION,
            pk=row["pk"],
            item=row["code"],
            title=f"Fix of fault {row['code']}",
            description=row["description"],
            facts=(("The fix", row["mitigation__action"]),),
            event="the fix works",
            fault_pk=row["pk"],
        )
