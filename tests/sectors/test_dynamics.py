"""The solver against closed forms and limiting cases."""

import datetime as dt
from math import exp, log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from epimacro.models.sectors import MODEL, implied
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Policy, Shutdown
from epimacro.models.sectors.solver.calibration import calibrate
from epimacro.models.sectors.solver.dynamics import consumption_path
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.symbols import UTILITY

START = Parameters().start_date
LOGISTIC = Shutdown(share=0.5, midpoint_days=100, reopening_days=4 / 0.3)


def day(number):
    return START + dt.timedelta(number)


def outcome(shutdown=None, **parameters):
    return SectorsEconomy(Parameters(**parameters)).evaluate(Policy(shutdown=shutdown))


def test_infection_at_home_alone_has_the_classic_final_size():
    one_stage = {"symptomatic_share": 0, "initial_symptomatic_share": 0, "initial_hospital_share": 0}
    seed = {"initial_infected_share": 1e-7, "initial_recovered_share": 0}
    found = outcome(r0=2, work_transmission_share=0, young_share=0.999, old_life_years=100, **one_stage, **seed)
    size = brentq(lambda share: 1 - share - exp(-2 * share), 0.1, 1)
    assert found.measures.ever_infected_pct == pytest.approx(100 * size, rel=1e-4)


def test_with_no_transmission_the_first_cases_die_at_the_tables_rates():
    found = outcome(r0=0, initial_symptomatic_share=0, initial_hospital_share=0, overload_mortality=0)
    assert found.measures.ever_infected_pct == 0
    assert found.groups["luxury"].deaths_pct == pytest.approx(0.51 * 0.5 * 0.04 * 0.05)


@given(st.floats(0.01, 0.99), st.floats(0, 100), st.sampled_from(["quadratic", "linear"]))
def test_transfers_are_the_best_that_output_can_pay_for(workers, cost, form):
    coefficients = calibrate(Parameters(transfer_cost=cost, transfer_cost_form=form)).coefficients
    at_work, others = np.ravel(consumption_path(np.array([workers]), np.ones(1), coefficients))

    def left_for_workers(transfer):
        waste = cost * transfer if form == "linear" else cost * transfer**2 / 2
        return (workers - coefficients.capacity - (1 - workers) * (transfer + waste)) / workers

    def welfare(transfer):
        return workers * log(left_for_workers(transfer)) + (1 - workers) * log(transfer)

    assert at_work == pytest.approx(left_for_workers(others))
    assert welfare(others) > max(welfare(0.999 * others), welfare(1.001 * others))


@pytest.mark.parametrize("changes", [{}, {"young_share": 0.1, "old_life_years": 1}, {"discount_rate": 0.5}])
def test_the_endless_future_matches_direct_quadrature(changes):
    parameters = Parameters(**changes)
    model, young = calibrate(parameters), parameters.young_share

    def flow(years):
        old = (1 - young) * exp(-years / parameters.old_life_years)
        at_work, others = implied.consumption(np.array([young, 0, 0]), young + old, model.coefficients)
        utility = young * log(at_work) + old * log(others) + (young + old) * model.coefficients.life_flow
        return 365 * exp(-parameters.discount_rate * years) * utility

    assert model.lifetime(model.healthy, 0)[UTILITY].sum() == pytest.approx(quad(flow, 0, np.inf)[0], rel=1e-8)


@given(st.floats(0.1, 20), st.floats(0, 1), st.floats(0, 3))
def test_an_exact_r0_is_the_reproduction_number(r0, share, contact):
    model = calibrate(Parameters(r0=r0, exact_r0=True, work_transmission_share=share, old_contact=contact))
    number = reproduction_numbers(model.healthy[None], np.zeros(1), model.daily_transmission(1), model.coefficients)
    assert (model.transmission.r0, number[0]) == pytest.approx((r0, r0), rel=1e-5)
    assert min(model.transmission.rates) >= 0


def test_transmission_given_directly_overrides_r0_and_says_so():
    economy = SectorsEconomy(Parameters(r0=3, work_transmission=0.2, home_transmission=0.09))
    assert economy.evaluate(Policy()).measures == outcome().measures
    assert any("not r0 = 3" in note.text for note in economy.overview.notes)


def test_a_short_horizon_is_extended_and_changes_nothing():
    short, long = (outcome(LOGISTIC, horizon_days=days, output_days=60) for days in (60, 3000))
    assert short.measures.as_dict() == pytest.approx(long.measures.as_dict(), rel=1e-5)
    assert "outlasts horizon_days" in short.notes[0].text


def test_suppression_to_almost_no_cases_is_not_a_cure():
    found = outcome(Shutdown(share=1, months=48), r0=1.6, work_transmission_share=0.7)
    assert found.variables["infected_pct"].values[1456] < 1e-12
    assert found.measures.ever_infected_pct > 50


def test_with_no_epidemic_only_the_shutdown_costs_anything():
    economy = SectorsEconomy(Parameters(initial_infected_share=0))
    idle = economy.evaluate(Policy()).measures
    assert (idle.deaths, idle.output_index, idle.welfare_pct) == pytest.approx((0, 100, 0), abs=1e-9)
    shut = [economy.evaluate(MODEL.lockdown(day(30), 2.5, depth)).measures for depth in (0, 0.5, 1)]
    assert [each.output_index for each in shut] == pytest.approx(100 - np.array([0, 35, 70]) * 2.5 * 364 / 12 / 730)
    assert 0 == shut[0].gain_pct > shut[1].gain_pct > shut[2].gain_pct


def test_a_dated_lockdown_is_the_same_as_one_of_so_many_months():
    economy = SectorsEconomy(Parameters())
    dated, held = MODEL.lockdown_schedule([(day(9), 0.7), (day(100), 0)]), MODEL.lockdown(day(9), 3, 0.7)
    assert economy.evaluate(dated).measures.as_dict() == pytest.approx(economy.evaluate(held).measures.as_dict())


def test_a_schedule_that_never_reopens_costs_for_ever():
    free = {"initial_infected_share": 0, "transfer_cost": 0, "hospital_capacity": 0}
    found = outcome(Shutdown(schedule=[{"date": START, "share": 0.5}]), **free)
    assert found.measures.welfare_pct == pytest.approx(-35)
    assert "never reopens" in found.notes[0].text


def test_overload_levels_off_at_its_ratio():
    plain = outcome(overload_mortality=0).measures.deaths
    capped = outcome(overload_mortality=10_000, hospital_capacity=0, max_overload_ratio=2).measures.deaths
    assert capped == pytest.approx(2 * plain, rel=2e-3)


@given(st.floats(1.2, 20), st.floats(0.25, 30), st.floats(0, 1), st.floats(0, 12), st.floats(1e-9, 0.5))
def test_any_outbreak_passes_its_checks(r0, days, share, months, seed):
    shutdown = Shutdown(share=share, months=months, fade_months=1)
    found = outcome(shutdown, r0=r0, asymptomatic_days=days, initial_infected_share=seed, max_overload_ratio=3)
    assert 0 < found.verified().measures.deaths_pct < found.measures.ever_infected_pct < 100
    assert found.measures.welfare_pct < 0
