"""Letters that are not Latin, with the fonts that scripts/system-packages installs."""

import io
import re

import pytest
from pypdf import PdfReader
from pypdf.generic import ContentStream

from reports.analysis import analyse
from reports.pdf import report_pdf
from riskweb.charts.description import Axis, Chart, Series
from riskweb.charts.drawing import Drawing
from riskweb.pdf import render_pdf
from tests.support.scripts import ARABIC, CHINESE, JAPANESE, THAI, in_several_scripts
from tests.support.studies import pdf_pages

HEBREW = "מתחת לקרח"
# Its invisible letter keeps two others from being joined.
PERSIAN = "می\u200cخواهم"  # noqa: RUF001


@pytest.fixture
def one_thing(settings, tmp_path):
    """A template that prints whichever it is given: words, a drawing or a chart."""
    (tmp_path / "one_thing.html").write_text(
        "<p>{{ words|default:'' }}</p>"
        "{% if drawn %}{% drawing drawn %}{% endif %}"
        "{% if charted %}{% chart charted %}{% endif %}"
    )
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]}]


def glyphs(**context):
    """Those that the page draws in any font but Riskweb's own, in the order drawn."""
    reader = PdfReader(io.BytesIO(render_pdf("one_thing.html", context)))
    (page,) = reader.pages
    return list(_glyphs_in(page.get_contents(), page["/Resources"], reader))


def _glyphs_in(stream, resources, reader):
    font = ""
    for operands, operator in ContentStream(stream, reader, "bytes").operations:
        if operator == b"Tf":
            font = resources["/Font"][operands[0]]["/BaseFont"]
        elif operator == b"Do":
            group = resources["/XObject"][operands[0]]
            yield from _glyphs_in(group, group["/Resources"], reader)
        elif operator == b"TJ" and "Source-Sans" not in font:
            for part in operands[0]:
                if isinstance(part, bytes):
                    yield from re.findall(b"..", part, re.DOTALL)


@pytest.mark.parametrize("words", [ARABIC, HEBREW, PERSIAN, THAI])
def test_words_in_charts_and_drawings_are_joined_and_ordered_as_in_a_paragraph(one_thing, words):
    in_a_paragraph = glyphs(words=words)
    assert len(in_a_paragraph) >= 7

    drawing = Drawing("A name.", width=200, height=40)
    drawing.text(100, 20, words, anchor="middle")
    chart = Chart(
        summary="A bar.",
        x=Axis("Chance"),
        y=Axis("", rows=(words,)),
        series=[Series("", "bars", x=[1], y=[0])],
    )
    assert glyphs(drawn=drawing) == in_a_paragraph
    assert glyphs(charted=chart) == in_a_paragraph


def test_the_systems_fonts_print_chinese_japanese_and_thai_as_pdf_a():
    study = in_several_scripts()
    pdf = report_pdf(study, analyse(study))
    printed = "".join(pdf_pages(pdf))
    assert f"{CHINESE} {JAPANESE}" in printed
    assert THAI[0] in printed
    assert "boxes" not in printed
    assert b'pdfaid:part="2"' in PdfReader(io.BytesIO(pdf)).xmp_metadata.stream.get_data()
