"""Know your panel, and what the overview says of the review. Small panels are invented."""

import math

import pytest

from tests.support.cast import text
from tests.support.published import example
from tests.support.studies import judgments, small

FORCED = "expert,fault,environment,outcome,probability\n"
QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper\n"


# Against the others' odds of 1 to 9, D's are 9, 81 and 1 times as high: 9 in the geometric mean.
LEANING = judgments(A=[0.1] * 3, B=[0.1] * 3, C=[0.1] * 3, D=[0.5, 0.9, 0.1])


def page_of(cast, **tables):
    return cast.use(small(**tables)).facilitator.get("review_panel")


def test_it_opens_with_who_differs_most_and_how(cast):
    page = page_of(cast, judgments=LEANING, people="expert,name\nD,Dee <b>\n")
    assert (
        "Dee <b> differs most from the rest. "
        "They are above the others' median on 2 of 3 answers, and below it on 0. "
        "The lean is strongest in Under ice, with odds of loss 9 times higher."
    ) in text(page)
    # The axis runs from a tenth to ten times.
    assert page.context["first_experts"][0].marks[0].at == f"{(1 + math.log10(9)) / 2:.1%}"


def test_the_map_has_the_most_disputed_fault_and_the_highest_lean_first(cast):
    page = page_of(cast, judgments=LEANING)
    assert [fault.id for fault, _ in page.context["columns"]] == ["F2", "F1", "F3"]
    top = page.context["map_rows"][0]
    assert top.portrait.expert == "D"
    assert top.cells == (
        '<td class="above by3" title="90% against 10%">+</td>'
        '<td class="above by2" title="50% against 10%">+</td>'
        '<td class="alike" title="10% against 10%">·</td>'
    )


def test_gaps_both_ways_differ_more_than_a_small_steady_lean(cast):
    table = judgments(A=[0.5] * 2, B=[0.5] * 2, C=[0.5] * 2, D=[0.9, 0.1], E=[0.6, 0.6])
    words = text(page_of(cast, judgments=table))
    assert "D differs most" in words
    assert "The gaps cancel out" in words


@pytest.mark.parametrize(
    ("panel", "words"),
    [
        ({}, "Experts are compared once two"),
        ({"A": [0, 0.1, 1]}, "3 answers from 1 expert"),
        ({"A": [0.1], "B": [0.1]}, "Nobody stands apart"),
        (
            {"A": [0.1], "B": [0.3]},
            "A and B differ most, and equally. A is above the others' median on 0",
        ),
        ({"A": [0], "B": [0], "C": [0], "D": [1]}, "D differs most"),
    ],
)
def test_the_smallest_panels(cast, panel, words):
    assert words in text(page_of(cast, judgments=judgments(**panel)))
    assert cast.facilitator.get("study").status_code == 200


def test_quartiles_count_as_their_median_and_forced_choices_meet_only_each_other(cast):
    page = page_of(
        cast,
        judgments=judgments(A=[0.1], B=[0.1], consensus=[0.99]),
        quartiles=QUARTILES + "Q,loss,F1,ice,0,0.3,0.5,0.55,1\n",
        forced_choice=FORCED + "F,F1,ice,L,0.99\nA,F1,ice,S,0.99\n",
    )
    ranked = page.context["portraits"].ranked
    assert [portrait.expert for portrait in ranked] == ["Q", "A", "B", "F"]
    gaps = [math.exp(portrait.distance) for portrait in ranked]
    # A and B each face a median of 30%, and F faces A's forced choice.
    assert gaps == pytest.approx([9, 27 / 7, 27 / 7, 99 * 99])


def test_one_wild_answer_does_not_make_a_newcomer_differ_most(cast):
    faults = "fault,mission,description\n"
    faults += "".join(f"F{number},M1,Invented\n" for number in range(1, 9))
    table = judgments(A=[0.1] * 8, B=[0.1] * 8, C=[0.1] * 8, D=[0.3] * 8, New=[1])
    words = text(page_of(cast, faults=faults, judgments=table))
    assert "D differs most" in words
    assert "New few answers" in words


def test_a_large_panel_is_folded_and_its_map_is_paged(cast):
    faults = "fault,mission,description\n"
    faults += "".join(f"F{number},M1,Invented\n" for number in range(1, 41))
    panel = {f"E{number}": [number / 100] * 40 for number in range(1, 31)}
    page = page_of(cast, faults=faults, judgments=judgments(**panel))
    assert "18 more experts" in text(page)
    assert "1 to 32 of 40" in text(page)
    assert len(page.context["habits"].by_expert[0].series) == 11


def test_the_pools_are_counted_in_classes_that_include_their_tops(cast):
    habits = page_of(cast, judgments=judgments(A=[0.1, 0, 0.01], B=[0.1, 0.5, 0.25])).context[
        "habits"
    ]
    average, linear, log = (chart.series[0].y for chart in habits.pooled)
    # The averages are 10%, 25% and 13%. The geometric means are 10%, a veto, and 5%.
    assert average == pytest.approx([0, 0, 0, 0, 0, 0, 1 / 3, 1, 1])
    assert linear == pytest.approx([0, 0, 0, 0, 0, 0, 1 / 3, 2 / 3, 0])
    assert log == pytest.approx([0, 0, 0, 0, 0, 0, 1, 0, 0])
    assert "left out: 1 in Under ice" in habits.pooled[2].summary


def test_autosub3_has_the_shares_that_its_report_quotes(cast):
    """Brito, Griffiths and Trembanis (2008), for open water."""
    page = cast.use(example("autosub3")).facilitator.get("review_panel")
    lines = {series.name: series.y for series in page.context["habits"].by_expert[0].series}
    assert lines["CJ"][2] - lines["CJ"][1] == pytest.approx(0.94, abs=0.005)
    # Its 44% is of all 63 faults, and MM answered on 62.
    assert lines["MM"][0] * 62 / 63 == pytest.approx(0.44, abs=0.005)
    assert "left out: 35 in Open water" in text(page)


def test_the_overview_counts_what_waits_and_names_who_differs(cast):
    cast.use(small(judgments=LEANING)).results()
    words = text(cast.facilitator.get("study"))
    assert "2 odd answers wait for review. Review them" in words
    assert "D differs most from the rest. Know your panel" in words
    cast.query("D", "F1", "ice")
    assert "1 odd answer waits" in text(cast.facilitator.get("study"))
    cast.query("D", "F2", "ice")
    assert "odd answer" not in text(cast.facilitator.get("study"))


def test_a_large_studys_overview_leaves_the_counting_until_it_has_loaded(cast, monkeypatch):
    monkeypatch.setattr("reports.studies.review_summary.MOST_READ_AT_ONCE", 11)
    cast.use(small(judgments=LEANING)).results()
    page = cast.facilitator.get("study")
    assert "differs" not in text(page)
    assert f'hx-get="{cast.facilitator.url("review_summary")}"' in page.content.decode()
    later = text(cast.facilitator.get("review_summary"))
    assert later == "2 odd answers wait for review. Review them D differs most from the rest."
