"""The experts, where they disagreed, and the reasons behind the faults that matter."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from elicitation.describing import stated
from elicitation.inputs import LOSS, PRACTICE, Answer
from elicitation.panel import in_force
from elicitation.queries import exchanges
from elicitation.workshops.minutes import minutes_of
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from riskweb.display import TextTable
from riskweb.wording import is_blank, listed, percent, plain

_FLAGS_EACH = 3
_REASONS_EACH = 4


@dataclass(frozen=True)
class PanelDetail:
    assessment: Assessment

    @cached_property
    def answers(self) -> list[Answer]:
        return in_force(self.assessment.snapshot.answers)

    @property
    def members(self) -> TextTable:
        people, given = (
            self.assessment.snapshot.people,
            Counter(answer.expert for answer in self.answers),
        )
        forms = defaultdict(set)
        for answer in self.answers:
            forms[answer.expert].add(answer.form.replace("_", " "))
        profiles = [
            name
            for name in ("experience", "interests")
            if any(getattr(person, name) for person in people)
        ]
        rows = [
            [
                self.assessment.experts[p.id],
                listed(sorted(forms[p.id])).capitalize(),
                f"{given[p.id]:,}",
                *(getattr(p, name) for name in profiles),
            ]
            for p in people
            if given[p.id]
        ]
        return TextTable(
            ["Expert", "Form", "Answers", *map(str.capitalize, profiles)],
            rows,
            "llr" + "w" * len(profiles),
        )

    @property
    def groups(self) -> TextTable:
        members = defaultdict(list)
        for member in self.assessment.snapshot.groups:
            members[member.environment, member.group].append(member.expert)
        rows = [
            [self.assessment.names[place], group_label(group), listed(codes)]
            for (place, group), codes in members.items()
        ]
        return TextTable(["Environment", "Group", "Members"], rows, "llw")

    @property
    def weights(self) -> TextTable:
        rows = [
            [
                self.assessment.experts[row["expert"]],
                plain(row["calibration"], 2),
                plain(row["information"], 2),
                percent(row["weight"]),
            ]
            for row in self.assessment.results.rows("experts")
            if not is_blank(row["calibration"])
        ]
        return TextTable(["Expert", "Calibration", "Information", "Weight"], rows)

    @property
    def disagreements(self) -> TextTable:
        rows = []
        for environment, name in self.assessment.names.items():
            flags = self.assessment.results.rows("flags", environment=environment)[:_FLAGS_EACH]
            rows += [
                [name, f["fault"], f["expert"], f["why"]]
                for f in flags
                if f["probability"] != f["others_median"]
            ]
        return TextTable(["Environment", "Fault", "Expert", "Their answer"], rows, "lllw")

    @property
    def queries(self) -> TextTable:
        rows = []
        for each in exchanges(self.assessment.snapshot):
            kind, item, place = each.query.quantity
            reason = f". “{each.after.reason}”" if each.after and each.after.reason else ""
            about = f"{item}, {self.assessment.names.get(place, kind)}"
            rows.append([each.query.expert, about, stated(each.before), each.outcome + reason])
        return TextTable(["Expert", "Question", "Queried answer", "Reply"], rows, "lllw")

    @property
    def workshops(self) -> TextTable:
        """Each item that a workshop settled, so that a consensus can be traced to where it was reached."""
        study, rows = self.assessment.snapshot, []
        for workshop in study.workshops:
            days = sorted(day for _, day in workshop.attendance)
            for minutes in minutes_of(study, workshop):
                if minutes.item.outcome and minutes.item.quantity.kind != PRACTICE:
                    dissent = [
                        f"{self.assessment.experts[vote.expert]} dissents: “{vote.reason}”"
                        for vote in minutes.dissent
                    ]
                    where = f"{workshop.title} ({workshop.id}{f', {days[0]}' if days else ''})"
                    rows.append(
                        [
                            minutes.title,
                            where,
                            " ".join([minutes.outcome(self.assessment.experts), *dissent]),
                        ]
                    )
        return TextTable(["Question", "Workshop", "Outcome"], rows, "llw")

    def reasons(self, fault: str, environments: list[str]) -> tuple[list[tuple[str, str]], int]:
        """The reasons behind the highest and the lowest answers, each with who gave it, and how many more there are."""
        given = [
            answer
            for answer in self.answers
            if answer.reason
            and answer.quantity[:2] == (LOSS, fault)
            and answer.quantity.environment in environments
        ]
        given.sort(
            key=lambda answer: -(answer.quartiles.median if answer.quartiles else answer.loss or 0)
        )
        chosen = (
            given
            if len(given) <= _REASONS_EACH
            else given[: _REASONS_EACH // 2] + given[-(_REASONS_EACH // 2) :]
        )
        names, experts = self.assessment.names, self.assessment.experts
        quoted = [
            (f"{experts[a.expert]}, {names[a.quantity.environment]}, {stated(a)}", a.reason)
            for a in chosen
        ]
        return quoted, len(given) - len(chosen)
