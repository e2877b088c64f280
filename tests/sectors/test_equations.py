"""The tuned solver against the plain one, and the checks that keep the kernels true to the stated equations."""

import datetime as dt
import inspect
import re

import numpy as np
import pytest

from epimacro.errors import SolveError
from epimacro.models.sectors import equations, plain
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.settings.parameters import GROUPS, Parameters
from epimacro.models.sectors.settings.policy import Policy, Shutdown
from epimacro.models.sectors.solver import calibration, dynamics, reproduction, simulation
from epimacro.models.sectors.symbols import UTILITY

START = Parameters().start_date
LOGISTIC = Shutdown(share=0.5, midpoint_days=100, reopening_days=4 / 0.3)
BRIEF = {"vaccine_months": 2, "horizon_days": 200, "output_days": 100}
TWO_MONTHS = Shutdown(share=0.5, months=2)


def day(number):
    return START + dt.timedelta(number)


@pytest.mark.parametrize(
    ("changes", "shutdown"),
    [
        ({}, LOGISTIC),
        (BRIEF | {"transfer_cost": 2, "old_contact": 0.5, "young_share": 0.7, "old_life_years": 4}, TWO_MONTHS),
        (
            BRIEF
            | {"transfer_cost": 0.4, "transfer_cost_form": "linear", "overload_mortality": 100, "max_overload_ratio": 8}
            | {"distancing": [{"date": day(20), "work": 0.5, "home": 0.8}]},
            Shutdown(schedule=[{"date": day(10), "share": 0.9}, {"date": day(40), "share": 0.1}]),
        ),
    ],
)
def test_the_plain_and_tuned_solvers_agree(changes, shutdown):
    parameters = Parameters(**changes)
    economy = SectorsEconomy(parameters)
    tuned = economy.evaluate(Policy(shutdown=shutdown)).verified()
    slow, baseline = plain.solve(parameters, shutdown), plain.solve(parameters)
    assert slow.deaths * parameters.population == pytest.approx([tuned.groups[g].deaths for g in GROUPS], rel=1e-4)
    assert baseline.welfare() == pytest.approx(economy.baseline[UTILITY], rel=1e-6)
    gains = [slow.gain_pct(baseline, weights) for weights in np.eye(3)]
    assert gains == pytest.approx([tuned.groups[group].gain_pct for group in GROUPS], abs=5e-4)


def test_the_plain_solver_follows_a_changed_equation_everywhere(monkeypatch):
    """Doubling the waste in the equation is the same as doubling its coefficient: in the budget, the first-order
    condition and the calibrated value of life."""
    doubled = plain.solve(Parameters(**BRIEF, transfer_cost=2), TWO_MONTHS)
    monkeypatch.setattr(equations, "transfer_waste", lambda transfer, given: given.quadratic_cost * transfer**2)
    changed = plain.solve(Parameters(**BRIEF, transfer_cost=1), TWO_MONTHS)
    assert changed.transfer == pytest.approx(doubled.transfer)
    assert changed.welfare() == pytest.approx(doubled.welfare())


def test_a_changed_risk_of_infection_is_recalibrated_to_r0(monkeypatch):
    before, stated = calibration.calibrate(Parameters(r0=2, exact_r0=True)).transmission, equations.contagious_at_work
    monkeypatch.setattr(equations, "contagious_at_work", lambda *at: stated(*at) / 2)
    after = calibration.calibrate(Parameters(r0=2, exact_r0=True)).transmission
    assert (after.rates.work, after.r0) == pytest.approx((2 * before.rates.work, 2))


def test_a_more_concave_utility_gives_the_transfer_of_its_own_first_order_condition(monkeypatch):
    monkeypatch.setattr(equations, "utility", lambda consumption: -1 / consumption)
    found = plain.solve(Parameters(**BRIEF, transfer_cost=3), TWO_MONTHS)
    assert (found.worker_consumption / found.transfer) ** 2 == pytest.approx(1 + 3 * found.transfer)


def rewritten(module, old, new):
    """The module's names, as plain Python, after an edit to its source."""
    source = inspect.getsource(module)
    assert source.count(old) == 1
    names = {}
    exec(re.sub(r"@(compiled|formula)\n", "", source.replace(old, new)), names)
    return names


def verify():
    SectorsEconomy(Parameters(**BRIEF)).evaluate(Policy(shutdown=TWO_MONTHS)).verified()


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("(s + a + r)\n", "(s + 0.99 * a + r)\n", "Eq. 26"),
        ("return workers @ EVERYONE", "return 1.01 * workers @ EVERYONE", "Eqs. 19 to 21"),
        ("* x[..., ASYMPTOMATIC, :])", "* x[..., ASYMPTOMATIC, :] / 2)", "Eqs. 1 to 5"),
        ("(alive(x) - e)", "alive(x)", "Eqs. 1 to 5"),
        ("hospital * BASIC", "hospital * YOUNG", "Eqs. 1 to 5"),
        ("- coefficients.capacity, 0)", "- 0.9 * coefficients.capacity, 0)", "Eq. 18"),
        ("* coefficients.to_death", "* 1.01 * coefficients.to_death", "eq. 18, deaths"),
        ("* coefficients.natural_death", "* 0 * coefficients.natural_death", "eq. 18, deaths"),
        ("infected - leaving_a,", "infected - 1.01 * leaving_a,", "Eqs. 6 to 8"),
        ("coefficients.to_symptoms * a", "1.01 * coefficients.to_symptoms * a", "Eqs. 9 to 11"),
        ("f * coefficients.to_hospital", "1.01 * f * coefficients.to_hospital", "Eqs. 12 to 14"),
        ("(leaving_f - admitted)", "leaving_f", "Eqs. 15 to 17"),
        ("transfer**2 / 2", "transfer**2 / 3", "Eq. 28"),
        ("output - coefficients.capacity", "output", "Eq. 28"),
        ("np.log(consumption)", "-1 / consumption", "Eq. 35"),
        ("(f + e) * coefficients", "f * coefficients", "Eq. 35"),
        ("-coefficients.discount * day", "-1.01 * coefficients.discount * day", "Eqs. 36 and 37"),
    ],
)
def test_a_change_to_an_equation_alone_is_caught_and_named(monkeypatch, old, new, named):
    for name, function in rewritten(equations, old, new).items():
        if inspect.isfunction(function):
            monkeypatch.setattr(equations, name, function)
    with pytest.raises(SolveError, match=named):
        verify()


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("count.at_work[LUXURY] * work + home", "count.at_work[LUXURY] * work / 2 + home", "Eqs. 1 to 5"),
        ("count.patients - coefficients.capacity, 0.0", "count.patients, 0.0", "Eq. 18"),
        ("coefficients.to_hospital[group] * ill", "1.01 * coefficients.to_hospital[group] * ill", "Eqs. 12 to 14"),
        ("working * worker +", "", "Eq. 35"),
        ("-coefficients.discount * length / 2", "-coefficients.discount * length", "Eqs. 36 and 37"),
        ("shutdown[step, NODE[stage]]", "shutdown[step, 0] / 2", "Eqs. 36 and 37"),
        ("old_left if group == OLD else 1", "1", "Eq. 36, welfare after"),
    ],
)
def test_a_change_to_a_kernel_alone_is_caught_and_named(monkeypatch, old, new, named):
    changed = rewritten(dynamics, old, new)
    for module, name in ((simulation, "integrate"), (calibration, "ever_after"), (dynamics, "rates_of_change")):
        monkeypatch.setattr(module, name, changed[name])
    with pytest.raises(SolveError, match=named):
        verify()


def test_an_affordable_transfer_that_is_not_the_best_is_caught(monkeypatch):
    stated = equations.transfer_waste
    # Only its derivative changes, so the budget still balances.
    monkeypatch.setattr(equations, "transfer_waste", lambda c, given: stated(c, given) + (c - np.real(c)) / 100)
    with pytest.raises(SolveError, match=r"Eq\. 30"):
        verify()


def test_a_change_to_the_reproduction_numbers_kernel_is_caught(monkeypatch):
    changed = rewritten(reproduction, "(silent_days + ill_days)", "silent_days")
    monkeypatch.setattr(reproduction, "reproduction_numbers", changed["reproduction_numbers"])
    with pytest.raises(SolveError, match="the reproduction number"):
        verify()
