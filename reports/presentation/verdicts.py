"""A campaign's verdict in plain words. A sentence whose figure is blank is left out."""

import math
from dataclasses import dataclass
from functools import cached_property

from elicitation.inputs import ALL
from reports.analysis import standing as standings
from reports.analysis.results import COLUMNS, Record
from reports.presentation.assessment import Assessment
from reports.standings import STANDINGS
from riskweb.wording import BLANK, SMALL, counted, exact_percent, is_blank, listed, odds, percent
from survival.inputs import Campaign
from survival.methods.campaign import rounded_up
from survival.methods.observations import TIE

# The values of `status`, and with UNCLEAR those of `tone`.
WITHIN, OVER, NOT_SHOWN, NO_LIMIT, NO_FIGURE = (
    "within",
    "over",
    "not-shown",
    "no-limit",
    "no-figure",
)
UNCLEAR = "unclear"


@dataclass(frozen=True)
class Verdict:
    """`figures` is the campaign's row of `verdicts`. `loss` is the published figure, and `check` the cross-check."""

    assessment: Assessment
    campaign: Campaign
    figures: Record

    def rows(self, table: str, **where: object) -> list[Record]:
        return self.assessment.results.rows(table, campaign=self.campaign.id, **where)

    @property
    def loss(self) -> float:
        return self.figures["loss"]

    @cached_property
    def check_figures(self) -> Record:
        """The campaign's row of `cross_checks`, which is all blank in results that have none."""
        return next(
            iter(self.rows("cross_checks")), dict.fromkeys(COLUMNS["cross_checks"], math.nan)
        )

    @property
    def check(self) -> float:
        return self.check_figures["loss"]

    @property
    def limit(self) -> float | None:
        return self.campaign.acceptable_loss

    def shown(self, value: float) -> str:
        """With as many figures as it takes to tell it from the limit."""
        return percent(value, apart_from=self.limit)

    def exceeds(self, value: float) -> bool:
        return self.limit is not None and value > self.limit

    @property
    def standing(self) -> str:
        """The analysis gives it. Results that have no cross-check are never `within`."""
        if (given := self.figures.get("standing")) in STANDINGS:
            return str(given)
        return standings.standing_of(
            standings.Figures(published=self.loss, cross_check=math.nan), self.limit
        )

    @property
    def status(self) -> str:
        """The standing, with a close case as WITHIN. Its `reservation` tells the two apart."""
        return WITHIN if self.standing == standings.CLOSE else self.tone

    @property
    def label(self) -> str:
        return STANDINGS[standings.WITHIN].badge if self.status == WITHIN else self.badge

    @property
    def tone(self) -> str:
        return STANDINGS[self.standing].tone

    @property
    def badge(self) -> str:
        return STANDINGS[self.standing].badge

    @property
    def answer(self) -> str:
        """May it go?"""
        return STANDINGS[self.standing].answer

    @property
    def may_go(self) -> str:
        return STANDINGS[self.standing].may_go

    @property
    def loss_text(self) -> str:
        return self.shown(self.loss)

    @property
    def check_text(self) -> str:
        return self.shown(self.check)

    @property
    def cautious_text(self) -> str:
        return self.shown(self.figures["loss_cautious"])

    @property
    def limit_text(self) -> str:
        return exact_percent(self.limit)

    @property
    def range_text(self) -> str:
        return self.between(self.figures["low"], self.figures["high"])

    @property
    def check_range_text(self) -> str:
        return self.between(self.check_figures["low"], self.check_figures["high"])

    def between(self, low: float, high: float) -> str:
        if is_blank(high):
            return BLANK
        least, most = self.shown(low), self.shown(high)
        if least == most or high < 1e-10:
            return most
        return f"up to {most}" if is_blank(low) or low < 1e-10 else f"{least} to {most}"

    def in_words(self, loss: float) -> str:
        return "no figure" if is_blank(loss) else self.shown(loss)

    @property
    def over_text(self) -> str:
        """The share of the published figure's draws that are over the limit. A few thousand cannot show certainty."""
        share = self.figures["chance_over_limit"]
        return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share)

    @property
    def statement(self) -> str:
        chance = f"chance of losing {self.assessment.vehicle} in this campaign"
        if self.standing == standings.NO_FIGURE:
            limit = (
                f", so it cannot be shown to meet the limit of {self.limit_text}"
                if self.limit is not None
                else ""
            )
            return f"The {chance} cannot be worked out{limit}."
        if is_blank(self.loss):
            sentences = [f"By the cross-check, the {chance} is {self._against_limit(self.check)}."]
            sentences.append(
                "The published method gives no figure, so the cross-check stands alone."
            )
        else:
            sentences = [
                f"By the published method, the {chance} is {self._against_limit(self.loss)}."
            ]
            sentences.append(self._second_figure)
        if self.limit is None:
            sentences.append("Nobody has said what loss is acceptable.")
        return " ".join(sentences)

    def _with_odds(self, value: float) -> str:
        return (
            f"{self.shown(value)} (about {odds(value)})"
            if 1e-10 < value < SMALL
            else self.shown(value)
        )

    def _side(self, value: float) -> str:
        return "over" if self.exceeds(value) else "within"

    def _against_limit(self, value: float) -> str:
        if self.limit is None:
            return self._with_odds(value)
        return (
            f"{self._with_odds(value)}, which is {self._side(value)} the limit of {self.limit_text}"
        )

    @property
    def _second_figure(self) -> str:
        if is_blank(self.check):
            return "The cross-check gives no figure."
        figure = self._with_odds(self.check)
        if self.limit is None:
            return f"By the cross-check it is {figure}."
        if self.exceeds(self.check) == self.exceeds(self.loss):
            return f"By the cross-check it is {figure}, also {self._side(self.check)} it."
        return f"By the cross-check it is {figure}, which is {self._side(self.check)} it."

    @property
    def reservation(self) -> str:
        """What keeps a campaign whose figures are both within its limit from being a clear case."""
        if self.standing != standings.CLOSE:
            return ""
        others = {
            "the top of the published figure's range": self.figures["high"],
            "the top of the cross-check's range": self.check_figures["high"],
            "the published figure by all experts": self.by_everyone,
        }
        over = [name for name, loss in others.items() if self.exceeds(loss)]
        doubts = []
        if over:
            doubts.append(f"{listed(over)} {'is' if len(over) == 1 else 'are'} over the limit")
        if any(leg.distance * (1 - TIE) > self.longest_logged for leg, _ in self.campaign.legs):
            ran = self.assessment.length(self.longest_logged)
            doubts.append(
                f"a leg is longer than any logged mission, of which the longest ran {ran}"
            )
        # With `draws = 0`, ranges are drawn for the standing alone.
        return f"It is not a clear case: {', and '.join(doubts) or 'the top of a range is over the limit'}."

    @property
    def longest_logged(self) -> float:
        """Planned trials join the log."""
        logged = [mission.distance for mission in self.assessment.snapshot.missions]
        return max([0.0, *logged, *self.campaign.clean_trials])

    @property
    def trials_first(self) -> str:
        """The planned trials that the figures take to be clean, though they are still to be flown."""
        if not self.campaign.clean_trials:
            return ""
        return f"{counted(len(self.campaign.clean_trials), 'planned trial')} running with no fault"

    @property
    def next_step(self) -> str:
        sentences = []
        if self.standing == standings.CLOSE:
            sentences.append("Go only if you could live with that, or ask for a safer plan.")
        if self.status == WITHIN and self.trials_first:
            sentences.append(f"It must first wait for {self.trials_first}.")
        return " ".join(sentences)

    @property
    def certainty(self) -> str:
        sentences = []
        if self.figures["low"] > self.loss * (1 + 1e-9) or self.figures["high"] < self.loss * (
            1 - 1e-9
        ):
            sentences.append(
                f"Repeating the published method gave {self.range_text}, which misses the figure itself."
            )
        elif not is_blank(self.figures["high"]):
            sentences.append(
                f"With other missions and experts, the published figure might be {self.range_text}."
            )
        if not is_blank(self.check_figures["high"]):
            sentences.append(f"The cross-check's range is {self.check_range_text}.")
        return " ".join(sentences)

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
        side = "" if self.limit is None else f", {self._side(cautious)} the limit"
        lower = " Here it happens to be the lower of the two." if cautious < self.loss else ""
        return f"The cautious figure is {self.cautious_text}{side}.{lower}"

    @cached_property
    def conventions(self) -> list[Record]:
        return self.rows("conventions")

    @property
    def spread_text(self) -> str:
        known = [row["loss"] for row in self.conventions if not is_blank(row["loss"])]
        return self.between(min(known), max(known)) if known else BLANK

    @property
    def spread(self) -> str:
        """The published figure under other conventions, the cautious ones among them."""
        if is_blank(self.loss) or not self.conventions:
            return ""
        sentences = [
            f"With one convention changed at a time, the published figure is {self.spread_text}."
        ]
        if self.everyone_text not in ("", BLANK):
            sentences.append(f"Using all experts' answers gives {self.everyone_text}.")
        if self.cautious_differs:
            sentences.append(f"The cautious conventions together give {self.cautious_text}.")
        losses = [self.figures["loss_cautious"], *(row["loss"] for row in self.conventions)]
        if len({self.exceeds(loss) for loss in losses if not is_blank(loss)}) > 1:
            sentences.append("Whether it meets the limit depends on the convention.")
        return " ".join(sentences)

    @property
    def monitoring_text(self) -> str:
        """The monitoring that the published figure needs, rounded up so that the distance as printed is enough."""
        needed = self.figures["monitoring_needed"]
        if is_blank(needed) or needed == 0:
            return BLANK if is_blank(needed) else "none"
        lengths = [leg.distance for leg, _ in self.campaign.legs]
        return self.assessment.length(rounded_up(needed, lengths), 10)

    @property
    def by_everyone(self) -> float:
        return next(
            (row["loss"] for row in self.rows("conventions", option="group", choice=ALL)), math.nan
        )

    @property
    def everyone_text(self) -> str:
        """The loss by all experts, where the verdict uses only a group of them."""
        return self.shown(self.by_everyone) if self.assessment.snapshot.options.group != ALL else ""

    @property
    def warnings(self) -> list[str]:
        """Those that could change the decision."""
        rows = self.assessment.results.rows("warnings", level="decision")
        return [row["message"] for row in rows if row["campaign"] in ("", self.campaign.id)]

    @property
    def notes(self) -> list[str]:
        return [row["message"] for row in self.rows("warnings", level="note")]


def verdicts_of(assessment: Assessment) -> list[Verdict]:
    figures = {row["campaign"]: row for row in assessment.results.rows("verdicts")}
    return [
        Verdict(assessment, campaign, figures[campaign.id])
        for campaign in assessment.snapshot.campaigns
    ]
