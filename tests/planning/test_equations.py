"""The tuned solver against equations.py: by the plain solver, and by the checks on every solve."""

import pytest
from pytest import approx

from epimacro.errors import SolveError
from epimacro.models.planning import equations, plain
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver import passes

POLICY = Policy.model_validate(
    {"restrictions": {"level": 30, "months": 1}, "school_closure": {"share": 0.5, "months": 1}}
)
SHORT = {"vaccine_months": 2, "output_days": 56, "initial_infected_share": 0.01, "beds_per_1000": 1}


@pytest.fixture(scope="module")
def short(economy):
    return economy(**SHORT)


def test_the_plain_solver_agrees(short):
    tuned, found = short.evaluate(POLICY).variables, plain.solve(short.parameters, POLICY)
    assert 100 * found.infected == approx(tuned["infected_pct"].values, rel=0.003)
    assert 100 * found.deaths.cumsum() == approx(tuned["cumulative_deaths_pct"].values, rel=0.003)
    assert short.parameters.population * found.patients == approx(tuned["patients"].values, rel=0.003)


def test_the_plain_solver_follows_a_changed_equation(short, economy, monkeypatch):
    dearer = economy(**SHORT, precaution_cost=6).evaluate(POLICY).measures.deaths_pct
    stated = equations.precaution_cost
    monkeypatch.setattr(equations, "precaution_cost", lambda *arguments: 2 * stated(*arguments))
    assert 100 * plain.solve(short.parameters, POLICY).deaths.sum() == approx(dearer, rel=0.003)
    assert dearer > 1.1 * short.evaluate(POLICY).measures.deaths_pct


@pytest.mark.parametrize(
    "name",
    [
        "exposure",
        "hazard",
        "infection_chance",
        "next_health",
        "patients",
        "admissions",
        "fatality",
        "precaution_cost",
        "home_work_cost",
        "work_at_home",
    ],
)
def test_changing_an_equation_alone_is_caught_and_named(short, monkeypatch, name):
    found, stated = short.evaluate(POLICY), getattr(equations, name)
    monkeypatch.setattr(equations, name, lambda *arguments: 0.95 * stated(*arguments))
    with pytest.raises(SolveError, match=f"The equations? [a-z_ ]*{name}"):
        found.verified()


@pytest.mark.parametrize(
    ("holder", "field", "named"),
    [
        ("disease", "staying", "patients"),
        ("disease", "contacts", "exposure"),
        ("caution", "home_price", "home_work_cost"),
    ],
)
def test_changing_what_a_kernel_computes_alone_is_caught_and_named(short, monkeypatch, holder, field, named):
    def skewed(kernel):
        def run(budget, disease, caution, *rest):
            given = {"disease": disease, "caution": caution}
            given[holder] = given[holder]._replace(**{field: 0.95 * getattr(given[holder], field)})
            kernel(budget, *given.values(), *rest)

        return run

    for kernel in ("backward_pass", "forward_pass"):
        monkeypatch.setattr(passes, kernel, skewed(getattr(passes, kernel)))
    with pytest.raises(SolveError, match=named):
        short.evaluate(POLICY).verified()
