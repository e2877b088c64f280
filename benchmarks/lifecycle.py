"""The life-cycle solver on one core, beside sequence-jacobian's household block and the last release."""

import random
import tracemalloc
from collections.abc import Callable
from typing import Any

from _timing import best_times, show  # isort: skip
import _peer
import _release
from _clock import cycles_a_second, seconds_a_root_and_division

from epimacro.models.lifecycle import MODEL
from epimacro.models.lifecycle.solver import calibration
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper, LifecycleTransition
from epimacro.models.lifecycle.solver.sweeper import steady_values
from epimacro.models.lifecycle.solver.transition import solve_transition
from epimacro.numerics import arrays
from epimacro.scenario.resolve import resolve

SWEEPS = 8
RELEASE = """
from lifecycle import Case, resolve
from epimacro.models.lifecycle import MODEL
usual = Case()
economy = MODEL.calibrate(usual.parameters)
def measures(policies):
    solved = [economy.evaluate(MODEL.policy.model_validate(each)).measures for each in policies]
    return [(float(each.welfare_pct), float(each.deaths_pct)) for each in solved]
"""


class Case:
    def __init__(self, policy: str = "us-policy", **parameters: Any) -> None:
        scenario = resolve({"preset": "hur-october", "parameters": parameters})
        self.parameters, self.policy = scenario.parameters, scenario.policies[policy]
        self.steady = calibration.calibrate(self.parameters)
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
        calibration._remembered.cache_clear()
        calibration.calibrate(self.parameters)


def peak_bytes(task: Callable[[], object]) -> int:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def against_the_peer(usual: Case, release: Callable[[str], Any]) -> None:
    cases, tight = {"none": Case("none"), "us-policy": usual}, Case(tolerance=1e-6)
    tasks = _peer.one_pass(), usual.solve, tight.solve, usual.calibrate, *(case.sweeps for case in cases.values())
    earlier = (lambda: release("usual.solve().iterations")), (lambda: release("usual.sweeps()"))
    peer, solve, tightly, calibrating, *sweeps, old_solve, old_sweeps = best_times(*tasks, *earlier, rounds=25)
    peer_each, clock = peer / _peer.STATE_PERIODS, cycles_a_second()
    show("peer: one pass", peer, "s")
    show("peer: per state and period", 1e9 * peer_each, "ns")
    show("a square root and a division, in cycles", clock * seconds_a_root_and_division())
    for (name, case), seconds in zip(cases.items(), sweeps, strict=True):
        each = seconds / SWEEPS / case.state_periods
        show(f"sweep of {name}: per state and period", 1e9 * each, "ns")
        show(f"  in cycles, at {clock / 1e9:.2f} GHz", clock * each)
        show("  against the peer", each / peer_each, at_most=0.2)
    show(f"  against {_release.COMMIT}", sweeps[-1] / old_sweeps, at_most=1)
    show(f"us-policy from cold, tax included, {usual.solved.iterations} full sweeps", solve, "s")
    show("  against the peer's one pass (the aim is 0.4)", solve / peer, at_most=0.6)
    show(f"  the same for {_release.COMMIT}", old_solve / peer)
    show("  the same today, at that release's tolerance of 1e-6", tightly / peer)
    show("calibration, when it is not remembered", calibrating, "s", at_most=1)


def against_the_release(usual: Case, release: Callable[[str], Any]) -> None:
    """Whole outcomes, as a sweep asks for them."""
    draw, economy = random.Random(0).uniform, MODEL.calibrate(usual.parameters)
    policies = [{"subsidy": {"per_week": draw(50, 600), "months": draw(2, 22), "fade_months": 2}} for _ in range(20)]
    policies += [
        each.model_dump(mode="json", exclude_defaults=True) for each in resolve("hur-october").policies.values()
    ]

    def measures() -> list[Any]:
        return [economy.evaluate(MODEL.policy.model_validate(each)).measures for each in policies]

    now, then = best_times(measures, lambda: release(f"measures({policies})"), rounds=3)
    pairs = list(zip(measures(), release(f"measures({policies})"), strict=True))
    show(f"the preset's policies and 20 subsidies, against {_release.COMMIT}", now / then, at_most=0.7)
    show("  the largest move in welfare, in points", max(abs(a.welfare_pct - b[0]) for a, b in pairs), at_most=1e-3)
    show("  and in deaths, as a share", max(abs(a.deaths_pct / b[1] - 1) for a, b in pairs), at_most=1e-3)


def start_up() -> None:
    """In processor time. The first round warms both."""
    rounds = [[_release.command("run", "--json", release=each)[1] for each in (False, True)] for _ in range(6)]
    now, then = map(min, zip(*rounds[1:], strict=True))
    show("a warm run --json", now, "s")
    show(f"  against {_release.COMMIT} (the aim is 0.8)", now / then, at_most=1)


def scaling(usual: Case) -> None:
    fine = Case(wealth_points=10 * usual.parameters.wealth_points)
    times = best_times(usual.solve, fine.solve, usual.calibrate, fine.calibrate, rounds=7)
    show("10 times the wealth points: time to solve", times[1] / times[0], at_most=12)
    show("10 times the wealth points: time to calibrate", times[3] / times[2], at_most=12)
    most, fresh = peak_bytes(fine.solve), peak_bytes(usual.solve)
    arrays._spare.clear()
    show("10 times the wealth points: memory", most / peak_bytes(usual.solve), at_most=12)
    show("  without what a small solve reuses from the last", most / fresh)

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
    case, session = Case(), _release.session(RELEASE)
    against_the_peer(case, session)
    against_the_release(case, session)
    start_up()
    scaling(case)
