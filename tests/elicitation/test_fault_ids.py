"""In these invented files "Fault" heads the descriptions, and the ids have their own column."""

import pytest

from tests.support.previews import imported
from tests.support.studies import small

LOG = "Dive,Km,{},Fault\nD1,5,{},Fin jammed\nD2,8,{},\nD3,4,{},Lamp out\n"


def faults_from(cast, log):
    person = cast.use(small(missions=None, faults=None, judgments=None)).facilitator
    person.apply(person.upload("import_log", log))
    return dict(person.study.faults.values_list("code", "description"))


@pytest.mark.parametrize("heading", ["Fault ID", "Fault no.", "Ref"])
def test_a_log_keeps_its_ids(cast, heading):
    log = LOG.format(heading, "K7", "", "K9")
    assert faults_from(cast, log) == {"K7": "Fin jammed", "K9": "Lamp out"}


@pytest.mark.parametrize("column", [("Ref", "R1", "R2", "R3"), ("Fault code", "E4", "", "E4")])
def test_references_to_missions_and_error_codes_are_no_ids(cast, column):
    assert faults_from(cast, LOG.format(*column)) == {"D1_1": "Fin jammed", "D3_1": "Lamp out"}


def test_ids_are_kept_beside_a_column_of_yes_and_no(cast):
    log = "Dive,Km,Fault,Fault ID,Details\nD1,5,Y,K7,Fin jammed\nD2,8,N,,\n"
    assert faults_from(cast, log) == {"K7": "Fin jammed"}


@pytest.mark.parametrize("heading", ["Fault ID", "Ref"])
@pytest.mark.parametrize(
    "rest",
    [
        "Under ice,Open water\nC,F1,Hull leaked,0.3,0.02\n",
        "Environment,Probability\nC,F1,Hull leaked,ice,0.3\nC,F1,Hull leaked,open,0.02\n",
    ],
)
def test_answers_go_by_the_ids(cast, heading, rest):
    preview = cast.facilitator.upload("import_answers", f"Expert,{heading},Fault,{rest}")
    assert imported(cast.facilitator, preview) == {"C F1 ice": 0.3, "C F1 open": 0.02}
