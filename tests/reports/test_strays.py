"""Files in a study's folder that are nearly a table. All the data are invented."""

import pytest

from reports.analysis import analyse
from reports.annex import annex
from tests.support.studies import TABLES, refusal, small, warnings_of
from tests.support.workbooks import workbook

FIXES = "fault,action,probability\nF3,New seal,0.9\n"
MORE_MISSIONS = "mission,distance\nM5,30\n"


@pytest.mark.parametrize(
    "name",
    [
        *("mitigations final.csv", "Copy of Mitigations.tsv", "2024-mitigations_v2.txt"),
        *("MitigationList.csv", "mitigations.csv.txt", "our mitigations.ods", "fixes.csv"),
    ],
)
def test_a_near_miss_for_an_absent_table_is_refused(name):
    words = refusal(small, others={name: FIXES})
    assert words.startswith(name)
    assert 'Did you mean "mitigations"?' in words


@pytest.mark.parametrize(
    ("name", "content", "table"),
    [
        ("missions 2025.csv", MORE_MISSIONS, "missions"),
        ("missions - Copy.xlsx", workbook([["Dive", "Km"], ["M5", 30]]), "missions"),
        ("missions.xls", b"", "missions"),
        ("judgements_round2.csv", TABLES["judgments"], "judgments"),
    ],
    ids=range(4),
)
def test_a_twin_of_a_table_is_refused(name, content, table):
    assert f"a second file of the table {table}" in refusal(small, others={name: content})


@pytest.mark.parametrize(
    ("name", "content"),
    [("spring.csv", MORE_MISSIONS), ("mitigations final.csv", "Ref,Done\nF3,New seal\n")],
)
def test_a_file_with_only_a_tables_columns_or_only_its_name_is_a_decision_warning(name, content):
    results = analyse(small(others={name: content}))
    assert name in warnings_of(results, level="decision")


def test_harmless_files_and_riskwebs_own_results_are_only_named():
    results = analyse(small())
    others = {
        "README.txt": "Missions, faults and answers of 2024.\nKept by the pilots.\n",
        "notes on missions.txt": "The missions went well.\nOne was short.\n",
        "faults.pdf": b"%PDF",
        "old/missions.csv": MORE_MISSIONS,
        "annex.xlsx": annex(small(), results),
        **results.csv_files(),
    }
    # That table of results has the name of a table of inputs.
    del others["mitigations.csv"]
    snapshot = small(others=others)
    assert snapshot == small()
    assert len(snapshot.notices) == len(others)
    assert not any(notice.left_out for notice in snapshot.notices)
