"""The solver against plain value iteration over dense grids of choices, written from the equations alone."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.scenario.resolve import resolve

SMALL = {
    "wage_states": 1,
    "wealth_points": 96,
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
    "waning, seasons and contacts": (
        {
            "immunity_months": 3,
            "transmission_schedule": [{"date": "2020-06-01", "multiplier": 0.6}],
            "contacts": [[5, 2, 1], [2, 4, 1], [1, 1, 2]],
        },
        {},
    ),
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


def health_and_risks(parameters, transition, t, age):
    """Chances of (S, I, R) next period for each state, and the three terms of the chance of infection."""
    disease, sick = transition.sweeper.disease, transition.epidemic[t]
    if t >= disease.cure_period:
        return np.array([[0, 0, 1.0]] * 3), np.zeros(3)
    exits, vaccinated = parameters.period_days / parameters.infection_days, disease.protection[t, age]
    wanes = parameters.period_days / (parameters.immunity_months * 364 / 12) if parameters.immunity_months else 0
    treated = min(1, parameters.treatable_share / sick[:, 0].sum())
    dies = parameters.ages[age].fatality * (treated + 2 * (1 - treated))
    health = np.array([[1 - vaccinated, 0, vaccinated], [0, 1 - exits, exits * (1 - dies)], [wanes, 0, 1 - wanes]])
    return health, disease.transmission[t] * (disease.contacts[min(age, len(sick) - 1)] @ sick)


def best_value(steady, transition, t, age, state, ahead):
    parameters, timeline, grid = steady.parameters, transition.timeline, steady.grid
    health, (ambient, per_consumption, per_hour) = health_and_risks(parameters, transition, t, age)
    in_units = parameters.period_days / 7 / steady.dollars
    tax, threshold = transition.tax * timeline.tax_shape[t], timeline.threshold[t] / 100
    most = min(timeline.outside_cap[t, age] / 100 / 0.7, 0.6) * (parameters.ages[age].wage > 0)
    hours = np.unique([*np.linspace(0, most, 31), min(threshold, most)])[:, None]
    wage = steady.wage * parameters.ages[age].wage * (0.5 if state == 1 else 1)
    income = wage * (1 - parameters.payroll_tax - tax * timeline.taxes_labour) * hours + steady.pension[age]
    income += in_units * timeline.transfer[t, age]
    income += in_units * (timeline.subsidy[t, age] + timeline.sick_pay[t, age] * (state == 1)) * (hours <= threshold)
    cash, price = steady.gross_return * grid[:, None, None] + income, 1 + tax * timeline.taxes_consumption
    wanted = steady.choices.consumption[age][:, None, None] * np.geomspace(0.03, 1.6, 130)
    consumption = np.clip(wanted, 1e-9, np.maximum(cash / price, 1e-9))
    saved = cash - price * consumption
    risk = (ambient + per_consumption * consumption + per_hour * 0.7 * hours) * (state == 0)
    future = (1 - risk) * CubicSpline(grid, health[state] @ ahead)(saved) + risk * CubicSpline(grid, ahead[1])(saved)
    flow = steady.life_flow - (state == 1) * 0.5 * steady.mean_flow
    return (-1 / consumption - steady.work_disutility * hours**3 / 3 + flow + future).max(axis=(1, 2))


@pytest.mark.parametrize("case", CASES)
def test_values_agree(case):
    changes, policy = CASES[case]
    scenario = resolve({"parameters": SMALL | changes, "policies": {"p": policy}})
    economy = LifecycleEconomy(scenario.parameters)
    steady, (transition, _) = economy.steady, economy.solve(scenario.policies["p"])

    ageing = 1 / (20 * 13)
    values, cured = np.repeat(steady.value[:, None], 3, axis=1), None
    for t in reversed(range(len(transition.epidemic))):
        ahead = steady.discount_factor * ((1 - ageing) * values + ageing * np.append(values[1:], 0 * values[:1], 0))
        values = np.array([[best_value(steady, transition, t, j, h, ahead[j]) for h in range(3)] for j in range(3)])
        cured = values if cured is None else cured
        values = values + transition.budget.arrival[t] * (cured - values)

    lived_in = steady.mass[:, None] > 1e-6
    ours, theirs = (lived_in * (each - steady.value[:, None]) for each in (transition.sweeper.values[:, :, 0], values))
    assert np.abs(ours).max() > 10
    # Values are in the thousands. The two interpolations differ by up to 0.003 in each period, with no epidemic too.
    np.testing.assert_allclose(ours, theirs, rtol=0.005, atol=0.02 + 0.003 * len(transition.epidemic))
