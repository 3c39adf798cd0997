"""What every page and report is worded from."""

from dataclasses import dataclass
from functools import cached_property

from elicitation.describing import counted_by_form
from elicitation.inputs import ALL, CONSENSUS, Fault
from elicitation.panel import in_force
from reports.analysis.model import MITIGATED, UNMITIGATED, UPDATED
from reports.analysis.results import Results
from reports.snapshot import Snapshot
from riskweb.charts.description import colour_of
from riskweb.wording import counted, distance, is_blank
from survival.fixes import with_logged_trials
from survival.inputs import Mitigation


@dataclass(frozen=True, eq=False)
class Assessment:
    """Results with the snapshot that they came from, so that names and figures belong together."""

    snapshot: Snapshot
    results: Results
    # Given where the snapshot has been stripped of its answers.
    known_evidence: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "snapshot", self.snapshot.without_archived())

    @property
    def cross_checked(self) -> bool:
        """False for stored results that hold the published figure alone."""
        # Listed, because looking a table up would make a DataFrame of it.
        return "cross_checks" in list(self.results)

    @cached_property
    def mitigations(self) -> tuple[Mitigation, ...]:
        """With the trials and recurrences that the log adds to the typed ones."""
        return with_logged_trials(self.snapshot, self.snapshot.mitigations)

    @cached_property
    def names(self) -> dict[str, str]:
        """Each environment's name, by its id."""
        return {environment.id: environment.name for environment in self.snapshot.environments}

    @cached_property
    def faults(self) -> dict[str, Fault]:
        return {fault.id: fault for fault in self.snapshot.faults}

    @cached_property
    def experts(self) -> dict[str, str]:
        """What to call each expert, by their id."""
        labels = {}
        for person in self.snapshot.people:
            if person.name:
                labels[person.id] = f"{person.name} ({person.id})"
            else:
                labels[person.id] = person.id
        labels[CONSENSUS] = "Consensus"
        return labels

    @cached_property
    def groups(self) -> list[str]:
        return self.snapshot.group_names

    @cached_property
    def valued(self) -> list[str]:
        """The environments that have a pooled value for some fault."""
        pools = self.results.rows("pools", group=ALL)
        with_value = {row["environment"] for row in pools if not is_blank(row["value"])}
        return [environment for environment in self.names if environment in with_value]

    @cached_property
    def stages(self) -> list[str]:
        """The stages that differ from the one before."""
        fixes = [row for row in self.results.rows("mitigations") if not is_blank(row["prior_mean"])]
        stages = [UNMITIGATED]
        if any(fix["prior_mean"] > 0 for fix in fixes):
            stages.append(MITIGATED)
        if any(abs(fix["posterior_mean"] - fix["prior_mean"]) > 1e-12 for fix in fixes):
            stages.append(UPDATED)
        return stages

    @cached_property
    def evidence(self) -> str:
        """A sentence that says how much the results rest on."""
        if self.known_evidence is not None:
            return self.known_evidence
        if not self.snapshot.faults:
            return ""
        logged = counted(len(self.snapshot.faults), "fault")
        if self.snapshot.missions:
            logged += f" and {counted(len(self.snapshot.missions), 'mission')}"
        return f"The study holds {logged}, with {self._answers_in_words()}."

    def _answers_in_words(self) -> str:
        answers = in_force(self.snapshot.answers)
        if not answers:
            return "no answers yet"
        individual = [answer for answer in answers if answer.expert != CONSENSUS]
        consensus_count = len(answers) - len(individual)
        parts = []
        if individual:
            experts = {answer.expert for answer in individual}
            parts.append(f"{counted_by_form(individual)} from {counted(len(experts), 'expert')}")
        if consensus_count:
            parts.append(counted(consensus_count, "consensus judgment"))
        return ", and ".join(parts)

    @property
    def vehicle(self) -> str:
        return self.snapshot.vehicle or "the vehicle"

    def style(self, environment: str) -> int:
        """The environment's dash or symbol, which is the same on every chart."""
        return list(self.names).index(environment)

    def colour(self, environment: str) -> str:
        return colour_of(self.style(environment))

    def length(self, value: float, figures: int = 6) -> str:
        """A distance as text, in the study's unit."""
        return distance(value, self.snapshot.unit, figures)
