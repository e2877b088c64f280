"""The two-sector model: one simulation against scipy's `solve_ivp`, each optimum, and the whole of `optimize`."""

from _timing import best_times, show  # isort: skip

import subprocess
import sys
import tempfile
from functools import partial
from math import tanh

import numpy as np
from _sectors_peer import solve

from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.search import Search
from epimacro.models.sectors.settings.policy import Policy
from epimacro.models.sectors.solver.optimal import LogisticPaths, best_free_form
from epimacro.models.sectors.solver.simulation import simulate, step_times
from epimacro.models.sectors.symbols import DEATHS, UTILITY
from epimacro.scenario.resolve import resolve

IN_A_ROW = 20

scenario = resolve("glover")
parameters, baseline = scenario.parameters, scenario.policies["baseline"]
economy = SectorsEconomy(parameters)


def ours() -> np.ndarray:
    shutdown = baseline.shutdown.path(parameters.start_date, step_times(parameters.horizon_days, 1))
    return simulate(economy.calibration, shutdown, 1).path[-1, [DEATHS, UTILITY]]


def peer(method: str, tolerance: float) -> np.ndarray:
    def shutdown(day: float) -> float:
        return (1 - tanh(0.15 * (day - 100))) / 4

    return solve(parameters, shutdown, parameters.horizon_days, method=method, rtol=tolerance, atol=tolerance / 1e3)[5:]


def simulation() -> None:
    """The peer is the fastest of scipy's methods, each at the loosest tolerance that is as accurate as we are."""
    exact = peer("DOP853", 1e-13)

    def error(result: np.ndarray) -> float:
        return abs(result / exact - 1).max()

    show("Our relative error in deaths and utility", error(ours()))
    tolerances = 10 ** -np.arange(3, 13, 0.5)
    peers = {
        method: partial(peer, method, next(each for each in tolerances if error(peer(method, each)) <= error(ours())))
        for method in ("RK45", "DOP853", "LSODA")
    }
    # Ours runs several times in a row, as in a search. A lone run, just after a peer's, finds the caches cold.
    alone, batch, *others = best_times(ours, lambda: [ours() for _ in range(IN_A_ROW)], *peers.values(), rounds=30)
    own = batch / IN_A_ROW
    show("One simulation", 1000 * own, "ms")
    show("  alone, with cold caches", 1000 * alone, "ms")
    for method, seconds in zip(peers, others, strict=True):
        show(f"Speed against solve_ivp with {method}", seconds / own, "x", at_least=30)
        show("  alone", seconds / alone, "x")
    show("One policy, with its checks and series", 1000 * best_times(lambda: economy.evaluate(baseline))[0], "ms")
    show("Its check against the equations", 1000 * best_times(economy.evaluate(baseline).verified)[0], "ms")


def optima() -> None:
    def logistic(weights: np.ndarray) -> Policy:
        return LogisticPaths(economy, Search().logistic_ranges).best(weights)

    for name, weights in Search().choosers().items():
        free_form = partial(best_free_form, economy, weights, 1, [logistic(weights), Policy()])
        times = best_times(partial(logistic, weights), free_form, rounds=3)
        show(f"Logistic optimum for {name}", times[0], "s", at_most=1)
        show(f"Free-form optimum for {name}", times[1], "s", at_most=1)


def whole_command() -> None:
    def optimize() -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "epimacro", "optimize", "glover", "--out", folder]
            subprocess.run(command, check=True, capture_output=True)

    show("epimacro optimize glover, report included", best_times(optimize, rounds=3)[0], "s", at_most=10)


if __name__ == "__main__":
    simulation()
    optima()
    whole_command()
