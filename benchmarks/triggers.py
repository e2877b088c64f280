"""How often a triggered policy's dates obey its rule exactly, and how many solves that takes."""

import sys
from collections.abc import Iterator
from itertools import product
from statistics import median
from typing import Any

from _timing import show

from epimacro.errors import SolveError
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import policy_from, resolve
from epimacro.studies.triggered import solve_policy

# Each preset's instrument, mild and strict.
INSTRUMENTS = {
    "sectors": ("shutdown", "share", (0.4, 0.9)),
    "occupations": ("lockdown", "depth", (0.4, 1)),
    "incomes": ("containment", "level", (0.2, 0.6)),
    "lifecycle": ("lockdown", "max_outside_hours", (20, 5)),
    "planning": ("restrictions", "level", (50, 90)),
}
PATHOGENS = ("covid-19", "covid-19-delta", "sars", "influenza-1918", "influenza-2009")
SLOW_R0S = (1.3, 1.5, 1.8)
THRESHOLDS = ((0.05, 0.02), (0.2, 0.1), (0.4, 0.1), (0.7, 0.5))
"""On and off, as shares of the peak with no policy."""


class Counted:
    def __init__(self, economy: Any) -> None:
        self._economy, self.overview, self.solves = economy, economy.overview, 0

    def evaluate(self, policy: Any) -> Any:
        self.solves += 1
        return self._economy.evaluate(policy)


def cases(preset: str) -> Iterator[tuple[float, int]]:
    """Each case's miss, which is infinite if it was refused, and its solves."""
    model, (instrument, level, strengths) = model_for(preset), INSTRUMENTS[preset]
    worlds = [{"pathogen": name} for name in PATHOGENS] + [{"parameters": {"r0": r0}} for r0 in SLOW_R0S]
    for world in worlds:
        scenario = resolve({"preset": preset, **world})
        economy = model.for_trials(model.calibrate(scenario.parameters))
        peak = economy.evaluate(model.policy()).variables["infected_pct"].values.max()
        for (on, off), (strength, weeks) in product(THRESHOLDS, zip(strengths, (2, 4), strict=True)):
            trigger = {"signal": "infected_pct", "on": on * peak, "off": off * peak, "min_weeks": weeks}
            policy = policy_from({instrument: {level: strength, "trigger": trigger}}, scenario)
            counted = Counted(economy)
            try:
                yield solve_policy(counted, policy).switched.miss, counted.solves
            except SolveError as error:
                print(f"  {world}, {level} = {strength}, on at {on:.0%} of the peak: {error}")
                yield float("inf"), counted.solves


def main() -> None:
    for preset in sys.argv[1:] or INSTRUMENTS:
        misses, solves = zip(*cases(preset), strict=True)
        show(f"{preset}: exact, of {len(misses)} cases", misses.count(0), at_least=0.9 * len(misses))
        show("  refused", misses.count(float("inf")))
        show("  worst miss of the rest", 100 * max(miss for miss in misses if miss < float("inf")), "%")
        show(f"  solves: median {median(solves):g}, most", max(solves))


if __name__ == "__main__":
    main()
