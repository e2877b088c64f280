"""Debt, the furlough, and budgets that balance."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import epimacro
from epimacro import InputError
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.outcomes.public_finance import budget_check
from epimacro.models.lifecycle.outcomes.welfare import consumption_equivalents
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.distribution import DEATHS
from epimacro.models.lifecycle.solver.funding import debt_path, with_tax
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper
from epimacro.models.lifecycle.solver.sweeper import steady_values
from epimacro.models.lifecycle.solver.transition import solve_transition
from epimacro.scenario.resolve import resolve

COARSE = {"wealth_points": 48, "wage_states": 3}
SUBSIDY = {"per_week": 300, "months": 12, "fade_months": 6}
LOCKDOWN = {"max_outside_hours": 10, "months": 3}
BORROWS = Policy(subsidy=SUBSIDY, funding="debt")


@cache
def economy_with(**parameters):
    return LifecycleEconomy(Parameters(**COARSE | parameters))


@cache
def neutral():
    return LifecycleEconomy(resolve("lifecycle").parameters)


# From a separate implementation: the tax, deaths, the gain, and the share that later entrants pay.
@pytest.mark.parametrize(
    ("years", "tax", "gain", "later"), [(10, 0.75, 0.98, 12), (30, 0.31, 1.01, 26), (1000, 0.165, 1.07, 52)]
)
def test_debt_s_reference_figures(years, tax, gain, later):
    outcome = neutral().evaluate(Policy(subsidy=SUBSIDY, funding="debt", debt_years=years))
    assert outcome.details["tax_pct"] == pytest.approx(tax, rel=0.03)
    assert outcome.measures.deaths_pct == pytest.approx(1.15, abs=0.02)
    assert outcome.measures.gain_pct == pytest.approx(gain, abs=0.05)
    assert outcome.details["later_entrants_pct"] == pytest.approx(later, abs=1)


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"risk_aversion": 1, "period_days": 7},
        {"risk_aversion": 3},
        {"vaccine_rollout": {"share_per_month": 0.2, "efficacy": 1}, "vaccine_months": 18},
        {"spender_share": 0.4},
        {"debt_repaid_from": "2026-01-01"},
    ],
    ids=str,
)
def test_the_short_cut_agrees_with_solving_every_year_of_repayment(parameters):
    economy = LifecycleEconomy(Parameters(**COARSE | parameters))
    steady, (short, _) = economy.steady, economy.solve(BORROWS)
    periods = short.timeline.repayment.stop + 1
    assert periods > 2 * len(short.totals)
    long = solve_transition(
        LifecycleSweeper(steady, economy.parameters, BORROWS, periods), steady_values(steady), short.guess
    )
    welfare = [100 * np.vdot(steady.mass, consumption_equivalents(steady, each)) for each in (short, long)]
    assert welfare[0] == pytest.approx(welfare[1], abs=0.02)
    assert short.tax == pytest.approx(long.tax, rel=0.03)
    assert short.totals[..., DEATHS].sum() == pytest.approx(long.totals[..., DEATHS].sum(), abs=1e-5)


def test_repayment_starts_on_its_date_whatever_the_horizon():
    taxes = [economy_with(output_days=days).solve(BORROWS)[0] for days in (730, 1460)]
    assert [each.timeline.repayment.first for each in taxes] == [53, 53]
    assert np.flatnonzero(taxes[1].budget.price > 1)[0] == 53
    assert taxes[0].tax == pytest.approx(taxes[1].tax, rel=0.01)


@pytest.mark.parametrize("parameters", [{}, {"vaccine_date_known": False, "vaccine_months": 6}], ids=str)
def test_the_debt_is_repaid_in_the_end(parameters):
    transition, _ = economy_with(**parameters).solve(BORROWS)
    debt = debt_path(transition.budget, transition.timeline, transition.totals, transition.timeline.repayment.stop + 5)
    assert debt[0] == 0 < debt[20]
    assert abs(debt[-1]) < 1e-3 * debt.max()


def test_debt_is_not_capital():
    gift = Policy(transfer={"per_week": 200, "months": 6}, funding="debt")
    transition, _ = (economy := economy_with(initial_infected_share=0)).solve(gift)
    assert transition.debt[20] > 0.01 * economy.steady.wealth
    assert economy.evaluate(gift).variables["output_index"].values[20] < 100


@pytest.mark.parametrize("funding", ["consumption", "labour", "both", "debt"])
def test_the_budget_check_sees_a_tax_that_is_a_little_too_low(funding):
    policy = Policy(transfer={"per_week": 30, "months": 6}, lockdown=LOCKDOWN, furlough={}, funding=funding)
    transition, _ = economy_with(tolerance=1e-6).solve(policy)
    tax = 0.99 * transition.tax
    short = replace(transition, tax=tax, budget=with_tax(transition.sweeper.budget, transition.timeline, tax))
    assert budget_check(transition).value < 1e-6 < budget_check(short).value


def test_a_furlough_pays_its_share_of_the_hours_lost_up_to_the_ceiling():
    economy = economy_with(wage_states=1, home_work_shares=(0.5,))
    steady = economy.steady
    hours = 100 * (steady.mass * steady.choices.hours).sum(axis=1)[:2] / steady.types.mass[:2]
    lost = 1 - 20 / hours
    earnings = steady.net_wage[:2] * hours / 100 * steady.dollars / 2

    def pay(**furlough):
        return economy.solve(Policy(lockdown=LOCKDOWN, furlough=furlough))[0].timeline.furlough

    np.testing.assert_allclose(pay(share=0.5)[0], [*(0.5 * earnings * lost), 0])
    np.testing.assert_allclose(pay(ceiling_per_week=100)[0, :2], 100 * lost)
    assert not pay()[7:].any()
    assert not pay(months=1)[3:].any()


def test_a_furlough_ends_with_its_lockdown_under_a_rollout():
    rollout = {"vaccine_rollout": {"share_per_month": 0.5, "efficacy": 1}, "vaccine_months": 6}
    outcome = LifecycleEconomy(Parameters(**COARSE | rollout)).evaluate(Policy(lockdown=LOCKDOWN, furlough={}))
    assert outcome.details["tax_pct"] > 1


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        ({"furlough": {}}, {}, "no lockdown"),
        ({"furlough": {"share": 80}, "lockdown": LOCKDOWN}, {}, "share = 80"),
        ({"subsidy": SUBSIDY, "funding": "debt", "debt_years": 0}, {}, "debt_years"),
        ({}, {"debt_repaid_from": "2019-01-01"}, "before start_date"),
        ({}, {"debt_repaid_from": "2025-01-01", "vaccine_date_known": False}, "remove debt_repaid_from"),
        ({}, {"spender_share": 0.9}, "never inherit"),
        ({}, {"gini": 42}, "gini = 42"),
    ],
)
def test_bad_settings(policy, parameters, message):
    with pytest.raises(InputError, match=message):
        epimacro.run({"parameters": parameters, "policies": {"p": policy}})
