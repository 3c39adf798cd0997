"""The verdicts of a report that has no cross-check, worded as it was issued."""

import math
from dataclasses import dataclass

from elicitation.inputs import ALL
from reports.analysis.model import UNMITIGATED, UPDATED
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.presentation.basis import credited_fixes, published_with, totals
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


@dataclass(frozen=True)
class EarlierVerdict(Verdict):
    @property
    def status(self) -> str:
        if is_blank(self.loss):
            return NO_FIGURE
        if self.limit is None:
            return NO_LIMIT
        return OVER if self.exceeds(self.loss) else WITHIN

    @property
    def label(self) -> str:
        return _LABELS[self.status]

    @property
    def tone(self) -> str:
        """Never green, since nothing has checked the figure."""
        return UNCLEAR if self.status == WITHIN else self.status

    @property
    def badge(self) -> str:
        return "Within, but not clearly" if self.reservation else self.label

    @property
    def answer(self) -> str:
        follows = {
            OVER: ": it should not go as planned",
            WITHIN: ", but not clearly" if self.reservation else ": it may go as planned",
            NO_FIGURE: ": it cannot be cleared to go",
            NO_LIMIT: ", so no verdict",
        }
        return self.label + follows[self.status]

    @property
    def statement(self) -> str:
        vehicle = self.assessment.vehicle
        if self.status == NO_FIGURE:
            limit = (
                f", so it cannot be shown to meet the limit of {self.limit_text}"
                if self.limit is not None
                else ""
            )
            return f"The chance of losing {vehicle} in this campaign cannot be worked out{limit}."
        as_odds = f" (about {odds(self.loss)})" if 1e-10 < self.loss < SMALL else ""
        chance = f"The chance of losing {vehicle} in this campaign is {self.loss_text}{as_odds}"
        if self.status == NO_LIMIT:
            return f"{chance}. Nobody has said what loss is acceptable."
        return f"{chance}, which is {'over' if self.status == OVER else 'within'} the limit of {self.limit_text}."

    @property
    def reservation(self) -> str:
        others = {
            "the top of its range": self.figures["high"],
            "the cautious figure": self.figures["loss_cautious"],
            "the figure by all experts": self.by_everyone,
        }
        doubts = [doubt for doubt, loss in others.items() if self.exceeds(loss)]
        if self.status != WITHIN or not doubts:
            return ""
        return f"It is not a clear case: {listed(doubts)} {'is' if len(doubts) == 1 else 'are'} over the limit."

    @property
    def next_step(self) -> str:
        return (
            "Go only if you could live with that being true, or ask for a safer plan."
            if self.reservation
            else ""
        )

    @property
    def certainty(self) -> str:
        if is_blank(self.figures["high"]):
            return ""
        if self.figures["low"] > self.loss * (1 + 1e-9) or self.figures["high"] < self.loss * (
            1 - 1e-9
        ):
            return (
                f"Repeating the calculation gave {self.range_text}, which misses the figure itself."
            )
        sentence = f"The evidence is limited, so the true chance could differ: 9 times in 10 it would be {self.range_text}."
        if not is_blank(self.figures["chance_over_limit"]):
            sentence += f" The chance that it is really over the limit is {self.over_text}."
            if (self.figures["chance_over_limit"] > 0.5) != (self.status == OVER):
                sentence += " So it is a close case, and the verdict goes by the main figure."
        return sentence

    @property
    def spread(self) -> str:
        if self.status == NO_FIGURE or not self.conventions:
            return ""
        known = [row["loss"] for row in self.conventions if not is_blank(row["loss"])]
        sentences = [
            f"Other defensible conventions for the calculation, taken one at a time, give {self.spread_text}."
        ]
        if self.everyone_text not in ("", BLANK):
            sentences.append(f"Using all experts' answers gives {self.everyone_text}.")
        if len(set(map(self.exceeds, known))) > 1:
            sentences.append("Whether the limit is met depends on the convention.")
        elif self.limit is not None:
            which = (
                "convention"
                if len(known) == len(self.conventions)
                else "convention that gives a figure"
            )
            sentences.append(
                f"Every {which} is {'over' if self.status == OVER else 'within'} the limit."
            )
        return " ".join(sentences)

    @property
    def conditions(self) -> str:
        if is_blank(self.loss):
            return ""
        assessment, campaign = self.assessment, self.campaign
        total, at_risk = totals(self)
        missions = counted(sum(each.count for each in campaign.missions), "mission")
        lines = [f"The plan is {missions}, {assessment.length(total)} in all."]
        if unwatched := self._without("that", UPDATED, 0):
            watched = assessment.length(campaign.monitoring)
            where = "before every leg"
            if assessment.snapshot.options.monitoring == "within":
                where = (
                    f"at the start of every leg, which leaves {assessment.length(at_risk)} at risk"
                )
            lines.append(
                f"The figure counts on the vehicle being watched, ready to be recalled, for {watched} {where}."
            )
            lines.append(unwatched)
        if unfixed := self._without("fixes", UNMITIGATED, campaign.monitoring):
            lines += [f"It counts on {credited_fixes(assessment)} being in place.", unfixed]
        if (group := assessment.snapshot.options.group) != ALL:
            lines.append(
                f"The facilitator chose to use the answers of {group_label(group, inline=True)}."
            )
        return " ".join(lines)

    def _without(self, what: str, stage: str, monitoring: float) -> str:
        loss = published_with(self, stage, monitoring)
        if math.isclose(loss, self.loss, rel_tol=1e-9):
            return ""
        return f"Without {what} {'there is no figure' if is_blank(loss) else 'it is ' + self.shown(loss)}."

    @property
    def remedies(self) -> list[Remedy]:
        if self.status != OVER:
            return []
        return [remedy for remedy in remedies(self) if remedy.sentence]


def verdicts_as_issued(assessment: Assessment) -> list[Verdict]:
    verdicts = verdicts_of(assessment)
    if assessment.cross_checked:
        return verdicts
    return [EarlierVerdict(assessment, each.campaign, each.figures) for each in verdicts]
