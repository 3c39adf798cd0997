import pytest

from survival.methods.mitigation import update_fix
from tests.support.cast import text
from tests.support.studies import csv_text, one, results_of, small, warnings_of


def test_trials_add_to_the_beta_with_the_stated_moments():
    fix = update_fix(0.5, 0.05, trials=10, recurrences=3)
    assert fix.prior_a == pytest.approx(2)
    assert fix.prior_b == pytest.approx(2)
    assert fix.posterior_a == pytest.approx(9)
    assert fix.posterior_b == pytest.approx(5)
    assert fix.posterior_mean == pytest.approx(9 / 14)
    assert fix.posterior_variance == pytest.approx(45 / (14**2 * 15))


@pytest.mark.parametrize(
    ("mean", "variance"), [(0.24, 0.002449), (0.25, 0.00209), (0.69, 0.00209), (0.7, 0.00606)]
)
def test_a_blank_variance_takes_the_papers_value(mean, variance):
    assert update_fix(mean, None).posterior_variance == pytest.approx(variance)


@pytest.mark.parametrize(("mean", "recurrences", "posterior"), [(0, 0, 0), (1, 0, 1), (1, 1, 0)])
def test_certainty_is_not_updated_unless_a_perfect_fix_fails(mean, recurrences, posterior):
    assert update_fix(mean, None, 12, recurrences).posterior_mean == posterior


def test_the_stages_and_their_warnings():
    fixes = csv_text("""
        fault,probability,variance,trials,recurrences
        F1,0.5,0.05,10,3
        F2,,,,
        F3,0.9,0.5,,
    """)
    results = results_of(mitigations=fixes)
    rows = results.rows("survival", environment="ice", distance=20)
    survival = {row["stage"]: row["kaplan_meier"] for row in rows}
    expected = {
        "unmitigated": 0.95 * 0.9,
        "mitigated": 0.975 * 0.9,
        "updated": (1 - 0.05 * 5 / 14) * 0.9,
    }
    assert survival == pytest.approx(expected)
    for words in (
        "recurred in 3 of 10",
        "still raises",
        "F2 is to work, so it earns no credit",
        "F3 is too large",
    ):
        assert words in warnings_of(results)


def test_a_fix_typed_into_the_register_lowers_the_loss(cast):
    fault = cast.pk("faults", "F2")
    page = cast.facilitator.post("fix", fault, probability="50%", recurrences=1)
    assert "more often than it was tried" in text(page)
    page = cast.facilitator.post(
        "fix", fault, action="New compass", probability="50%", variance="0.05", trials=6
    )
    assert "50% likely to work, and 80% after 6 trials" in text(page)
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - (0.95 * 0.98) ** 2)
    assert "before fixes" in text(cast.facilitator.get("effect_of_fixes"))
    cast.facilitator.post("fix", fault, delete="")
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - 0.855**2)


def test_a_fix_put_to_the_panel_takes_their_mean_in_place_of_the_typed_chance(cast):
    cast.facilitator.post(
        "fix", cast.pk("faults", "F2"), action="New compass", probability="0.1", asked="on"
    )
    expert = cast.expert("A")
    assert "New compass" in text(expert.page("F2", "mitigation"))
    # Uniform from 0.6 to 1.
    expert.save("F2", "", "mitigation", lower="0.6", q1="0.7", median="0.8", q3="0.9", upper="1")
    fix = one(cast.results(), "mitigations")
    assert fix["prior_mean"] == pytest.approx(0.8, rel=1e-5)
    assert fix["posterior_variance"] == pytest.approx(0.4**2 / 12, rel=1e-5)
    page = cast.facilitator.post("fix", cast.pk("faults", "F2"), delete="")
    assert "stays in the register" in text(page)


def test_fixes_with_no_chance_share_one_warning():
    warnings = warnings_of(results_of(mitigations="fault,action\nF1,New pump\nF2,Heater\n"))
    words = "how likely 2 fixes are to work, so they earn no credit: those of faults F1 and F2."
    assert words in warnings


def test_the_checklist_leads_to_fixes_only_while_none_of_them_counts(cast):
    def step():
        steps = cast.facilitator.get("study").context["steps"]
        (fixes,) = [step for step in steps if step.title == "Fixes"]
        return fixes

    assert (step().done, step().optional) == (False, True)
    cast.facilitator.post("fix", cast.pk("faults", "F1"), action="New pump")
    assert (step().done, step().optional) == (False, False)
    cast.facilitator.post("fix", cast.pk("faults", "F2"), action="Heater", probability="0.5")
    assert step().done
    assert step().state.startswith("2 fixes. For 1, nobody has said")


def test_saving_can_lead_on_to_the_next_fix_with_no_chance(cast):
    fixes = csv_text("""
        fault,action,probability
        F1,New pump,
        F2,Heater,0.5
        F3,New seal,
    """)
    cast.use(small(mitigations=fixes))
    page = cast.facilitator.post(
        "fix", cast.pk("faults", "F1"), action="New pump", probability="0.9", onward=""
    )
    assert (page.context["fault"].code, page.context["next_unrated"]) == ("F3", None)
    cast.results()
    page = cast.facilitator.get("campaign", cast.pk("campaigns", "season"))
    assert "The fixes of faults F1 and F2 being in place 27%" in text(page)
