import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from availability.inputs import Chain, Transition
from availability.methods.markov import absorb
from reports.analysis import analyse
from reports.folder import read_zip, study_zip
from reports.snapshot import Snapshot
from tests.support.studies import csv_text, one, refusal, warnings_of
from tests.support.trees import deployment, gate, open_psa

ENDS = '[chain]\nstart = "a"\nsuccess = "won"\n'
HEADER = "from,to,probability,taken,not_taken,variance\n"
UNIFORM = "consensus,event,e,0,0.1,0.2,0.3,0.4,\n"


def results(rows, more="", **others):
    study = deployment(ENDS + more, HEADER + rows, **others)
    assert read_zip(study_zip(study)) == study
    return analyse(study)


def eventual(found):
    row = one(found, "availability", path="eventual_success")
    return row["probability"], row["low"], row["high"]


def random_table(random, size):
    """Chances from each of `size` states to each of them, and then to won and to lost."""
    table = random.random((size, size + 2))
    table[random.random(table.shape) >= 0.6] = 0
    # Every state leads on to the next, so that no loop is closed.
    table[np.arange(size), np.arange(size) + 1] += 0.3
    return table / table.sum(axis=1, keepdims=True)


def walk(random, table, walkers):
    """Where each walker ends, and how often each visited each state."""
    size = len(table)
    where = np.zeros(walkers, dtype=int)
    visits = np.zeros((walkers, size + 2))
    while (where < size).any():
        moving = np.flatnonzero(where < size)
        visits[moving, where[moving]] += 1
        thresholds = table[where[moving]].cumsum(axis=1)[:, :-1]
        where[moving] = (random.random((len(moving), 1)) > thresholds).sum(axis=1)
    return where, visits


@settings(max_examples=25)
@given(st.integers(1, 6), st.integers(0, 2**32))
def test_a_random_chain_agrees_with_walking_it(size, seed):
    random = np.random.default_rng(seed)
    walkers = 20_000
    table = random_table(random, size)
    names = [f"s{n}" for n in range(size)] + ["won", "lost"]
    arcs = tuple(Transition(names[a], names[b], float(table[a, b])) for a, b in np.argwhere(table))
    found = analyse(Snapshot(title="Invented", chain=Chain(arcs, start="s0", success="won")))
    success, _, _ = eventual(found)

    ends, visits = walk(random, table, walkers)
    # Five standard errors.
    noise = 2.5 / math.sqrt(walkers)
    assert success == pytest.approx((ends == names.index("won")).mean(), abs=noise)
    for place, name in enumerate(names[:size]):
        row = one(found, "phases", state=name)
        tries = visits[:, place]
        noise_in_tries = 5 * tries.std() / math.sqrt(walkers) + 1e-3
        assert row["tries"] == pytest.approx(tries.mean(), abs=noise_in_tries)
        assert row["reached"] == pytest.approx((tries > 0).mean(), abs=noise)
    lost = sum(row["lost_here"] for row in found.rows("phases") if row["lost_here"] > 0)
    assert lost == pytest.approx(1 - success, abs=1e-12)


def test_a_retry_that_is_nearly_certain_loses_no_digits():
    row = {"a": np.array([1 - 4e-16]), "won": np.array([3e-16]), "lost": np.array([1e-16])}
    assert absorb({"a": row}, "a", 1).ends["won"] == pytest.approx(0.75, rel=1e-12)


def test_an_event_that_two_trees_share_is_drawn_once():
    trees = {name: open_psa(gate("G", "or", "e"), name, e=None) for name in ("s", "t")}
    path = '[[path]]\nid = "both"\nstates = ["a", "b", "won"]\ncopies = 2'
    found = results(
        csv_text("""
            a,lost,tree:s
            a,b,rest
            b,lost,tree:t
            b,won,rest
        """),
        path,
        quartiles=UNIFORM,
        **trees,
    )
    assert eventual(found) == pytest.approx((0.8**2, 0.62**2, 0.98**2), abs=0.01)
    both = one(found, "availability", path="both")
    assert both["probability"] == pytest.approx(1 - 0.36**2, rel=1e-4)


@pytest.mark.parametrize(
    ("cells", "a", "b"),
    [("0.1,1,9,", 1.5, 13.5), ("0.1,0,10,0.009", 0.9, 18.1), ("0.9,3,0,", 7.5, 0.5)],
)
def test_rehearsals_update_a_beta(cells, a, b):
    expected = (b / (a + b), *stats.beta.ppf([0.05, 0.95], b, a))
    found = eventual(results(f"a,lost,{cells}\na,won,rest\n"))
    assert found == pytest.approx(expected, abs=0.015)
    assert found[0] == pytest.approx(expected[0])


def test_a_trees_draws_give_the_prior_and_rehearsals_that_do_not_fit_it_are_named():
    found = results(
        "a,lost,tree:t,9,1\na,won,rest\n",
        quartiles=UNIFORM,
        t=open_psa(gate("G", "or", "e"), e=None),
    )
    # Uniform on 0 to 0.4 has the mean and variance of Beta(2.2, 8.8).
    lost = one(found, "transition_chances", to="lost")
    assert lost["probability"] == pytest.approx(11.2 / 21, abs=0.01)
    assert "9 of 10 times, which hardly fits its chance of 20%" in warnings_of(found)


def test_the_best_estimate_after_rehearsals_does_not_hang_on_the_number_of_draws():
    tree = open_psa(gate("G", "or", "e"), e=None)
    found = results(
        "a,lost,tree:t,0,10\na,won,rest\n", "[analysis]\ndraws = 0", quartiles=UNIFORM, t=tree
    )
    assert eventual(found)[0] == pytest.approx(18.8 / 21, abs=0.003)
    assert "make no draws" in warnings_of(found)


def test_a_mistyped_state_is_named_as_a_failure():
    found = results("a,lost,0.1\na,wno,0.2\na,won,rest\n")
    assert "from lost and wno, so each of them" in warnings_of(found)


@pytest.mark.parametrize(
    ("rows", "chance", "message"),
    [
        ("a,lost,tree:t\na,won,rest\n", None, "The tree t has no figure"),
        ("a,lost,tree:t\na,a,0.5\na,won,rest\n", 0.6, "The transitions from a sum to 1.1"),
    ],
)
def test_a_row_that_a_tree_spoils_is_blank_and_named(rows, chance, message):
    found = results(rows, t=open_psa(gate("G", "or", "e"), e=chance))
    assert all(map(math.isnan, eventual(found)))
    assert message in warnings_of(found)


def test_a_loop_that_a_tree_closes_counts_as_failure_and_is_named():
    found = results(
        "a,won,0.7\na,b,rest\nb,b,tree:t\nb,won,rest\n", t=open_psa(gate("G", "or", "e"), e=1)
    )
    assert eventual(found)[0] == pytest.approx(0.7)
    assert "the loop through b has no way out" in warnings_of(found)


def test_a_chain_that_cannot_fail_says_why_success_is_certain():
    found = results("a,a,0.5\na,won,rest\n")
    assert "with endless retries success is certain" in warnings_of(found)


@pytest.mark.parametrize(
    ("rows", "more", "message"),
    [
        (
            "a,won,0.7\na,lost,0.2\n",
            "",
            'row 3, column probability: found "0.2". '
            "The transitions from a to won and lost sum to 0.9",
        ),
        ("a,won,0.7\na,b,0.4\na,lost,rest\n", "", "from a to won and b sum to 1.1"),
        ("a,won,rest\na,lost,rest\n", "", "have rest 2 times"),
        ("a,won,0.5\na,won,0.5\n", "", "from a to won is there twice"),
        ("a,won,1\nb,c,1\n", "", "Nothing leads from a to b and c"),
        (
            "a,won,0.5\na,x,rest\nx,b,1\nb,c,1\nc,b,1\nc,won,0\n",
            "",
            "The loop through b and c has no way out",
        ),
        ("a,lost,tree:none\na,won,rest\n", "", 'names the tree "none"'),
        ("a,lost,0.1,1,1\na,won,0.9\n", "", "Make one of them the rest"),
        ("a,lost,0.1\na,won,rest,1,1\n", "", "Count the rehearsals on those"),
        ("a,wom,1\n", "", 'chain, success: found "won". No transition names'),
        ("a,won,often\n", "", "or tree: and a tree's name, or rest"),
        (
            "a,b,1\nb,won,1\n",
            '[[path]]\nid = "p"\nstates = ["a", "won"]',
            "no transition from a to won",
        ),
        ("".join(f"s{n},s{n + 1},1\n" for n in range(100)), "", "limit of 100 states"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_chain_is_refused_naming_the_states(rows, more, message):
    assert message in refusal(deployment, ENDS + more, HEADER + rows)
