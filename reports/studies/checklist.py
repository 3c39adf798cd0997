"""The steps from an empty study to an issued report, and how far this one has come."""

from textwrap import shorten
from typing import NamedTuple

from availability.models import Chain
from elicitation.experts import progress
from elicitation.inputs import MITIGATION
from elicitation.loading import load_panel
from reports.issuing.actions import issued
from reports.presentation.trees import trees_of
from reports.results.current import current
from riskweb.models import Study
from riskweb.wording import counted, listed
from survival.fixes import assess_fixes
from survival.models import Mitigation
from survival.storage import load_mitigations


class Step(NamedTuple):
    title: str
    done: bool
    state: str
    route: str
    button: str
    optional: bool = False


def _fixes(study: Study) -> Step:
    if not Mitigation.objects.filter(fault__study=study, fault__archived="").exists():
        return Step(
            "Fixes",
            False,
            "If a fault has been mended, say so to lower its risk.",
            "fixes",
            "",
            optional=True,
        )
    fixes = assess_fixes(
        load_panel(study, quantity__kind=MITIGATION), load_mitigations(study)
    ).values()
    unrated = sum(fix is None for fix in fixes)
    state = f"{counted(len(fixes), 'fix', 'fixes')}."
    if unrated:
        state += (
            f" For {unrated:,}, nobody has said how likely it is to work, so it lowers no risk."
        )
    return Step("Fixes", unrated < len(fixes), state, "fixes", "Say how likely they are to work")


def _report(study: Study) -> Step:
    if (latest := issued(study).first()) is None:
        return Step(
            "Report", False, "Issue a report for the owner to sign.", "new_report", "Make a report"
        )
    decisions = list(latest.decisions.all())
    said = [f"{each}: “{shorten(each.comment, 200, placeholder='…')}”" for each in decisions]
    state = [f"{latest} is issued.", *(said or ["No owner has decided on it."])]
    state += ["The study has been edited since."] * latest.outdated
    if all(each.accepted for each in decisions):
        return Step("Report", True, " ".join(state), "reports", "")
    return Step("Report", False, " ".join(state), "new_report", "Make a new report")


def checklist(study: Study) -> list[Step]:
    environments = [each for each in study.environments.all() if each.judged]
    unbriefed = [each.name for each in environments if not each.brief]
    missions, faults, campaigns = (
        study.missions.count(),
        study.faults.filter(archived="").count(),
        study.campaigns.count(),
    )
    panel = progress.of_panel(study)
    asked, answered = (
        sum(each.tally.asked for each in panel),
        sum(each.tally.answered for each in panel),
    )
    uninvited = sum(not (each.has_link or each.tally.answered) for each in panel)
    behind = sum(each.behind for each in panel)
    open_rounds = [
        str(number) for number in study.rounds.filter(open=True).values_list("number", flat=True)
    ]
    rounds = f"Open: round {listed(open_rounds)}." if open_rounds else "No round is open."
    trees, scenarios = study.trees.count(), study.scenarios.count()
    has_chain = Chain.objects.filter(study=study).exists()
    steps = [
        Step(
            "Vehicle and unit",
            bool(study.vehicle),
            f"{study.vehicle}, with missions measured in {study.unit}."
            if study.vehicle
            else "Name the vehicle.",
            "details",
            "Name the vehicle",
        ),
        Step(
            "Environments and their briefs",
            bool(environments) and not unbriefed,
            f"No brief yet for {listed(unbriefed)}."
            if unbriefed
            else f"{listed(e.name for e in environments) or 'Say where the vehicle will work'}.",
            "environments" if environments else "new_environment",
            "Write the briefs" if environments else "Add an environment",
        ),
        Step(
            "Missions and faults",
            bool(faults),
            f"{counted(faults, 'fault')} and {counted(missions, 'mission')}."
            if faults or missions
            else "Upload the fault log, paste it or type it.",
            "faults" if faults else "import_log",
            "Import the fault log",
        ),
        Step(
            "Experts",
            bool(panel) and not uninvited,
            f"{counted(len(panel), 'expert')}{f', {uninvited} not invited yet' * bool(uninvited)}."
            if panel
            else "Add the experts and send each a link.",
            "experts" if panel else "add_experts",
            "Invite the experts" if panel else "Add experts",
        ),
        Step(
            "Rounds of answers",
            bool(answered) and not behind,
            f"{answered:,} of {counted(asked, 'question')} answered. {rounds} Answers count at once. "
            "Look over them under Review."
            if study.rounds.exists()
            else "Round 1 opens with the first invitation.",
            "experts" if open_rounds else "rounds",
            "Follow their progress" if open_rounds else "Open a round",
        ),
        _fixes(study),
        Step(
            "Campaigns",
            bool(campaigns),
            f"{counted(campaigns, 'campaign')} planned."
            if campaigns
            else "Plan the missions whose risk the owner must judge.",
            "campaigns" if campaigns else "new_campaign",
            "Plan a campaign",
        ),
        _report(study),
    ]
    if faults or missions or environments or not (trees or has_chain or scenarios):
        return steps
    # A study with no fault log takes another way to its report.
    vehicle, _, _, experts, *_, report = steps
    others = [
        Step("Scenarios", True, f"{counted(scenarios, 'scenario')}.", "scenarios", "")
    ] * bool(scenarios)
    if trees or has_chain:
        state = current(study).assessment
        waiting = (
            len({name for each in trees_of(state) for name in each.open_events}) if state else 0
        )
        said = f"{counted(trees, 'tree')}{f', with {waiting} events still open' * bool(waiting)}."
        others.append(
            Step(
                "Fault trees",
                not waiting,
                said if trees else "None: every chance is typed.",
                "trees",
                "Ask the panel",
            )
        )
        others += [experts] * bool(panel or waiting)
        said = (
            "The phases are joined in a chain."
            if has_chain
            else "Join the phases, and link each to its tree."
        )
        others.append(
            Step(
                "Deployment chain",
                has_chain,
                said,
                "deployment" if has_chain else "edit_chain",
                "Set up the chain",
            )
        )
    return [vehicle, *others, report]
