"""A study with one of everything, so that every route can be reached."""

from bbn.actions import save_scenario
from bbn.inputs import Scenario
from elicitation.models import Clarification
from riskweb.models import Link
from tests.support.room import Room

# A facilitator's pages that need no argument.
PAGES = """study faults missions environments import_log experts progress rounds import_answers review review_pools
review_groups review_queries fixes effect_of_fixes results survival warnings campaigns new_campaign reports new_report
details options people copy_study workshops calibration weights scenarios networks deployment trees edit_chain
new_tree history""".split()  # noqa: SIM905


def furnish(cast):
    """Returns the study's expert, and the arguments that each route needs after the study."""
    expert, fault = cast.expert("A"), cast.pk("faults", "F1")
    expert.post("ask", "loss", fault, question="How deep?")
    cast.facilitator.post("invite_member", role="owner")
    cast.facilitator.upload("import_log", "mission,distance\nM9,5\n")
    expert.upload("upload_own", "expert,fault,environment,probability\nA,F1,ice,0.1\n")
    cast.facilitator.post("new_question", text="How deep?", true_value="5", scale="uniform")
    workshop = Room(cast).workshop
    cast.facilitator.post("attend", workshop.pk, expert="A")
    cast.facilitator.post("request_record", workshop.pk, paper="a4")
    cast.facilitator.post("copy_network", "human_autonomy")
    cast.facilitator.post("new_tree", name="winch", outline="Jams: OR\n Cold = 0.1\n Rust")
    scenario = save_scenario(
        cast.study, cast.facilitator.user, Scenario("", "Crew", "human_autonomy")
    )
    ice = {"vessel_class": "LU7", "ice_thickness": "2m", "ice_concentration": "70"}
    inputs = tuple((node, ((state, 1.0),)) for node, state in ice.items())
    floes = save_scenario(
        cast.study, cast.facilitator.user, Scenario("", "Floes", "sea_ice", inputs, revises="ice")
    )
    fix = cast.facilitator.api(
        "POST", "fixes/", {"fault": "F3", "action": "New seal", "since": "2024-05-01"}
    ).json()
    report = cast.issue_report()
    cast.owner.post("decide", report.pk, accepted="accept", comment="Go.")
    theirs, own = cast.study.uploads.order_by("pk").values_list("pk", flat=True)
    needs = {
        "change_roles": [cast.owner.user.pk],
        "revoke_invitation": [Link.objects.get(study=cast.study, purpose="join").pk],
        "fault review_fault fix archive_fault api:faults-detail api:faults-archive api:faults-restore": [
            fault
        ],
        "api:fixes-detail": [fix["id"]],
        "mission api:missions-detail": [cast.pk("missions", "M1")],
        "environment api:environments-detail": [cast.pk("environments", "ice")],
        "import_preview": [theirs],
        "own_preview": [own],
        "import_template": ["log"],
        "expert invite_expert remind_expert revoke_links expert_workbook review_expert": [
            cast.pk("experts", "B")
        ],
        "erase_expert api:experts-detail api:experts-link api:experts-revoke api:experts-erase": [
            cast.pk("experts", "B")
        ],
        "round": [1],
        "scenario edit_scenario api:scenarios-detail": [scenario.pk],
        "scenario_premise": [floes.pk],
        "network check_network copy_network edit_network node node_table": ["human_autonomy_copy"],
        "export_network": ["human_autonomy_copy", "bif"],
        "tree edit_tree export_tree ask_events": [cast.pk("trees", "winch")],
        "question": [cast.pk("calibration_questions", "C01")],
        "workshop attend request_record workshop_record phone phone_live": [workshop.pk],
        "console console_live console_curve projector projector_live": [workshop.pk],
        "agenda_item save_estimate": [workshop.pk, workshop.items.first().pk],
        "reply": [Clarification.objects.get(fault=fault).pk],
        "campaign edit_campaign copy_campaign limit api:campaigns-detail api:campaigns-limit": [
            cast.pk("campaigns", "season")
        ],
        "job retry_job api:jobs-detail api:jobs-retry": [report.job_id],
        "report report_pdf report_workbook report_zip decide": [report.pk],
        "api:reports-detail api:reports-pdf api:reports-zip api:reports-decision": [report.pk],
        "api:reports-table": [report.pk, "verdicts"],
        "api:table": ["verdicts"],
        "decision_pdf": [report.decisions.get().pk],
        "task save_answer ask": ["loss", fault],
    }
    return expert, {name: arguments for names, arguments in needs.items() for name in names.split()}
