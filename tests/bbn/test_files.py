from dataclasses import replace

import numpy as np
import pyagrum
import pytest
from hypothesis import given

from bbn import built_in
from bbn.files import FORMATS, read_network, write_network
from bbn.methods.inference import Engine
from reports.folder import read_zip, study_files, study_zip
from tests.support.networks import ICE_SCENARIO, RAIN, networks
from tests.support.studies import refusal, small

# The same invented network, as each format's own programs write it.
BY_HAND = {
    "toml": RAIN.decode(),
    "bif": """// a comment
        network "unknown" { property version 1; }
        variable rain { type discrete [ 2 ] { yes, no }; property position = (1, 2); }
        variable deck { type discrete[2] {"wet" "dry"}; }
        probability ( rain ) { table 0.2, 0.8; } /* and another */
        probability ( deck | rain ) { (no) 0.3, 0.7; (yes) 0.9, 0.1; }""",
    "net": """net { node_size = (80 40); }
        node rain { label = ""; position = (1 2); states = ("yes" "no"); }
        discrete node deck { states = ("wet" "dry"); } % a comment
        potential (rain) { data = ( 0.2 0.8 ); }
        potential (deck | rain) { data = (( 0.9 0.1 ) ( 0.3 0.7 )); }""",
    "xdsl": """<?xml version="1.0" encoding="ISO-8859-1"?><smile version="1.0" id="N"><nodes>
        <cpt id="rain"><state id="yes"/><state id="no"/><probabilities>0.2 0.8</probabilities></cpt>
        <cpt id="deck"><state id="wet"/><state id="dry"/><parents>rain</parents>
        <probabilities>0.9 0.1 0.3 0.7</probabilities></cpt></nodes></smile>""",
}


def read(extension, old="", new=""):
    assert old in BY_HAND[extension]
    return read_network(BY_HAND[extension].replace(old, new, 1).encode(), f"rain.{extension}")


@pytest.mark.parametrize("extension", FORMATS)
def test_each_format_is_read(extension):
    found = []
    for node in read(extension).nodes:
        found.append((node.name, node.states, node.parents, node.table.array.tolist()))
    assert found == [
        ("rain", ("yes", "no"), (), [[0.2, 0.8]]),
        ("deck", ("wet", "dry"), ("rain",), [[0.9, 0.1], [0.3, 0.7]]),
    ]


def test_a_whole_bif_table_has_the_nodes_own_state_slowest_and_a_default_fills_gaps():
    rows = "(no) 0.3, 0.7; (yes) 0.9, 0.1;"
    assert read("bif", rows, "table 0.9 0.3 0.1 0.7;") == read("bif")
    assert read("bif", rows, "default 0.3 0.7; (yes) 0.9 0.1;") == read("bif")


def test_a_deterministic_node_is_a_table_of_ones():
    node = '<deterministic id="go"><state id="a"/><state id="b"/><parents>deck</parents>'
    node += "<resultingstates>b a</resultingstates></deterministic>"
    network = read("xdsl", "</nodes>", node + "</nodes>")
    assert network["go"].table.array.tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize("extension", FORMATS)
@given(networks(awkward=True))
def test_every_format_round_trips_with_the_users_own_names(extension, network):
    first = replace(
        network.nodes[0], label='The "first" <one>', description="Two\nlines", order="best_first"
    )
    network = replace(network.with_node(first), target=first.name, source="Invented")
    back = read_network(write_network(network, extension), f"invented.{extension}")
    assert (back.by_name, back.target, back.source) == (network.by_name, first.name, "Invented")


@pytest.mark.parametrize("name", built_in.NAMES)
def test_the_own_format_keeps_recipes_and_rows_as_printed(name):
    network = built_in.network(name)
    assert read_network(write_network(network), f"{name}.toml") == network


def test_genie_has_the_last_parent_changing_fastest():
    node = """<cpt id="slip"><state id="yes"/><state id="no"/><parents>rain deck</parents>
        <probabilities>0.1 0.9 0.2 0.8 0.3 0.7 0.4 0.6</probabilities></cpt></nodes>"""
    network = read("xdsl", "</nodes>", node)
    beliefs = Engine(network).beliefs({}, {"rain": "yes", "deck": "dry"})
    assert beliefs["slip"][0] == pytest.approx(0.2)
    assert b"<probabilities>0.1 0.9 0.2 0.8 0.3 0.7 0.4 0.6<" in write_network(network, "xdsl")
    unknown = '<extensions><genie app="aGrUM 0.1"/></extensions>'
    assert "Save the network as .bif" in refusal(read, "xdsl", "</nodes>", node + unknown)


@pytest.mark.parametrize("extension", ["bif", "net", "xdsl"])
def test_what_pyagrum_writes_is_read(extension, tmp_path):
    pyagrum.initRandom(1)
    theirs = pyagrum.fastBN("b{x|y|z}->d{x|y}<-a{x|y}; c{w|x|y|z}->d; a->c")
    path = tmp_path / f"theirs.{extension}"
    pyagrum.saveBN(theirs, str(path))
    ours = Engine(read_network(path.read_bytes(), path.name)).beliefs({}, {"d": "x"})
    for name in "abc":
        expected = pyagrum.getPosterior(theirs, target=name, evs={"d": "x"}).tolist()
        np.testing.assert_allclose(ours[name], expected, atol=1e-5)


# Not XDSL, which pyAgrum reads with the parents in another order than GeNIe's.
@pytest.mark.parametrize("extension", ["bif", "net"])
def test_pyagrum_reads_what_is_written(extension, tmp_path):
    network = built_in.network("human_autonomy")
    path = tmp_path / f"crew.{extension}"
    path.write_bytes(write_network(network, extension))
    theirs = pyagrum.loadBN(str(path))
    np.testing.assert_allclose(
        pyagrum.getPosterior(theirs, target="hac").tolist()[1], 0.714741, atol=1e-5
    )


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.7", "", "deck"),
        ("0.7", "-0.7", "deck"),
        ("0.7", "0.6", "rain = no sums to 0.9"),
        ("0.7", "nan", "deck"),
    ],
    ids=["truncated", "negative", "unnormalised", "no number"],
)
def test_a_bad_table_is_refused_by_name(extension, old, new, message):
    said = refusal(read, extension, old, new)
    assert said.startswith(f"rain.{extension}")
    assert message in said


@pytest.mark.parametrize("extension", ["bif", "net", "xdsl"])
def test_a_file_cut_short_anywhere_is_refused(extension):
    whole = BY_HAND[extension].rstrip()
    for length in range(len(whole)):
        said = refusal(read_network, whole[:length].encode(), f"rain.{extension}")
        assert said.startswith(f"rain.{extension}")


@pytest.mark.parametrize(
    ("extension", "old", "new", "message"),
    [
        ("bif", "type discrete [ 2 ]", "type continuous", "only discrete variables"),
        ("bif", "(no) 0.3, 0.7;", "", 'no row for "no"'),
        ("bif", "(no)", "(yes)", "given twice"),
        ("bif", "[ 2 ]", "[ 3 ]", "lists 2 states"),
        ("net", "discrete node deck", "continuous node deck", '"deck" is a continuous node'),
        ("net", "discrete node deck", "decision deck", '"deck" is a decision node'),
        (
            "net",
            "data = ( 0.2 0.8 );",
            "model_data = (Binomial (1, 0.2));",
            "its table is an expression",
        ),
        ("xdsl", "</nodes>", '<noisymax id="leak"/></nodes>', '"leak" is a noisy-MAX node'),
        ("xdsl", "</nodes>", '<utility id="pay"/></nodes>', '"pay" is a utility node'),
        ("xdsl", "</nodes>", "</nodes><dynamic/>", "dynamic network"),
        ("xdsl", "?><smile", '?><!DOCTYPE a [<!ENTITY b "c">]><smile', "declares entities"),
        ("xdsl", "<parents>rain", "<parents>snow", 'its parent "snow" is not defined'),
        (
            "toml",
            "prior = [0.2, 0.8]",
            'parents = ["deck"]\ntable = [[1, 0], [0, 1]]',
            "cycle: rain → deck → rain",
        ),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(extension, old, new, message):
    assert message in refusal(read, extension, old, new)


def test_the_folder_holds_a_copy_of_each_built_in_network_used_and_that_copy_rules():
    study = small(more=ICE_SCENARIO, others={"networks/rain.bif": BY_HAND["bif"]})
    files = study_files(study)
    networks = [name for name in files if name.startswith("networks/")]
    assert networks == ["networks/rain.toml", "networks/sea_ice.toml"]
    assert read_zip(study_zip(study)) == study
    changed = files["networks/sea_ice.toml"].replace(b"0.8, 0.8]", b"0.8, 0.2]")
    own = small(more=ICE_SCENARIO, others={"networks/sea_ice.toml": changed}).networks[0]
    assert own["vessel_speed"].table.array[26].tolist() == [0, 0, 0, 0.8, 0.2]
