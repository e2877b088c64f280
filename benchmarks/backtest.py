"""The backtest's scores on the 54 scored countries, each beside its target.

python benchmarks/backtest.py               a minute of processor time
python benchmarks/backtest.py forecasts     adds the rolling forecasts: four minutes more
python benchmarks/backtest.py leave-out     retunes the rule for lost output without each country: six minutes more
"""

import itertools
import sys
import time

import numpy as np

import epimacro
from epimacro.data.gdp import real_gdp_of
from epimacro.studies.backtest.places import END, QUARTERS, WORST_QUARTER, scored_countries
from epimacro.studies.backtest.scores import misses_of_a_constant
from epimacro.studies.backtest.tasks import output_of
from epimacro.studies.fit.country import fit_country

LOST_OUTPUT, ADAPTATION_WEEKS = (0.2, 0.24, 0.3), (10, 15, 25)
TARGETS = {
    "gdp_2020q2": "at most 4.0, and at most 0.9 of a constant's",
    "gdp_five_quarters": "at most 3.0",
    "forecast_rich": "at most 0.85",
    "forecast_others": "under 1",
    "band_coverage_pct": "85 to 95",
    "close_fits_pct": "at least 90",
    "median_r0": "2 to 4",
}


def scores(forecasts: bool) -> None:
    found = epimacro.backtest(scored=True, forecasts=forecasts).to_dict()
    for name, score in found["scores"].items():
        beside = f" beside {score['benchmark']:.2f}" if "benchmark" in score else ""
        print(f"{name}, {score['countries']} countries: {score['model']:.2f}{beside} (target: {TARGETS[name]})")
    start = time.process_time()
    epimacro.backtest("DEU", workers=1)
    print(f"One country on one core: {time.process_time() - start:.1f} s (target: at most 30)")


def leave_out() -> None:
    """Each country is scored with the pair that is best in all the others, by the sum of the two misses."""
    codes, pairs = scored_countries(), list(itertools.product(LOST_OUTPUT, ADAPTATION_WEEKS))
    tried = np.stack([both_misses(misses_with(code, pairs)) for code in codes], axis=1)
    for (lost, weeks), each in zip(pairs, tried, strict=True):
        print(f"lost_output {lost}, adaptation_weeks {weeks}:", each.mean(axis=0).round(2))
    own = np.sum(tried, axis=2)
    chosen = (own.sum(axis=1, keepdims=True) - own).argmin(axis=0)
    print("Chosen:", {pairs[each]: int((chosen == each).sum()) for each in set(chosen)})
    print("Left out:", tried[chosen, range(len(codes))].mean(axis=0).round(2))
    print("A constant:", both_misses(misses_of_a_constant(codes)).mean(axis=0).round(2))


def misses_with(code: str, pairs: list[tuple[float, float]]) -> np.ndarray:
    """By pair and quarter. Deaths are fitted anew for each pair."""
    fitted, outputs = None, []
    for lost, weeks in pairs:
        fitted = fit_country(code, END, fitted, {"parameters.lost_output": lost, "parameters.adaptation_weeks": weeks})
        outputs.append(list(output_of(fitted).values()))
    return np.array(outputs) - [real_gdp_of(code).index[quarter] for quarter in QUARTERS]


def both_misses(by_quarter: np.ndarray) -> np.ndarray:
    """For each row: in 2020Q2, and over the five quarters."""
    return np.column_stack([abs(by_quarter[:, QUARTERS.index(WORST_QUARTER)]), abs(by_quarter).mean(axis=1)])


if __name__ == "__main__":
    scores("forecasts" in sys.argv)
    if "leave-out" in sys.argv:
        leave_out()
