"""Closed forms, limiting cases and conservation laws."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.calibration import calibrate

PLAIN_SIR = {"consumption_transmission_share": 0, "work_transmission_share": 0}
COARSE = {"wealth_points": 32, "wage_states": 3}
HARMLESS = [{"name": str(wage), "years": 20, "wage": wage, "fatality": 0} for wage in (1, 1.35, 0)]
HEADLINE = ["deaths_pct", "output_index", "welfare_pct"]


def unmitigated(**parameters):
    return epimacro.run({"parameters": parameters, "policies": {}})


def headline(results, policy="none"):
    return list(results.summary().loc[policy, HEADLINE])


@pytest.fixture(scope="module")
def economy():
    return LifecycleEconomy(Parameters(**COARSE))


@pytest.mark.parametrize(
    "targets",
    [{}, {"wealth_to_gdp": 3, "hours_per_week": 40, "pension_replacement": 0.5}, {"period_days": 7, "heir_share": 0.5}],
)
def test_the_steady_state_meets_its_targets(targets):
    parameters = Parameters(**targets)
    steady, workers = calibrate(parameters), 2 / 3
    assert steady.mass.sum() == pytest.approx(1)
    assert steady.wealth / (steady.output * parameters.periods_a_year) == pytest.approx(parameters.wealth_to_gdp)
    assert 100 * steady.hours / workers == pytest.approx(parameters.hours_per_week)
    earnings = steady.wage * steady.labour / workers
    assert steady.pension[-1] / earnings == pytest.approx(parameters.pension_replacement)
    assert steady.wage == pytest.approx(0.64 * steady.output / steady.labour)


def test_with_no_infection_nothing_changes():
    results = unmitigated(initial_infected_share=0)
    assert headline(results) == pytest.approx([0, 100, 0], abs=1e-5)
    assert results.summary()["economic_cost_pct"]["none"] == pytest.approx(0, abs=1e-5)
    np.testing.assert_allclose(results.series["consumption_index"], 100, rtol=1e-6)


def test_with_no_virus_a_policy_s_economic_cost_is_its_whole_cost():
    summary = epimacro.run("hur-october", overrides={"parameters.initial_infected_share": 0}).summary()
    np.testing.assert_allclose(summary["economic_cost_pct"], -summary["welfare_pct"], atol=0.02)


def test_plain_sir_follows_its_recursion():
    infected, susceptible, path, deaths = np.full(3, 0.001 / 3), np.full(3, 0.999 / 3), [], 0
    exits, ageing = 14 / 18, (np.eye(3) * 519 + np.eye(3, k=1)) / 520
    for _ in range(52):
        path.append(infected.sum())
        fatality = np.array([0.0009, 0.0094, 0.0847]) * (1 + max(0, 1 - 0.01 / infected.sum()))
        deaths += exits * fatality @ infected
        cases = 2.2 * exits * susceptible * infected.sum()
        infected, susceptible = ((1 - exits) * infected + cases) @ ageing, (susceptible - cases) @ ageing
        susceptible[0] += 1 / 1560
    results = unmitigated(**PLAIN_SIR)
    np.testing.assert_allclose(results.series["infected_pct"][0, :52], 100 * np.array(path), rtol=1e-8)
    assert results.summary()["deaths_pct"]["none"] == pytest.approx(100 * deaths)
    assert results.series["reproduction_number"][0, 0] == pytest.approx(2.2 * 0.999)


def test_the_first_infections_come_evenly_through_three_channels():
    everyone_outside = {"home_work_shares": [0], "sick_efficiency": 1, "initial_infected_share": 1e-9}
    no_fear = {"ages": HARMLESS, "sickness_cost": 0}
    assert unmitigated(**everyone_outside, **no_fear).series["reproduction_number"][0, 0] == pytest.approx(2.2, 1e-5)


def test_general_powers_agree_with_the_specialised_kernels(october):
    general = epimacro.run(overrides={"parameters.risk_aversion": 2 + 1e-9})
    np.testing.assert_allclose(general.summary()[HEADLINE], october.summary()[HEADLINE], atol=1e-3)


def test_log_utility_is_the_limit_of_its_neighbours():
    below, at, above = (headline(unmitigated(risk_aversion=each, **COARSE)) for each in (0.99, 1, 1.01))
    assert at == pytest.approx(np.mean([below, above], axis=0), abs=0.01)


@pytest.mark.parametrize("change", [{"period_days": 7}, {"wealth_points": 400}])
def test_finer_steps_change_little(october, change):
    assert headline(unmitigated(**change)) == pytest.approx(headline(october), rel=0.02)


def test_immunity_that_wanes_slowly_gives_back_the_paper(october):
    assert headline(unmitigated(immunity_months=1e9)) == pytest.approx(headline(october))
    assert headline(unmitigated(immunity_months=6))[0] > 1.5 * headline(october)[0]


def test_the_endemic_level_is_that_of_sirs():
    results = unmitigated(**PLAIN_SIR, **COARSE, ages=HARMLESS, immunity_months=6, vaccine_rollout={"efficacy": 0})
    exits, wanes, stays = 14 / 18, 1 / 13, 1 - 1 / 1560  # The dead of old age are replaced by the susceptible.
    susceptible = (1 / stays - 1 + exits) / (2.2 * exits)
    infected = (1 - susceptible) / (1 + stays * exits / (1 - stays * (1 - wanes)))
    assert results.series["infected_pct"][0, -1] == pytest.approx(100 * infected, rel=0.005)
    assert "never ends" in results.to_dict()["notes"][0]


def test_an_endemic_disease_s_welfare_does_not_depend_on_the_horizon():
    endemic = {"immunity_months": 6, "vaccine_rollout": {}, "ages": HARMLESS, **COARSE}
    short, long = (headline(unmitigated(horizon_years=years, **endemic))[2] for years in (8, 20))
    assert short == pytest.approx(long, rel=0.005)


def test_an_instant_perfect_rollout_differs_from_the_paper_only_by_the_cure(october):
    rollout = {"vaccine_rollout": {"share_per_month": 100, "efficacy": 1}, "vaccine_months": 24 - 12 / 26}
    deaths = unmitigated(**rollout).series["cumulative_deaths_pct"][0]
    paper = october.series.sel(policy="none")
    assert deaths[51] == pytest.approx(float(paper["cumulative_deaths_pct"][51]), rel=1e-3)
    assert 0 < deaths[-1] - deaths[51] < 0.0847 * paper["infected_pct"][52]


def test_a_rollout_follows_its_order_pace_and_efficacy():
    rollout = {"share_per_month": 1 / 18, "efficacy": 0.8, "order": ["old", "young"]}
    immune = unmitigated(initial_infected_share=0, vaccine_months=6, vaccine_rollout=rollout).series["immune_pct"][0]
    assert list(immune[[13, 26, 39, 45]]) == pytest.approx([0, 80 / 3, 160 / 3, 160 / 3], abs=0.7)


def test_vaccinating_the_old_first_saves_more_lives():
    old, young = (
        headline(unmitigated(vaccine_months=2, vaccine_rollout={"order": order}, **COARSE))[0]
        for order in (["old", "middle", "young"], ["young", "middle", "old"])
    )
    assert old < young


def test_expected_results_average_those_of_each_date():
    unknown = {"vaccine_date_known": False, "vaccine_months": 2, "period_days": 28, "infection_days": 30, **COARSE}
    expected = unmitigated(**unknown, initial_infected_share=0.02)
    chance, periods = 28 / (2 * 364 / 12), np.arange(1, 15)
    dated = [
        unmitigated(**unknown, initial_infected_share=0.02, vaccine_comes_months=max(period * 12 / 13, 1)).summary()
        for period in periods
    ]
    weights = chance * (1 - chance) ** (periods - 1)
    for measure in ("deaths_pct", "output_index", "ever_infected_pct"):
        mean = np.average([each[measure]["none"] for each in dated], weights=weights)
        assert expected.summary()[measure]["none"] == pytest.approx(mean, rel=2e-3)
    assert dated[0]["expected_deaths_pct"]["none"] == pytest.approx(expected.summary()["deaths_pct"]["none"])


def test_a_constant_multiplier_is_a_change_in_r0():
    scaled = unmitigated(transmission_schedule=[{"date": "2020-01-01", "multiplier": 1.25}], **COARSE)
    assert headline(scaled) == pytest.approx(headline(unmitigated(r0=2.75, **COARSE)))


def test_contacts_in_proportion_to_size_are_even_mixing(october):
    assert headline(unmitigated(contacts=[[4, 4, 4]] * 3)) == pytest.approx(headline(october), rel=1e-5)


def test_an_age_that_meets_nobody_else_has_an_epidemic_of_its_own():
    results = unmitigated(contacts=[[1, 0, 0], [0, 1, 0], [0, 0, 1]], ages=HARMLESS, **PLAIN_SIR, **COARSE)
    alone, mixed = results.series["group_infected_pct"][0, :5], unmitigated(**PLAIN_SIR).series["infected_pct"][0, :5]
    np.testing.assert_allclose(alone[:, 1], mixed, rtol=5e-3)  # Ageing moves 0.2% a period between the groups.


@pytest.mark.parametrize(("behaviour", "tolerance"), [(PLAIN_SIR, 1e-3), ({}, 0.02)])
def test_splitting_an_age_group_in_two_leaves_the_epidemic(behaviour, tolerance):
    # With behaviour it is not exact: two stages of ten years make ageing, and so saving, more predictable.
    young, middle, old = (age.model_dump() for age in Parameters().ages)
    halves = [young | {"name": name, "years": 10} for name in ("younger", "young")]
    split, whole = unmitigated(ages=[*halves, middle, old], **behaviour), unmitigated(**behaviour)
    assert headline(split)[:2] == pytest.approx(headline(whole)[:2], rel=tolerance)


def test_cohort_sizes_give_the_age_shares_and_the_payroll_tax():
    ages = [age | {"share": share} for age, share in zip(HARMLESS, (0.6, 0.3, 0.1), strict=True)]
    summary = unmitigated(ages=ages, initial_infected_share=0, population=100).to_dict()
    assert list(summary["group_sizes"].values()) == pytest.approx([60, 30, 10])
    assert summary["calibration"]["payroll_tax_pct"] == pytest.approx(30 / 9)
    assert summary["policies"]["none"]["output_index"] == pytest.approx(100)


def test_targeting_everyone_is_not_targeting(economy):
    subsidy = {"per_week": 300, "months": 6}
    everyone = subsidy | {"groups": ["young", "middle"], "wage_percentiles": [0, 100]}
    assert economy.evaluate(Policy(subsidy=everyone)).measures == economy.evaluate(Policy(subsidy=subsidy)).measures


def test_a_targeted_lockdown_binds_only_its_targets(economy):
    lockdown = {"max_outside_hours": 2, "months": 3, "groups": ["middle"]}
    young, middle, _ = economy.evaluate(Policy(lockdown=lockdown)).variables["household_outside_hours"].values[0]
    assert young.min() > 5
    assert middle.max() == pytest.approx(2)


def test_a_subsidy_with_no_threshold_is_a_transfer_to_workers(economy):
    payment = {"per_week": 100, "months": 6}
    subsidy = economy.evaluate(Policy(subsidy=payment | {"max_hours": 100}))
    transfer = economy.evaluate(Policy(transfer=payment | {"groups": ["young", "middle"]}))
    assert subsidy.measures.as_dict() == pytest.approx(transfer.measures.as_dict())
    assert subsidy.details["tax_pct"] == pytest.approx(transfer.details["tax_pct"])


def test_a_dated_schedule_can_spell_out_a_shape(economy):
    dated = [{"date": "2020-09-25", "per_week": 0}, {"date": "2020-03-27", "per_week": 300}]
    shaped, scheduled = Policy(subsidy={"per_week": 300, "months": 6}), Policy(subsidy={"schedule": dated})
    assert economy.evaluate(shaped).measures == economy.evaluate(scheduled).measures


@given(
    amount=st.floats(1, 800),
    threshold=st.floats(0, 30),
    months=st.floats(0.5, 26),
    cap=st.floats(0.5, 60),
    funding=st.sampled_from(["consumption", "both"]),
)
def test_any_policy_pays_for_itself_and_respects_its_cap(economy, amount, threshold, months, cap, funding):
    subsidy = {"per_week": amount if funding == "consumption" else amount / 4, "max_hours": threshold, "months": months}
    outcome = economy.evaluate(
        Policy(subsidy=subsidy, lockdown={"max_outside_hours": cap, "months": 3}, funding=funding)
    )
    paths = {name: variable.values for name, variable in outcome.variables.items()}
    assert paths["outside_hours"][:6].max() <= cap * (1 + 1e-6)
    assert 0 <= outcome.measures.support_pct <= 100 + 1e-9
    if funding == "consumption":
        # In dollars a week per person. The few workers who die make it inexact.
        discount = economy.steady.gross_return ** -np.arange(53)
        revenue = discount @ (paths["tax_pct"] / 100 * paths["consumption_index"] / 100) * 11.5e6 / 7475 / 2
        assert revenue == pytest.approx(discount @ (paths["subsidy_per_week"] * paths["take_up_pct"] / 150), rel=0.01)
