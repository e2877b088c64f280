"""`equations.py` is the model: the plain solver follows it, and a tuned solve that does not is refused."""

import numpy as np
import pytest
from pytest import approx

import epimacro
from epimacro.errors import SolveError
from epimacro.models.incomes import equations, plain
from epimacro.models.incomes.solver import sweeps

SHORT = {"vaccine_months": 7, "horizon_weeks": 52, "tax_free_weeks": 20, "output_days": 28, "first_wave_weeks": 20}
POLICY = {"containment": {"level": 0.3, "months": 2}, "transfers": {"per_week": 50, "months": 4}}


@pytest.mark.parametrize(
    "parameters",
    [{}, {"flexible_wages": True, "balanced_books": True}, {"r0": 2.6}],
    ids=["paper", "flexible", "corner"],
)
def test_the_plain_and_tuned_solvers_agree(prepare, parameters):
    economy, policy = prepare(POLICY, **SHORT, **parameters)
    tuned, slow = economy.solve(policy).path, plain.solve(economy.parameters, policy)
    for name, ours, theirs in zip(tuned._fields, tuned, slow, strict=True):
        assert np.abs(ours - theirs)[11:].max() <= 1e-7 * np.abs(ours).max(), name


def test_the_plain_solver_follows_a_changed_equation_in_its_derivatives_too(prepare, monkeypatch):
    """Halving one term of eq. 8 must be the same as halving its parameter, behaviour included."""
    economy, policy = prepare(POLICY, **SHORT)
    usual, stated, model = economy.solve(policy).path, equations.infection_risk, economy.model
    economy.model = model._replace(work_risk=(model.work_risk[0], model.work_risk[1] / 2))
    expected = economy.solve(policy).path

    monkeypatch.setattr(plain, "calibrate", lambda _: (economy.steady, model))
    monkeypatch.setattr(equations, "infection_risk", lambda _, *rest: stated(economy.model, *rest))
    changed = plain.solve(economy.parameters, policy)
    assert changed.choices == approx(expected.choices, rel=1e-7)
    assert changed.health[-1] == approx(expected.health[-1], rel=1e-6)
    assert changed.choices[:, 1, 0, 2].min() > 1.02 * usual.choices[:, 1, 0, 2].min()


def test_the_plain_solver_finds_its_own_steady_state(prepare, monkeypatch):
    economy, policy = prepare({}, initial_infected_share=0, **SHORT)
    stated = equations.utility
    monkeypatch.setattr(equations, "utility", lambda model, x, *c: stated(model, x, *c) - 1e-6 * x[..., 2] ** 3)
    monkeypatch.setattr(plain, "calibrate", lambda _: (economy.steady, economy.model))
    path = plain.solve(economy.parameters, policy)
    hours, model = path.choices[-1, 1, 1, 2], economy.model
    assert hours < economy.steady.hours[1]
    wage_in_utils = model.productivity[1] / path.dollars_per_util[-1, 1]
    assert model.work_disutility * hours + 3e-6 * hours**2 == approx(wage_in_utils)
    assert np.ptp(path.bonds) < 1e-3


def scaled(stated):
    return lambda *arguments: 1.0001 * stated(*arguments)


@pytest.mark.parametrize(
    ("name", "change", "named"),
    [
        ("infection_risk", scaled, "Eq. 8"),
        ("next_health", scaled, "Eqs. 4 to 7"),
        ("production", scaled, "production"),
        ("totals", scaled, "Eq. 10"),
        ("excess_demand_for_services", lambda f: lambda *a: f(*a) + 0.01, "market for services"),
        ("wages", lambda f: lambda *a: f(*a) * [1.0001, 1], "wage of eq. 2"),
        ("wages", lambda f: lambda *a: f(*a) * [1, 1.0001], "wage of eq. 3"),
        ("spending", scaled, "Eq. 10"),
        ("net_earnings", scaled, "Eq. 10"),
        ("low_income_saving", lambda f: lambda *a: f(*a) + 0.01, "Eq. 10"),
        ("next_bonds", scaled, "Eq. 9"),
        ("tax", scaled, "Eqs. 12 and 13"),
        ("next_debt", scaled, "Eq. 11"),
        ("utility", scaled, "Utility.*both goods"),
        ("utility", lambda f: lambda m, x, *c: f(m, x, *c) - 1e-5 * x[..., 2], "Utility.*hours"),
        ("utility", lambda f: lambda *a: f(*a) + 0.001, "Utility.*costate"),
    ],
)
def test_a_changed_equation_is_caught_and_named(evaluate, monkeypatch, name, change, named):
    outcome = evaluate(POLICY)
    monkeypatch.setattr(equations, name, change(getattr(equations, name)))
    with pytest.raises(SolveError, match=named):
        outcome.verified()


@pytest.mark.parametrize(
    ("kernel", "parameter", "named"),
    [
        ("forward", "goods_risk", "Eq. 8"),
        ("forward", "exit_rate", "Eqs. 4 to 7"),
        ("forward", "work_disutility", "Utility.*hours"),
        ("forward", "traded_share", "Utility.*both goods"),
        ("backward", "life_utility", "costate"),
        ("backward", "exit_rate", "costate"),
    ],
)
def test_a_changed_kernel_stops_a_run_and_is_named(monkeypatch, kernel, parameter, named):
    tuned = getattr(sweeps, kernel)

    def changed(model, *rest):
        return tuned(model._replace(**{parameter: 1.001 * getattr(model, parameter)}), *rest)

    monkeypatch.setattr(sweeps, kernel, changed)
    with pytest.raises(SolveError, match=named):
        epimacro.run({"preset": "ert", "parameters": {"unchecked_share": 0.61}})


@pytest.mark.parametrize(
    "parameters",
    [
        {"tolerance": 1e-6},
        {"tolerance": 1e-12, "low_income_fatality": 0, "high_income_fatality": 0},
        {"value_of_life": 1e9, "discount_factor": 0.999, "low_income_fatality": 0.5},
        {"income_per_year": 400, "wealth_per_person": 0, "value_of_life": 1e5},
        {"initial_infected_share": 0},
        {"r0": 20, "infection_days": 2, "subsistence_per_week": 0},
    ],
    ids=str,
)
def test_sound_solves_pass_with_room_to_spare(evaluate, parameters):
    checks = evaluate({"containment": {"level": 0.9, "months": 6}}, "incomes", **parameters).verify()
    assert [check.name for check in checks if not check.value < 0.9 * check.limit] == []
