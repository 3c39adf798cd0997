import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.numbers import (
    AmbiguousError,
    parse_number,
    parse_probability,
    typed,
    typed_probability,
)
from riskweb.wording import exact_percent, percent, probability


@pytest.mark.parametrize(
    "text",
    [
        "0.003",
        "0,003",
        ".003",
        "0.3%",
        "0,3 %",
        "3e-3",
        "3E-03",
        "3/1000",
        "3 in 1,000",
        " 3 IN 1 000 ",
    ],
)
def test_a_probability_is_understood_however_it_is_written(text):
    assert parse_probability(text) == 0.003


@pytest.mark.parametrize("text", ["1/300", "1 in 300", "one in 300"])
def test_odds(text):
    assert parse_probability(text) == 1 / 300


def test_a_bare_30_is_asked_about():
    with pytest.raises(AmbiguousError) as raised:
        parse_probability("30")
    assert raised.value.readings == ("30%", "1 in 30")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "high",
        "-0.1",
        "101%",
        "300",
        "nan",
        "inf",
        "1/0",
        "3 in 2",
        "0.1.2",
        "1e999",
        "0_5",
        "10²",
    ],
)
def test_what_is_no_probability_is_refused_with_a_remedy(text):
    with pytest.raises(ValueError, match="such as"):
        parse_probability(text)


@pytest.mark.parametrize(
    "text",
    ["1250.5", "1250,5", "1,250.5", "1.250,5", "1 250,5", "1\u202f250,5", "1'250.5", "1.2505e3"],
)
def test_grouped_numbers(text):
    assert parse_number(text) == 1250.5


def test_a_comma_before_three_digits_is_read_only_when_it_is_settled():
    with pytest.raises(AmbiguousError):
        parse_number("1,250")
    assert parse_number("1,250", decimal=",") == 1.25
    assert parse_number("1,250", grouping=",") == 1250


@given(st.just(0.0) | st.floats(1e-100, 1))
def test_a_saved_value_shown_in_a_form_reads_back_unchanged(value):
    assert parse_probability(typed_probability(value)) == value
    assert parse_number(typed(value * 1e4)) == value * 1e4


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0.116, "12%"),
        (0.05, "5.0%"),
        (0.0996, "10%"),
        (0.9996, "99.96%"),
        (6.4e-7, "0.000064%"),
        (0, "0%"),
        (1, "100%"),
    ],
)
def test_percentages_have_two_figures_and_are_never_rounded_to_certainty(value, shown):
    assert percent(value) == shown


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_nothing_uncertain_reads_as_certain(value):
    assert percent(value) not in ("0%", "100%")


def test_a_loss_never_reads_as_its_limit_or_on_the_wrong_side_of_it():
    assert percent(0.1004, apart_from=0.1) == "10.04%"
    assert percent(0.0996, apart_from=0.1) == "9.96%"
    assert percent(0.124, apart_from=0.123) == "12.4%"


def test_small_probabilities_are_also_odds_and_chosen_ones_are_not_rounded():
    assert probability(1 / 300) == "0.33% (1 in 300)"
    assert exact_percent(0.125) == "12.5%"
    assert exact_percent(0.07) == "7%"
    assert exact_percent(1 / 300) == "1 in 300"


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("50/50", ("50%",)),
        ("30 : 70", ("30%",)),
        ("60/40", ("60%",)),
        ("0.5/0.5", ("50%",)),
        ("1:1", ("50%",)),
        ("1:4", ("20%", "25%")),
    ],
)
def test_odds_are_not_taken_for_a_fraction(text, readings):
    with pytest.raises(AmbiguousError) as raised:
        parse_probability(text)
    assert raised.value.readings == readings


@pytest.mark.parametrize(
    ("text", "value"),
    [("1/2", 0.5), ("50/100", 0.5), ("1/99", 1 / 99), ("1:200", 0.005), ("20 in 80", 0.25)],
)
def test_a_fraction_is_not_taken_for_odds(text, value):
    assert parse_probability(text) == value
