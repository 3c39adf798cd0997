"""The styles use nothing newer than the oldest browsers in docs/limits.md.

A browser skips a property that it does not know, which harms little. An unknown function, unit,
selector or at-rule costs it a whole value or rule. Look one up at MDN before adding it.
"""

import re

import tinycss2

from tests.support.studies import ROOT

KNOWN = {
    "function": """
        attr brightness calc clamp format grayscale has inset is linear-gradient max min minmax
        not nth-child nth-of-type polygon repeat repeating-linear-gradient rgb rotate scale
        translate translatex translatey url var where
    """,
    "unit": "ch deg em fr mm ms px rem s vh vw",
    "pseudo": """
        active after backdrop before checked disabled empty first-child first-of-type focus
        focus-visible focus-within hover last-child last-of-type only-child placeholder root target
    """,
    "at-rule": "font-face keyframes media supports",
}


def features(tokens, in_selector):
    """Each (kind, name) that these tokens use."""
    after_colon = False
    for token in tokens:
        if token.type == "function":
            yield "function", token.lower_name
            yield from features(token.arguments, in_selector)
        elif token.type == "dimension":
            yield "unit", token.lower_unit
        elif token.type == "ident" and in_selector and after_colon:
            yield "pseudo", token.lower_value
        elif token.type == "() block":
            yield from features(token.content, in_selector)
        elif token.type == "{} block":
            yield "syntax", "nested rule"
        elif token in ("<", ">", "<=", ">=") and not in_selector:
            yield "syntax", "range in a media query"
        after_colon = token == ":"


def features_of_rules(rules):
    for rule in rules:
        if rule.type == "qualified-rule":
            yield from features(rule.prelude, in_selector=True)
            yield from features(rule.content, in_selector=False)
        elif rule.type == "at-rule":
            yield "at-rule", rule.lower_at_keyword
            yield from features(rule.prelude, in_selector=False)
            if rule.lower_at_keyword == "media":
                yield from features_of_rules(tinycss2.parse_rule_list(rule.content))


def too_new(css):
    used = set(features_of_rules(tinycss2.parse_stylesheet(css)))
    return sorted(name for kind, name in used if name not in KNOWN.get(kind, "").split())


def test_the_pages_styles_hold_nothing_newer():
    sheets = [path for path in (ROOT / "static").glob("*.css") if path.name != "print.css"]
    assert sheets
    for path in sheets:
        assert too_new(path.read_text(encoding="utf-8")) == [], path.name


def test_nor_do_the_styles_in_templates():
    found = []
    for path in (ROOT / "templates").rglob("*.html"):
        found += re.findall(r'style="([^"]*)"', path.read_text(encoding="utf-8"))
    assert found
    for style in found:
        filled = re.sub(r"{[{%].*?[%}]}", "0", style)
        assert too_new(f"a {{ {filled} }}") == [], style


def test_newer_styles_are_noticed():
    css = """
        @media (width < 40rem) { a:user-invalid { fill: light-dark(red, blue); b { top: 0 } } }
        @container (min-width: 2cqw) {}
    """
    assert too_new(css) == [
        "container",
        "cqw",
        "light-dark",
        "nested rule",
        "range in a media query",
        "user-invalid",
    ]
