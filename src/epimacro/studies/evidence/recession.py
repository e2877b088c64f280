"""Spending and employment by income group (section 3.2), and the model beside them (figure 4)."""

from collections.abc import Mapping
from typing import Any, cast

import pandas as pd

from epimacro import progress
from epimacro.data.shipped import shipped_rows
from epimacro.data.tracker import BOTTOM, MIDDLE, TOP, Tracked
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.results.run import dataset_of
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import AnyScenario, resolve
from epimacro.studies.evaluation import evaluate
from epimacro.studies.evidence import published
from epimacro.studies.evidence.documents import Fall, MeasureEntry, MeasurePaths, Path, Paths

PRESET, POLICY = "ert", "baseline"
LOW, HIGH = "low-income", "high-income"
_VARIABLES = {"spending": "group_spending_pct", "employment": "group_hours_pct"}
_FIRST_WAVE = slice("2020-01-01", published.SAMPLE_ENDS["first-wave"])
_DRAWN = slice("2020-01-01", "2020-07-31")


def fall(change_pct: pd.Series) -> Fall:
    """The first wave's lowest week, against January 2020 and against the highest week before it."""
    wave = change_pct.loc[_FIRST_WAVE].dropna()
    week = wave.idxmin()
    trough, peak = wave[week], wave.loc[:week].max()
    return {
        "peak_to_trough_pct": 100 * ((100 + trough) / (100 + peak) - 1),
        "trough_pct": trough,
        "trough_date": f"{week:%Y-%m-%d}",
    }


def as_path(values: pd.Series) -> Path:
    return {f"{date:%Y-%m-%d}": float(value) for date, value in values.dropna().items()}


def us_deaths() -> pd.Series:
    """The CDC's cumulative deaths on each Sunday."""
    rows = shipped_rows("us_deaths.csv")
    return pd.Series([float(row["cumulative_deaths"]) for row in rows], pd.DatetimeIndex([row["date"] for row in rows]))


def model_scenario(overrides: Mapping[str, Any]) -> AnyScenario:
    scenario = resolve(PRESET, split_overrides(overrides))
    if (
        scenario.preset != PRESET
        or POLICY not in scenario.policies.keys() - scenario.variants.keys()
        or scenario.parameters.start_date.year != 2020
    ):
        raise InputError(f"the data are drawn with policy '{POLICY}' of preset {PRESET}, in 2020. Keep all three.")
    return scenario


def compare(tracked: Mapping[str, Tracked], scenario: AnyScenario) -> tuple[dict[str, MeasureEntry], Paths]:
    """Each measure's falls, and the paths to draw."""
    model = model_for(scenario.preset)
    progress.step(f"Solving the {model.title}")
    economy = model.calibrate(scenario.parameters)
    outcome, _ = evaluate(economy, scenario.policies[POLICY])
    solved = dataset_of(outcome.variables, outcome.coordinates)

    dead = solved["cumulative_deaths_pct"].to_series() * economy.overview.population / 100
    deaths = {"Data": as_path(us_deaths()[_DRAWN]), "Model": as_path(dead[_DRAWN])}
    paths: dict[str, MeasurePaths] = {}
    falls: dict[str, MeasureEntry] = {}
    for measure, each in tracked.items():
        data = each.weekly_pct
        # The model dates a week by its first day, and the data by its last.
        # The model's low-income group is the bottom three quartiles, two of which are the tracker's middle.
        paired = {
            "Data": pd.DataFrame({LOW: (data[BOTTOM] + 2 * data[MIDDLE]) / 3, HIGH: data[TOP]}),
            "Model": solved[_VARIABLES[measure]].to_series().unstack("group").shift(6, freq="D"),
        }
        stated = published.PEAK_TO_TROUGH_PCT[measure]
        falls[measure] = {
            "file": each.file,
            "groups": {group: {**fall(data[group]), "published_pct": stated.get(group)} for group in data},
            "model": {
                group: {source.lower(): fall(table[group]) for source, table in paired.items()} for group in (LOW, HIGH)
            },
        }
        paths[measure] = {
            "quartiles": {group: as_path(data[group]) for group in data},
            "model": {
                source: {group: as_path(table[group][_DRAWN]) for group in (LOW, HIGH)}
                for source, table in paired.items()
            },
        }
    return falls, cast(Paths, {"deaths": deaths, **paths})
