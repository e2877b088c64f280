"""The adjoint against finite differences, and the searches against each other and brute force."""

from itertools import product

import numpy as np
import pytest

import epimacro
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.equations import EVERYONE
from epimacro.models.sectors.outcomes.disagreement import extend_search
from epimacro.models.sectors.outcomes.welfare import equivalent_pct
from epimacro.models.sectors.search import Search
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Policy, Shutdown
from epimacro.models.sectors.solver.optimal import LogisticPaths, Planner, best_free_form
from epimacro.models.sectors.solver.simulation import follow, simulate


@pytest.mark.parametrize(
    ("changes", "weights"),
    [
        ({}, (1, 1, 1)),
        ({"transfer_cost": 3, "old_contact": 0.6, "hospital_transmission": 2, "hospital_capacity": 0.001}, (0, 1, 0)),
        ({"transfer_cost_form": "linear", "max_overload_ratio": 1.5, "r0": 4, "vaccine_months": 2}, (2, 0.5, 7)),
    ],
)
def test_the_adjoint_matches_central_differences(changes, weights):
    economy, random = SectorsEconomy(Parameters(**changes)), np.random.default_rng(0)
    planner, steps = Planner(economy, np.array(weights, float)), economy.steps_a_day
    shutdown = np.zeros((1000 * steps, 3))
    shutdown[: 120 * steps] = random.uniform(0.1, 0.9, (120 * steps, 3))
    gradient = planner.gradient(simulate(economy.calibration, shutdown, steps))
    for _ in range(3):
        nudge = 1e-4 * random.normal(size=shutdown.shape) * (shutdown > 0)
        up, down = (planner.score(simulate(economy.calibration, shutdown + sign * nudge, steps)) for sign in (1, -1))
        assert np.vdot(gradient, nudge) == pytest.approx((up - down) / 2, rel=1e-5)


def test_the_logistic_search_beats_a_grid():
    economy = SectorsEconomy(Parameters(r0=2.2, transfer_cost=1))
    found = economy.evaluate(LogisticPaths(economy, Search().logistic_ranges).best(EVERYONE)).measures.gain_pct
    grid = (
        Shutdown(share=share, midpoint_days=midpoint, reopening_days=reopening)
        for share, midpoint, reopening in product(np.linspace(0.2, 1, 9), range(40, 130, 10), (5, 15, 45))
    )
    assert found >= max(economy.evaluate(Policy(shutdown=each)).measures.gain_pct for each in grid) > 0


def test_the_free_form_optimum_does_not_depend_on_the_guess_and_keeps_to_its_bound():
    economy = SectorsEconomy(Parameters())
    guesses = [Policy(shutdown=Shutdown(share=share, months=12)) for share in (0, 0.5, 1)]
    found = [economy.evaluate(best_free_form(economy, EVERYONE, 0.6, [guess])) for guess in guesses]
    assert np.ptp([each.measures.gain_pct for each in found]) < 1e-4
    assert [each.details["peak_shutdown_pct"] for each in found] == pytest.approx([60] * 3)


def test_at_the_texts_targets_the_planner_shuts_nothing():
    economy = SectorsEconomy(Parameters(r0=1.1))
    assert LogisticPaths(economy, Search().logistic_ranges).best(EVERYONE) == Policy()
    assert best_free_form(economy, EVERYONE, 1, [Policy(shutdown=Shutdown(share=0.5, months=6))]) == Policy()


def test_weights_apply_to_each_persons_lifetime_utility():
    search, economy = Search(weights={"old": 5, "basic": 0}), SectorsEconomy(Parameters())
    shutdown, calibration = Shutdown(share=0.5, months=3), economy.calibration
    summary = economy.evaluate(Policy(shutdown=shutdown)).summary(0)
    lifetimes = follow(calibration, shutdown).simulation.lifetime, calibration.lifetime(calibration.healthy, 0)
    expected = equivalent_pct(*lifetimes, search.choosers()["welfare"])
    assert search.welfare(summary, economy.overview.group_sizes) == pytest.approx(expected)


def test_a_planner_who_cares_only_for_the_old_chooses_as_they_do():
    search = {"weights": {"basic": 0, "luxury": 0}, "reopening_days": 30, "transfer_costs": [], "free_form": False}
    summary = epimacro.optimize({"preset": "glover", "search": search}, workers=1).to_dict()
    assert summary["best"]["welfare"]["policy"] == summary["best"]["old"]["policy"]
    (own,) = summary["details"]["by_transfer_cost"]
    assert own["best"]["welfare"]["gain_pct"] == pytest.approx(summary["best"]["old"]["gain_pct"], abs=0.002)
    assert summary["details"]["free_form"] == {}


def test_a_variation_with_no_solution_is_reported_and_the_rest_are_kept():
    economy = SectorsEconomy(Parameters(overload_mortality=20))
    details, _ = extend_search(economy, Search(transfer_costs=(), free_form=False), {})
    assert [row["overload_mortality"] for row in details["by_overload_mortality"]] == [0, 5, 10, 20]
    assert "overload_mortality = 40" in details["failures"][0]


@pytest.mark.parametrize("scenario", [{"preset": "sectors"}, {"parameters": {"overload_mortality": 1.5}}])
def test_optimize_finds_a_narrow_peak_near_no_shutdown(scenario):
    search = {"transfer_costs": [], "free_form": False}
    summary = epimacro.optimize({"preset": "glover", "search": search} | scenario, workers=1).to_dict()
    (by_gradient,) = summary["details"]["by_transfer_cost"]
    assert summary["best"]["welfare"]["gain_pct"] > 0.99 * by_gradient["best"]["welfare"]["gain_pct"] > 0
    assert summary["best"]["welfare"]["on_bounds"] == ["reopening_days"]


def test_the_logistic_search_finds_a_shallow_optimum_that_its_grid_misses():
    mild = {"r0": 1.19, "work_transmission_share": 0.45, "transfer_cost": 3, "initial_infected_share": 1e-4}
    economy = SectorsEconomy(Parameters(**mild))
    found = LogisticPaths(economy, Search().logistic_ranges).best(Search().choosers()["old"])
    by_evolution = Policy(shutdown=Shutdown(share=0.102, midpoint_days=362, reopening_days=5.5))
    ours, theirs = (economy.evaluate(each).groups["old"].gain_pct for each in (found, by_evolution))
    assert ours > 0.999 * theirs > 0
