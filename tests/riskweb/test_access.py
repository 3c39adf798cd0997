"""Every route, as everyone. The rule for each is stated here, apart from the code."""

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from elicitation.workshops.pulse import pulse_url
from riskweb.accounts import tokens
from tests.support.furnished import furnish
from tests.support.room import Room
from tests.support.studies import small

FACILITATOR = """
    details people invite_member change_roles revoke_invitation faults new_fault fault missions
    new_mission mission environments new_environment environment import_log import_answers
    undo_import
    import_preview import_template experts add_experts progress invite_all remind_all expert
    retry_emails accept_omission
    invite_expert remind_expert revoke_links expert_workbook rounds round review review_pools
    review_fault review_groups review_expert review_queries send_query reply fixes fix
    fault_row record_fixes
    effect_of_fixes options copy_study export new_campaign edit_campaign copy_campaign calibration
    new_question question weights workshops workshop agenda_item attend request_record
    workshop_record console console_live console_curve projector projector_live new_scenario
    edit_scenario new_network copy_network edit_network node node_table edit_chain new_tree
    scenario_premise import_trees edit_tree ask_events archive_fault archive_study erase_expert
    settle_answers review_panel review_summary
    replace_links history
"""
READER = """
    job retry_job results survival warnings results_workbook campaigns campaign reports new_report
    report report_pdf report_workbook report_zip decision_pdf scenarios scenario networks network
    check_network export_network deployment trees tree export_tree
"""
EXPERT = """
    tasks welcome training check own_workbook offline_script upload_own own_preview preview_answer
    task save_answer ask calibrate phone phone_live save_estimate
"""
FACILITATORS = {"facilitator"}
OWNERS = {"owner"}
EXPERTS = {"expert"}
READERS = FACILITATORS | OWNERS
RULES = {
    **dict.fromkeys(FACILITATOR.split(), FACILITATORS),
    **dict.fromkeys(READER.split(), READERS),
    **dict.fromkeys(EXPERT.split(), EXPERTS),
    "limit": OWNERS,
    "decide": OWNERS,
    "study": READERS | EXPERTS,
}
_LIST = {"GET": FACILITATORS, "POST": FACILITATORS}
_ENTRY = {"GET": FACILITATORS, "PUT": FACILITATORS, "DELETE": FACILITATORS}
API_RULES = {
    "study": {"GET": READERS | EXPERTS, "PATCH": FACILITATORS},
    "export": {"GET": FACILITATORS},
    "environments-list": _LIST,
    "environments-detail": _ENTRY,
    "missions-list": _LIST,
    "missions-detail": _ENTRY,
    "faults-list": _LIST,
    "faults-detail": {"GET": FACILITATORS, "PUT": FACILITATORS},
    "faults-archive": {"POST": FACILITATORS},
    "faults-restore": {"POST": FACILITATORS},
    "faults-upload": {"POST": FACILITATORS},
    "imports-list": {"GET": FACILITATORS},
    "imports-detail": {"GET": FACILITATORS},
    "imports-undo": {"POST": FACILITATORS},
    "fixes-list": _LIST,
    "fixes-detail": _ENTRY,
    "experts-list": _LIST,
    "experts-detail": _ENTRY,
    "experts-link": {"POST": FACILITATORS},
    "experts-revoke": {"POST": FACILITATORS},
    "experts-erase": {"POST": FACILITATORS},
    "answers-list": {"GET": FACILITATORS | EXPERTS, "POST": FACILITATORS | EXPERTS},
    "answers-upload": {"POST": FACILITATORS},
    "campaigns-list": _LIST | {"GET": READERS},
    "campaigns-detail": _ENTRY | {"GET": READERS},
    "campaigns-limit": {"PUT": OWNERS},
    "scenarios-list": _LIST | {"GET": READERS},
    "scenarios-detail": _ENTRY | {"GET": READERS},
    "results": {"GET": READERS},
    "table": {"GET": READERS},
    "jobs-list": {"GET": READERS},
    "jobs-detail": {"GET": READERS},
    "jobs-retry": {"POST": READERS},
    "reports-list": {"GET": READERS, "POST": READERS},
    "reports-check": {"GET": READERS},
    "reports-detail": {"GET": READERS},
    "reports-pdf": {"GET": READERS},
    "reports-zip": {"GET": READERS},
    "reports-table": {"GET": READERS},
    "reports-decision": {"POST": OWNERS},
}
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
SIGNED_IN = {"facilitator", "owner", "expert", "outsider"}
ACCOUNTS = SIGNED_IN - EXPERTS
ANYONE = SIGNED_IN | {"stranger"}
# Who gets further than a sign-in page or a 404. The outsider is the administrator.
OUTSIDE_STUDIES = {
    **dict.fromkeys(["health", "plotly", "font", "sign_in", "sign_out", "forgotten"], ANYONE),
    **dict.fromkeys(["link", "pulse", "api:schema"], ANYONE),
    **dict.fromkeys(["home", "manual", "help", "help_image"], SIGNED_IN),
    **dict.fromkeys(["api:start", "api:studies"], SIGNED_IN),
    **dict.fromkeys(["new_study", "import_study", "api:import"], ACCOUNTS),
    **dict.fromkeys(["account", "password", "tokens"], ACCOUNTS),
    "accounts": {"outsider"},
    "manage_account": {"outsider"},
    "revoke_token": OWNERS,
    "api:unknown": set(),
}


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner_prefix = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from route_names(pattern.url_patterns, inner_prefix)
        else:
            yield f"{prefix}{pattern.name}"


def everyone(cast, expert):
    return {
        "facilitator": cast.facilitator,
        "owner": cast.owner,
        "expert": expert,
        "outsider": cast.outsider,
    }


def undone(person, method, url):
    """The status of a request, whose work is then taken back."""
    with transaction.atomic():
        status = person.api(method, url).status_code
        transaction.set_rollback(True)
    return status


def test_every_route_has_a_rule():
    stated = RULES.keys() | OUTSIDE_STUDIES.keys() | {f"api:{name}" for name in API_RULES}
    assert set(route_names(get_resolver().url_patterns)) == stated


@pytest.mark.slow
def test_each_route_opens_to_its_roles_and_to_nobody_else(cast, blank_pdfs):
    expert, arguments = furnish(cast)
    # Managing accounts opens no study.
    cast.outsider.user.is_superuser = True
    cast.outsider.user.save()
    check_pages(cast, expert, arguments)
    check_api(cast, expert, arguments)
    check_outside_studies(cast, expert)


def check_pages(cast, expert, arguments):
    for route, allowed in RULES.items():
        url = cast.owner.url(route, *arguments.get(route, ())) + "?node=trust"
        for send in (cast.stranger.client.get, cast.stranger.client.post):
            assert send(url).url.startswith(reverse("sign_in")), route
        for role, person in everyone(cast, expert).items():
            if role in allowed:
                response = person.client.get(url)
                assert response.status_code in (200, 302, 405), (route, role)
                assert "default-src 'self'" in response["Content-Security-Policy"], route
                assert "no-store" in response["Cache-Control"] or route == "offline_script", route
            else:
                assert person.client.get(url).status_code == 404, (route, role)
                assert person.client.post(url).status_code == 404, (route, role)


def expected_statuses(rule, method, role):
    if role in rule.get(method, ()):
        if method == "GET":
            return (200,)
        return (200, 201, 204, 400, 415)
    knows_the_route = any(role in allowed for allowed in rule.values())
    if knows_the_route and method not in rule:
        return (405,)
    return (404,)


def check_api(cast, expert, arguments):
    for name, rule in API_RULES.items():
        url = cast.owner.url(f"api:{name}", *arguments.get(f"api:{name}", ()))
        for method in METHODS:
            assert undone(cast.stranger, method, url) == 401, (name, method)
            for role, person in everyone(cast, expert).items():
                expected = expected_statuses(rule, method, role)
                assert undone(person, method, url) in expected, (name, method, role)


def is_closed(response):
    sent_to_sign_in = response.get("Location", "").startswith(reverse("sign_in"))
    return sent_to_sign_in or response.status_code in (401, 404)


def check_outside_studies(cast, expert):
    tokens.issue(cast.owner.user, "A script")
    needs = {
        "plotly": ["1"],
        "font": [400],
        "link": [expert.link.split("/")[2]],
        "pulse": [pulse_url(cast.study.workshops.get(), for_phone=True).split("/")[2]],
        "help": ["experts"],
        "help_image": ["campaign"],
        "manage_account": [cast.owner.user.pk],
        "revoke_token": [cast.owner.user.tokens.get().pk],
    }
    posted = {"manage_account": {"do": "reset"}, "revoke_token": {}, "api:import": {}}
    people = everyone(cast, expert) | {"stranger": cast.stranger}
    for route, allowed in OUTSIDE_STUDIES.items():
        url = reverse(route, args=needs.get(route, ()))
        for role, person in people.items():
            if route in posted:
                response = person.client.post(url, posted[route])
            else:
                response = person.client.get(url)
            assert is_closed(response) == (role not in allowed), (route, role)
            # A streamed file is closed only once it has been read.
            b"".join(getattr(response, "streaming_content", ()))


@pytest.mark.slow
def test_another_studys_things_cannot_be_reached_through_ones_own(cast, blank_pdfs):
    _, foreign = furnish(cast)
    cast.use(small())
    people = everyone(cast, cast.expert("A"))
    # These arguments are common to both studies, and a vanished job only reloads its page.
    for route in foreign.keys() - {"round", "import_template", "change_roles", "job", "api:table"}:
        if route.startswith("api:"):
            rule = API_RULES[route.removeprefix("api:")]
        else:
            rule = {"POST": RULES[route]}
        for method, allowed in rule.items():
            person = people[min(allowed)]
            response = person.api(method, person.url(route, *foreign[route]))
            assert response.status_code == 404, (route, method)


def test_another_studys_ids_are_refused_in_bodies(cast):
    other = cast.study
    mission = other.missions.first()
    fault = other.faults.first()
    place = other.environments.first()
    expert = other.experts.first()
    for row in (mission, fault, place, expert):
        row.code = "foreign"
        row.save()
    other.campaigns.update(code="foreign")
    room = Room(cast.use(small()))
    own = cast.pk("experts", "A")
    before = cast.study.changes.count()
    query = {"expert": "A", "kind": "loss", "item": "F1", "environment": "ice", "form": "direct"}
    leg = {"name": "New", "m0-count": "1", "m0-l0-distance": "5"}
    for route, fields in [
        (["new_fault"], {"code": "F9", "description": "Leak", "mission": mission.pk}),
        (["new_fault"], {"code": "F9", "description": "Leak", "repeats": fault.pk}),
        (
            ["new_mission"],
            {"code": "M9", "distance": "5", "outcome": "lost", "counts_in": "foreign"},
        ),
        (["expert", own], {"form": "direct", "faults": fault.pk}),
        (["expert", own], {"form": "direct", "environments": place.pk}),
        (["new_campaign"], leg | {"m0-l0-environment": "foreign"}),
        (["new_report"], {"campaigns": "foreign", "paper": "a4", "issue": ""}),
        (["workshop", room.pk], {"faults": "foreign", "environments": "ice"}),
        (["attend", room.pk], {"expert": "foreign"}),
        (["send_query"], query | {"expert": "foreign"}),
        (["send_query"], query | {"item": "foreign"}),
        (["send_query"], query | {"environment": "foreign"}),
    ]:
        assert cast.facilitator.post(*route, **fields).status_code in (200, 404), route
    answer = query | {"round": 1, "probability": 0.5}
    for path, body in [
        ("faults/", {"code": "F9", "description": "Leak", "mission": "foreign"}),
        ("faults/", {"code": "F9", "description": "Leak", "mission": mission.pk}),
        ("faults/", {"code": "F9", "description": "Leak", "mission": "M1", "repeats": "foreign"}),
        ("missions/", {"code": "M9", "distance": 5, "outcome": "lost", "counts_in": ["foreign"]}),
        ("fixes/", {"fault": "foreign", "probability": 0.5}),
        ("experts/", {"name": "New", "faults": ["foreign"]}),
        ("experts/", {"name": "New", "environments": [place.pk]}),
        ("environments/", {"name": "New", "combines": ["ice", "foreign"]}),
        (
            "campaigns/",
            {"name": "New", "missions": [{"legs": [{"environment": "foreign", "distance": 5}]}]},
        ),
        ("scenarios/", {"name": "New", "network": "sea_ice", "revises": "foreign"}),
        ("reports/", {"campaigns": ["foreign"], "issue": True}),
        ("answers/", answer | {"expert": "foreign"}),
        ("answers/", answer | {"item": "foreign"}),
        ("answers/", answer | {"environment": "foreign"}),
    ]:
        assert cast.facilitator.api("POST", path, body).status_code == 400, body
    assert cast.study.changes.count() == before
