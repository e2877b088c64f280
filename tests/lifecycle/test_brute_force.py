"""The solver against value iteration over dense grids of choices, which would find any better plan that it missed."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from epimacro.models.lifecycle import equations, surroundings
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.scenario.resolve import resolve

SMALL = {
    "wage_states": 1,
    "period_days": 28,
    "infection_days": 30,
    "initial_infected_share": 0.01,
    "vaccine_months": 8,
    "output_days": 200,
    "home_work_shares": [0.3],
}
SUBSIDY = {"per_week": 500, "max_hours": 5, "months": 4}
CASES = {
    "the paper's": ({}, {"subsidy": SUBSIDY, "lockdown": {"max_outside_hours": 15, "months": 2}}),
    "targeted": (
        {},
        {
            "subsidy": SUBSIDY | {"groups": ["young"]},
            "sick_pay": {"per_week": 300, "months": 4},
            "transfer": {"per_week": 50, "months": 4, "groups": ["old"]},
            "funding": "both",
        },
    ),
    "unknown date": ({"vaccine_date_known": False, "vaccine_months": 2}, {"subsidy": SUBSIDY}),
    "rollout": ({"vaccine_months": 1, "vaccine_rollout": {"share_per_month": 0.2, "efficacy": 0.8}}, {}),
}


def best_values(steady, transition, t, later):
    """Arrays run over the hours tried, the consumption tried, type, health and wealth."""
    budget, disease, epidemic, grid = transition.budget, transition.sweeper.disease, transition.epidemic[t], steady.grid
    most = np.minimum(surroundings.max_hours(budget, t, False), 0.6)
    tried = [*(share * most for share in np.linspace(0, 1, 21)), np.minimum(most, budget.threshold[t])]
    hours = np.array(tried)[:, None]
    prices = surroundings.prices(budget, t, hours <= budget.threshold[t])
    affordable = equations.savings(grid, 0, hours, prices) / prices.consumption_price
    wanted = np.multiply.outer(np.geomspace(0.03, 1.6, 60), steady.choices.consumption[:, None])
    c = np.clip(wanted, 1e-9, np.maximum(affordable, 1e-9))
    saved = equations.savings(grid, c, hours, prices)

    def at_savings(values):
        found = np.empty_like(saved)
        for kind, health in np.ndindex(values.shape[:2]):
            found[:, :, kind, health] = CubicSpline(grid, values[kind, health])(saved[:, :, kind, health])
        return found

    health = surroundings.health_transition(disease, t, surroundings.fatality(disease, epidemic))
    spared, infected = (at_savings(each.value) for each in surroundings.continuations(budget, health, later, later))
    tastes = equations.Tastes(2, 0.5, steady.work_disutility)
    now = equations.period_utility(c, hours, budget.flow_utility[:, None], tastes)
    risk = surroundings.infection_risk(disease, t, epidemic)(c, hours)
    return equations.bellman(now, risk, spared, infected).max(axis=(0, 1))


@pytest.mark.parametrize("case", CASES)
def test_values_agree(case):
    changes, policy = CASES[case]
    scenario = resolve({"parameters": SMALL | changes, "policies": {"p": policy}})
    economy = LifecycleEconomy(scenario.parameters)
    steady, (transition, _) = economy.steady, economy.solve(scenario.policies["p"])

    values, cured = np.repeat(steady.value[:, None], 3, axis=1), None
    for t in reversed(range(len(transition.epidemic))):
        values = best_values(steady, transition, t, values)
        cured = values if cured is None else cured
        values = values + transition.budget.arrival[t] * (cured - values)

    lived_in = steady.mass[:, None] > 1e-6
    ours, theirs = (lived_in * (each - steady.value[:, None]) for each in (transition.sweeper.values[:, :, 0], values))
    assert np.abs(ours).max() > 10
    # Values are in the thousands. The two interpolations differ by up to 0.003 in each period, with no epidemic too.
    np.testing.assert_allclose(ours, theirs, rtol=0.005, atol=0.02 + 0.003 * len(transition.epidemic))
