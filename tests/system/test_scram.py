"""SCRAM, an independent program, opens the trees that Riskweb writes and agrees on them."""

import math
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from availability.files.tree_writer import write_tree
from availability.inputs import Event, Gate, Input, Tree
from tests.support.trees import deployment, happens, trees

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux packages SCRAM.")


def by_scram(tree):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tree.xml"
        path.write_bytes(write_tree(tree))
        command = ["scram", "--probability", "true", "--bdd", path]
        done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return float(ElementTree.fromstring(done.stdout).find(".//sum-of-products").get("probability"))


def by_enumeration(tree):
    events = [event for event in tree.events if not event.house]
    total = 0
    for states in product([False, True], repeat=len(events)):
        failed = {event.name for event, state in zip(events, states, strict=True) if state}
        if happens(tree, failed):
            chances = [e.probability if e.name in failed else 1 - e.probability for e in events]
            total += math.prod(chances)
    return total


def one_gate(kind, names, least=0):
    chances = {"a": 0.1, "b": 0.2}
    top = Gate("top", kind, tuple(map(Input, names)), least)
    return Tree("t", (top,), tuple(Event(name, chances[name]) for name in dict.fromkeys(names)))


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (one_gate("atleast", "ab", least=1), 0.28),
        (one_gate("atleast", "ab", least=2), 0.02),
        (one_gate("atleast", "a", least=1), 0.1),
        (one_gate("and", "a"), 0.1),
        (one_gate("or", "a"), 0.1),
    ],
)
def test_gates_that_have_a_plainer_form(tree, expected):
    assert by_scram(tree) == pytest.approx(expected, rel=1e-5)
    assert deployment(t=write_tree(tree).decode()).trees == (tree,)


def test_an_input_that_is_listed_twice():
    assert by_scram(one_gate("and", "aba")) == pytest.approx(0.02, rel=1e-5)
    assert by_scram(one_gate("or", "aa")) == pytest.approx(0.1, rel=1e-5)


@settings(max_examples=30)
@given(trees(awkward=True))
def test_any_tree(tree):
    # SCRAM prints six figures.
    assert by_scram(tree) == pytest.approx(by_enumeration(tree), rel=1e-5)


def test_a_formula_changed_by_another_program_counts_for_more_than_the_attribute():
    written = write_tree(one_gate("atleast", "ab", least=1)).decode()
    (tree,) = deployment(t=written.replace("or>", "and>")).trees
    assert tree.gates[0].needed == 2
