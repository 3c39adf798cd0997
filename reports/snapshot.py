"""One study's inputs as an immutable value. The study folder is its file form."""

from dataclasses import dataclass, field, replace
from typing import Self

from availability.inputs import Chain, Tree
from bbn.inputs import Network, Scenario
from elicitation.inputs import ALL, Elicitation
from riskweb.problems import Problem
from survival.inputs import Campaign, Mitigation

DETAILS = ("title", "vehicle", "unit", "source", "purpose", "anonymous")
# The first choice is the default.
CHOICES = {
    "pool": ("linear", "log"),
    "weights": ("confidence", "equal", "performance"),
    "statistic": ("mean", "q95"),
    "count": ("faults", "missions"),
    "monitoring": ("within", "before"),
    "estimator": ("weibull", "kaplan_meier"),
}


@dataclass(frozen=True)
class Options:
    """The conventions of the analysis. The defaults are the papers' choices."""

    pool: str = "linear"
    weights: str = "confidence"
    statistic: str = "mean"
    count: str = "faults"
    monitoring: str = "within"
    estimator: str = "weibull"
    group: str = ALL
    draws: int = 4000
    seed: int = 0

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if getattr(self, option) not in choices:
                raise ValueError(
                    f"{option} must be one of {', '.join(choices)}, not {getattr(self, option)!r}."
                )


@dataclass(frozen=True)
class KeptFile:
    """A file in the folder `unread`, which is carried along with the study but never analysed."""

    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Snapshot(Elicitation):
    """`notices` says what the reader ignored or assumed. It is no part of the study, so equality ignores it."""

    title: str
    vehicle: str = ""
    unit: str = "km"
    source: str = ""
    purpose: str = ""
    anonymous: bool = False
    options: Options = field(default_factory=Options)
    mitigations: tuple[Mitigation, ...] = ()
    campaigns: tuple[Campaign, ...] = ()
    networks: tuple[Network, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    trees: tuple[Tree, ...] = ()
    chain: Chain = field(default_factory=Chain)
    kept: tuple[KeptFile, ...] = ()
    notices: tuple[Problem, ...] = field(default=(), compare=False)

    def network_of(self, scenario: Scenario) -> Network:
        return next(network for network in self.networks if network.name == scenario.network)

    def without_archived(self) -> Self:
        if (counted := super().without_archived()) is self:
            return self
        faults = {fault.id for fault in counted.faults}
        # A group that has lost all its answers would take the figures of all experts anyway.
        options = (
            self.options
            if self.options.group in counted.group_names
            else replace(self.options, group=ALL)
        )
        return replace(
            counted,
            options=options,
            mitigations=tuple(m for m in self.mitigations if m.fault in faults),
        )

    def without_identities(self) -> "Snapshot":
        return self.unnamed(self.anonymous)
