"""One study's inputs as an immutable value. The study folder is its file form."""

from dataclasses import dataclass, field, replace
from typing import Self

from availability.inputs import Chain, Tree
from bbn.inputs import Network, Scenario
from elicitation import privacy
from elicitation.inputs import ALL, Elicitation, Omission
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
_WITHHELD = b"Riskweb has not read this file, so only a facilitator's export holds it.\n"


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
            chosen = getattr(self, option)
            if chosen not in choices:
                raise ValueError(f"{option} must be one of {', '.join(choices)}, not {chosen!r}.")


@dataclass(frozen=True)
class KeptFile:
    """A file in the folder `unread`, which is carried along with the study but never analysed."""

    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Snapshot(Elicitation):
    """Everything that the analysis reads. For a changed copy, use `dataclasses.replace`.

    Building one checks nothing: only the folder's reader does. `notices` says what that reader
    ignored or assumed. It is no part of the study, so equality ignores it.
    """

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
    omissions: tuple[Omission, ...] = ()

    def network_of(self, scenario: Scenario) -> Network:
        return next(network for network in self.networks if network.name == scenario.network)

    def without_archived(self) -> Self:
        """Without the archived faults, their fixes and all that was said about them."""
        counted = super().without_archived()
        if counted is self:
            return self
        fault_ids = {fault.id for fault in counted.faults}
        mitigations = tuple(fix for fix in self.mitigations if fix.fault in fault_ids)
        options = self.options
        # A group that has lost all its answers would take the figures of all experts anyway.
        if options.group not in counted.group_names:
            options = replace(options, group=ALL)
        return replace(counted, options=options, mitigations=mitigations)

    def seen_by(self, viewer: privacy.Viewer) -> Self:
        """Without what the viewer may not see of the experts."""
        seen = privacy.seen_by(viewer, self, self.anonymous)
        if viewer == privacy.FACILITATOR:
            return seen
        # Nothing is known of what an unread file holds. Its name stays, for the warning.
        withheld = tuple(replace(file, content=_WITHHELD) for file in self.kept)
        return replace(seen, kept=withheld)

    def without_identities(self) -> "Snapshot":
        """As results and reports may show it, which is as an owner may see it."""
        return self.seen_by(privacy.OWNER)
