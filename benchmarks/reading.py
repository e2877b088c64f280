"""Reading 100 MB files of deaths, beside pandas reading the same bytes without understanding them."""

from _timing import best_times, show  # isort: skip

import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import epimacro
from epimacro.data.countries import countries
from epimacro.data.reading.sheet import MOST_BYTES

DAYS = pd.date_range("2020-01-22", periods=1100)
Made = tuple[pd.DataFrame, str | None, int]
"""A table, the place to ask for, and its last total."""


def totals(places: int) -> np.ndarray:
    return np.random.default_rng(0).poisson(30, (places, len(DAYS))).cumsum(axis=1)


def counties() -> Made:
    deaths = totals(1900)
    county = np.repeat(np.arange(len(deaths)), len(DAYS))
    table = {"date": np.tile(DAYS.strftime("%Y-%m-%d"), len(deaths)), "county": [f"County {n}" for n in county]}
    table |= {"state": [f"State {n % 50}" for n in county], "fips": county, "cases": 70 * deaths.ravel()}
    return pd.DataFrame(table | {"deaths": deaths.ravel()}), None, deaths[:, -1].sum()


def many_columns() -> Made:
    names = [country.name for country in countries().values()]
    deaths = totals(len(names))
    table = {"location": np.repeat(names, len(DAYS)), "date": np.tile(DAYS.strftime("%Y-%m-%d"), len(names))}
    others = {f"measure_{n}": np.random.default_rng(n).uniform(0, 999, deaths.size).round(3) for n in range(56)}
    return pd.DataFrame(table | {"total_deaths": deaths.ravel()} | others), "Italy", deaths[names.index("Italy"), -1]


def wide() -> Made:
    deaths = totals(16_200)
    table = pd.DataFrame(deaths, columns=[f"{day.month}/{day.day}/{day:%y}" for day in DAYS])
    table.insert(0, "district", [f"District {n}" for n in range(len(deaths))])
    return table, None, deaths[:, -1].sum()


def measure(name: str, make: Callable[[], Made], file: Path) -> None:
    table, place, expected = make()
    table.to_csv(file, index=False)
    del table
    assert epimacro.read_deaths(file, place=place).cumulative.iloc[-1] == expected
    ours, peer = best_times(partial(epimacro.read_deaths, file, place=place), partial(pd.read_csv, file), rounds=2)
    show(f"{name}, {file.stat().st_size / 1e6:.0f} MB", ours, "s", at_most=10)
    show("  over pandas.read_csv", ours / peer, "x")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "deaths.csv")
        measure("Long, 1,900 counties added up", counties, file)
        measure("Long, 59 columns, one country of 200", many_columns, file)
        measure("Wide, 16,200 districts added up", wide, file)
        with file.open("wb") as content:
            content.truncate(MOST_BYTES + 1)
        start = time.perf_counter()
        with suppress(epimacro.InputError):
            epimacro.read_deaths(file)
        show("Refusing a file past the limit", 1000 * (time.perf_counter() - start), "ms")
