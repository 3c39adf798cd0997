"""A study with one of everything, so that every route can be reached."""

from bbn.actions import save_scenario
from bbn.inputs import Scenario
from elicitation.models import Clarification
from riskweb.models import Link
from tests.support.room import Room

# A facilitator's pages that need no argument.
PAGES = """
    study faults missions environments import_log experts progress rounds import_answers
    review review_pools review_groups review_queries fixes effect_of_fixes results survival
    warnings campaigns new_campaign reports new_report details options people copy_study
    workshops calibration weights scenarios networks deployment trees edit_chain new_tree history
    review_panel
""".split()  # noqa: SIM905


def furnish(cast):
    """Returns the study's expert, and the arguments that each route needs after the study."""
    expert = cast.expert("A")
    needs = _log_and_panel(cast, expert)
    needs |= _workshop(cast)
    needs |= _models(cast)
    needs |= _fix_and_report(cast)
    arguments = {}
    for routes, needed in needs.items():
        arguments |= dict.fromkeys(routes.split(), needed)
    return expert, arguments


# Each of these furnishes one part, and returns arguments by the routes that need them.


def _log_and_panel(cast, expert):
    fault = cast.pk("faults", "F1")
    expert.post("ask", "loss", fault, question="How deep?")
    cast.facilitator.post("invite_member", role="owner")
    cast.facilitator.apply(
        cast.facilitator.upload("import_log", "mission,distance,vehicle\nM1,10,Hull\n")
    )
    cast.study.uploads.all().delete()
    cast.facilitator.upload("import_log", "mission,distance\nM9,5\n")
    expert.upload("upload_own", "expert,fault,environment,probability\nA,F1,ice,0.1\n")
    cast.facilitator.post("new_question", text="How deep?", true_value="5", scale="uniform")
    facilitators_upload, experts_upload = cast.study.uploads.order_by("pk")
    other_expert = cast.pk("experts", "B")
    return {
        "change_roles": [cast.owner.user.pk],
        "revoke_invitation": [Link.objects.get(study=cast.study, purpose="join").pk],
        "fault fault_row review_fault fix archive_fault": [fault],
        "api:faults-detail api:faults-archive api:faults-restore": [fault],
        "mission api:missions-detail": [cast.pk("missions", "M1")],
        "environment api:environments-detail": [cast.pk("environments", "ice")],
        "import_preview": [facilitators_upload.pk],
        "undo_import api:imports-detail api:imports-undo": [cast.study.imports.get().pk],
        "own_preview": [experts_upload.pk],
        "import_template": ["log"],
        "expert invite_expert remind_expert revoke_links": [other_expert],
        "expert_workbook review_expert erase_expert": [other_expert],
        "api:experts-detail api:experts-link api:experts-revoke api:experts-erase": [other_expert],
        "round": [1],
        "question": [cast.pk("calibration_questions", "C01")],
        "reply": [Clarification.objects.get(fault=fault).pk],
        "task save_answer ask": ["loss", fault],
    }


def _workshop(cast):
    workshop = Room(cast).workshop
    cast.facilitator.post("attend", workshop.pk, expert="A")
    cast.facilitator.post("request_record", workshop.pk, paper="a4")
    return {
        "workshop attend request_record workshop_record phone phone_live": [workshop.pk],
        "console console_live console_curve projector projector_live": [workshop.pk],
        "agenda_item save_estimate": [workshop.pk, workshop.items.first().pk],
    }


def _models(cast):
    user = cast.facilitator.user
    cast.facilitator.post("copy_network", "human_autonomy")
    cast.facilitator.post("new_tree", name="winch", outline="Jams: OR\n Cold = 0.1\n Rust")
    crew = save_scenario(cast.study, user, Scenario("", "Crew", "human_autonomy"))
    ice = (
        ("vessel_class", (("LU7", 1.0),)),
        ("ice_thickness", (("2m", 1.0),)),
        ("ice_concentration", (("70", 1.0),)),
    )
    floes = save_scenario(cast.study, user, Scenario("", "Floes", "sea_ice", ice, revises="ice"))
    return {
        "scenario edit_scenario api:scenarios-detail": [crew.pk],
        "scenario_premise": [floes.pk],
        "network check_network copy_network edit_network node node_table": ["human_autonomy_copy"],
        "export_network": ["human_autonomy_copy", "bif"],
        "tree edit_tree export_tree ask_events": [cast.pk("trees", "winch")],
    }


def _fix_and_report(cast):
    new_seal = {"fault": "F3", "action": "New seal", "since": "2024-05-01"}
    fix = cast.facilitator.api("POST", "fixes/", new_seal).json()
    report = cast.issue_report()
    cast.owner.post("decide", report.pk, accepted="accept", comment="Go.")
    campaign = cast.pk("campaigns", "season")
    return {
        "api:fixes-detail": [fix["id"]],
        "campaign edit_campaign copy_campaign limit": [campaign],
        "api:campaigns-detail api:campaigns-limit": [campaign],
        "job retry_job api:jobs-detail api:jobs-retry": [report.job_id],
        "report report_pdf report_workbook report_zip decide": [report.pk],
        "api:reports-detail api:reports-pdf api:reports-zip api:reports-decision": [report.pk],
        "api:reports-table": [report.pk, "verdicts"],
        "api:table": ["verdicts"],
        "decision_pdf": [report.decisions.get().pk],
    }
