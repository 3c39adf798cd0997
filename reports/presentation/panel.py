"""The experts, where they disagreed, and the reasons behind the faults that matter."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from elicitation.describing import stated
from elicitation.inputs import LOSS, PRACTICE, Answer, Workshop
from elicitation.panel import in_force
from elicitation.queries import exchanges
from elicitation.workshops.minutes import Minutes, minutes_of
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from riskweb.display import TextTable
from riskweb.wording import is_blank, listed, percent, plain

_FLAGS_EACH = 3
# Of a fault's reasons, this many are quoted from the highest answers, and as many from the lowest.
_REASONS_EACH_END = 2


class Quote(NamedTuple):
    """A reason. `who` names the expert, the environment and the answer."""

    who: str
    reason: str


class Reasons(NamedTuple):
    """Those that are quoted, and how many more there are."""

    quotes: list[Quote]
    more: int


@dataclass(frozen=True)
class PanelDetail:
    assessment: Assessment

    @cached_property
    def answers(self) -> list[Answer]:
        return in_force(self.assessment.snapshot.answers)

    @property
    def members(self) -> TextTable:
        """Those who have answered. A part of the profile that nobody filled in has no column."""
        people = self.assessment.snapshot.people
        answer_counts = Counter(answer.expert for answer in self.answers)
        forms = defaultdict(set)
        for answer in self.answers:
            forms[answer.expert].add(answer.form.replace("_", " "))

        headings = ["Expert", "Form", "Answers"]
        align = "llr"
        profile_parts = []
        for part in ("experience", "interests"):
            if any(getattr(person, part) for person in people):
                profile_parts.append(part)
                headings.append(part.capitalize())
                align += "w"

        rows = []
        for person in people:
            if not answer_counts[person.id]:
                continue
            name = self.assessment.experts[person.id]
            forms_used = listed(sorted(forms[person.id])).capitalize()
            profile = [getattr(person, part) for part in profile_parts]
            rows.append([name, forms_used, f"{answer_counts[person.id]:,}", *profile])
        return TextTable(headings, rows, align)

    @property
    def groups(self) -> TextTable:
        members = defaultdict(list)
        for member in self.assessment.snapshot.groups:
            members[member.environment, member.group].append(member.expert)
        rows = []
        for (environment, group), experts in members.items():
            rows.append([self.assessment.names[environment], group_label(group), listed(experts)])
        return TextTable(["Environment", "Group", "Members"], rows, align="llw")

    @property
    def weights(self) -> TextTable:
        rows = []
        for row in self.assessment.results.rows("experts"):
            if is_blank(row["calibration"]):
                continue
            cells = [
                self.assessment.experts[row["expert"]],
                plain(row["calibration"], figures=2),
                plain(row["information"], figures=2),
                percent(row["weight"]),
            ]
            rows.append(cells)
        return TextTable(["Expert", "Calibration", "Information", "Weight"], rows)

    @property
    def disagreements(self) -> TextTable:
        """The first few flagged answers in each environment."""
        rows = []
        for environment, name in self.assessment.names.items():
            flags = self.assessment.results.rows("flags", environment=environment)
            for flag in flags[:_FLAGS_EACH]:
                if flag["probability"] != flag["others_median"]:
                    rows.append([name, flag["fault"], flag["expert"], flag["why"]])
        return TextTable(["Environment", "Fault", "Expert", "Their answer"], rows, align="lllw")

    @property
    def queries(self) -> TextTable:
        rows = []
        for exchange in exchanges(self.assessment.snapshot):
            quantity = exchange.query.quantity
            # A question about a fix or an event has no environment.
            setting = self.assessment.names.get(quantity.environment, quantity.kind)
            question = f"{quantity.item}, {setting}"
            reply = exchange.outcome
            if exchange.after and exchange.after.reason:
                reply += f". “{exchange.after.reason}”"
            rows.append([exchange.query.expert, question, stated(exchange.before), reply])
        return TextTable(["Expert", "Question", "Queried answer", "Reply"], rows, align="lllw")

    @property
    def workshops(self) -> TextTable:
        """Each item that a workshop settled, so that a consensus can be traced to its source."""
        snapshot = self.assessment.snapshot
        rows = []
        for workshop in snapshot.workshops:
            where = _workshop_label(workshop)
            for minutes in minutes_of(snapshot, workshop):
                if minutes.item.outcome and minutes.item.quantity.kind != PRACTICE:
                    rows.append([minutes.title, where, self._outcome_with_dissent(minutes)])
        return TextTable(["Question", "Workshop", "Outcome"], rows, align="llw")

    def _outcome_with_dissent(self, minutes: Minutes) -> str:
        experts = self.assessment.experts
        sentences = [minutes.outcome(experts)]
        for vote in minutes.dissent:
            sentences.append(f"{experts[vote.expert]} dissents: “{vote.reason}”")
        return " ".join(sentences)

    def reasons(self, fault: str, environments: list[str]) -> Reasons:
        """The reasons behind the highest and the lowest answers about a fault."""
        reasoned = []
        for answer in self.answers:
            quantity = answer.quantity
            about_fault = quantity.kind == LOSS and quantity.item == fault
            if about_fault and answer.reason and quantity.environment in environments:
                reasoned.append(answer)
        reasoned.sort(key=_central_value, reverse=True)

        chosen = reasoned
        if len(reasoned) > 2 * _REASONS_EACH_END:
            chosen = reasoned[:_REASONS_EACH_END] + reasoned[-_REASONS_EACH_END:]
        quotes = [self._quote(answer) for answer in chosen]
        return Reasons(quotes, more=len(reasoned) - len(chosen))

    def _quote(self, answer: Answer) -> Quote:
        expert = self.assessment.experts[answer.expert]
        environment = self.assessment.names[answer.quantity.environment]
        return Quote(who=f"{expert}, {environment}, {stated(answer)}", reason=answer.reason)


def _workshop_label(workshop: Workshop) -> str:
    days = [day for _, day in workshop.attendance]
    if days:
        return f"{workshop.title} ({workshop.id}, {min(days)})"
    return f"{workshop.title} ({workshop.id})"


def _central_value(answer: Answer) -> float:
    if answer.quartiles:
        return answer.quartiles.median
    return answer.loss or 0
