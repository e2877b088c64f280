"""The planning model with covid-19, on one core: a funded policy, and the whole command.

    python benchmarks/planning.py [--everywhere]

With --everywhere it also solves every country with covid-19, and every pathogen in the US, Italy and Nigeria.
"""

import resource
import subprocess
import sys
import tempfile
import time

from _timing import best_times, show  # isort: skip

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.errors import EpimacroError
from epimacro.models.planning import MODEL
from epimacro.scenario.resolve import resolve


def one_policy() -> None:
    scenario = resolve("planning")
    economy = MODEL.calibrate(scenario.parameters)
    taxed, borrowed = (scenario.policies[name] for name in ("masks-and-sick-pay", "short-lockdown"))
    solved = economy.evaluate(borrowed)
    tasks = lambda: economy.evaluate(taxed), lambda: economy.evaluate(borrowed), solved.verified
    *solves, checks, calibration = best_times(*tasks, lambda: MODEL.calibrate(scenario.parameters), rounds=3)
    show("masks and sick pay, taxed at once", solves[0], "s", at_most=1)
    show("a lockdown with a furlough, paid for by debt", solves[1], "s", at_most=1)
    show("checking that against the equations", checks, "s")
    show("calibration, with the baseline", calibration, "s")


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
