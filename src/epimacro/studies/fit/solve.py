"""`epimacro fit`: estimate a model's parameters from weekly deaths."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from epimacro import progress
from epimacro.data.deaths import DeathSeries, read_deaths
from epimacro.data.oxford import read_strictness
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import File
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import AnyScenario, Source, resolve
from epimacro.scenario.writing import resolved
from epimacro.studies.fit import setting
from epimacro.studies.fit.expectation import Expectation
from epimacro.studies.fit.likelihood import log_likelihood
from epimacro.studies.fit.request import DEPTH, Link, Request
from epimacro.studies.fit.search import Point, Search
from epimacro.studies.fit.uncertainty import Uncertainty, uncertainty_at
from epimacro.studies.fit.unknowns import unknowns_of
from epimacro.studies.fit.weeks import Weeks, weeks_of

POOR_SCATTER = 0.35
"""A fit is called poor if weeks scatter around it by more than this share, beyond chance."""


def fit(
    source: Source, overrides: Mapping[str, Any], deaths: File, hints: Hints, oxford: File | None, request: Request
) -> tuple[Record, AnyScenario]:
    """The results, and the scenario with the estimates in it."""
    began = time.perf_counter()
    if oxford is None and (DEPTH in request.estimate or DEPTH in request.model_fields_set):
        raise InputError(f"{DEPTH} scales the Oxford tracker's policy. Give --oxford FILE too.")
    scenario, series, weeks, notes = _prepared(source, overrides, deaths, hints, request)
    policy, remarks = setting.policy_in_force(scenario, request, oxford is not None)
    steps = rule = None
    if oxford is not None:
        strictness = read_strictness(oxford, setting.country_of(scenario).name)
        steps = setting.oxford_steps(strictness, scenario.parameters.start_date, weeks)
        rule = {"file": strictness.file, "measure": strictness.measure}
    unknowns = unknowns_of(scenario, request, "" if steps else policy)

    expected = Expectation(scenario, policy, steps, request, unknowns, weeks)
    search = Search(expected)
    point, slopes = search.best()
    spread = uncertainty_at(point, slopes, expected)
    if search.blocked_by:
        remarks.append(f"The search stopped beside values that the model cannot solve: {search.blocked_by}")
    remarks += [
        f"The model's deaths jump at this value of {name}, which stopped the search." for name in search.jumps_in
    ]
    values = expected.values(point.free)
    counts, means = weeks.deaths[: weeks.fitted], point.means[: weeks.fitted]
    summary = {
        "format": FORMAT,
        "model": model_for(scenario.preset).name,
        "preset": scenario.preset,
        "country": setting.country_of(scenario).code,
        "data": {"file": series.file, "place": series.place, "read_as": series.found, "notes": series.notes},
        "policy": policy,
        "oxford": rule,
        "start_date": str(scenario.parameters.start_date),
        "covered_share": expected.covered_share,
        "estimates": spread.estimates,
        "assumed": {name: getattr(request, name) for name in Link.model_fields},
        "fit": {
            "from": str(weeks.first_day),
            "to": str(weeks.dates[weeks.fitted - 1]),
            "period_days": weeks.length,
            "periods": weeks.fitted,
            "observed_deaths": float(counts.sum()),
            "model_deaths": float(means.sum()),
            "log_likelihood": log_likelihood(counts, means, point.scatter),
            "scatter_pct": 100 * point.scatter,
            "autocorrelation": spread.autocorrelation,
            "interval_widening": spread.widening,
            "poor": point.scatter > POOR_SCATTER,
        },
        "holdout": _held_out(weeks, point, spread),
        "weeks": _by_week(weeks, point, spread),
        "solver": {"solves": expected.solves, "seconds": time.perf_counter() - began},
        "notes": [*notes, *remarks, *weeks.notes],
    }
    context = {"lockdown": {str(date): depth for date, depth in setting.depths(steps or [], values[DEPTH])}}
    fitted = expected.scenario(values)
    return Record("fit", summary, resolved(fitted), context=context), fitted


def _prepared(
    source: Source, overrides: Mapping[str, Any], deaths: File, hints: Hints, request: Request
) -> tuple[AnyScenario, DeathSeries, Weeks, list[str]]:
    """The scenario in the data's country and at their dates, the data, and notes on both."""
    changes = split_overrides(overrides)
    scenario, notes = resolve(source, changes), []
    progress.step("Reading the deaths")
    series = read_deaths(deaths, hints, setting.country_of(scenario).name)
    if "country" not in overrides and (country := setting.country_to_move_to(scenario, source, series)):
        scenario = resolve(source, [*changes, (["country"], country)])
        notes.append(f"The scenario names no country, so it was moved to that of the data, {series.place}.")
    start = setting.kept_start(scenario, series, request)
    weeks = weeks_of(series, request, start)
    if start is None:
        moved = scenario.parameters.model_copy(update={"start_date": setting.start_before(weeks, request)})
        scenario = replace(scenario, parameters=moved)
    return scenario, series, weeks, notes + setting.place_notes(scenario, series)


def _held_out(weeks: Weeks, point: Point, spread: Uncertainty) -> dict[str, Any] | None:
    """The model's forecast against the naive one, which repeats the last week fitted."""
    later = slice(weeks.fitted, None)
    if not len(counts := weeks.deaths[later]):
        return None
    model_error = float(abs(counts - point.means[later]).mean())
    naive_error = float(abs(counts - weeks.deaths[weeks.fitted - 1]).mean())
    return {
        "periods": len(counts),
        "model_error": model_error,
        "naive_error": naive_error,
        "beats_naive": model_error < naive_error,
        "within_range": int(np.sum((spread.low[later] <= counts.round()) & (counts.round() <= spread.high[later]))),
    }


def _by_week(weeks: Weeks, point: Point, spread: Uncertainty) -> list[dict[str, Any]]:
    columns = {"observed": weeks.deaths, "model": point.means, "low": spread.low, "high": spread.high}
    return [
        {"date": str(date), **{name: float(each[at]) for name, each in columns.items()}, "held_out": at >= weeks.fitted}
        for at, date in enumerate(weeks.dates)
    ]
