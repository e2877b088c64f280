"""Fitting: the default recipe on real deaths, its speed and its shortcuts; and recovery from simulated deaths.

python benchmarks/fit.py
python benchmarks/fit.py coverage
"""

from _timing import show  # isort: skip

import datetime as dt
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from _release import command

import epimacro
from epimacro.models.registry import MODELS
from epimacro.scenario.resolve import resolve
from epimacro.studies.fit.country import country_case, fit_country
from epimacro.studies.fit.descent import descend
from epimacro.studies.fit.fitted import optimum_of
from epimacro.studies.fit.posterior import DEGREES, NOISE, Posterior, Solved
from epimacro.studies.fit.setting import covered_share
from epimacro.studies.fit.spread import Spread
from epimacro.studies.fit.tracker import RECORD_END

START, JUNE = dt.date(2020, 2, 2), dt.date(2020, 6, 28)
TRUTH = {"r0": 2.1, "initial_infected_share": 2e-5}
SCATTER, REPLICATES = 0.15, 100
COUNTRIES = ("USA", "GBR", "ITA", "SWE", "KOR", "DEU")


def speed(folder: Path) -> None:
    fit_country("FRA", JUNE)  # Compiles, on first use.
    command("fit", "planning", "--country", "FRA", "--to", str(JUNE), "--json", release=False)
    _, seconds = command("fit", "planning", "--country", "DEU", "--out", str(folder / "fit"), release=False)
    show("`fit planning --country DEU`, with start-up and report", seconds, "s", 30)
    began = time.process_time()
    fitted = fit_country("DEU", JUNE)
    show("The quick fit alone, to June 2020", time.process_time() - began, "s")
    began, origins = time.process_time(), pd.date_range(JUNE, RECORD_END, freq="14D")[1:].date
    for origin in origins:
        fitted = fit_country("DEU", origin, fitted)
    show("Each later rolling origin", (time.process_time() - began) / len(origins), "s")


class ByDifferences(Posterior):
    """Every slope from a full solve, and no stand-in."""

    def solve(self, point: np.ndarray, policy: str | None = None) -> Solved:
        solved = super().solve(point, policy)
        return replace(solved, course=replace(solved.course, nearby=None))


def against_finite_differences() -> None:
    case = country_case("DEU", RECORD_END)
    began = time.process_time()
    quick, middle, plain = optimum_of(case), time.process_time(), ByDifferences(case)
    plain.is_costly[:] = True
    plain.is_costly[plain.names.index("reporting_ratio")] = False
    checked, _ = descend(plain, None)
    show(
        f"{quick.posterior.solves} solves against {plain.solves} by finite differences: times as fast",
        (time.process_time() - middle) / (middle - began),
    )
    show("  Log posterior that finite differences gain", quick.solved.cost - checked.cost, "", 0.05)
    show("  Largest gap in a week's deaths", 100 * abs(np.log(checked.means / quick.solved.means))[:-4].max(), "%")


def real() -> None:
    print("\nCountry, R0, contact_cut, deaths (model, with no factor, data), scatter, deaths with no policy")
    short = []
    for country in COUNTRIES:
        found = epimacro.fit("planning", overrides={"country": country}).to_dict()
        r0, cut, whole = found["estimates"]["r0"], found["estimates"]["contact_cut"], found["fit"]
        unchecked = [each["deaths"] for each in found["counterfactuals"] if each["policy"] == "none"]
        print(
            f"| {country} | {r0['estimate']:.1f} ({r0['low']:.1f} to {r0['high']:.1f}) "
            f"| {cut['estimate']:.1f} ({cut['low']:.1f} to {cut['high']:.1f}) | {whole['model_deaths']:,.0f} "
            f"| {sum(found['unexplained']['deaths_without']):,.0f} | {whole['observed_deaths']:,.0f} "
            f"| {whole['scatter_pct']:.0f}% | {min(unchecked):,.0f} to {max(unchecked):,.0f} |"
        )
        change = found["horizon"]
        r0_change = 100 * abs(change["estimates"]["r0"] / r0["estimate"] - 1)
        short.append((r0_change, change["weekly_deaths_change_pct"], change["output_change"]))
    titles = (("R0", "%"), ("a week's deaths", "%"), ("a quarter's output", "pts"))
    for (name, unit), most in zip(titles, np.max(short, axis=0), strict=True):
        show(f"Short horizon and coarse grid: most change in {name}", most, unit)


def another_preset() -> None:
    for name, asked in {"as it is": {}, "the delay": {"death_days": 23}, "the factor": {"unexplained": True}}.items():
        found = epimacro.fit("sectors", end=JUNE, overrides={"country": "DEU"}, **asked).to_dict()
        show(f"sectors in Germany to June 2020, {name}: scatter", found["fit"]["scatter_pct"], "%")


def coverage_with_priors() -> None:
    """Each replicate has a truth from the priors, but for the first infections, and deaths as the fit assumes."""
    case, random, held = country_case("DEU", JUNE), np.random.default_rng(0), []
    real_fit = optimum_of(case)
    posterior, seed = real_fit.posterior, real_fit.posterior.direction("initial_infected_share")
    for _ in range(REPLICATES):
        point = np.where(seed, real_fit.solved.point + 5, random.normal(posterior.mean, posterior.sd))
        truth = posterior.solve(point.clip(posterior.low, posterior.high))
        means = truth.means[: case.weeks.fitted]
        deaths = random.poisson(means * np.exp(NOISE * random.standard_t(DEGREES, len(means)))).astype(float)
        weeks = replace(case.weeks, last_days=case.weeks.last_days[: len(deaths)], deaths=deaths)
        found = optimum_of(replace(case, weeks=weeks))
        values, estimates = posterior.values(truth.point), Spread(found).estimates()
        held.append({name: each["low"] <= values[name] <= each["high"] for name, each in estimates.items()})
    for name in ("r0", "contact_cut"):
        show(
            f"planning: 95% intervals that hold {name}, of {REPLICATES}",
            100 * np.mean([each[name] for each in held]),
            "%",
        )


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


def coverage_of_plain_fits(file: Path) -> None:
    means = weekly_means("incomes")
    fits = [fit_to_noise("incomes", means, seed, file)["estimates"] for seed in range(REPLICATES)]
    for name, truth in TRUTH.items():
        covered = np.mean([each[name]["low"] < truth < each[name]["high"] for each in fits])
        show(f"incomes: 95% intervals that hold {name}, of {REPLICATES}", 100 * covered, "%")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        if sys.argv[1:] == ["coverage"]:
            coverage_with_priors()
            coverage_of_plain_fits(Path(name, "deaths.csv"))
        else:
            speed(Path(name))
            against_finite_differences()
            real()
            another_preset()
            simulated(Path(name, "deaths.csv"))
