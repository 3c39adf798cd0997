"""The table of faults: its figures, and its search, filters and orders.

In the small study, A and B give F1, F2 and F3 0.1 and 0.3, 0.2 and 0.4, and 0.5 twice under ice.
"""

import html
import re

import pytest

from elicitation.fault_log.views import faults as released_view
from reports.fault_table.strips import axis_for
from tests.support.cast import text
from tests.support.going_on import going_on
from tests.support.room import Room
from tests.support.studies import small

SUBSYSTEMS = """\
fault,mission,description,subsystem
F1,M1,Thruster stalled,Drive
F2,M2,Compass froze,Navigation
F3,M3,Hull leaked,Hull
F4,,Große Düse stalled,Drive
"""


def rows_on(page):
    """Each row's markup, by its fault's id and in order."""
    bodies = re.findall(r"<tbody id=.*?</tbody>", page.content.decode(), re.S)
    return {re.search(r">([^<]*)</a>", body)[1]: body for body in bodies}


def cell(row, name):
    content = re.search(rf'<td class="{name}">(.*?)</td>', row, re.S)[1]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", content)).split())


def strokes(row, kind):
    path = re.search(rf'class="{kind}" d="([^"]*)"', row)[1]
    return [float(place) for place in re.findall(r"M([\d.]+)", path)]


def listed(cast, **address):
    return list(rows_on(cast.facilitator.get("faults", **address)))


def test_a_row_has_the_pooled_chance_and_each_answer_where_the_axis_says(cast):
    cast.results()
    page = cast.facilitator.get("faults")
    rows = rows_on(page)
    assert [cell(row, "chance") for row in rows.values()] == ["20%", "30%", "50%"]
    ticks = re.findall(r'<span style="left: ([\d.]+)%">(.*?)</span>', page.content.decode())
    assert ticks == [("0.0", "1%"), ("50.0", "10%"), ("100.0", "100%")]
    # The common logarithms of 3 and 2 are 0.477 and 0.301.
    assert strokes(rows["F1"], "pooled") == [50, 73.9]
    assert 'style="left: 65.1%"' in rows["F1"]
    assert 'aria-label="2 answers: 10% to 30%"' in rows["F1"]

    rows = rows_on(cast.facilitator.get("faults", environment="open"))
    assert [cell(row, "chance") for row in rows.values()] == ["1.0%", "2.0%", "3.0%"]


@pytest.mark.parametrize(
    ("chances", "labels"),
    [
        ([], ["1%", "10%", "100%"]),
        ([0, 0.5], ["≤1%", "10%", "100%"]),
        ([0.001, 1], ["0.1%", "1%", "10%", "100%"]),
        ([1e-300], ["≤0.0001%", "0.01%", "1%", "100%"]),
    ],
)
def test_the_axis_holds_every_chance_and_says_when_its_edge_stands_for_less(chances, labels):
    axis = axis_for(chances)
    assert [tick.label for tick in axis.ticks] == labels
    assert all(0 <= axis.place(chance) <= 100 for chance in chances)


def test_the_chance_is_of_the_verdicts_group_and_other_answers_are_drawn_apart(cast):
    groups = "environment,group,expert\nice,optimists,A\n"
    cast.use(small(analysis='group = "optimists"\ndraws = 0', groups=groups)).results()
    page = cast.facilitator.get("faults")
    row = rows_on(page)["F1"]
    assert cell(row, "chance") == "10%"
    assert (strokes(row, "pooled"), strokes(row, "other")) == ([50], [73.9])
    assert "Pooled from the group “optimists”, before fixes" in text(page)


def test_shares_are_of_the_chosen_campaign_and_the_overview_leads_to_them(cast):
    calm = """
        [[campaign]]
        id = "calm"
        name = "Calm"
        missions = [{ count = 1, legs = [{ environment = "open", distance = 30 }] }]
    """
    cast.use(small(more=calm)).results()
    overview = cast.facilitator.get("study").content.decode()
    assert f'href="{cast.facilitator.url("review_fault", cast.pk("faults", "F3"))}"' in overview
    link = html.unescape(re.search(r'href="([^"]*)"\s*>All faults', overview)[1])
    page = cast.facilitator.client.get(link)
    # The faults cost 0.5, 0.3 and 0.2, and those not yet seen 0.25, of 1.25 in all.
    shares = {code: cell(row, "of-risk").split()[0] for code, row in rows_on(page).items()}
    assert list(shares.items()) == [("F3", "40%"), ("F2", "24%"), ("F1", "16%")]
    assert "The rest: faults not yet seen 20%." in text(page)
    # In open water they cost 0.03, 0.02 and 0.01, of 0.31.
    rows = rows_on(cast.facilitator.get("faults", campaign="calm"))
    assert (cell(rows["F3"], "chance"), cell(rows["F3"], "of-risk")) == ("3.0%", "9.7% of the risk")


def test_repeats_and_fixes_are_shown_and_a_repeat_has_no_share_of_its_own(cast):
    cast.use(going_on(mitigations="fault,action,probability\nF1,New bearing,0.8\nF2,Heater,\n"))
    cast.results()
    rows = rows_on(cast.facilitator.get("faults"))
    assert cell(rows["F1"], "repeats") == "3 repeats"
    assert cell(rows["F1"], "fix") == cell(rows["R1"], "fix") == "80% to work New bearing"
    assert cell(rows["F2"], "fix") == "Lacks a chance Heater"
    assert (cell(rows["R1"], "chance"), cell(rows["R1"], "of-risk")) == ("20%", "With F1")
    assert listed(cast, show="repeated") == ["R1", "F1", "R2", "R3"]
    assert listed(cast, show="unrated") == ["F2"]
    assert listed(cast, sort="repeats")[0] == "F1"


def test_the_address_searches_filters_and_sorts(cast):
    fixes = "fault,action,probability\nF2,Heater,0.5\n"
    cast.use(small(faults=SUBSYSTEMS, mitigations=fixes)).results()
    for address, expected in [
        ({"q": "STALLED"}, "F1 F4"),
        ({"q": "stalled m1"}, "F1"),
        ({"q": "GROSSE DÜSE"}, "F4"),
        ({"q": "heater"}, "F2"),
        ({"q": "%"}, ""),
        ({"subsystem": "Drive", "sort": "-log"}, "F4 F1"),
        ({"show": "unfixed"}, "F1 F3 F4"),
        ({"show": "fixed"}, "F2"),
        ({"show": "unjudged"}, "F4"),
        ({"sort": "chance"}, "F3 F2 F1 F4"),
        ({"sort": "-chance"}, "F1 F2 F3 F4"),
        ({"sort": "-spread"}, "F3 F2 F1 F4"),
        ({"sort": "fix"}, "F2 F1 F3 F4"),
        (dict.fromkeys(["sort", "show", "page", "campaign", "environment"], "x"), "F1 F2 F3 F4"),
    ]:
        assert listed(cast, **address) == expected.split(), address
    page = cast.facilitator.get("faults", q="stalled", sort="chance")
    assert 'href="?q=stalled&amp;sort=-chance"' in page.content.decode()
    assert "2 of 4 faults" in text(page)


def test_old_figures_are_marked_until_new_ones_come(cast):
    assert "The results are being worked out" in text(cast.facilitator.get("faults"))
    assert listed(cast) == ["F1", "F2", "F3"]
    cast.results()
    cast.expert("A").save("F1", "ice", probability="0.5", confidence="3")
    for route in ("faults", "record_fixes"):
        page = cast.facilitator.get(route)
        assert "These results are out of date" in text(page)
        assert page.content.count(b"out-of-date") == 3
    cast.results()
    page = cast.facilitator.get("faults")
    assert b"out-of-date" not in page.content
    assert cell(rows_on(page)["F1"], "chance") == "40%"


def test_an_unrevealed_answer_is_not_drawn(cast):
    room = Room(cast)
    room.open()
    expert = room.join("A")
    cast.results()
    before = rows_on(cast.facilitator.get("faults"))
    room.answer(expert, "0.2", "0.4", "0.6")
    cast.facilitator.post("mission", cast.pk("missions", "M1"), code="M1", distance="10", note="x")
    cast.results()
    assert rows_on(cast.facilitator.get("faults")) == before
    room.do("step", value=4)
    cast.results()
    assert "2 answers: 30% to 40%" in rows_on(cast.facilitator.get("faults"))["F1"]


def test_a_page_that_renews_itself_keeps_its_rows_and_those_with_unsaved_work(cast):
    def shown(header, **address):
        keys = f"{cast.pk('faults', 'F3')} x 0 {cast.pk('faults', 'F1')}"
        url = cast.facilitator.url("faults")
        return list(rows_on(cast.facilitator.client.get(url, address, headers={header: keys})))

    assert shown("Riskweb-Rows", q="compass") == ["F3", "F1"]
    assert shown("Riskweb-Unsaved", q="compass") == ["F3", "F1", "F2"]


def test_the_released_view_still_gives_the_table(cast):
    page = cast.facilitator.get("faults")
    again = released_view(page.wsgi_request, study_id=cast.study.pk)
    assert rows_on(again) == rows_on(page) != {}


def test_a_consensus_is_the_chance_and_the_experts_own_answers_lie_outside_it(cast):
    room = Room(cast)
    room.open()
    room.answer(room.join("A"), "0.2", "0.4", "0.6")
    room.do("step", value=4)
    room.do("step", value=6)
    room.agree("0.2", "0.4", "0.6")
    cast.results()
    row = rows_on(cast.facilitator.get("faults"))["F1"]
    assert cell(row, "chance") == "40%"
    assert (strokes(row, "pooled"), strokes(row, "other")) == ([], [73.9, 80.1])
