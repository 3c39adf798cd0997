"""The ids that a table's rows may refer to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from elicitation.inputs import CONSENSUS, POOL, Elicitation, Environment, Fault
from elicitation.log_rules import no_fix_of_its_own
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded


@dataclass
class Known:
    """What a table's rows may refer to.

    Each method that takes a row puts the proper id in place of what a cell says, or refuses the
    row. Either way it returns the cell's value, which is blank if the cell is empty.
    """

    environments: Ids
    missions: Ids
    faults: Ids
    # The environments that take their figures from others.
    derived: frozenset[str] = frozenset()
    experts: Spellings = field(default_factory=lambda: Spellings([CONSENSUS]))
    events: Ids = field(default_factory=lambda: Ids("event", None))
    # The original of each fault that is a repeat.
    originals: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Elicitation) -> "Known":
        """What a study holds already. Any event is accepted."""
        derived = [environment.id for environment in study.environments if environment.sources]
        experts = [person.id for person in study.people]
        return cls(
            environments=environment_ids(study.environments),
            missions=Ids("mission", (mission.id for mission in study.missions)),
            faults=Ids("fault", (fault.id for fault in study.faults)),
            derived=frozenset(derived),
            experts=Spellings([CONSENSUS, *experts]),
            originals=originals_of(study.faults),
        )

    def judged_environment(self, row: Row) -> str:
        """The row's environment, which must be one that is put to the experts."""
        environment = self.environments.resolve(row, "environment")
        if environment in self.derived:
            row.refuse(
                "environment",
                "This environment takes its figures from others. Name one of those instead.",
            )
        return environment

    def fault_with_a_fix(self, row: Row, column: str) -> str:
        """The fault in this column, which must be able to have a fix, and so be no repeat."""
        fault = self.faults.resolve(row, column)
        if fault in self.originals:
            row.refuse(column, no_fix_of_its_own(repeat=fault, original=self.originals[fault]))
        return fault

    def expert(self, row: Row) -> str:
        """The row's expert, as their code was first spelt. They need not be known already."""
        if folded(row.text("expert")) == POOL:
            row.refuse(
                "expert",
                "This name is kept for the pool of all experts. Give the expert another code.",
            )
        return self.experts.resolve(row, "expert")


def originals_of(faults: Iterable[Fault]) -> dict[str, str]:
    """The original of each fault that is a repeat, by their ids."""
    return {fault.id: fault.repeats for fault in faults if fault.repeats}


def environment_ids(environments: Iterable[Environment]) -> Ids:
    """Finds an environment by its id or by its name."""
    names = {environment.id: environment.name for environment in environments}
    return Ids("environment", ids=names.keys(), names=names)
