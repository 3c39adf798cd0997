"""A campaign's verdict in plain words. A sentence whose figure is blank is left out."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from elicitation.inputs import ALL
from reports.analysis import standing as standings
from reports.analysis.deployment_warnings import EVENTS
from reports.analysis.dissent import VOTES
from reports.analysis.results import COLUMNS, Record, Results
from reports.analysis.rows import ConventionRow, CrossCheckRow, VerdictRow
from reports.presentation.assessment import Assessment
from reports.standings import STANDINGS
from riskweb.wording import BLANK, SMALL, counted, exact_percent, is_blank, listed, odds, percent
from survival.inputs import Campaign
from survival.methods.campaign import rounded_up
from survival.methods.observations import TIE

# The values of `status`, and with UNCLEAR those of `tone`.
WITHIN = "within"
OVER = "over"
NOT_SHOWN = "not-shown"
NO_LIMIT = "no-limit"
NO_FIGURE = "no-figure"
UNCLEAR = "unclear"

# Below this, `percent` gives no figure but only says that the chance is tiny.
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Verdict:
    """One campaign's figures, and what is said of them."""

    assessment: Assessment
    campaign: Campaign
    figures: VerdictRow

    @property
    def results(self) -> Results:
        return self.assessment.results

    def rows(self, table: str, **where: object) -> list[Record]:
        """The campaign's rows of any table. `results.rows` also gives them their type."""
        return self.results.rows(table, campaign=self.campaign.id, **where)

    @property
    def loss(self) -> float:
        """The published figure."""
        return self.figures["loss"]

    @cached_property
    def check_figures(self) -> CrossCheckRow:
        """The campaign's row of `cross_checks`, which is all blank in results that have none."""
        rows = self.results.rows("cross_checks", campaign=self.campaign.id)
        if rows:
            return rows[0]
        blanks = dict.fromkeys(COLUMNS["cross_checks"], math.nan)
        return cast(CrossCheckRow, blanks)

    @property
    def check(self) -> float:
        """The cross-check."""
        return self.check_figures["loss"]

    @property
    def limit(self) -> float | None:
        return self.campaign.acceptable_loss

    def shown(self, value: float) -> str:
        """As a percentage, with as many figures as it takes to tell it from the limit."""
        return percent(value, apart_from=self.limit)

    def exceeds(self, value: float) -> bool:
        """Whether it is over the limit. False for a blank, and where there is no limit."""
        return self.limit is not None and value > self.limit

    @property
    def standing(self) -> str:
        """The analysis gives it. Results that have no cross-check are never `within`."""
        given = self.figures.get("standing")
        if given in STANDINGS:
            return str(given)
        published_alone = standings.Figures(published=self.loss, cross_check=math.nan)
        return standings.standing_of(published_alone, self.limit)

    @property
    def status(self) -> str:
        """The standing, with a close case as WITHIN. Its `reservation` tells the two apart."""
        if self.standing == standings.CLOSE:
            return WITHIN
        return self.tone

    @property
    def label(self) -> str:
        """The `status` in words."""
        if self.status == WITHIN:
            return STANDINGS[standings.WITHIN].badge
        return self.badge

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
        """A range in words, or one figure where both ends read the same."""
        if is_blank(high):
            return BLANK
        least = self.shown(low)
        most = self.shown(high)
        if least == most or high < _NEGLIGIBLE:
            return most
        if is_blank(low) or low < _NEGLIGIBLE:
            return f"up to {most}"
        return f"{least} to {most}"

    def in_words(self, loss: float) -> str:
        """As `shown`, but for a sentence, where a blank cannot be a dash."""
        if is_blank(loss):
            return "no figure"
        return self.shown(loss)

    @property
    def over_text(self) -> str:
        """The share of the published figure's draws that are over the limit."""
        share = self.figures["chance_over_limit"]
        # A few thousand draws cannot show certainty.
        if share > 0.99:
            return "over 99%"
        if share < 0.01:
            return "under 1%"
        return percent(share)

    @property
    def statement(self) -> str:
        """Both figures, against the limit."""
        chance = f"chance of losing {self.assessment.vehicle} in this campaign"
        if self.standing == standings.NO_FIGURE:
            sentence = f"The {chance} cannot be worked out"
            if self.limit is not None:
                sentence += f", so it cannot be shown to meet the limit of {self.limit_text}"
            return f"{sentence}."

        if is_blank(self.loss):
            sentences = [
                f"By the cross-check, the {chance} is {self._against_limit(self.check)}.",
                "The published method gives no figure, so the cross-check stands alone.",
            ]
        else:
            sentences = [
                f"By the published method, the {chance} is {self._against_limit(self.loss)}.",
                self._second_figure,
            ]
        if self.limit is None:
            sentences.append("Nobody has said what loss is acceptable.")
        return " ".join(sentences)

    def _with_odds(self, value: float) -> str:
        if _NEGLIGIBLE < value < SMALL:
            return f"{self.shown(value)} (about {odds(value)})"
        return self.shown(value)

    def _side(self, value: float) -> str:
        return "over" if self.exceeds(value) else "within"

    def _against_limit(self, value: float) -> str:
        figure = self._with_odds(value)
        if self.limit is None:
            return figure
        return f"{figure}, which is {self._side(value)} the limit of {self.limit_text}"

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
        """What keeps a campaign with both figures within its limit from being a clear case."""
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
            verb = "is" if len(over) == 1 else "are"
            doubts.append(f"{listed(over)} {verb} over the limit")
        if any(leg.distance * (1 - TIE) > self.longest_logged for leg, _ in self.campaign.legs):
            longest = self.assessment.length(self.longest_logged)
            doubts.append(
                f"a leg is longer than any logged mission, of which the longest ran {longest}"
            )
        if not doubts:
            # With `draws = 0`, ranges are drawn for the standing alone.
            doubts.append("the top of a range is over the limit")
        return f"It is not a clear case: {', and '.join(doubts)}."

    @property
    def longest_logged(self) -> float:
        """The length of the longest mission. Planned trials join the log."""
        logged = [mission.distance for mission in self.assessment.snapshot.missions]
        return max([0.0, *logged, *self.campaign.clean_trials])

    @property
    def trials_first(self) -> str:
        """The planned trials that the figures take to be clean, though they are yet to be flown."""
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
    def _range_misses_loss(self) -> bool:
        """Whether the published figure lies outside its own range, by more than rounding."""
        all_above = self.figures["low"] > self.loss * (1 + 1e-9)
        all_below = self.figures["high"] < self.loss * (1 - 1e-9)
        return all_above or all_below

    @property
    def certainty(self) -> str:
        """The range of each figure."""
        sentences = []
        if self._range_misses_loss:
            sentences.append(
                f"Repeating the published method gave {self.range_text}, "
                "which misses the figure itself."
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
        if is_blank(cautious):
            return False
        return not math.isclose(cautious, self.loss, rel_tol=1e-9)

    @property
    def cautious_statement(self) -> str:
        cautious = self.figures["loss_cautious"]
        if is_blank(cautious):
            return ""
        if not self.cautious_differs:
            return "The cautious figure is the same."
        figure = self.cautious_text
        if self.limit is not None:
            figure += f", {self._side(cautious)} the limit"
        statement = f"The cautious figure is {figure}."
        if cautious < self.loss:
            statement += " Here it happens to be the lower of the two."
        return statement

    @cached_property
    def conventions(self) -> list[ConventionRow]:
        return self.results.rows("conventions", campaign=self.campaign.id)

    @property
    def _losses_by_convention(self) -> list[float]:
        return [row["loss"] for row in self.conventions if not is_blank(row["loss"])]

    @property
    def spread_text(self) -> str:
        """From the least to the most that the published figure is with one convention changed."""
        losses = self._losses_by_convention
        if not losses:
            return BLANK
        return self.between(min(losses), max(losses))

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
        losses = [self.figures["loss_cautious"], *self._losses_by_convention]
        sides = {self._side(loss) for loss in losses if not is_blank(loss)}
        if len(sides) > 1:
            sentences.append("Whether it meets the limit depends on the convention.")
        return " ".join(sentences)

    @property
    def monitoring_text(self) -> str:
        """The monitoring that the published figure needs, rounded up so that it is still enough."""
        needed = self.figures["monitoring_needed"]
        if is_blank(needed):
            return BLANK
        if needed == 0:
            return "none"
        lengths = [leg.distance for leg, _ in self.campaign.legs]
        return self.assessment.length(rounded_up(needed, lengths), figures=10)

    @property
    def by_everyone(self) -> float:
        """The published figure by all experts. Blank if `conventions` does not hold it."""
        for row in self.conventions:
            if row["option"] == "group" and row["choice"] == ALL:
                return row["loss"]
        return math.nan

    @property
    def everyone_text(self) -> str:
        """The loss by all experts, where the verdict uses only a group of them."""
        if self.assessment.snapshot.options.group == ALL:
            return ""
        return self.shown(self.by_everyone)

    @property
    def warnings(self) -> list[str]:
        """Those that could change the decision, about this campaign or the whole study."""
        messages = []
        for row in self.results.rows("warnings", level="decision"):
            # Dissent that names no campaign is about a consensus on which no verdict rests.
            is_about_the_study = not row["campaign"] and row["subject"] not in (VOTES, EVENTS)
            if is_about_the_study or row["campaign"] == self.campaign.id:
                messages.append(row["message"])
        return messages

    @property
    def disputes(self) -> list[str]:
        """The warnings that it rests on a consensus which half opposed, or nobody voted on."""
        where = {"campaign": self.campaign.id, "subject": VOTES, "level": "decision"}
        return [row["message"] for row in self.results.rows("warnings", **where)]

    @property
    def has_dissent(self) -> bool:
        return bool(self.results.rows("warnings", campaign=self.campaign.id, subject=VOTES))

    @property
    def notes(self) -> list[str]:
        """The lesser warnings about this campaign."""
        rows = self.results.rows("warnings", campaign=self.campaign.id, level="note")
        return [row["message"] for row in rows]


def verdicts_of(assessment: Assessment) -> list[Verdict]:
    """A verdict for each campaign, in the study's order."""
    figures = {row["campaign"]: row for row in assessment.results.rows("verdicts")}
    campaigns = assessment.snapshot.campaigns
    return [Verdict(assessment, campaign, figures[campaign.id]) for campaign in campaigns]
