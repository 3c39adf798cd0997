"""The steps from an empty study to an issued report, and how far this one has come."""

from textwrap import shorten
from typing import NamedTuple

from availability.models import Chain
from elicitation.experts import progress
from elicitation.inputs import MITIGATION
from elicitation.loading import load_panel
from elicitation.models import Environment
from reports.issuing.actions import issued
from reports.presentation.trees import trees_of
from reports.results.current import current
from riskweb.models import Study
from riskweb.wording import counted, listed
from survival.fixes import assess_fixes
from survival.models import Mitigation
from survival.storage import load_mitigations


class Step(NamedTuple):
    """`state` says how the step stands. `button` labels the way to its page, which is `route`."""

    title: str
    done: bool
    state: str
    route: str
    button: str
    optional: bool = False


def checklist(study: Study, panel: list[progress.Progress] | None = None) -> list[Step]:
    """The study's steps, in their usual order. Pass `panel` if it is read."""
    judged = [environment for environment in study.environments.all() if environment.judged]
    mission_count = study.missions.count()
    fault_count = study.faults.filter(archived="").count()
    tree_count = study.trees.count()
    scenario_count = study.scenarios.count()
    has_chain = Chain.objects.filter(study=study).exists()
    if panel is None:
        panel = progress.of_panel(study)

    report = _report(study)
    usual_steps = [
        _vehicle(study),
        _environments(judged),
        _log(mission_count=mission_count, fault_count=fault_count),
        _experts(panel),
        _rounds(study, panel),
        _fixes(study),
        _campaigns(study),
        report,
    ]
    has_log = fault_count or mission_count or judged
    has_models = tree_count or has_chain or scenario_count
    if has_log or not has_models:
        return usual_steps

    # A study with no fault log takes another way to its report.
    steps = [_vehicle(study)]
    if scenario_count:
        steps.append(_scenarios(scenario_count))
    if tree_count or has_chain:
        open_event_count = _count_open_events(study)
        steps.append(_trees(tree_count=tree_count, open_event_count=open_event_count))
        if panel or open_event_count:
            steps.append(_experts(panel))
        steps.append(_chain(has_chain))
    steps.append(report)
    return steps


def _vehicle(study: Study) -> Step:
    state = "Name the vehicle."
    if study.vehicle:
        state = f"{study.vehicle}, with missions measured in {study.unit}."
    return Step(
        title="Vehicle and unit",
        done=bool(study.vehicle),
        state=state,
        route="details",
        button="Name the vehicle",
    )


def _environments(judged: list[Environment]) -> Step:
    title = "Environments and their briefs"
    if not judged:
        return Step(
            title=title,
            done=False,
            state="Say where the vehicle will work.",
            route="new_environment",
            button="Add an environment",
        )
    unbriefed = [environment.name for environment in judged if not environment.brief]
    if unbriefed:
        state = f"No brief yet for {listed(unbriefed)}."
    else:
        names = [environment.name for environment in judged]
        state = f"{listed(names)}."
    return Step(
        title=title,
        done=not unbriefed,
        state=state,
        route="environments",
        button="Write the briefs",
    )


def _log(*, mission_count: int, fault_count: int) -> Step:
    state = "Upload the fault log, paste it or type it."
    if fault_count or mission_count:
        state = f"{counted(fault_count, 'fault')} and {counted(mission_count, 'mission')}."
    return Step(
        title="Missions and faults",
        done=fault_count > 0,
        state=state,
        route="faults" if fault_count else "import_log",
        button="Import the fault log",
    )


def _experts(panel: list[progress.Progress]) -> Step:
    title = "Experts"
    if not panel:
        return Step(
            title=title,
            done=False,
            state="Add the experts and send each a link.",
            route="add_experts",
            button="Add experts",
        )
    uninvited = [expert for expert in panel if not expert.has_link and not expert.tally.answered]
    state = counted(len(panel), "expert")
    if uninvited:
        state += f", {len(uninvited)} not invited yet"
    return Step(
        title=title,
        done=not uninvited,
        state=f"{state}.",
        route="experts",
        button="Invite the experts",
    )


def _rounds(study: Study, panel: list[progress.Progress]) -> Step:
    asked_count = sum(expert.tally.asked for expert in panel)
    answered_count = sum(expert.tally.answered for expert in panel)
    anyone_behind = any(expert.behind for expert in panel)

    open_numbers = study.rounds.filter(open=True).values_list("number", flat=True)
    open_rounds = [str(number) for number in open_numbers]
    if open_rounds:
        which_are_open = f"Open: round {listed(open_rounds)}."
        route = "experts"
        button = "Follow their progress"
    else:
        which_are_open = "No round is open."
        route = "rounds"
        button = "Open a round"

    state = "Round 1 opens with the first invitation."
    if study.rounds.exists():
        state = (
            f"{answered_count:,} of {counted(asked_count, 'question')} answered. "
            f"{which_are_open} Answers count at once. Look over them under Review."
        )
    return Step(
        title="Rounds of answers",
        done=answered_count > 0 and not anyone_behind,
        state=state,
        route=route,
        button=button,
    )


def _fixes(study: Study) -> Step:
    title = "Fixes"
    if not Mitigation.objects.filter(fault__study=study, fault__archived="").exists():
        return Step(
            title=title,
            done=False,
            state="If a fault has been mended, say so to lower its risk.",
            route="fixes",
            button="",
            optional=True,
        )
    panel = load_panel(study, quantity__kind=MITIGATION)
    fixes = assess_fixes(panel, load_mitigations(study))
    unrated_count = sum(fix is None for fix in fixes.values())
    state = f"{counted(len(fixes), 'fix', 'fixes')}."
    if unrated_count:
        state += (
            f" For {unrated_count:,}, nobody has said how likely it is to work, "
            "so it lowers no risk."
        )
    return Step(
        title=title,
        done=unrated_count < len(fixes),
        state=state,
        route="fixes",
        button="Say how likely they are to work",
    )


def _campaigns(study: Study) -> Step:
    campaign_count = study.campaigns.count()
    if campaign_count:
        state = f"{counted(campaign_count, 'campaign')} planned."
        route = "campaigns"
    else:
        state = "Plan the missions whose risk the owner must judge."
        route = "new_campaign"
    return Step(
        title="Campaigns",
        done=campaign_count > 0,
        state=state,
        route=route,
        button="Plan a campaign",
    )


def _report(study: Study) -> Step:
    title = "Report"
    latest = issued(study).first()
    if latest is None:
        return Step(
            title=title,
            done=False,
            state="Issue a report for the owner to sign.",
            route="new_report",
            button="Make a report",
        )
    decisions = list(latest.decisions.all())
    sentences = [f"{latest} is issued."]
    for decision in decisions:
        comment = shorten(decision.comment, 200, placeholder="…")
        sentences.append(f"{decision}: “{comment}”")
    if not decisions:
        sentences.append("No owner has decided on it.")
    if latest.outdated:
        sentences.append("The study has been edited since.")
    state = " ".join(sentences)

    rejected = any(not decision.accepted for decision in decisions)
    if rejected:
        return Step(
            title=title, done=False, state=state, route="new_report", button="Make a new report"
        )
    return Step(title=title, done=True, state=state, route="reports", button="")


def _scenarios(scenario_count: int) -> Step:
    state = f"{counted(scenario_count, 'scenario')}."
    return Step(title="Scenarios", done=True, state=state, route="scenarios", button="")


def _count_open_events(study: Study) -> int:
    """In the latest results. An event that several trees share is counted once."""
    assessment = current(study).assessment
    if assessment is None:
        return 0
    names: set[str] = set()
    for tree in trees_of(assessment):
        names.update(tree.open_events)
    return len(names)


def _trees(*, tree_count: int, open_event_count: int) -> Step:
    if not tree_count:
        state = "None: every chance is typed."
    elif open_event_count:
        events = counted(open_event_count, "event")
        state = f"{counted(tree_count, 'tree')}, with {events} still open."
    else:
        state = f"{counted(tree_count, 'tree')}."
    return Step(
        title="Fault trees",
        done=not open_event_count,
        state=state,
        route="trees",
        button="Ask the panel",
    )


def _chain(has_chain: bool) -> Step:
    if has_chain:
        state = "The phases are joined in a chain."
        route = "deployment"
    else:
        state = "Join the phases, and link each to its tree."
        route = "edit_chain"
    return Step(
        title="Deployment chain",
        done=has_chain,
        state=state,
        route=route,
        button="Set up the chain",
    )
