"""The equations as stated, the plain solver that uses them, and the checks that tie the kernels to them."""

import inspect
import math
import sys
import textwrap

import numpy as np
import pytest

import epimacro
from epimacro.errors import InputError, SolveError
from epimacro.models.lifecycle import equations, plain
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.solver import disease, distribution, households, period, preferences
from epimacro.numerics.calculus import derivative, inverse
from epimacro.scenario.resolve import resolve

SMALL = {
    "wage_states": 1,
    "wealth_points": 40,
    "period_days": 28,
    "infection_days": 30,
    "initial_infected_share": 0.02,
    "vaccine_months": 5,
    "output_days": 140,
}
POLICY = {
    "subsidy": {"per_week": 500, "max_hours": 5, "months": 2},
    "lockdown": {"max_outside_hours": 15, "months": 4},
}


def scenario(policy=POLICY, **changes):
    resolved = resolve({"parameters": SMALL | changes, "policies": {"p": policy}})
    return resolved.parameters, resolved.policies["p"]


def tuned(parameters, policy):
    outcome = LifecycleEconomy(parameters).evaluate(policy).verified()
    measures = outcome.measures.as_dict() | outcome.details
    return plain.Answer(*(measures[name] for name in plain.Answer._fields))


def edit(monkeypatch, module, name, old, new):
    """As if `old` had been typed over with `new` in that function's source."""
    function = getattr(module, name)
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1
    edited = {}
    exec(source[source.index("def ") :].replace(old, new), vars(module), edited)
    edited[name].py_func = edited[name]
    for each in lifecycle_modules():
        if getattr(each, name, None) is function:
            monkeypatch.setattr(each, name, edited[name])


def lifecycle_modules():
    return [module for name, module in sys.modules.items() if name.startswith("epimacro.models.lifecycle.")]


def test_derivatives_and_inverses_follow_from_any_function():
    points = np.array([0.6, 2, 50])
    assert derivative(lambda x: np.log(x) * x, points) == pytest.approx(np.log(points) + 1, rel=1e-14)
    assert inverse(lambda x: 3 * x**-2.5)(3 * points**-2.5) == pytest.approx(points, rel=1e-12)
    # With a subsistence level, marginal utility falls only beyond it.
    assert inverse(lambda x: (x - 0.4) ** -2.0)((points - 0.4) ** -2) == pytest.approx(points, rel=1e-4)


def test_the_equations_can_be_called_and_give_the_closed_forms():
    assert equations.utility(2, 2) == -0.5
    assert equations.marginal_utility(2.0, 2) == pytest.approx(0.25)
    assert equations.utility(math.e, 1) == 1
    assert equations.fatality(0.01, 0.04, treatable=0.01, untreated_ratio=2) == pytest.approx(0.0175)
    assert equations.factor_prices(8, 1 / 3, 0.01) == pytest.approx((4 / 3, 1 / 12 - 0.01))
    assert equations.health_transition(0.5, 0.1).sum(axis=1) == pytest.approx([1, 0.95, 1])
    beta = equations.transmission(2.2, 0.5, 0.2, 0.3, consumption=2, hours=0.2)
    one_in_a_thousand = equations.Infected(0.001, 0.002, 0.0002)
    assert equations.infection_risk(2, 0.2, one_in_a_thousand, beta) / 0.001 / 0.5 == pytest.approx(2.2)


AGREEING = {
    "the paper's policies": (POLICY, {"wage_states": 2}),
    "beyond the paper": (
        {
            "sick_pay": {"per_week": 300, "months": 4},
            "transfer": {"per_week": 50, "months": 2, "groups": ["old"]},
            "funding": "both",
        },
        {
            "risk_aversion": 1,
            "immunity_months": 3,
            "transmission_schedule": [{"date": "2020-06-01", "multiplier": 0.6}],
            "contacts": [[5, 2, 1], [2, 4, 1], [1, 1, 2]],
        },
    ),
}


@pytest.mark.parametrize("case", AGREEING)
def test_the_plain_and_tuned_solvers_agree(case):
    policy, changes = AGREEING[case]
    settings = scenario(policy, **changes)
    assert plain.solve(*settings) == pytest.approx(tuned(*settings), rel=0.002)


def test_the_plain_solver_gives_the_consistent_answer_to_a_changed_eq_2(monkeypatch):
    # Half of a third of the transmission is gone, which the tuned solver can be told by its settings.
    same = scenario({}, r0=2.2 * 5 / 6, consumption_transmission_share=0.2, work_transmission_share=0.4)
    consistent, unchanged = tuned(*same), tuned(*scenario({}))
    edit(monkeypatch, equations, "infection_risk", "shopping = ", "shopping = 0.5 * ")
    answer = plain.solve(*scenario({}))
    assert answer == pytest.approx(consistent, rel=0.002)
    assert answer.deaths_pct < 0.95 * unchanged.deaths_pct


def test_the_plain_solver_gives_the_consistent_answer_to_a_changed_eq_1(monkeypatch):
    consistent = tuned(*scenario({}, risk_aversion=1))
    monkeypatch.setattr(equations, "utility", lambda consumption, risk_aversion: np.log(consumption))
    assert plain.solve(*scenario({})) == pytest.approx(consistent, rel=0.002)


def test_the_plain_solver_takes_forms_that_the_kernels_cannot(monkeypatch):
    tuned_before = tuned(*scenario({}))
    edit(monkeypatch, equations, "utility", "np.power(consumption,", "np.power(consumption - 0.2,")
    edit(monkeypatch, equations, "infection_risk", "beta.work * outside_hours", "beta.work * 5 * outside_hours**2")
    calibration = plain.Calibration(scenario({})[0])
    # Footnote 17: what a tenth less of consumption for life costs is worth a tenth of consumption.
    c = calibration.plan.consumption
    loss = calibration.present_value(equations.utility(0.9 * c, 2) - equations.utility(c, 2))
    assert calibration.consumption_equivalents(loss) == pytest.approx(np.full(c.shape, -0.1), abs=1e-3)
    answer = plain.Epidemic(calibration, scenario({})[1]).solve()
    assert answer.deaths_pct == pytest.approx(tuned_before.deaths_pct, rel=0.25)


def test_the_plain_solver_refuses_what_it_does_not_cover():
    with pytest.raises(InputError, match="does not cover vaccine_rollout"):
        plain.solve(*scenario(vaccine_rollout={}))


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("utility", "/ (1 - risk_aversion)", "/ (1 - risk_aversion) / 2", "Eq. 1,"),
        ("utility", "1.0 - risk_aversion", "0.9 - risk_aversion", "Eq. 1,"),
        ("disutility_of_work", "weight * ", "0.5 * weight * ", "Eq. 1,"),
        ("period_utility", "+ flow", "+ flow / 2", "Eq. 1,"),
        ("infection_risk", "shopping = ", "shopping = 0.5 * ", "Eq. 2,"),
        ("infection_risk", "working = ", "working = 0.5 * ", "Eq. 2,"),
        ("infection_risk", "elsewhere = ", "elsewhere = 0.999 * ", "Eq. 2,"),
        ("health_transition", "1 - exit_rate", "1 - exit_rate / 2", "Eq. 3,"),
        ("health_transition", "(1 - fatality)", "(1 - fatality / 2)", "Eq. 3,"),
        ("health_transition_with_cure", "[0, 0, 1], [0, 0, 1]]", "[0, 0.5, 0.5], [0, 0, 1]]", "Eq. [34],"),
        ("savings", "net_wage * hours", "net_wage * hours * 1.01", "Eqs. 5 and 6, the budget"),
        ("bellman", "+ risk * if_infected", "+ risk * (if_infected + if_spared) / 2", "Eq. 2, .* choices"),
        ("outside_hours", "- home_share", "- home_share / 2", "Eq. 6,"),
        ("fatality", "untreated_ratio * ", "0.5 * untreated_ratio * ", "Eq. 20,"),
    ],
)
def test_an_equation_changed_alone_is_caught_and_named(monkeypatch, name, old, new, named):
    edit(monkeypatch, equations, name, old, new)
    with pytest.raises(SolveError, match=named):
        epimacro.run({"parameters": SMALL})


@pytest.mark.parametrize(
    ("name", "old", "new", "same"),
    [
        ("transmission", "total = r0", "total = 0.5 * r0", {"r0": 1.1}),
        ("mean_flow", "float(value_of_life", "float(0.5 * value_of_life", {"value_of_life": 5_750_000}),
        ("output", "    return", "    capital_share = 0.3\n    return", {"capital_share": 0.3}),
    ],
)
def test_an_equation_that_no_kernel_repeats_takes_effect(monkeypatch, name, old, new, same):
    consistent = tuned(*scenario(**same))
    edit(monkeypatch, equations, name, old, new)
    assert tuned(*scenario()) == pytest.approx(consistent, rel=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"spender_share": 0.6, "frisch_elasticity": 4},
        {"wealth_points": 20, "risk_aversion": 0.5},
        {"wealth_points": 400, "value_of_life": 2e8, "tolerance": 1e-3},
        {"vaccine_date_known": False, "vaccine_months": 2},
        {"vaccine_months": 1, "vaccine_rollout": {"share_per_month": 0.5}, "debt_repaid_from": "2020-05-01"},
        {"r0": 0},
    ],
    ids=str,
)
def test_a_sound_solve_passes_with_room_to_spare(changes):
    parameters, policy = scenario(POLICY | {"furlough": {"share": 0.8}, "funding": "debt"}, **changes)
    checks = [check for check in LifecycleEconomy(parameters).evaluate(policy).verified().checks if "eq" in check.name]
    assert len(checks) >= 10
    assert max(check.value / check.limit for check in checks) < 0.25


@pytest.fixture(scope="module")
def calibrated():
    return LifecycleEconomy(scenario()[0])


@pytest.mark.parametrize(
    ("module", "name", "old", "new", "named"),
    [
        (households, "infection_risk", "* consumption", "* consumption / 2", "Eq. 2, the chance of infection:"),
        (households, "_first_order_conditions", "consumption * loss", "consumption * loss / 2", "Eq. 2, .* choices"),
        (households, "_first_order_conditions", "hour * loss", "hour * loss / 2", "Eq. 2, .* choices"),
        (preferences, "hours_at", "return np.sqrt(", "return 0.9 * np.sqrt(", "Eq. 1,"),
        (preferences, "utility", "return -consumption", "return -0.5 * consumption", "Bellman"),
        (disease, "next_health", "untreated * (", "untreated / 2 * (", "Eq. 20,"),
        (disease, "next_health", "return 0.0, 0.0, 1.0", "return 0.5, 0.0, 0.5", "Eq. 4,"),
        (period, "fill_future", "- ahead[INFECTED, row, i]", "- ahead[IMMUNE, row, i]", "Eq. 2, .* choices"),
        (distribution, "_add_up", "min(outside_share *", "min(0.5 * outside_share *", "Eq. 6,"),
    ],
)
def test_a_kernel_changed_alone_is_caught_and_named(calibrated, monkeypatch, module, name, old, new, named):
    # Python runs the kernels here, because compiling each change would take a minute.
    for each in lifecycle_modules():
        for key, value in list(vars(each).items()):
            if getattr(getattr(value, "py_func", None), "__module__", "").startswith("epimacro.models.lifecycle"):
                monkeypatch.setattr(each, key, value.py_func)
    edit(monkeypatch, module, name, old, new)
    with pytest.raises(SolveError, match=named):
        calibrated.evaluate(type(scenario()[1])()).verified()
