import re

import pytest
from django.forms import Select
from pytest_django.asserts import assertHTMLEqual

from riskweb.forms import LongSelect
from tests.support.studies import ROOT

KEEPS_LINE_BREAKS = re.compile(
    r'<(\w+)[^>]*class="[^"]*\b(?:as-typed|prose)\b[^>]*>(.*?)</\1\s*>', re.DOTALL
)


def test_no_template_breaks_a_line_where_line_breaks_are_shown():
    """The formatter wraps long lines, so give the class to a span of the user's text alone."""
    found = []
    for path in (ROOT / "templates").rglob("*.html"):
        for _, content in KEEPS_LINE_BREAKS.findall(path.read_text(encoding="utf-8")):
            found.append((path.name, content))
    assert len(found) > 20
    assert [(name, content) for name, content in found if "\n" in content] == []


@pytest.mark.parametrize("value", [None, 2, "2", "unknown"])
def test_a_long_select_is_written_as_djangos_own(value):
    choices = [("", "None"), (1, '<b>"Bold" & co</b>'), (2, "Second")]
    attrs = {"id": "id_repeats", "aria-invalid": "true", "disabled": True}
    ours = LongSelect(choices=choices).render("repeats", value, attrs)
    assertHTMLEqual(ours, Select(choices=choices).render("repeats", value, attrs))
