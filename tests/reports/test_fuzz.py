"""Damaged files are refused with a reason, or read. FUZZ_EXAMPLES makes the run longer."""

import os
import random
import re
from contextlib import suppress
from functools import partial

import pytest

from availability.outline import read_outline
from bbn import built_in
from bbn.files import FORMATS, read_network, write_network
from bbn.files.ice_log import read_ice_log
from reports.analysis import analyse
from reports.folder import read_files, read_zip, study_zip
from reports.folder.writer import study_files
from reports.storage import take_snapshot
from riskweb.archives import unzip, zipped
from riskweb.problems import Findings, InputError
from riskweb.tables.sheets import read_sheets
from riskweb.tables.writer import write_xlsx
from tests.support.furnished import furnish
from tests.support.networks import ICE_SCENARIO, RAIN
from tests.support.studies import ROOT, small
from tests.support.trees import gate, open_psa

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
ODD = [
    *("0", "-1", "1e999", "1e-320", "nan", "inf", "99999999999999999999"),
    *("[]", "{}", "true", '""'),
    *"\"',;()<>&=#%/\\é",
    *("2026-13-45", ""),
    *"\0\n\r\t\ufeff\u202e",
    *("9" * 5000, "[" * 2000),
]


def damaged(content, chance):
    pieces = re.findall(rb"[\w.]+|.", content, re.DOTALL)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at = chance.randrange(len(pieces) or 1)
        words = [place for place, piece in enumerate(pieces) if piece[:1].isalnum()] or [0]
        word = chance.choice(words)
        match chance.randrange(7):
            case 0:  # Cut short.
                del pieces[at:]
            case 1:  # A stretch lost.
                del pieces[at : at + chance.randrange(1, 20)]
            case 2:  # A stretch doubled.
                pieces[at:at] = pieces[at : at + chance.randrange(1, 40)]
            case 3:  # A random byte.
                pieces[at : at + 1] = [chance.randbytes(1)]
            case 4:  # One word in place of another.
                other = chance.choice(words)
                pieces[word : word + 1] = pieces[other : other + 1]
            case _:  # Something odd in place of a word.
                pieces[word : word + 1] = [chance.choice(ODD).encode()]
    return b"".join(pieces)


def fuzz(name, content, read, times):
    """How many of the damaged copies were refused, with a reason for every problem."""
    refused = 0
    for seed in range(times * EXAMPLES):
        sent = damaged(content, random.Random(f"{name} {seed}"))
        try:
            read(sent)
        except InputError as error:
            if all(problem.message for problem in error.problems):
                refused += 1
        except Exception as error:
            raise AssertionError(f"{name}, seed {seed}: {sent[:3000]}") from error
    return refused


def in_a_sheet(content):
    return read_sheets(zipped(BOOK | {SHEET: content}), "a.xlsx", Findings())


def as_an_outline(content):
    return read_outline(content.decode(errors="replace"), "t")


def as_an_ice_log(content):
    return read_ice_log(content, "l.csv", built_in.network("sea_ice"))


def as_a_tree(content):
    return small(others={"trees/t.xml": content})


def network_and_reader(extension):
    content = write_network(read_network(RAIN, "n.toml"), extension)
    return content, lambda sent: read_network(sent, f"n.{extension}")


BOOK = unzip(write_xlsx({"log": (["mission", "distance"], [["M1", 1.5], ["M2", 20]])}), "")
SHEET = "xl/worksheets/sheet1.xml"
# A sound file of each kind, and its reader.
READERS = {extension: network_and_reader(extension) for extension in FORMATS}
READERS |= {
    "workbook": (BOOK[SHEET], in_a_sheet),
    "zip": (study_zip(small()), read_zip),
    "outline": (
        b'Top: OR\n a = 1 in 20 # words\n "b: c": 2 of\n  a\n  d = true\n  e',
        as_an_outline,
    ),
    "ice log": (b"concentration,thickness\n70%,1.5\n5/10,0.2 m\n0,\n", as_an_ice_log),
    "open-psa": ((ROOT / "tests/data/depth_vote.xml").read_bytes(), as_a_tree),
}


@pytest.mark.parametrize("name", READERS)
def test_a_reader_gives_only_refusals(name):
    assert fuzz(name, *READERS[name], times=30)


@pytest.mark.slow
def test_whatever_folder_is_read_can_be_analysed_and_written_and_read_again(cast, blank_pdfs):
    chain = '[chain]\nstart = "a"\nsuccess = "won"\n[[path]]\nid = "p"\nstates = ["a", "won"]'
    study = small(
        analysis="draws = 20",
        more=f"{ICE_SCENARIO}\n{chain}",
        mitigations="fault,action,probability,variance,trials,recurrences\nF1,Seal,0.9,0.01,3,1\n",
        transitions="from,to,probability,taken,not_taken\na,lost,tree:t,1,4\na,won,rest\n",
        others={"trees/t.xml": open_psa(gate("G", "or", "e"), e=0.1)},
    )
    furnish(cast.use(study))
    exported = study_files(take_snapshot(cast.study))
    files = {name: content for name, content in exported.items() if "networks/" not in name}
    read_files(files)

    def follow(name, content):
        study = read_files(files | {name: content})
        with suppress(InputError):
            analyse(study)
            return read_zip(study_zip(study))
        raise AssertionError("It was read, and then refused.")

    refused = 0
    for name, content in files.items():
        times = 8 if ".toml" in name else 1
        refused += fuzz(name, content, partial(follow, name), times)
    assert refused
