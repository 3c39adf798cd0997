import math
from itertools import combinations

import pytest
from hypothesis import given

from availability.outline import read_outline, write_outline
from reports.analysis import analyse
from reports.snapshot import Snapshot
from riskweb import limits
from tests.support.studies import ROOT, one, refusal, warnings_of
from tests.support.trees import deployment, gate, happens, open_psa, trees


def uniform(expert, event, low, high, confidence=3):
    """A row of quartiles that are evenly spaced from low to high."""
    points = [str(round(low + (high - low) * quarter / 4, 9)) for quarter in range(5)]
    return f"{expert},event,{event},{','.join(points)},{confidence}\n"


def results_for(*some):
    return analyse(Snapshot(title="Invented", trees=some))


@pytest.mark.parametrize(
    ("name", "probability", "sets"),
    [("depth_vote", 0.0308555776, 5), ("water_sampler", 0.0240963925, 35)],
)
def test_the_reference_trees(name, probability, sets):
    content = (ROOT / "tests" / "data" / f"{name}.xml").read_text()
    found = one(analyse(deployment(t=content)), "trees")
    assert found["probability"] == pytest.approx(probability, abs=5e-11)
    assert found["cut_sets"] == sets
    assert found["q05"] == found["q95"] == found["probability"]


def failing_sets(tree, events):
    """Every set of these events whose failure brings about the top event."""
    failing = []
    for size in range(len(events) + 1):
        failing += [set(failed) for failed in combinations(events, size) if happens(tree, failed)]
    return failing


def chance_of_exactly(failed, chances):
    return math.prod(p if name in failed else 1 - p for name, p in chances.items())


@given(trees())
def test_probability_importance_and_cut_sets_equal_those_from_listing_every_state(tree):
    chances = {event.name: event.probability for event in tree.events if not event.house}
    failing = failing_sets(tree, chances)

    def top(**given):
        return sum(chance_of_exactly(failed, chances | given) for failed in failing)

    results = results_for(tree)
    minimal = [failed for failed in failing if not any(other < failed for other in failing)]
    assert one(results, "trees")["probability"] == pytest.approx(top())
    assert one(results, "trees")["cut_sets"] == len(minimal)
    for row in results.rows("importance"):
        with_it = top(**{row["event"]: 1})
        without_it = top(**{row["event"]: 0})
        assert row["birnbaum"] == pytest.approx(with_it - without_it, abs=1e-12)
        if top():
            assert row["criticality"] == pytest.approx(1 - without_it / top(), abs=1e-9)
    listed = results.rows("cut_sets")
    for row in listed:
        assert set(row["events"].split(" & ")) - {""} in minimal
    cut_set_chances = []
    for cut_set in minimal:
        cut_set_chances.append(math.prod(chances[name] for name in cut_set))
    likeliest = sorted(cut_set_chances, reverse=True)[:100]
    assert [row["probability"] for row in listed] == pytest.approx(likeliest)


def test_billions_of_cut_sets_are_counted_without_being_listed():
    outline = "top: AND\n"
    for group in range(12):
        outline += f" g{group}: OR\n"
        outline += "".join(f"  e{group}_{n} = {(n + 1) / 100}\n" for n in range(10))
    results = results_for(read_outline(outline, "t"))
    one_group = 1 - math.prod(1 - (n + 1) / 100 for n in range(10))
    assert one(results, "trees")["probability"] == pytest.approx(one_group**12)
    assert one(results, "trees")["cut_sets"] == 10**12
    likeliest = [row["probability"] for row in results.rows("cut_sets")[:2]]
    assert likeliest == pytest.approx([0.1**12, 0.09 * 0.1**11])


def test_an_event_with_no_probability_blanks_the_tree_even_if_it_could_not_matter():
    results = results_for(read_outline("top: OR\n a = 0.1\n both: AND\n  a\n  b", "t"))
    assert math.isnan(one(results, "trees")["probability"])
    assert one(results, "trees")["cut_sets"] == 1
    assert "1 event has no probability: b" in warnings_of(results)


def test_a_diagram_over_the_limit_gives_a_blank_and_names_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 50)
    events = "".join(f" e{n} = 0.1\n" for n in range(20))
    results = results_for(read_outline("top: 10 of\n" + events, "t"))
    assert math.isnan(one(results, "trees")["probability"])
    assert "limit of 50 nodes" in warnings_of(results)


def test_answers_replace_the_files_number_and_are_drawn_from_the_weighted_mixture():
    answers = uniform("A", "a", 0, 0.2, confidence=4) + uniform("B", "A", 0.6, 0.8, confidence=1)
    study = deployment(t=open_psa(gate("G", "or", "a"), a=0.9), quartiles=answers)
    found = one(analyse(study), "trees")
    assert found["probability"] == pytest.approx(0.8 * 0.1 + 0.2 * 0.7, rel=1e-4)
    assert found["q05"] == pytest.approx(0.0125, abs=0.012)
    assert found["q50"] == pytest.approx(0.125, abs=0.012)
    assert found["q95"] == pytest.approx(0.75, abs=0.012)


def test_with_q95_the_figure_is_built_from_the_events_95_percent_points_and_the_draws_are_not():
    answers = uniform("consensus", "a", 0, 1) + uniform("A", "a", 0, 0.1) + uniform("A", "b", 0, 1)
    study = deployment(
        '[analysis]\nstatistic = "q95"',
        t=open_psa(gate("G", "and", "a", "b"), a=None, b=None),
        quartiles=answers,
    )
    found = one(analyse(study), "trees")
    # The product of two uniforms is below x with the chance x (1 - ln x), which is 0.95 at 0.701.
    assert found["probability"] == pytest.approx(0.95**2, rel=1e-4)
    assert found["q95"] == pytest.approx(0.701, abs=0.02)


def test_answers_about_an_event_in_no_tree_and_numbers_that_disagree_are_named():
    both = {name: open_psa(gate("G", "or", "a"), name, a=p) for name, p in (("s", 0.1), ("t", 0.2))}
    results = analyse(deployment(quartiles=uniform("A", "z", 0, 1), **both))
    assert [row["probability"] for row in results.rows("trees")] == [0.1, 0.2]
    assert "The panel judged z, which no tree holds" in warnings_of(results)
    assert "10% in s and 20% in t" in warnings_of(results)


@given(trees(awkward=True))
def test_an_outline_reads_back_as_the_same_tree(tree):
    outline = write_outline(tree)
    assert read_outline(outline, "invented", study=[tree]) == tree
    assert read_outline(outline, "invented") == tree


def test_an_outline_shares_by_name_within_and_between_trees():
    hoist = read_outline(
        "No hoist: OR\n\tWinch = 10%\n\tNo power: and\n\t\tA = 0.5\n\t\tB = 1 in 2", "hoist"
    )
    probe = read_outline(
        "- Lost: 2 of 3\n  - no power\n  - WINCH\n  - Leak = 0,2 # seals", "probe", study=[hoist]
    )
    assert write_outline(probe).split("\n") == [
        "Lost: 2 of",
        "  No power: from hoist",
        "  Winch",
        "  Leak = 20%  # seals",
    ]
    pairs = 0.25 * 0.1 + 0.25 * 0.2 + 0.1 * 0.2
    found = one(results_for(hoist, probe), "trees", tree="probe")["probability"]
    assert found == pytest.approx(pairs - 2 * 0.25 * 0.1 * 0.2)
    said = refusal(read_outline, "No hoist: OR\n Winch", "hoist", study=[hoist, probe])
    assert "The tree probe rests on this one" in said
    said = refusal(
        read_outline, "No hoist: OR\n No power: OR\n  Lost", "hoist", study=[hoist, probe]
    )
    assert "cycle" in said
    said = refusal(read_outline, "Lost: OR\n Winch = 0.3", "probe", study=[hoist])
    assert "has 10% in hoist" in said


@pytest.mark.parametrize(
    ("outline", "message"),
    [
        ("top\n a\n b", 'Line 1, "top": to make it a gate'),
        ("top: XOR\n a\n b", "Other gates are not supported"),
        ("top: OR\n g: AND\n b", 'Line 2, "g": a gate needs inputs'),
        ("top: OR\n a\nb", "a tree has one top event"),
        ("top: OR\n    a\n  b", "lines up with none"),
        ("top: OR\n a = 30", "Do you mean 30% or 1 in 30"),
        ("top: OR\n a = 0.1\n a = 0.2", "has 10% in this tree"),
        ("top: 3 of\n a\n b", "needs 3 of its 2 inputs"),
        ("top: 2 of 3\n a\n b", "but has 2 inputs"),
        ("top: 2 of\n a\n a", 'counts "a" 2 times'),
        ("top: OR\n g: OR\n  top", "cycle: "),
        ("top: OR\n g: OR\n  a\n g: AND\n  b", "another gate has this name"),
        ("top: OR\n g: from nowhere", 'not defined as a gate of the tree "nowhere"'),
        ("top: OR\n" + "".join(f" e{n}\n" for n in range(5001)), "limit of 5,000 events"),
        (
            "".join(f"{' ' * n}g{n}: OR\n" for n in range(201)) + " " * 201 + "e",
            "limit of 200 levels",
        ),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_outline_is_refused_with_its_line(outline, message):
    assert message in refusal(read_outline, outline, "t")


def test_numbered_parts_stay_apart_and_one_part_is_not_taken_twice():
    tree = read_outline("Leak: AND\n Valve #1 = 0.1 # upstream\n #2 valve = 0.2\n # A remark", "t")
    assert one(results_for(tree), "trees")["probability"] == pytest.approx(0.02)
    said = refusal(read_outline, "Leak: AND\n Valve # 1 = 0.1\n Valve # 2", "t")
    assert "Name them apart" in said


def test_a_tree_that_is_too_large_in_one_order_is_tried_in_another(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 500)
    wide = " all: AND\n" + "".join(f"  a{n} = 0.1\n" for n in range(12))
    pairs = "".join(f" pair{n}: AND\n  a{n}\n  b{n} = {n + 1}%\n" for n in range(12))
    found = results_for(read_outline(f"top: OR\n{wide}{pairs}", "t"))
    expected = 1 - math.prod(1 - n / 1000 for n in range(1, 13))
    assert one(found, "trees")["probability"] == pytest.approx(expected)
    others = math.prod(1 - n / 1000 for n in range(1, 12))
    assert one(found, "importance", event="b11")["birnbaum"] == pytest.approx(0.1 * others)
