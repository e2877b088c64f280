"""The life-cycle solver on one core, beside sequence-jacobian's household block in the same run."""

import tracemalloc
from collections.abc import Callable
from typing import Any

from _timing import best_times, show  # isort: skip
import _peer

from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper, LifecycleTransition
from epimacro.models.lifecycle.solver.sweeper import steady_values
from epimacro.models.lifecycle.solver.transition import solve_transition
from epimacro.scenario.resolve import resolve

SWEEPS = 8


class Case:
    def __init__(self, policy: str = "us-policy", **parameters: Any) -> None:
        scenario = resolve({"preset": "hur-october", "parameters": parameters})
        self.parameters, self.policy = scenario.parameters, scenario.policies[policy]
        self.steady = calibrate(self.parameters)
        self.solved = self.solve()
        self.state_periods = 3 * self.steady.mass.size * self.parameters.least_periods

    def solve(self) -> LifecycleTransition:
        """From no earlier solution: people start by expecting no epidemic and no tax."""
        sweeper = LifecycleSweeper(self.steady, self.parameters, self.policy, self.parameters.least_periods)
        return solve_transition(sweeper, steady_values(self.steady), None)

    def sweeps(self) -> None:
        """Several in a row, as in a solve."""
        final = steady_values(self.steady)
        for _ in range(SWEEPS):
            self.solved.sweeper.sweep(self.solved.budget, self.solved.epidemic, final)

    def calibrate(self) -> None:
        calibrate(self.parameters)


def peak_bytes(task: Callable[[], object]) -> int:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def against_the_peer(usual: Case) -> None:
    cases = {"none": Case("none"), "us-policy": usual}
    tasks = _peer.one_pass(), usual.solve, usual.calibrate, *(case.sweeps for case in cases.values())
    peer, solve, calibration, *sweeps = best_times(*tasks, rounds=25)
    peer_each = peer / _peer.STATE_PERIODS
    show("peer: one pass", peer, "s")
    show("peer: per state and period", 1e9 * peer_each, "ns")
    for (name, case), seconds in zip(cases.items(), sweeps, strict=True):
        each = seconds / SWEEPS / case.state_periods
        show(f"sweep of {name}: per state and period", 1e9 * each, "ns")
        show(f"sweep of {name}: against the peer", each / peer_each, at_most=0.2)
    show(f"us-policy, tax included, {usual.solved.iterations} sweeps", solve, "s")
    show("us-policy: against the peer's one pass", solve / peer, at_most=2.5)
    show("calibration", calibration, "s", at_most=1)


def scaling(usual: Case) -> None:
    fine = Case(wealth_points=10 * usual.parameters.wealth_points)
    times = best_times(usual.solve, fine.solve, usual.calibrate, fine.calibrate, rounds=7)
    show("10 times the wealth points: time to solve", times[1] / times[0], at_most=12)
    show("10 times the wealth points: time to calibrate", times[3] / times[2], at_most=12)
    show("10 times the wealth points: memory", peak_bytes(fine.solve) / peak_bytes(usual.solve), at_most=12)

    def split(parts: int) -> Case:
        ages = [age.model_dump() | {"years": age.years / parts} for age in usual.parameters.ages for _ in range(parts)]
        return Case(ages=[age | {"name": str(index)} for index, age in enumerate(ages)])

    plain = Case("none")
    longer = {factor: Case("none", vaccine_months=24 * factor) for factor in (2, 4)}
    for title, base, cases in (("ages", usual, {parts: split(parts) for parts in (2, 4)}), ("horizon", plain, longer)):
        first, *rest = best_times(base.sweeps, *(case.sweeps for case in cases.values()), rounds=7)
        for factor, seconds in zip(cases, rest, strict=True):
            show(f"{factor} times the {title}: time of a sweep", seconds / first, at_most=1.2 * factor)

    general = Case(risk_aversion=1.5)
    specialised, any_power = best_times(usual.solve, general.solve, rounds=5)
    show("another risk aversion: time to solve", any_power / specialised)


if __name__ == "__main__":
    case = Case()
    against_the_peer(case)
    scaling(case)
