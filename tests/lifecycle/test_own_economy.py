"""A country's inequality, savings and work: the targets, households who never save, and whom payments reach."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import epimacro
from epimacro import InputError
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.outcomes import welfare
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.country import cap_for_loss
from epimacro.numerics.weighted import gini
from epimacro.scenario.resolve import resolve

COARSE = {"wealth_points": 32, "wage_states": 3}


def scenario_of(country, **parameters):
    return resolve({"preset": "lifecycle", "country": country, "parameters": {"own_economy": True} | parameters})


@cache
def solved(country):
    scenario = scenario_of(country)
    return LifecycleEconomy(scenario.parameters), scenario.policies


def notes(policy=None, **parameters):
    results = epimacro.run({"parameters": COARSE | parameters, "policies": {"p": policy} if policy else {}})
    return " ".join(results.to_dict()["notes"])


def check_support(economy, policy, outcome, expected, on_the_fence):
    """A wage level votes as a block. Where one is all but indifferent, the reference counts it on the other side."""
    if not on_the_fence:
        assert outcome.measures.support_pct == pytest.approx(expected, abs=2)
        return
    steady = economy.steady
    gain = welfare.gain(*(welfare.consumption_equivalents(steady, economy.solve(p)[0]) for p in (policy, Policy())))
    assert 100 * steady.mass[gain > 6e-4].sum() - 2 < expected < 100 * steady.mass[gain > -6e-4].sum() + 2


# From a separate implementation: the spread of log wages, the share of spenders, deaths and output with no policy;
# the gain and support of the subsidy for everyone, for employees, and of the lockdown; and the lockdown's sharp cuts.
REFERENCE = {
    "USA": (0.83, 0.08, 1.26, 94.8, (1.61, 1.16, 0.10), (99, 94, 85), 18),
    "GBR": (0.48, 0.06, 1.38, 94.5, (1.09, 0.80, 0.09), (100, 100, 81), 11),
    "DEU": (0.43, 0, 1.27, 94.4, (1.43, 1.08, 0.18), (100, 100, 83), 7),
    "ITA": (0.55, 0.16, 1.55, 93.4, (1.40, 0.77, 0.16), (100, 95, 82), 18),
    "BRA": (1.30, 0.46, 0.96, 94.8, (2.78, 0.47, -0.05), (76, 81, 68), 35),
    "IND": (0.61, 0.49, 0.80, 94.9, (0.81, 0.03, -0.05), (96, 40, 51), 46),
    "ZAF": (1.35, 0.68, 0.71, 95.8, (2.40, 1.29, 0.00), (81, 73, 62), 46),
}


@pytest.mark.parametrize("country", REFERENCE)
def test_reference_figures(country):
    spread, spenders, deaths, output, gains, support, cut = REFERENCE[country]
    economy, policies = solved(country)
    fitted, subsidy = economy.steady.parameters, policies["subsidy"].subsidy
    assert fitted.wage_shock / np.sqrt(1 - fitted.wage_persistence**2) == pytest.approx(spread, abs=0.02)
    assert fitted.spender_share == pytest.approx(spenders, abs=0.02)
    none = economy.evaluate(Policy()).measures
    assert none.deaths_pct == pytest.approx(deaths, abs=0.02)
    assert none.output_index == pytest.approx(output, abs=0.4)
    for_employees = Policy(subsidy=subsidy.model_copy(update={"reaches": "employees"}))
    tried = policies["subsidy"], for_employees, policies["lockdown"]
    outcomes = [economy.evaluate(each) for each in tried]
    assert [each.measures.gain_pct for each in outcomes] == pytest.approx(gains, abs=0.05)
    for policy, outcome, expected in zip(tried, outcomes, support, strict=True):
        check_support(economy, policy, outcome, expected, country in ("BRA", "IND") and policy is tried[0])
    assert outcomes[2].details["sharp_cut_pct"] == pytest.approx(cut, abs=2)


@pytest.mark.parametrize(("country", "caps"), [("USA", (14.3, 10.2)), ("DEU", (17.4, 13.5)), ("IND", (21.0, 16.6))])
def test_the_cap_that_loses_a_share_of_output(country, caps):
    steady = solved(country)[0].steady
    none, *found = cap_for_loss(steady, np.array([0, 0.1, 0.2]))
    assert none == 100
    assert found == pytest.approx(caps, abs=0.3)
    hours = np.minimum(steady.choices.hours, found[1] / 100 / (1 - steady.types.home_share[:, None]))
    assert (steady.types.efficiency @ (steady.mass * hours).sum(axis=1) / steady.labour) ** 0.64 == pytest.approx(0.8)


def test_the_gini_is_the_mean_gap_between_pairs():
    values, weights = np.random.default_rng(0).random((2, 30))
    shares = weights / weights.sum()
    gap = shares @ np.abs(values[:, None] - values) @ shares
    assert gini(values, weights) == pytest.approx(gap / (2 * shares @ values))


@settings(max_examples=6)
@given(target=st.floats(0.2, 0.7), of=st.sampled_from(["income", "consumption"]), no_buffer=st.floats(0, 0.9))
def test_a_target_is_met_or_its_miss_is_told(target, of, no_buffer):
    steady = calibrate(Parameters(gini=target, gini_of=of, no_buffer_share=no_buffer, **COARSE))
    told = {note.field[-1] for note in steady.notes}
    assert (abs(steady.gini - target) > 0.01) == ("gini" in told)
    assert (abs(steady.no_buffer_share - no_buffer) > 0.02) == ("no_buffer_share" in told)
    if 0 < steady.parameters.spender_share < 0.7:
        assert steady.no_buffer_share == pytest.approx(no_buffer, abs=0.002)
    assert steady.mass.sum() == pytest.approx(1)


def test_a_bound_that_binds_is_told():
    assert "as unequal as the model allows" in str(solved("ZAF")[0].overview.notes)


def test_spenders_have_one_wealth_point_and_lower_the_wealth_target():
    steady = calibrate(Parameters(spender_share=0.5, **COARSE))
    assert steady.mass.shape == (7, 33)
    np.testing.assert_allclose(steady.mass[:, -1], steady.types.mass / 2)
    np.testing.assert_allclose(steady.choices.consumption[:, -1], steady.income[:, -1])
    assert steady.wealth / (26 * steady.output) == pytest.approx(4.81 * 0.8)
    exact = calibrate(Parameters(spender_share=0.5, spender_wealth_cut=0, **COARSE))
    assert exact.wealth / (26 * exact.output) == pytest.approx(4.81)


def test_a_few_spenders_change_little():
    none, few = (
        LifecycleEconomy(Parameters(spender_share=share, wealth_top_years=3000, **COARSE)).evaluate(Policy()).measures
        for share in (0, 1e-6)
    )
    assert few.as_dict() == pytest.approx(none.as_dict(), rel=1e-4, abs=1e-6)


def test_spenders_work_the_hours_that_a_search_finds_best():
    economy, _ = solved("IND")
    transition, _ = economy.solve(Policy())
    sweeper, budget, t = transition.sweeper, transition.budget, 12
    other, shopping, working = sweeper.disease.transmission[t] * transition.epidemic[t, 0]
    for kind in (0, 6, 10):
        wage, loss = budget.wage[t, kind, 0] * budget.kept_earnings[t], sweeper.susceptible_future[t, kind, 2, -1]
        per_hour = shopping * wage + working * (1 - economy.steady.types.home_share[kind])

        def cost(hours, wage=wage, loss=loss, per_hour=per_hour):
            return 1 / (wage * hours) + budget.work_disutility * hours**3 / 3 + (other + per_hour * hours) * loss

        best = minimize_scalar(cost, bounds=(1e-3, 1), options={"xatol": 1e-9}).x
        assert sweeper.choices[t, kind, 0, 1, -1] == pytest.approx(best, rel=1e-5)


def test_the_country_s_economy_is_off_by_default_and_a_typed_target_wins():
    assert resolve({"preset": "lifecycle", "country": "BRA"}).parameters.gini is None
    own = scenario_of("BRA", gini=0.4).parameters
    assert (own.gini, own.no_buffer_share) == (0.4, pytest.approx(0.534, abs=0.001))
    by_flag = resolve({"preset": "lifecycle", "country": "IND"}, [(["parameters", "own_economy"], True)])
    assert by_flag.parameters.gini_of == "consumption"


def test_a_filled_figure_is_flagged_unless_the_user_gives_it():
    def flagged(**parameters):
        return [note.field[-1] for note in scenario_of("SAU", **parameters).notes if note.kind == "assumed"]

    assert "gini" in flagged()
    assert "gini" not in flagged(gini=0.45)


def test_a_saved_scenario_takes_its_new_country_s_economy():
    saved = {"preset": "lifecycle", "country": "BRA", "parameters": scenario_of("BRA").parameters.model_dump()}
    assert resolve(saved, [(["country"], "IND")]).parameters == scenario_of("IND").parameters


def test_a_payment_for_employees_is_one_for_the_higher_wages():
    economy, subsidy = LifecycleEconomy(Parameters(self_employed_share=0.4, **COARSE)), {"per_week": 300, "months": 6}
    employees, higher = (
        economy.evaluate(Policy(subsidy=subsidy | reach)).measures
        for reach in ({"reaches": "employees"}, {"wage_percentiles": [40, 100]})
    )
    assert employees == higher != economy.evaluate(Policy(subsidy=subsidy)).measures


def test_a_payment_that_reaches_no_employee_is_refused():
    with pytest.raises(InputError, match='reaches = "everyone"'):
        notes({"subsidy": {"per_week": 100, "months": 3, "reaches": "employees"}}, self_employed_share=1)


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        (None, {"gini": 0.4, "wage_persistence": 0.9}, "gini replaces it"),
        (None, {"spender_share": 0.1, "no_buffer_share": 0.3}, "spender_share replaces it"),
        (None, {"own_economy": True}, "has no country"),
        (None, {"self_employed_share": 0.2}, "no payment has"),
        (None, {"debt_repaid_from": "2025-01-01"}, "no policy has funding"),
        ({"subsidy": {"per_week": 100, "months": 3, "reaches": "employees"}}, {}, "misses nobody"),
        ({"lockdown": {"max_outside_hours": 80, "months": 3}, "furlough": {}}, {}, "below their usual hours"),
    ],
)
def test_a_setting_that_does_nothing_says_so(policy, parameters, message):
    assert message in notes(policy, **parameters)


# The gain, support, sharp cuts and peak tax under the preset's lockdown, from the same implementation.
@pytest.mark.parametrize(
    ("country", "furlough", "funding", "expected"),
    [
        ("USA", {}, "consumption", (0.45, 100, 4, 9.6)),
        ("USA", {}, "debt", (0.32, 97, 0, 0.27)),
        ("IND", {}, "consumption", (0.18, 70, 51, 32)),
        ("IND", {}, "debt", (0.15, 64, 0, 0.90)),
        ("IND", {"reaches": "employees"}, "consumption", (-0.10, 43, 41, 6.2)),
    ],
)
def test_a_furlough_s_reference_figures(country, furlough, funding, expected):
    economy, policies = solved(country)
    policy = Policy(lockdown=policies["lockdown"].lockdown, furlough=furlough, funding=funding)
    outcome = economy.evaluate(policy)
    gain, support, cut, tax = expected
    assert outcome.measures.gain_pct == pytest.approx(gain, abs=0.05)
    check_support(economy, policy, outcome, support, country == "IND" and not furlough)
    assert outcome.details["sharp_cut_pct"] == pytest.approx(cut, abs=2)
    # The peak of a tax paid at once depends on its path, and is up to 7% above the reference's.
    assert outcome.details["tax_pct"] == pytest.approx(tax, rel=0.03 if funding == "debt" else 0.08)
