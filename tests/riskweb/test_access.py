"""Every route, as everyone. The rule for each is stated here, apart from the code."""

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from elicitation.workshops.pulse import pulse_url
from riskweb.accounts import tokens
from tests.support.furnished import furnish
from tests.support.room import Room
from tests.support.studies import small

FACILITATOR = """details people invite_member change_roles revoke_invitation faults new_fault fault missions new_mission
mission environments new_environment environment import_log import_answers import_preview import_template experts
add_experts progress invite_all remind_all expert invite_expert remind_expert revoke_links expert_workbook rounds round
review review_pools review_fault review_groups review_expert review_queries send_query reply fixes fix effect_of_fixes
options copy_study export new_campaign edit_campaign copy_campaign calibration new_question question weights workshops
workshop agenda_item attend request_record workshop_record console console_live console_curve projector
projector_live new_scenario edit_scenario new_network copy_network edit_network node node_table edit_chain new_tree
scenario_premise import_trees edit_tree ask_events archive_fault archive_study erase_expert history"""
READER = """job retry_job results survival warnings results_workbook campaigns campaign reports new_report report
report_pdf report_workbook report_zip decision_pdf scenarios scenario networks network check_network export_network
deployment trees tree export_tree"""
EXPERT = """tasks welcome training check own_workbook offline_script upload_own own_preview
preview_answer task save_answer ask calibrate phone phone_live save_estimate"""
RULES = (
    {name: {"facilitator"} for name in FACILITATOR.split()}
    | {name: {"facilitator", "owner"} for name in READER.split()}
    | {name: {"expert"} for name in EXPERT.split()}
    | {"limit": {"owner"}, "decide": {"owner"}, "study": {"facilitator", "owner", "expert"}}
)
F, W, X = {"facilitator"}, {"owner"}, {"expert"}
_LISTED = {"GET": F | W, "POST": F}
_ENTRY = {"GET": F, "PUT": F, "DELETE": F}
API_RULES = (
    {
        f"{name}-list": {"GET": F, "POST": F}
        for name in ("environments", "missions", "faults", "fixes", "experts")
    }
    | {f"{name}-detail": _ENTRY for name in ("environments", "missions", "fixes", "experts")}
    | {f"{name}-list": _LISTED for name in ("campaigns", "scenarios")}
    | {f"{name}-detail": _ENTRY | {"GET": F | W} for name in ("campaigns", "scenarios")}
    | {
        name: {"POST": F}
        for name in ("faults-archive", "faults-restore", "faults-upload", "answers-upload")
    }
    | {name: {"POST": F} for name in ("experts-link", "experts-revoke", "experts-erase")}
    | {name: {"GET": F | W} for name in ("results", "table", "jobs-list", "jobs-detail")}
    | {f"reports-{name}": {"GET": F | W} for name in ("detail", "pdf", "zip", "table")}
    | {
        "study": {"GET": F | W | X, "PATCH": F},
        "export": {"GET": F},
        "faults-detail": {"GET": F, "PUT": F},
        "answers-list": {"GET": F | X, "POST": F | X},
        "campaigns-limit": {"PUT": W},
        "jobs-retry": {"POST": F | W},
        "reports-list": {"GET": F | W, "POST": F | W},
        "reports-decision": {"POST": W},
    }
)
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
# Outside any study: who gets further than a sign-in page or a 404. The outsider is the administrator.
SIGNED_IN = {"facilitator", "owner", "expert", "outsider"}
ACCOUNTS = SIGNED_IN - {"expert"}
OUTSIDE_STUDIES = (
    dict.fromkeys(
        ["health", "plotly", "sign_in", "sign_out", "forgotten", "link", "pulse", "api:schema"],
        SIGNED_IN | {"stranger"},
    )
    | dict.fromkeys(["home", "manual", "help", "help_image", "api:start", "api:studies"], SIGNED_IN)
    | dict.fromkeys(
        ["new_study", "import_study", "account", "password", "tokens", "api:import"], ACCOUNTS
    )
    | {
        "accounts": {"outsider"},
        "manage_account": {"outsider"},
        "revoke_token": {"owner"},
        "api:unknown": set(),
    }
)


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix
            )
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
                assert {
                    person.client.get(url).status_code,
                    person.client.post(url).status_code,
                } == {404}, (route, role)

    for name, rule in API_RULES.items():
        url = cast.owner.url(f"api:{name}", *arguments.get(f"api:{name}", ()))
        for method in METHODS:
            assert undone(cast.stranger, method, url) == 401, (name, method)
            for role, person in everyone(cast, expert).items():
                if role in rule.get(method, ()):
                    expected = (200,) if method == "GET" else (200, 201, 204, 400, 415)
                else:
                    expected = (
                        (405,)
                        if method not in rule and any(role in each for each in rule.values())
                        else (404,)
                    )
                assert undone(person, method, url) in expected, (name, method, role)

    tokens.issue(cast.owner.user, "A script")
    needs = {
        "plotly": ["1"],
        "link": [expert.link.split("/")[2]],
        "pulse": [pulse_url(cast.study.workshops.get(), for_phone=True).split("/")[2]],
        "help": ["experts"],
        "help_image": ["campaign"],
        "manage_account": [cast.owner.user.pk],
        "revoke_token": [cast.owner.user.tokens.get().pk],
    }
    posted = {"manage_account": {"do": "reset"}, "revoke_token": {}, "api:import": {}}
    for route, allowed in OUTSIDE_STUDIES.items():
        url = reverse(route, args=needs.get(route, ()))
        for role, person in (everyone(cast, expert) | {"stranger": cast.stranger}).items():
            response = (
                person.client.post(url, posted[route])
                if route in posted
                else person.client.get(url)
            )
            closed = response.status_code in (401, 404) or response.get("Location", "").startswith(
                reverse("sign_in")
            )
            assert closed == (role not in allowed), (route, role)
            b"".join(getattr(response, "streaming_content", ()))


@pytest.mark.slow
def test_another_studys_things_cannot_be_reached_through_ones_own(cast, blank_pdfs):
    _, foreign = furnish(cast)
    cast.use(small())
    people = everyone(cast, cast.expert("A"))
    # These arguments are common to both studies, and a vanished job only reloads its page.
    for route in foreign.keys() - {"round", "import_template", "change_roles", "job", "api:table"}:
        rule = API_RULES[route[4:]] if route.startswith("api:") else {"POST": RULES[route]}
        for method, allowed in rule.items():
            person = people[min(allowed)]
            assert person.api(method, person.url(route, *foreign[route])).status_code == 404, (
                route,
                method,
            )


def test_another_studys_ids_are_refused_in_bodies(cast):
    other = cast.study
    mission, fault, place, expert = (
        getattr(other, things).first()
        for things in ("missions", "faults", "environments", "experts")
    )
    for row in (mission, fault, place, expert):
        row.code = "foreign"
        row.save()
    other.campaigns.update(code="foreign")
    room, own = Room(cast.use(small())), cast.pk("experts", "A")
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
        *(
            (["send_query"], query | {name: "foreign"})
            for name in ("expert", "item", "environment")
        ),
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
        *(("answers/", answer | {name: "foreign"}) for name in ("expert", "item", "environment")),
    ]:
        assert cast.facilitator.api("POST", path, body).status_code == 400, body
    assert cast.study.changes.count() == before
