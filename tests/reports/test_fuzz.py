"""Damaged files are refused with a reason, or read. FUZZ_EXAMPLES makes the run longer."""

import os
import random
import re
from contextlib import suppress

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
    *[
        "0",
        "-1",
        "1e999",
        "1e-320",
        "nan",
        "inf",
        "99999999999999999999",
        "[]",
        "{}",
        "true",
        '""',
        '"',
        "'",
        ",",
        ";",
        "(",
        ")",
        "<",
        ">",
        "&",
        "=",
        "#",
        "%",
        "/",
        "\\",
        "é",
        "2026-13-45",
    ],
    "",
]
ODD += ["\0", "\n", "\r", "\t", "\ufeff", "\u202e", "9" * 5000, "[" * 2000]


def damaged(content, chance):
    pieces = re.findall(rb"[\w.]+|.", content, re.DOTALL)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, words = (
            chance.randrange(len(pieces) or 1),
            [n for n, piece in enumerate(pieces) if piece[:1].isalnum()] or [0],
        )
        word = chance.choice(words)
        match chance.randrange(7):
            case 0:
                del pieces[at:]
            case 1:
                del pieces[at : at + chance.randrange(1, 20)]
            case 2:
                pieces[at:at] = pieces[at : at + chance.randrange(1, 40)]
            case 3:
                pieces[at : at + 1] = [chance.randbytes(1)]
            case 4:
                pieces[word : word + 1] = pieces[chance.choice(words) :][:1]
            case _:
                pieces[word : word + 1] = [chance.choice(ODD).encode()]
    return b"".join(pieces)


def fuzz(name, content, read, times):
    refused = 0
    for seed in range(times * EXAMPLES):
        try:
            read(sent := damaged(content, random.Random(f"{name} {seed}")))
        except InputError as error:
            refused += all(problem.message for problem in error.problems)
        except Exception as error:
            raise AssertionError(f"{name}, seed {seed}: {sent[:3000]}") from error
    return refused


def in_a_sheet(content):
    return read_sheets(zipped(BOOK | {SHEET: content}), "a.xlsx", Findings())


BOOK = unzip(write_xlsx({"log": (["mission", "distance"], [["M1", 1.5], ["M2", 20]])}), "")
SHEET = "xl/worksheets/sheet1.xml"
READERS = {
    **{
        e: (
            write_network(read_network(RAIN, "n.toml"), e),
            lambda c, e=e: read_network(c, f"n.{e}"),
        )
        for e in FORMATS
    },
    "workbook": (BOOK[SHEET], in_a_sheet),
    "zip": (study_zip(small()), read_zip),
    "outline": (
        b'Top: OR\n a = 1 in 20 # words\n "b: c": 2 of\n  a\n  d = true\n  e',
        lambda c: read_outline(c.decode(errors="replace"), "t"),
    ),
    "ice log": (
        b"concentration,thickness\n70%,1.5\n5/10,0.2 m\n0,\n",
        lambda c: read_ice_log(c, "l.csv", built_in.network("sea_ice")),
    ),
    "open-psa": (
        (ROOT / "tests/data/depth_vote.xml").read_bytes(),
        lambda c: small(others={"trees/t.xml": c}),
    ),
}


@pytest.mark.parametrize("name", READERS)
def test_a_reader_gives_only_refusals(name):
    assert fuzz(name, *READERS[name], times=30)


@pytest.mark.slow
def test_whatever_folder_is_read_can_be_analysed_and_written_and_read_again(cast, blank_pdfs):
    chain = {"transitions": "from,to,probability,taken,not_taken\na,lost,tree:t,1,4\na,won,rest\n"}
    more = f'{ICE_SCENARIO}\n[chain]\nstart = "a"\nsuccess = "won"\n[[path]]\nid = "p"\nstates = ["a", "won"]'
    fix = "fault,action,probability,variance,trials,recurrences\nF1,Seal,0.9,0.01,3,1\n"
    tree = {"trees/t.xml": open_psa(gate("G", "or", "e"), e=0.1)}
    furnish(
        cast.use(small(analysis="draws = 20", more=more, mitigations=fix, others=tree, **chain))
    )
    files = {
        name: each
        for name, each in study_files(take_snapshot(cast.study)).items()
        if "networks/" not in name
    }
    read_files(files)

    def follow(name, content):
        study = read_files(files | {name: content})
        with suppress(InputError):
            analyse(study)
            return read_zip(study_zip(study))
        raise AssertionError("It was read, and then refused.")

    assert sum(
        fuzz(name, each, lambda c, name=name: follow(name, c), 8 if ".toml" in name else 1)
        for name, each in files.items()
    )
