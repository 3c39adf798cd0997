import re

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
