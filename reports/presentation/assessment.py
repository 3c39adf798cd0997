from dataclasses import dataclass
from functools import cached_property

from elicitation.describing import counted_by_form
from elicitation.inputs import CONSENSUS, Fault
from elicitation.panel import in_force
from reports.analysis.model import MITIGATED, STAGES, UNMITIGATED, UPDATED
from reports.analysis.results import Results
from reports.snapshot import Snapshot
from riskweb.charts.description import colour_of
from riskweb.wording import counted, distance, is_blank
from survival.fixes import with_logged_trials
from survival.inputs import Mitigation


@dataclass(frozen=True, eq=False)
class Assessment:
    """Results together with the snapshot that they came from, so that names and figures always belong together."""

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
        """Of the environments."""
        return {environment.id: environment.name for environment in self.snapshot.environments}

    @cached_property
    def faults(self) -> dict[str, Fault]:
        return {fault.id: fault for fault in self.snapshot.faults}

    @cached_property
    def experts(self) -> dict[str, str]:
        named = {
            person.id: f"{person.name} ({person.id})" if person.name else person.id
            for person in self.snapshot.people
        }
        return named | {CONSENSUS: "Consensus"}

    @cached_property
    def groups(self) -> list[str]:
        return self.snapshot.group_names

    @cached_property
    def valued(self) -> list[str]:
        """The environments that have a pooled value for some fault."""
        found = {
            row["environment"]
            for row in self.results.rows("pools", group="all")
            if not is_blank(row["value"])
        }
        return [environment for environment in self.names if environment in found]

    @cached_property
    def stages(self) -> list[str]:
        """The stages that differ from the one before."""
        fixes = [row for row in self.results.rows("mitigations") if not is_blank(row["prior_mean"])]
        differs = {
            UNMITIGATED: True,
            MITIGATED: any(row["prior_mean"] > 0 for row in fixes),
            UPDATED: any(abs(row["posterior_mean"] - row["prior_mean"]) > 1e-12 for row in fixes),
        }
        return [stage for stage in STAGES if differs[stage]]

    @cached_property
    def evidence(self) -> str:
        """A sentence that says how much the results rest on."""
        if self.known_evidence is not None:
            return self.known_evidence
        snapshot, answers = self.snapshot, in_force(self.snapshot.answers)
        if not snapshot.faults:
            return ""
        missions = f" and {counted(len(snapshot.missions), 'mission')}" if snapshot.missions else ""
        own = [answer for answer in answers if answer.expert != CONSENSUS]
        parts = [
            f"{counted_by_form(own)} from {counted(len({each.expert for each in own}), 'expert')}"
        ] * bool(own)
        if agreed := len(answers) - len(own):
            parts.append(counted(agreed, "consensus judgment"))
        judged = ", and ".join(parts)
        return f"The study holds {counted(len(snapshot.faults), 'fault')}{missions}, with {judged or 'no answers yet'}."

    @property
    def vehicle(self) -> str:
        return self.snapshot.vehicle or "the vehicle"

    def style(self, environment: str) -> int:
        return list(self.names).index(environment)

    def colour(self, environment: str) -> str:
        return colour_of(self.style(environment))

    def length(self, value: float, figures: int = 6) -> str:
        return distance(value, self.snapshot.unit, figures)
