import pytest
from hypothesis import given

from availability.outline import read_outline
from reports.analysis import analyse
from reports.folder import read_zip, study_zip
from reports.snapshot import Snapshot
from tests.support.studies import one, refusal
from tests.support.trees import deployment, gate, open_psa, trees

EITHER = gate("G", "or", "a", "b")


@given(trees(awkward=True))
def test_trees_round_trip_with_the_users_own_names_and_what_they_share(tree):
    top = tree.gates[0].name.replace('"', '\\"')
    other = read_outline(
        f'Other top: AND\n "{top}": from invented\n Open event', "the other", study=[tree]
    )
    study = Snapshot(title="Invented", trees=(tree, other))
    assert read_zip(study_zip(study)) == study


def test_nested_formulas_private_names_switches_and_parameters():
    body = """
        <define-gate name="G"><and><gate name="part.G"/>
          <or><event name="a"/><house-event name="off"/></or></and></define-gate>
        <define-component name="part" role="private">
          <define-gate name="G"><event name="a"/></define-gate>
          <define-basic-event name="a"><parameter name="half"/></define-basic-event>
        </define-component>
        <define-parameter name="half"><float value="5e-1"/></define-parameter>
        <define-house-event name="off"/>"""
    results = analyse(deployment(t=open_psa(body, a=0.2)))
    assert one(results, "trees")["probability"] == pytest.approx(0.1)
    assert [row["event"] for row in results.rows("importance")] == ["t.part.a", "a"]


def test_a_file_may_use_the_gates_and_events_of_others_but_its_own_come_first():
    data = (
        open_psa("", b=0.5)
        .replace('define-fault-tree name="t"', "model-data")
        .replace("define-fault-tree", "model-data")
    )
    first = open_psa(EITHER.replace('"G"', '"G1"') + gate("G", "and", "G1", "c"), "s", a=0.2, c=0.5)
    study = deployment(data=data, s=first, t=open_psa(gate("G", "and", "G1", "d"), d=0.1))
    chances = [row["probability"] for row in analyse(study).rows("trees")]
    assert chances == pytest.approx([0.3, 0.06])
    assert read_zip(study_zip(study)) == study


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (gate("G", "not", "a"), 'The gate "G" uses NOT'),
        (gate("G", "xor", "a", "b"), 'The gate "G" uses XOR'),
        (EITHER.replace("</or>", '<not><event name="a"/></not></or>'), 'The gate "G" uses NOT'),
        (
            EITHER + '<define-CCF-group name="pumps" model="beta-factor"/>',
            '"pumps" is not supported: it is a common-cause group',
        ),
        (EITHER + '<define-event-tree name="seq"/>', '"seq" is not supported: it is an event tree'),
        (EITHER + '<define-substitution name="s"/>', '<define-substitution> "s" is not supported'),
        (
            EITHER + '<define-basic-event name="c"><lognormal-deviate/></define-basic-event>',
            '"c" uses <lognormal-deviate>',
        ),
        (
            EITHER + '<define-basic-event name="c"><float value="1.5"/></define-basic-event>',
            '"c" has the value "1.5"',
        ),
        (
            EITHER + '<define-basic-event name="c"><float value="nan"/></define-basic-event>',
            '"c" has the value "nan"',
        ),
        (EITHER + '<define-basic-event name="a"/>', '"a" is defined twice'),
        (gate("G", "or", "a", "z"), 'uses the basic event "z", which is not defined'),
        (
            gate("G", "or", "a", "G1") + gate("G1", "or", "G2") + gate("G2", "or", "G1"),
            "cycle: G1 → G2 → G1",
        ),
        (EITHER + gate("G1", "or", "G2") + gate("G2", "or", "G1"), "cycle: G"),
        (EITHER + gate("G1", "or", "a"), "2 top gates, G and G1"),
        (gate("G", "atleast", "a", "b", min=3), "needs 3 of its 2 inputs"),
        (gate("G", "atleast", "a", "b"), "must say how many it needs"),
        (gate("G", "and"), "has no inputs"),
        (EITHER[:-3], "not well-formed XML"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_is_not_supported_is_refused_by_name(body, message):
    said = refusal(deployment, t=open_psa(body, a=0.1, b=0.2))
    assert said.startswith("trees/t.xml")
    assert message in said
