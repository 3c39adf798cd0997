"""The verdicts of a report that has no cross-check, worded as it was issued."""

import math
from dataclasses import dataclass

from elicitation.inputs import ALL
from reports.analysis.model import UNMITIGATED, UPDATED
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.presentation.basis import credited_fixes, mission_count, published_with, totals
from reports.presentation.earlier.remedies import remedies
from reports.presentation.remedies import Remedy
from reports.presentation.verdicts import (
    NO_FIGURE,
    NO_LIMIT,
    OVER,
    UNCLEAR,
    WITHIN,
    Verdict,
    verdicts_of,
)
from riskweb.wording import BLANK, SMALL, counted, is_blank, listed, odds

_LABELS = {
    WITHIN: "Within the limit",
    OVER: "Over the limit",
    NO_LIMIT: "No limit set",
    NO_FIGURE: "No figure",
}
# What follows the label in an answer.
_CONSEQUENCES = {
    WITHIN: ": it may go as planned",
    OVER: ": it should not go as planned",
    NO_LIMIT: ", so no verdict",
    NO_FIGURE: ": it cannot be cleared to go",
}


@dataclass(frozen=True)
class EarlierVerdict(Verdict):
    """A verdict that goes by the published figure alone."""

    @property
    def status(self) -> str:
        if is_blank(self.loss):
            return NO_FIGURE
        if self.limit is None:
            return NO_LIMIT
        if self.exceeds(self.loss):
            return OVER
        return WITHIN

    @property
    def label(self) -> str:
        return _LABELS[self.status]

    @property
    def tone(self) -> str:
        """Never green, since nothing has checked the figure."""
        if self.status == WITHIN:
            return UNCLEAR
        return self.status

    @property
    def badge(self) -> str:
        if self.reservation:
            return "Within, but not clearly"
        return self.label

    @property
    def answer(self) -> str:
        if self.reservation:
            return f"{self.label}, but not clearly"
        return self.label + _CONSEQUENCES[self.status]

    @property
    def _side_of_limit(self) -> str:
        return "over" if self.status == OVER else "within"

    @property
    def statement(self) -> str:
        chance = f"The chance of losing {self.assessment.vehicle} in this campaign"
        if self.status == NO_FIGURE:
            sentence = f"{chance} cannot be worked out"
            if self.limit is not None:
                sentence += f", so it cannot be shown to meet the limit of {self.limit_text}"
            return f"{sentence}."

        sentence = f"{chance} is {self.loss_text}"
        if 1e-10 < self.loss < SMALL:
            sentence += f" (about {odds(self.loss)})"
        if self.status == NO_LIMIT:
            return f"{sentence}. Nobody has said what loss is acceptable."
        return f"{sentence}, which is {self._side_of_limit} the limit of {self.limit_text}."

    @property
    def reservation(self) -> str:
        if self.status != WITHIN:
            return ""
        others = {
            "the top of its range": self.figures["high"],
            "the cautious figure": self.figures["loss_cautious"],
            "the figure by all experts": self.by_everyone,
        }
        doubts = [doubt for doubt, loss in others.items() if self.exceeds(loss)]
        if not doubts:
            return ""
        verb = "is" if len(doubts) == 1 else "are"
        return f"It is not a clear case: {listed(doubts)} {verb} over the limit."

    @property
    def next_step(self) -> str:
        if self.reservation:
            return "Go only if you could live with that being true, or ask for a safer plan."
        return ""

    @property
    def certainty(self) -> str:
        if is_blank(self.figures["high"]):
            return ""
        if self._range_misses_loss:
            return (
                f"Repeating the calculation gave {self.range_text}, which misses the figure itself."
            )
        sentence = (
            "The evidence is limited, so the true chance could differ: "
            f"9 times in 10 it would be {self.range_text}."
        )
        chance_over = self.figures["chance_over_limit"]
        if is_blank(chance_over):
            return sentence
        sentence += f" The chance that it is really over the limit is {self.over_text}."
        most_draws_are_over = chance_over > 0.5
        figure_is_over = self.status == OVER
        if most_draws_are_over != figure_is_over:
            sentence += " So it is a close case, and the verdict goes by the main figure."
        return sentence

    @property
    def spread(self) -> str:
        if self.status == NO_FIGURE or not self.conventions:
            return ""
        sentences = [
            "Other defensible conventions for the calculation, taken one at a time, "
            f"give {self.spread_text}."
        ]
        if self.everyone_text not in ("", BLANK):
            sentences.append(f"Using all experts' answers gives {self.everyone_text}.")
        losses = self._losses_by_convention
        sides = {self.exceeds(loss) for loss in losses}
        if len(sides) > 1:
            sentences.append("Whether the limit is met depends on the convention.")
        elif self.limit is not None:
            which = "convention"
            if len(losses) < len(self.conventions):
                which = "convention that gives a figure"
            sentences.append(f"Every {which} is {self._side_of_limit} the limit.")
        return " ".join(sentences)

    @property
    def conditions(self) -> str:
        """The plan, and all that its figure counts on."""
        if is_blank(self.loss):
            return ""
        assessment = self.assessment
        missions = counted(mission_count(self.campaign), "mission")
        total = assessment.length(totals(self).total)
        lines = [f"The plan is {missions}, {total} in all."]

        unwatched = self._without("that", stage=UPDATED, monitoring=0)
        if unwatched:
            lines.append(self._watch_counted_on)
            lines.append(unwatched)

        unfixed = self._without("fixes", stage=UNMITIGATED, monitoring=self.campaign.monitoring)
        if unfixed:
            lines.append(f"It counts on {credited_fixes(assessment)} being in place.")
            lines.append(unfixed)

        group = assessment.snapshot.options.group
        if group != ALL:
            lines.append(
                f"The facilitator chose to use the answers of {group_label(group, inline=True)}."
            )
        return " ".join(lines)

    @property
    def _watch_counted_on(self) -> str:
        assessment = self.assessment
        watched = assessment.length(self.campaign.monitoring)
        where = "before every leg"
        if assessment.snapshot.options.monitoring == "within":
            at_risk = assessment.length(totals(self).at_risk)
            where = f"at the start of every leg, which leaves {at_risk} at risk"
        return (
            "The figure counts on the vehicle being watched, ready to be recalled, "
            f"for {watched} {where}."
        )

    def _without(self, what: str, stage: str, monitoring: float) -> str:
        """Blank where the figure would be the same."""
        loss = published_with(self, stage, monitoring)
        if math.isclose(loss, self.loss, rel_tol=1e-9):
            return ""
        if is_blank(loss):
            return f"Without {what} there is no figure."
        return f"Without {what} it is {self.shown(loss)}."

    @property
    def remedies(self) -> list[Remedy]:
        if self.status != OVER:
            return []
        return [remedy for remedy in remedies(self) if remedy.sentence]


def verdicts_as_issued(assessment: Assessment) -> list[Verdict]:
    """A stored report's verdicts: in the earlier words if it has no cross-check."""
    verdicts = verdicts_of(assessment)
    if assessment.cross_checked:
        return verdicts
    return [EarlierVerdict(assessment, verdict.campaign, verdict.figures) for verdict in verdicts]
