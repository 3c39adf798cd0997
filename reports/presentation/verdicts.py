"""A campaign's verdict in plain words. A sentence whose figure is blank is left out."""

import math
from dataclasses import dataclass
from functools import cached_property

from elicitation.inputs import ALL
from reports.analysis.results import Record
from reports.presentation.assessment import Assessment
from riskweb.wording import BLANK, SMALL, exact_percent, is_blank, listed, odds, percent
from survival.inputs import Campaign

WITHIN, OVER, NO_LIMIT, NO_FIGURE = "within", "over", "no-limit", "no-figure"
UNCLEAR = "unclear"
_LABELS = {WITHIN: "Within the limit", OVER: "Over the limit", NO_LIMIT: "No limit set", NO_FIGURE: "No figure"}


@dataclass(frozen=True)
class Verdict:
    assessment: Assessment
    campaign: Campaign
    figures: Record

    @property
    def loss(self) -> float:
        return self.figures["loss"]

    @property
    def limit(self) -> float | None:
        return self.campaign.acceptable_loss

    def shown(self, value: float) -> str:
        """With as many figures as it takes to tell it from the limit."""
        return percent(value, apart_from=self.limit)

    def exceeds(self, value: float) -> bool:
        return self.limit is not None and value > self.limit

    @property
    def status(self) -> str:
        if is_blank(self.loss):
            return NO_FIGURE
        return NO_LIMIT if self.limit is None else OVER if self.exceeds(self.loss) else WITHIN

    @property
    def label(self) -> str:
        return _LABELS[self.status]

    @property
    def tone(self) -> str:
        """Green is kept for a clear case."""
        return UNCLEAR if self.reservation else self.status

    @property
    def badge(self) -> str:
        return "Within, but not clearly" if self.reservation else self.label

    @property
    def answer(self) -> str:
        """May it go? The label, and what follows from it."""
        follows = {
            OVER: ": it should not go as planned",
            WITHIN: ", but not clearly" if self.reservation else ": it may go as planned",
            NO_FIGURE: ": it cannot be cleared to go",
            NO_LIMIT: ", so no verdict",
        }
        return self.label + follows[self.status]

    @property
    def loss_text(self) -> str:
        return self.shown(self.loss)

    @property
    def cautious_text(self) -> str:
        return self.shown(self.figures["loss_cautious"])

    @property
    def limit_text(self) -> str:
        return exact_percent(self.limit)

    @property
    def range_text(self) -> str:
        low, high = self.figures["low"], self.figures["high"]
        return BLANK if is_blank(high) else self._between(0 if is_blank(low) else low, high)

    def _between(self, low: float, high: float) -> str:
        least, most = self.shown(low), self.shown(high)
        if least == most or high < 1e-10:
            return most
        return f"up to {most}" if low < 1e-10 else f"{least} to {most}"

    def in_words(self, loss: float) -> str:
        return "no figure" if is_blank(loss) else self.shown(loss)

    @property
    def over_text(self) -> str:
        """A share of a few thousand draws cannot show certainty."""
        share = self.figures["chance_over_limit"]
        return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share)

    @property
    def statement(self) -> str:
        vehicle = self.assessment.vehicle
        if self.status == NO_FIGURE:
            limit = f", so it cannot be shown to meet the limit of {self.limit_text}" if self.limit is not None else ""
            return f"The chance of losing {vehicle} in this campaign cannot be worked out{limit}."
        as_odds = f" (about {odds(self.loss)})" if 1e-10 < self.loss < SMALL else ""
        chance = f"The chance of losing {vehicle} in this campaign is {self.loss_text}{as_odds}"
        if self.status == NO_LIMIT:
            return f"{chance}. Nobody has said what loss is acceptable."
        return f"{chance}, which is {'over' if self.status == OVER else 'within'} the limit of {self.limit_text}."

    @property
    def reservation(self) -> str:
        """What keeps a campaign that is within its limit from being a clear case."""
        others = {
            "the top of its range": self.figures["high"],
            "the cautious figure": self.figures["loss_cautious"],
            "the figure by all experts": self._by_everyone,
        }
        doubts = [doubt for doubt, loss in others.items() if self.exceeds(loss)]
        if self.status != WITHIN or not doubts:
            return ""
        return f"It is not a clear case: {listed(doubts)} {'is' if len(doubts) == 1 else 'are'} over the limit."

    @property
    def next_step(self) -> str:
        return "Go only if you could live with that being true, or ask for a safer plan." if self.reservation else ""

    @property
    def certainty(self) -> str:
        if is_blank(self.figures["high"]):
            return ""
        if self.figures["low"] > self.loss * (1 + 1e-9) or self.figures["high"] < self.loss * (1 - 1e-9):
            return f"Repeating the calculation gave {self.range_text}, which misses the figure itself."
        sentence = (
            f"The evidence is limited, so the true chance could differ: 9 times in 10 it would be {self.range_text}."
        )
        if not is_blank(self.figures["chance_over_limit"]):
            sentence += f" The chance that it is really over the limit is {self.over_text}."
            if (self.figures["chance_over_limit"] > 0.5) != (self.status == OVER):
                sentence += " So it is a close case, and the verdict goes by the main figure."
        return sentence

    @property
    def cautious_differs(self) -> bool:
        cautious = self.figures["loss_cautious"]
        return not (is_blank(cautious) or math.isclose(cautious, self.loss, rel_tol=1e-9))

    @property
    def cautious_statement(self) -> str:
        cautious = self.figures["loss_cautious"]
        if is_blank(cautious):
            return ""
        if not self.cautious_differs:
            return "The cautious figure is the same."
        side = "" if self.limit is None else f", {'over' if self.exceeds(cautious) else 'within'} the limit"
        lower = " Here it happens to be the lower of the two." if cautious < self.loss else ""
        return f"The cautious figure is {self.cautious_text}{side}.{lower}"

    @cached_property
    def conventions(self) -> list[Record]:
        return self.assessment.results.rows("conventions", campaign=self.campaign.id)

    @property
    def spread_text(self) -> str:
        known = [row["loss"] for row in self.conventions if not is_blank(row["loss"])]
        return self._between(min(known), max(known)) if known else BLANK

    @property
    def spread(self) -> str:
        if self.status == NO_FIGURE or not self.conventions:
            return ""
        known = [row["loss"] for row in self.conventions if not is_blank(row["loss"])]
        sentences = [f"Other defensible conventions for the calculation, taken one at a time, give {self.spread_text}."]
        if self.everyone_text not in ("", BLANK):
            sentences.append(f"Using all experts' answers gives {self.everyone_text}.")
        if len(set(map(self.exceeds, known))) > 1:
            sentences.append("Whether the limit is met depends on the convention.")
        elif self.limit is not None:
            which = "convention" if len(known) == len(self.conventions) else "convention that gives a figure"
            sentences.append(f"Every {which} is {'over' if self.status == OVER else 'within'} the limit.")
        return " ".join(sentences)

    @property
    def monitoring_text(self) -> str:
        """The monitoring needed, rounded up so that the distance as printed does meet the limit."""
        needed = self.figures["monitoring_needed"]
        if is_blank(needed) or needed == 0:
            return BLANK if is_blank(needed) else "none"
        lengths = [leg.distance for leg, _ in self.campaign.legs]
        for figures in range(3, 10):
            step = 10.0 ** (math.floor(math.log10(needed)) - figures + 1)
            rounded = math.ceil(needed / step) * step
            # Reaching a leg's length would lose that leg's credit.
            if not any(needed < length <= rounded * (1 + 1e-9) for length in lengths):
                break
        return self.assessment.length(rounded, 10)

    @property
    def _by_everyone(self) -> float:
        return next(
            (row["loss"] for row in self.conventions if (row["option"], row["choice"]) == ("group", ALL)), math.nan
        )

    @property
    def everyone_text(self) -> str:
        """The loss by all experts, where the verdict uses only a group of them."""
        return self.shown(self._by_everyone) if self.assessment.snapshot.options.group != ALL else ""

    @property
    def warnings(self) -> list[str]:
        """Those that could change the decision."""
        rows = self.assessment.results.rows("warnings", level="decision")
        return [row["message"] for row in rows if row["campaign"] in ("", self.campaign.id)]

    @property
    def notes(self) -> list[str]:
        return [
            row["message"] for row in self.assessment.results.rows("warnings", campaign=self.campaign.id, level="note")
        ]


def verdicts_of(assessment: Assessment) -> list[Verdict]:
    figures = {row["campaign"]: row for row in assessment.results.rows("verdicts")}
    return [Verdict(assessment, campaign, figures[campaign.id]) for campaign in assessment.snapshot.campaigns]
