"""Fitting: recovery from simulated deaths, the coverage of the intervals, and real first waves.

python benchmarks/fit.py
python benchmarks/fit.py time_series_covid19_deaths_global.csv c2_workplace_closing.csv
"""

from _timing import show  # isort: skip

import datetime as dt
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import epimacro
from epimacro.models.registry import MODELS
from epimacro.scenario.resolve import resolve
from epimacro.studies.fit.setting import covered_share

START = dt.date(2020, 2, 2)
TRUTH = {"r0": 2.1, "initial_infected_share": 2e-5}
SCATTER, REPLICATES = 0.15, 100
COUNTRIES = ("USA", "GBR", "ITA", "SWE", "KOR", "DEU")
SETTINGS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "work": {
        "estimate": "r0,initial_infected_share,reporting_ratio,work_transmission_share",
        "delay_days": 14,
        "lockdown_depth": 1.5,
        "overrides": {"parameters.consumption_transmission_share": 0},
    },
}


def weekly_means(preset: str) -> pd.Series:
    results = epimacro.run({"preset": preset, "parameters": TRUTH | {"start_date": START}, "policies": {}})
    dead = results.series["cumulative_deaths_pct"].sel(policy="none").to_series() * results.to_dict()["population"]
    sundays = pd.date_range(START, periods=31, freq="7D")
    return (dead.reindex(sundays) / 100 / covered_share(resolve(preset))).diff().dropna()


def fit_to_noise(preset: str, means: pd.Series, seed: int, file: Path) -> dict[str, Any]:
    """Each replicate has its own reporting ratio, drawn as the fit assumes."""
    random, size = np.random.default_rng(seed), SCATTER**-2
    deaths = random.negative_binomial(size, size / (size + random.lognormal(0, 0.1) * means))
    pd.DataFrame({"date": means.index, "new_deaths": deaths}).to_csv(file, index=False)
    return epimacro.fit(preset, file, overrides={"parameters.start_date": START}).to_dict()


def simulated(file: Path) -> None:
    for model in (each for each in MODELS if each.paper):
        found = fit_to_noise(model.name, weekly_means(model.name), 0, file)
        limit = 60 if model.name == "lifecycle" else None
        show(f"{model.name}: a fit in {found['solver']['solves']} solves", found["solver"]["seconds"], "s", limit)
        show(f"  R0, truly {TRUTH['r0']}", found["estimates"]["r0"]["estimate"])
    means = weekly_means("incomes")
    fits = [fit_to_noise("incomes", means, seed, file)["estimates"] for seed in range(REPLICATES)]
    for name, truth in TRUTH.items():
        covered = np.mean([each[name]["low"] < truth < each[name]["high"] for each in fits])
        show(f"95% intervals that hold {name}, of {REPLICATES}", 100 * covered, "%")


def real(deaths: str, oxford: str) -> None:
    for name, settings in SETTINGS.items():
        print(f"\n{name}: country, R0, share at work, deaths (model, data), scatter, held-out error (model, naive)")
        for country in COUNTRIES:
            began = time.perf_counter()
            fit = epimacro.fit("lifecycle", deaths, place=country, oxford=oxford, end="2020-06-30", **settings)
            found = fit.to_dict()
            r0, whole, later = found["estimates"]["r0"], found["fit"], found["holdout"]
            work = fit.scenario["parameters"]["work_transmission_share"]
            print(
                f"| {country} | {r0['estimate']:.2f} ({r0['low']:.2f} to {r0['high']:.2f}) | {work:.2f} "
                f"| {whole['model_deaths']:,.0f} | {whole['observed_deaths']:,.0f} | {whole['scatter_pct']:.0f}% "
                f"| {later['model_error']:,.0f} | {later['naive_error']:,.0f} | {time.perf_counter() - began:.0f} s |"
            )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        real(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as folder:
            simulated(Path(folder, "deaths.csv"))
