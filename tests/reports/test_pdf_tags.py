"""What a screen reader finds in the PDFs."""

import io
from itertools import pairwise

import pytest
from pypdf import PdfReader

from elicitation.workshops.record import record_pdf
from reports.pdf import report_pdf
from tests.support.published import example, results


@pytest.fixture(scope="module", params=["report", "record"])
def catalogue(request):
    """The practice study has charts, drawings and a workshop."""
    study = example("practice")
    if request.param == "report":
        content = report_pdf(study, results("practice"))
    else:
        content = record_pdf(study.without_identities(), study.workshops[0], study.title)
    return PdfReader(io.BytesIO(content)).root_object


def descendants(element):
    for kid in element["/K"]:
        child = kid.get_object()
        if isinstance(child, dict) and "/S" in child:
            yield child
            yield from descendants(child)


def tagged(catalogue, *kinds):
    return [found for found in descendants(catalogue["/StructTreeRoot"]) if found["/S"] in kinds]


def test_it_states_its_language_and_that_it_is_tagged(catalogue):
    assert catalogue["/Lang"] == "en"
    assert catalogue["/MarkInfo"]["/Marked"].value is True


def test_headings_start_at_the_first_level_and_skip_none(catalogue):
    levels = [int(heading["/S"][2]) for heading in tagged(catalogue, "/H1", "/H2", "/H3", "/H4")]
    assert levels[0] == 1
    assert len(levels) > 4
    assert all(after <= before + 1 for before, after in pairwise(levels))


def test_every_picture_has_words_in_its_place(catalogue):
    pictures = tagged(catalogue, "/Figure")
    assert pictures
    for picture in pictures:
        kind, _, summary = picture["/Alt"].partition(": ")
        assert kind in ("Chart", "Diagram")
        assert summary


def test_every_cell_names_its_headers(catalogue):
    headers = {header["/ID"] for header in tagged(catalogue, "/TH") if "/ID" in header}
    cells = tagged(catalogue, "/TD")
    assert cells
    for cell in cells:
        named = cell["/A"]["/Headers"]
        assert named
        assert headers.issuperset(named)
