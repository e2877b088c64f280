"""`equations.py` is the model: the plain solver follows it, and a tuned run that does not is refused."""

import numpy as np
import pytest
from occupations.solving import prepared, solve
from pytest import approx

import epimacro
from epimacro.errors import SolveError
from epimacro.models.occupations import economy as tuned
from epimacro.models.occupations import equations, plain
from epimacro.models.occupations.settings.presets import VISAS
from epimacro.models.occupations.states import ACTUAL

CAPPED = VISAS | {"testing": VISAS["testing"] | {"capacity_per_1000": 100, "coverage": {"old": 0.5}}}


@pytest.mark.parametrize(
    ("policy", "parameters"),
    [
        ("visas", {}),
        ("korea-policy", {"reading": "text"}),
        (CAPPED, {"reading": "text", "r0": 16, "vaccine_months": 9}),
    ],
    ids=["program", "text", "two steps a day"],
)
def test_the_plain_and_tuned_solvers_agree(policy, parameters):
    economy, policy = prepared("aum-uk", policy, **parameters)
    run, slow = economy.simulate(policy), plain.solve(economy.parameters, policy)
    history = run.history
    ours = [(history.pay * history.effort[:, ACTUAL]).sum(axis=1), history.deaths, history.confirmed, run.last.mass]
    theirs = [slow.output, slow.deaths.sum(axis=2), slow.confirmed, slow.after_switching[-1]]
    for found, expected in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-9)
    assert run.last.mass.sum() + history.deaths.sum() + history.other_deaths.sum() == approx(1.2562, abs=1e-10)


def test_pay_follows_a_changed_production_function_and_so_does_the_steady_state(monkeypatch):
    economy, policy = prepared("aum-uk", initial_infected_share=0)
    monkeypatch.setattr(equations, "output", lambda _, goods: (goods[..., 0] ** 0.5 + goods[..., 1] ** 0.5) ** 2 / 4)
    slow = plain.solve(economy.parameters, policy, days=30)
    low, high = equations.goods(economy.steady.technology, slow.effort[0])
    assert slow.pay[0, 0] == approx((1 + (high / low) ** 0.5) / 4)
    assert (slow.pay * slow.effort).sum(axis=1) == approx(slow.output)
    assert np.ptp(slow.output) < 1e-10


def test_changing_an_equation_is_the_same_as_changing_its_parameter(monkeypatch):
    expected = solve("aum-uk", "baseline", fear=250).measures.deaths_pct
    economy, policy = prepared("aum-uk", "baseline")
    stated = equations.fear
    monkeypatch.setattr(equations, "fear", lambda *arguments: stated(*arguments) / 2)
    assert 100 * plain.solve(economy.parameters, policy).deaths.sum() / 1.2562 == approx(expected)


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("utility", "utility of consumption"),
        ("output", "Eqs. 1 and 2"),
        ("goods", "Eqs. 1 and 2"),
        ("pay", "Eqs. 1 and 2"),
        ("effort", "efficiency units"),
        ("place_values", "Eqs. 4 to 8"),
        ("home_choice", "Eqs. 4 to 8"),
        ("home_share", "Eqs. 9 and 13"),
        ("job_values", "value of each job"),
        ("job_choice", "choice of job"),
        ("switch_jobs", "changes of job"),
        ("spreaders", "Eq. 12"),
        ("infection_risk", "rates of infection"),
        ("fear", "Eq. 14"),
        ("progress", "infection, recovery and death"),
        ("redraw_symptoms", "Eq. 10, symptoms"),
        ("give_tests", "Eqs. 10 and 11"),
    ],
)
def test_a_changed_equation_is_caught_and_named(monkeypatch, name, named):
    outcome, stated = solve("aum-uk", "visas"), getattr(equations, name)

    def changed(*arguments):
        result = stated(*arguments)
        return (1.00001 * result[0], *result[1:]) if isinstance(result, tuple) else 1.00001 * result

    monkeypatch.setattr(equations, name, changed)
    with pytest.raises(SolveError, match=named):
        outcome.verified()


@pytest.mark.parametrize(
    ("argument", "parameter", "named"),
    [
        (1, "low_skill_share", "Eqs. 1 and 2"),
        (2, "fear", "Eq. 14"),
        (2, "home_cost", "Eqs. 4 to 8"),
        (2, "switch_share", "changes of job"),
        (3, "same_job", "rates of infection"),
        (3, "mortality", "infection, recovery and death"),
        (3, "symptoms", "Eq. 10, symptoms"),
        (3, "sensitivity", "Eqs. 10 and 11"),
        (4, "visas", "Eqs. 9 and 13"),
        (4, "antibodies", "Eqs. 10 and 11"),
    ],
)
def test_a_changed_kernel_stops_a_run_and_is_named(monkeypatch, argument, parameter, named):
    kernel = tuned.run_days

    def changed(*arguments):
        arguments, table = list(arguments), arguments[argument]
        arguments[argument] = table._replace(**{parameter: 0.999 * getattr(table, parameter)})
        kernel(*arguments)

    monkeypatch.setattr(tuned, "run_days", changed)
    with pytest.raises(SolveError, match=named):
        epimacro.run("aum-uk")


def test_the_remembered_steady_state_follows_every_setting_that_it_depends_on():
    changes = {
        "fear": 1,
        "sick_efficiency": 0.5,
        "home_work_cost": 0,
        "home_work_spread": 1,
        "job_switch_share": 0.5,
        "low_skill_income_share": 0.3,
        "young": {"other_illness_share": 0.3},
        "low_skill": {"productivity": 0.5},
        "high_skill": {"worker_wage": 3},
    }
    economy, policy = prepared("aum-uk", days=2, **changes)
    assert economy.simulate(policy).last.mass == approx(
        plain.solve(economy.parameters, policy).after_switching[-1], rel=1e-12
    )
