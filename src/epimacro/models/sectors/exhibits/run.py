"""The two-sector model's part of the `run` report."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.sectors.search import GROUP_TITLES
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Policy
from epimacro.results.charts import GAIN, group_gains, over_time
from epimacro.results.run import POLICY, Solved, label, tidy
from epimacro.settings.fields import BASELINE

Run = Solved[Parameters, Policy]

SHUTDOWN_DAYS = "A shutdown-day is the whole luxury sector shut for one day, or half of it for two."

_MOST_DATES = 240
_QUIET = 0.005
"""Charts stop once infections and the shutdown are below this share of their peaks for good."""


def sections(solved: Run) -> list[Section]:
    shown = eventful(solved)
    return [_course(shown), _hospitals(shown), *_winners(solved), _health(shown)]


def findings(solved: Run) -> list[str]:
    """Who gains most and least from the best policy, and how much of the matter is overload."""
    baseline, sentences = solved.policies[BASELINE], []
    if others := {name: solved.policies[name] for name in solved.with_gains}:
        best = max(others, key=lambda name: others[name]["gain_pct"])
        gains = [f"{group['gain_pct']:+.2f}% to {GROUP_TITLES[name]}" for name, group in others[best]["groups"].items()]
        sentences.append(f"“{best}” is worth {gains[0]}, {gains[1]} and {gains[2]}.")
    if baseline["deaths_pct"] and (share := baseline["details"]["overload_deaths_pct"] / baseline["deaths_pct"]) > 0.01:
        sentences.append(f"With no policy, {share:.0%} of the deaths happen because hospitals are overloaded.")
    return sentences


def last_eventful(values: Any) -> int:
    """The last column in which any row is far from where it ends."""
    rows = pd.DataFrame(np.atleast_2d(values)).ffill(axis="columns").bfill(axis="columns").to_numpy()
    gaps = abs(rows - rows[:, -1:])
    return int(np.flatnonzero((gaps > _QUIET * gaps.max()).any(axis=0)).max(initial=0))


def eventful(solved: Run) -> Run:
    """Only the dates on which something happens, thinned to what a chart can show."""
    last = max(30, *(last_eventful(solved.data[name].values) for name in ("infected_pct", "shutdown_pct")))
    return replace(solved, data=solved.data.isel(date=slice(0, round(1.1 * last), last // _MOST_DATES + 1)))


def _course(solved: Run) -> Section:
    return Section(
        "The epidemic and the economy",
        [
            over_time(solved, "shutdown_pct", "The shutdown"),
            over_time(solved, "output_index", "Output", rules={"no epidemic": 100}),
            over_time(solved, "reproduction_number", "People infected by each case", rules={"the epidemic turns": 1}),
            over_time(solved, "infected_pct", "Current infections"),
            over_time(solved, "worker_consumption_index", "Consumption of those at work"),
            over_time(
                solved,
                "non_worker_consumption_index",
                "Consumption of those out of work",
                caption="The old, the ill, and luxury workers who were sent home.",
            ),
        ],
    )


def _hospitals(solved: Run) -> Section:
    parameters = solved.scenario.parameters
    capacity = 100 * parameters.hospital_capacity
    formats = {
        "Peak in hospital (%)": "#.3g",
        "Patients a bed at the peak": ",.1f",
        "Day of the peak": ",.0f",
        "Days overloaded": ",.0f",
        "Deaths from overload": ",.0f",
        "Other virus deaths": ",.0f",
    }
    units = dict(zip(formats, ("% of people", "ratio", "days from the start", "days", "people", "people"), strict=True))
    rows = []
    for name, entry in solved.policies.items():
        details, own = entry["details"], solved.variants.get(name, parameters)
        peak, overload = details["peak_hospital_pct"], details["overload_deaths_pct"] / 100 * own.population
        load = peak / (100 * own.hospital_capacity) if own.hospital_capacity else np.nan
        days = details["peak_hospital_day"], details["overload_days"]
        rows.append((name, peak, load, *days, overload, entry["deaths"] - overload))
    caption = f"Deaths from overload follow from overload_mortality = {parameters.overload_mortality:g}."
    return Section(
        "Hospitals and deaths",
        [
            over_time(solved, "hospital_pct", "Hospital load", rules={"capacity": capacity}),
            over_time(solved, "cumulative_deaths_pct", "Deaths"),
            Table(
                "hospitals", "Overload", pd.DataFrame(rows, columns=[POLICY, *formats]), formats, caption, units=units
            ),
        ],
    )


def _winners(solved: Run) -> list[Section]:
    frame = group_gains(solved, solved.policies.keys() - {BASELINE})
    frame[POLICY] = pd.Categorical(frame[POLICY], list(solved.policies))
    lives = "Lives saved (% of the group)"
    without = solved.policies[BASELINE]["groups"]
    frame[lives] = [
        without[group]["deaths_pct"] - solved.policies[name]["groups"][group]["deaths_pct"]
        for name, group in zip(frame[POLICY], frame["Group"], strict=True)
    ]
    charts = [
        Chart("group-gains", "Each group's gain over no policy", frame.dropna(), GAIN, "Group", "bar", color=POLICY),
        Chart("group-lives-saved", "Lives saved in each group", frame, lives, "Group", "bar", color=POLICY),
    ]
    return [Section("Who gains", charts if solved.with_gains else charts[1:])] if len(frame) else []


def _health(solved: Run) -> Section:
    living = solved.data["health_pct"]
    dead = solved.data["group_cumulative_deaths_pct"].expand_dims(health=["killed by the virus"])
    everyone = xr.concat([living, dead], "health").to_dataset()
    charts = [
        Chart(
            f"health-{group}",
            f"The health of {title}",
            tidy(everyone.sel(group=group, drop=True)),
            "Date",
            label(living),
            color=POLICY,
            panel="Health",
            own_scales=True,
            caption="The old also die of other causes." if group == "old" else "",
        )
        for group, title in GROUP_TITLES.items()
    ]
    return Section("Health by group", charts)
