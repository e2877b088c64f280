"""The planning model with covid-19, on one core: a funded policy beside the peer, and the whole command.

    python benchmarks/planning.py [--everywhere]

With --everywhere it also solves every country with covid-19, and every pathogen in the US, Italy and Nigeria.
"""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial

from _timing import best_times, show  # isort: skip
import _peer
from _clock import cycles_a_second

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.errors import EpimacroError
from epimacro.models.lifecycle.solver import calibration
from epimacro.models.planning import MODEL
from epimacro.scenario.resolve import resolve


def one_policy() -> None:
    scenario = resolve("planning")
    economy = MODEL.calibrate(scenario.parameters)
    taxed, borrowed = (scenario.policies[name] for name in ("masks-and-sick-pay", "short-lockdown"))
    solved = economy.evaluate(borrowed)
    policies = {"masks and sick pay, taxed at once": taxed, "a lockdown with a furlough, paid for by debt": borrowed}

    def calibrate() -> None:
        calibration._remembered.cache_clear()
        MODEL.calibrate(scenario.parameters)

    tasks = _peer.one_pass(), solved.verified, calibrate, lambda: MODEL.calibrate(scenario.parameters)
    solves = [partial(economy.evaluate, each) for each in policies.values()]
    peer, checks, afresh, again, *times = best_times(*tasks, *solves, rounds=7)
    show("peer: one pass", peer, "s")
    for name, seconds in zip(policies, times, strict=True):
        show(name, seconds, "s")
        show("  in the peer's passes (the aim is 4)", seconds / peer, at_most=8)
    show("checking that against the equations", checks, "s")
    show("calibration, with the baseline", afresh, "s")
    show("  with the steady state remembered", again, "s")

    found = economy.solve(borrowed)
    sweep = partial(found.sweeper.sweep, found.budget, found.epidemic, found.final_values)
    each = best_times(sweep)[0] / (3 * economy.society.steady.mass.size * found.sweeper.periods)
    show("a sweep, per state and period", 1e9 * each, "ns")
    show("  in cycles", cycles_a_second() * each)


def the_command() -> None:
    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "epimacro", "run", "planning", "--out", folder]
            subprocess.run(command, check=True, capture_output=True)

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    show("run planning, warm", best_times(run, rounds=2)[0], "s", at_most=8)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    show("  of processor time", (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) / 3, "s")
    show("  at its largest", after.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), "MB", at_most=800)


def everywhere() -> None:
    """With no policy, and with suppression."""
    cases = [(code, "covid-19") for code, country in countries().items() if not country.missing]
    cases += [(code, name) for name in pathogens() for code in ("USA", "ITA", "NGA") if name != "covid-19"]
    failures, start = 0, time.perf_counter()
    for code, name in cases:
        try:
            scenario = resolve({"preset": "planning", "country": code, "pathogen": name})
            MODEL.calibrate(scenario.parameters).evaluate(scenario.policies["suppression"]).verified()
        except EpimacroError as error:
            failures += 1
            print(f"{code}, {name}: {error}")
    show(f"failures among {len(cases)} countries and pathogens", failures, at_most=0)
    show("  each", (time.perf_counter() - start) / len(cases), "s")


if __name__ == "__main__":
    one_policy()
    the_command()
    if "--everywhere" in sys.argv:
        everywhere()
