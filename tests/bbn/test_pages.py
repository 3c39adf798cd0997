import html
import re

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bbn.storage import load_scenarios, own_networks
from reports.folder import read_zip
from tests.support.cast import text
from tests.support.networks import ICE_SCENARIO, RAIN
from tests.support.studies import one, pdf_pages, plan, small

WEATHER = """
[[scenario]]
id = "storm"
name = "Storm"
network = "rain"
inputs = { rain = { yes = 0.5, no = 0.5 } }
"""


@pytest.fixture
def rain(cast):
    return cast.use(small(more=WEATHER, others={"networks/rain.toml": RAIN}))


def table_of(cast, node):
    return own_networks(cast.study)[0][node].table.array.round(9).tolist()


def edit_node(cast, node, **changes):
    query = {"node": node} if node else {}
    page = cast.facilitator.get("node", "rain", **query)
    return cast.facilitator.submit(page, **changes)


def edit_table(cast, node, way, network="rain", **changes):
    page = cast.facilitator.get("node_table", network, node=node, way=way)
    return cast.facilitator.submit(page, **changes)


@pytest.mark.slow
def test_a_collaboration_scenario_takes_a_state_or_a_mix_and_stands_beside_the_loss(cast):
    before = one(cast.results(), "verdicts")
    form = cast.facilitator.get("new_scenario", network="human_autonomy")
    assert "Low if the required courses were missed" in text(form)
    mix = {"input8": "mix", "input8-2": "90"}
    assert "The shares sum to 90%" in text(cast.facilitator.submit(form, name="Trained", **mix))
    cast.facilitator.submit(form, name="Trained", input8="2")
    cast.facilitator.submit(form, name="Half", **mix | {"input8-0": "0.5", "input8-2": "0.5"})
    cast.facilitator.submit(form, name="Post mortem", seen23="0")
    half = load_scenarios(cast.study)[1]
    assert dict(half.inputs) == {"operators_training": (("low", 0.5), ("high", 0.5))}

    assert one(cast.results(), "verdicts") == before
    page = cast.owner.get("scenario", cast.pk("scenarios", "trained"))
    assert "The chance that collaboration is adequate is 77%" in text(page)
    page = cast.owner.get("scenario", cast.pk("scenarios", "post_mortem"))
    assert "Reliability of the autonomy: Low 20% 33%" in text(page)
    assert "Side by side" in text(cast.owner.get("scenarios"))
    first = pdf_pages(bytes(cast.issue_report().pdf))[0]
    assert "adequate is 77%" in first
    assert "never multiplied into it" in first


def test_choosing_a_state_sets_it_as_evidence_and_choosing_it_again_takes_it_back(rain):
    def choose(page, label):
        link = re.search(rf'<a href="([^"#]*)[^"]*" aria-label="{label}', page.content.decode())
        address = link[1]
        return rain.owner.client.get(rain.owner.url("network", "rain") + html.unescape(address))

    wet = choose(rain.owner.get("network", "rain"), "Wet 42%")
    assert "Rain Yes 43%" in text(wet)
    assert "Rain Yes 20%" in text(choose(wet, "Wet 100%"))
    assert "Deck Wet 60%" in text(rain.owner.get("network", "rain", scenario="storm"))


def test_impossible_evidence_is_named_and_not_set(cast):
    page = cast.owner.get(
        "network", "human_autonomy", **{"node": "level_of_autonomy", "is": "loa1"}
    )
    assert "Level of autonomy: Loa1 is impossible" in text(page)


def test_renaming_and_reordering_keep_the_numbers_and_the_scenarios(rain):
    edit_node(rain, "rain", name="spray", states="heavy\nno")
    edit_node(rain, "spray", states="no\nheavy")
    assert table_of(rain, "spray") == [[0.8, 0.2]]
    assert table_of(rain, "deck") == [[0.3, 0.7], [0.9, 0.1]]
    assert load_scenarios(rain.study)[0].inputs == (("spray", (("heavy", 0.5), ("no", 0.5))),)
    assert "finds no flaw" in text(rain.owner.get("check_network", "rain"))


def test_a_new_arc_repeats_the_rows_and_marks_the_table_until_it_is_saved(rain):
    assert "Now fill in its table" in text(edit_node(rain, None, name="wind", states="high\nlow"))
    edit_table(rain, "wind", "type", **{"0-0": "10%", "0-1": "0,9"})
    edit_node(rain, "deck", parents=["rain", "wind"])
    assert table_of(rain, "deck") == [[0.9, 0.1], [0.9, 0.1], [0.3, 0.7], [0.3, 0.7]]
    page = rain.owner.get("check_network", "rain")
    assert "table of “Deck”: its numbers are placeholders" in text(page)

    pasted = (
        "wind\train\tdry\twet\n"
        "low\tno\t1\t0\n"
        "low\tyes\t0,2\t0,8\n"
        "high\tno\t40%\t60%\n"
        "high\tyes\t0\t1"
    )
    edit_table(rain, "deck", "paste", text=pasted)
    assert table_of(rain, "deck") == [[1, 0], [0.8, 0.2], [0.6, 0.4], [0, 1]]
    assert "placeholders" not in text(rain.owner.get("check_network", "rain"))
    edit_node(rain, "wind", delete="")
    assert table_of(rain, "deck") == [[0.9, 0.1], [0.3, 0.7]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda cast: edit_node(cast, "rain", parents=["deck"]), "The arcs form a cycle"),
        (
            lambda cast: edit_node(cast, "rain", parents=["deck"], name="deck"),
            "Another node has this name",
        ),
        (
            lambda cast: edit_node(cast, "rain", states="a\nb\nno"),
            "The scenario Storm would no longer work",
        ),
        (lambda cast: edit_table(cast, "deck", "type", **{"1-1": "0.5"}), "rain = no sums to 0.8"),
        (lambda cast: edit_table(cast, "deck", "paste", text="0.5 0.5"), "needs 2 rows, and has 1"),
        (
            lambda cast: edit_table(cast, "deck", "paste", text="0.5 0.5\n-1 2"),
            'Line 2: found "-1"',
        ),
        (
            lambda cast: edit_table(cast, "deck", "generate", template1="1 0\n1 1\n0 1"),
            "does not sum to 1",
        ),
        (
            lambda cast: cast.facilitator.post("edit_network", "rain", delete=""),
            "it is used by Storm",
        ),
    ],
)
def test_a_bad_edit_is_refused_and_changes_nothing(rain, change, message):
    before = own_networks(rain.study)
    assert message in text(change(rain))
    assert own_networks(rain.study) == before


def test_one_facilitator_cannot_undo_anothers_table_unawares(rain):
    opened = rain.facilitator.get("node_table", "rain", node="rain")
    edit_table(rain, "rain", "paste", text="0.4, 0.6")
    warned = rain.facilitator.submit(opened)
    assert "changed after you opened the page" in text(warned)
    assert table_of(rain, "rain") == [[0.4, 0.6]]
    rain.facilitator.submit(warned)
    assert table_of(rain, "rain") == [[0.2, 0.8]]


def test_a_table_is_generated_from_templates_and_weights(cast):
    name = "human_autonomy_copy"
    node = "autonomous_function_performance"
    cast.facilitator.post("copy_network", "human_autonomy")
    before = table_of(cast, "hac")
    assert "is saved" in text(edit_table(cast, "hac", "generate", name))
    assert table_of(cast, "hac") == before
    edit_table(cast, node, "generate", name, **{"p1-template": "low", "p1-weights": "1"})
    # (3 (0.9, 0.09, 0.01) + (0.1, 0.3, 0.6)) / 4
    assert table_of(cast, node)[2] == [0.7, 0.1425, 0.1575]


@pytest.mark.slow
def test_a_corrected_copy_changes_the_verdict_but_not_the_issued_report(cast):
    cast.use(small(more=ICE_SCENARIO, campaign=plan(("pack", 30))))
    pk = cast.pk("scenarios", "pack")
    name = "sea_ice_copy"
    cast.facilitator.post("copy_network", "sea_ice")
    cast.facilitator.submit(cast.facilitator.get("edit_scenario", pk), network=name)
    report = cast.issue_report()
    before = cast.pooled("F1", "pack")
    for words in ("1.6 (LU9, low)", "Table I", "should leave judgments unchanged"):
        assert words in text(cast.owner.get("scenario", pk))
        assert words in " ".join(pdf_pages(bytes(report.pdf)))

    # Each of the 16 classes stays as it is, under all five states of the other parent.
    rows = np.repeat(np.eye(16, dtype=int), 5, axis=0)
    unchanged = "\n".join(" ".join(map(str, row)) for row in rows)
    for node in ("auv_susceptibility", "revised_loss"):
        edit_table(cast, node, "paste", name, text=unchanged)
    assert before > cast.pooled("F1", "pack") == pytest.approx(0.2)
    assert "They leave every judgment unchanged" in text(cast.owner.get("check_network", name))
    assert cast.owner.get("report_pdf", report.pk).content == bytes(report.pdf)
    frozen = read_zip(cast.owner.get("report_zip", report.pk).content)
    assert frozen.networks[0]["revised_loss"].table.array[0, 0] == 0.2
    assert "campaigns rest on it" in text(cast.facilitator.post("edit_scenario", pk, delete=""))


def test_the_form_the_page_and_the_verdict_say_what_ice_the_network_starts_from(cast):
    cast.use(small(more=ICE_SCENARIO, campaign=plan(("pack", 30)))).results()
    pk = cast.pk("scenarios", "pack")
    premise = "for ship's ice class LU7, ice thickness 2m and ice concentration 50%"
    assert f"judged it {premise}" in text(cast.facilitator.get("edit_scenario", pk))
    assert f"judged Under ice {premise}" in text(cast.owner.get("scenario", pk))
    page = cast.owner.get("campaign", cast.pk("campaigns", "season"))
    assert f"judged Under ice {premise}" in text(page)


def test_the_risk_map_draws_the_limit_for_both_figures_and_the_chosen_ship(cast):
    cast.use(small(more=ICE_SCENARIO, campaign=plan(("pack", 30), acceptable_loss=0.3))).results()
    weak = cast.owner.get("scenario", cast.pk("scenarios", "pack"), ship="")
    strong = cast.owner.get("scenario", cast.pk("scenarios", "pack"), ship="LU9")
    assert "with a ship of class LU4. The heavy line is the limit of 30%" in text(weak)
    assert b"not-shown limit-left" in weak.content
    assert b'class="within' not in weak.content
    for page, ship in ((weak, "LU4"), (strong, "LU9")):
        cells = cast.results().rows("risk_map", vessel_class=ship)
        not_cleared = [cell for cell in cells if max(cell["loss"], cell["cross_check"]) > 0.3]
        assert text(page).count("% not cleared") == len(not_cleared)
    assert weak.context["map"].rows != strong.context["map"].rows


def test_a_network_is_downloaded_and_imported_again(rain):
    def bring(content):
        return rain.facilitator.post(
            "new_network", file=SimpleUploadedFile("rain.net", content), **{"import": ""}
        )

    content = rain.owner.get("export_network", "rain", "net").content
    assert "Nothing was imported" in text(bring(content[:-9]))
    assert "imported as rain_2" in text(bring(content))
    first, second = own_networks(rain.study)
    assert first.nodes == second.nodes
