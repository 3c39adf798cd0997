from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from elicitation.inputs import CONSENSUS, POOL, Elicitation, Environment, Fault
from elicitation.log_rules import no_fix_of_its_own
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded


@dataclass
class Known:
    """What a table's rows may refer to."""

    environments: Ids
    missions: Ids
    faults: Ids
    derived: frozenset[str] = frozenset()
    experts: Spellings = field(default_factory=lambda: Spellings([CONSENSUS]))
    events: Ids = field(default_factory=lambda: Ids("event", None))
    # The original of each fault that is a repeat.
    originals: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Elicitation) -> "Known":
        return cls(
            environment_ids(study.environments),
            Ids("mission", (mission.id for mission in study.missions)),
            Ids("fault", (fault.id for fault in study.faults)),
            frozenset(environment.id for environment in study.environments if environment.sources),
            Spellings([CONSENSUS, *(person.id for person in study.people)]),
            originals=originals_of(study.faults),
        )

    def judged_environment(self, row: Row) -> str:
        environment = self.environments.resolve(row, "environment")
        if environment in self.derived:
            row.refuse(
                "environment",
                "This environment takes its figures from others. Name one of those instead.",
            )
        return environment

    def fault_with_a_fix(self, row: Row, column: str) -> str:
        fault = self.faults.resolve(row, column)
        if fault in self.originals:
            row.refuse(column, no_fix_of_its_own(fault, self.originals[fault]))
        return fault

    def expert(self, row: Row) -> str:
        if folded(row.text("expert")) == POOL:
            row.refuse(
                "expert",
                "This name is kept for the pool of all experts. Give the expert another code.",
            )
        return self.experts.resolve(row, "expert")


def originals_of(faults: Iterable[Fault]) -> dict[str, str]:
    return {fault.id: fault.repeats for fault in faults if fault.repeats}


def environment_ids(environments: Iterable[Environment]) -> Ids:
    names = {environment.id: environment.name for environment in environments}
    return Ids("environment", names, names)
