"""Screening, full support on a finer grid, and near ties, on a model whose grid has a known bias."""

from itertools import product
from typing import Annotated

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field
from support import command
from toy import registered

import epimacro
from epimacro import extend
from epimacro.errors import SolveError
from epimacro.numerics import guided
from epimacro.results.outcome import Gains
from epimacro.settings.search import Limit

Level = Annotated[extend.Number, Field(ge=0, le=100)]


class Parameters(extend.Settings):
    points: int = 100
    """Of the grid."""
    flaw: str = ""
    """What goes wrong on other grids."""
    slope: float = 1e-4
    """What each unit of the cap adds to welfare."""


class Policy(extend.BasePolicy):
    pay: Level = 0
    """Best for welfare at 60."""
    cap: Level = 0
    """Costs output."""


class Search(extend.BaseSearch):
    max_bill: extend.Number = 1000
    """The highest bill."""

    def families(self, parameters):
        axes = [extend.Axis("pay", "Pay", 0, 100, 0.5), extend.Axis("cap", "Cap", 0, 100, 25)]
        return [extend.Family("both", axes, lambda point: Policy(**point) if any(point.values()) else Policy())]

    def limits(self):
        return [*super().limits(), Limit("max_bill", "details.bill", at_most=self.max_bill)]


class Economy:
    """The poorest 1% lose once pay passes 40.2 + 200 / points: 42.2, and 40.7 on the finer grid."""

    overview = extend.Overview(1e6, 10, {})

    def __init__(self, parameters):
        self.parameters = parameters
        if parameters.flaw == "no other grid" and parameters.points != 100:
            raise SolveError("there is no steady state.")

    def evaluate(self, policy):
        p, pay, cap = self.parameters, policy.pay, policy.cap
        if p.flaw == "gaps" and p.points < 100 and 55 < pay < 65:
            raise SolveError("it does not converge.")
        bias = (1 / p.points - 0.01) * (1000 if p.flaw == "misleading" else 5)
        gain = 9 - ((pay - 60 * (1 - bias / 5)) / 20 / (1 - bias / 5)) ** 2 + p.slope * cap
        margin, deaths, output = pay / 100 * (40.2 + 200 / p.points - pay), 1 - pay / 500, 95 - 0.3 * cap - pay / 50
        measures = extend.Measures(
            1e4 * deaths, deaths, None, 5, output, gain - 20 + bias, gain, 100 if margin >= 0 else 99
        )
        paths = {"infected_pct": 5, "cumulative_deaths_pct": deaths, "output_index": output}
        variables = {name: extend.Variable(name, "%", ("date",), np.full(10, 1.0 * at)) for name, at in paths.items()}
        dates, gains = np.datetime64("2030-01-01") + np.arange(10), Gains(np.array([margin, 9]), np.array([0.01, 0.99]))
        return extend.Outcome(measures, {}, {"bill": pay * (1 + bias)}, variables, {"date": dates}, gains=gains)


class Gridded(extend.Model):
    name, title = "gridded", "model with a grid"
    parameters, policy, search = Parameters, Policy, Search

    def calibrate(self, parameters):
        return Economy(parameters)

    def at_accuracy(self, parameters, accuracy):
        points = {"screening": 25, "fine": 400}.get(accuracy)
        return points and parameters.model_copy(update={"points": points})


@pytest.fixture(autouse=True)
def gridded():
    with registered(Gridded):
        yield


def optimize(parameters=None, search=None, **options):
    scenario = {"preset": "gridded", "parameters": parameters or {}, "search": search or {}}
    return epimacro.optimize(scenario, **{"workers": 1} | options)


def pay(results):
    return results.summary()["pay"].to_dict()


def timeless(results):
    return results.evaluated().to_dict(), results.best, results.to_dict()["notes"]


@given(st.tuples(st.integers(0, 60), st.integers(0, 60)), st.integers(20, 150), st.floats(0.5, 2))
def test_a_guided_climb_follows_the_edge_of_a_constraint(top, budget, price):
    def slacks(point):
        return [budget - point[0] - price * point[1]]

    def score(point):
        return min(*slacks(point), 0), -((point[0] - top[0]) ** 2) - 2 * (point[1] - top[1]) ** 2

    tried = {(0, 0), *(point for each in guided.climb((0, 0), [60, 60], [10, 10], score, slacks) for point in each)}
    # A lattice has small local optima along an edge, so only the points a little inside it must all be beaten.
    inside = [point for point in product(range(61), repeat=2) if slacks(point)[0] >= 1]
    assert max(map(score, tried)) >= max(map(score, inside))
    assert len(tried) < 100


@pytest.mark.parametrize(("search", "best"), [({}, 60), ({"max_bill": 50.2}, 50)])
def test_the_optima_are_those_of_the_full_grid(search, best):
    results = optimize(search=search)
    assert (pay(results)["welfare"], pay(results)["output"]) == (best, 0)
    assert results.to_dict()["best"]["welfare"]["binding"] == list(search)
    tried = results.evaluated().query("feasible")
    assert tried["welfare_pct"].max() == results.summary()["welfare_pct"]["welfare"]


def test_screened_rows_are_marked_and_close_and_keep_their_keys():
    rows = optimize().to_dict()["evaluated"]
    assert len({(*row, *row["details"], *row["solver"]) for row in rows}) == 1
    errors = {True: [], False: []}
    for row in rows:
        exact = Economy(Parameters()).evaluate(Policy(**row["policy"])).measures
        errors[row["screened"]].append(abs(row["welfare_pct"] - exact.welfare_pct))
    assert max(errors[False]) == 0
    assert 0 < np.median(errors[True]) < 0.05  # Uncorrected, it is over 0.15.
    assert len(errors[True]) > 3 * len(errors[False])


@pytest.mark.parametrize("flaw", ["no other grid", "gaps", "misleading"])
def test_a_coarse_grid_never_causes_a_failure(flaw):
    results = optimize({"flaw": flaw})
    assert pay(results)["welfare"] == 60
    assert set(results.evaluated()["error"]) == {""}
    assert results.evaluated()["screened"].any() == (flaw == "gaps")
    assert any("could not be checked" in note for note in results.to_dict()["notes"]) == (flaw == "no other grid")


def test_full_support_must_hold_on_a_finer_grid():
    results = optimize()
    assert pay(results)["pareto"] == 40.5
    assert results.to_dict()["best"]["pareto"]["finer_support_pct"] == 100
    assert any("falls from 100.00% to 99.00% on a finer grid" in note for note in results.to_dict()["notes"])
    assert pay(optimize(search={"min_support_pct": 100})) == {
        "welfare": 40.5,
        "pareto": 40.5,
        "output": 0,
        "deaths": 40.5,
    }


def test_support_that_no_constraint_asks_for_is_checked_too():
    results = optimize(search={"max_bill": 42})
    assert pay(results)["welfare"] == 42
    assert (
        "Support for “Highest welfare” is not quite full: on a finer grid it is 99.00%." in results.to_dict()["notes"]
    )


def test_results_do_not_depend_on_workers_or_an_interruption(tmp_path, monkeypatch):
    whole, evaluate, calls = timeless(optimize()), Economy.evaluate, []
    assert timeless(optimize(workers=3)) == whole

    def interrupted(self, policy):
        calls.append(policy)
        if len(calls) == 100:
            raise KeyboardInterrupt
        return evaluate(self, policy)

    monkeypatch.setattr(Economy, "evaluate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        optimize(resume_in=tmp_path)
    before = len(calls)
    assert timeless(optimize(resume_in=tmp_path)) == whole
    assert len(calls) - before < len(whole[0]["pay"])


def test_near_ties_are_shown_beside_each_objective(capfd, tmp_path):
    printed = command(capfd, "optimize", "gridded", "--workers", 1, "--out", tmp_path).out
    results = epimacro.load(tmp_path)
    summary = results.to_dict()
    for objective in ("welfare", "pareto"):
        best, [tie] = summary["best"][objective], summary["ties"][objective]
        assert 0 < best["welfare_pct"] - tie["welfare_pct"] <= 0.1
        assert tie["output_index"] > best["output_index"] + {"welfare": 20, "pareto": 3}[objective]
    assert tie["finer_support_pct"] == 100
    assert summary["ties"]["output"] == []
    assert list(results.tables["ties"]["Policy"][:4]) == ["welfare", "welfare-tie", "pareto", "pareto-tie"]
    for text in (printed, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "“Highest welfare” is nearly a tie" in text
        assert "[policies.pareto-tie]" in text


def test_a_clear_winner_has_no_tie():
    assert optimize({"slope": 0.05}).to_dict()["ties"]["welfare"] == []


@pytest.mark.parametrize(
    ("preset", "search"),
    [
        ("hur-october", {"max_hours": 0, "lockdown": "never", "per_week": [350, 550], "months": [18, 22]}),
        ("planning", {"level": 0, "months": 0, "furlough": "never", "mask_cut": [0.06, 0.1]}),
    ],
)
def test_in_the_real_models_a_run_on_four_times_the_points_agrees(preset, search):
    scenario = {"preset": preset, "parameters": {"wealth_points": 24, "wage_states": 3}, "policies": {}}
    best = epimacro.optimize(scenario | {"search": search}, workers=1).to_dict()["best"]["pareto"]
    finer = epimacro.run(scenario | {"policies": {"p": best["policy"]}}, overrides={"parameters.wealth_points": 96})
    assert finer.summary()["support_pct"]["p"] == best["finer_support_pct"] >= 99.9
