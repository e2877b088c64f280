"""`epimacro fit`: estimate a model's parameters from weekly deaths."""

import time
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import Data
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario, Source
from epimacro.studies.fit import setting, summary, with_factor
from epimacro.studies.fit.delay import delay_of
from epimacro.studies.fit.documents import FitContext, FitSummary, Holdout
from epimacro.studies.fit.expectation import Expectation
from epimacro.studies.fit.inputs import Inputs, inputs_of
from epimacro.studies.fit.request import DEPTH, Request
from epimacro.studies.fit.search import Point, Search
from epimacro.studies.fit.uncertainty import Uncertainty, uncertainty_at
from epimacro.studies.fit.unknowns import unknowns_of
from epimacro.studies.fit.weeks import Weeks, weeks_of


def fit(
    source: Source,
    overrides: Mapping[str, object],
    deaths: Data | None,
    hints: Hints,
    oxford: Data | None,
    request: Request,
) -> tuple[Record[FitSummary, FitContext], AnyScenario]:
    """The results, and the scenario with the estimates in it."""
    began, inputs = time.perf_counter(), inputs_of(source, overrides, deaths, hints, oxford, request)
    has_factor = request.unexplained or model_for(inputs.scenario.preset).recipe()
    return (with_factor.fit if has_factor else _plain_fit)(inputs, request, began)


def _plain_fit(inputs: Inputs, request: Request, began: float) -> tuple[Record[FitSummary, FitContext], AnyScenario]:
    """The model alone must give the deaths their shape."""
    scenario, series, policy = inputs.scenario, inputs.series, inputs.policy
    delay, remarks = delay_of(scenario, request.death_days) if request.death_days else (None, [])
    start = setting.kept_start(scenario, series, request)
    weeks = weeks_of(series, request, start)
    if start is None:
        start = setting.start_before(weeks, request, delay.mean if delay else 0)
        scenario = replace(scenario, parameters=scenario.parameters.model_copy(update={"start_date": start}))
    steps = setting.oxford_steps(inputs.tracked.stringency, start, weeks) if inputs.tracked else None
    unknowns = unknowns_of(scenario, request, "" if steps else policy)

    expected = Expectation(scenario, policy, steps, request, unknowns, weeks, delay)
    search = Search(expected)
    point, slopes = search.best()
    spread = uncertainty_at(point, slopes, expected)
    if search.blocked_by:
        text = f"The search stopped beside values that the model cannot solve: {search.blocked_by}"
        remarks.append(Note(text, "caveat", ("estimate",)))
    remarks += [
        Note(f"The model's deaths jump at this value of {name}, which stopped the search.", "caveat", ("estimate",))
        for name in search.jumps_in
    ]
    values = expected.values(point.free)
    fitted = expected.scenario(values)
    quality = summary.quality_of(weeks, point.means, point.scatter, spread.autocorrelation, spread.widening)
    by_week = summary.week_entries(weeks, point.means, spread.low, spread.high)
    found = summary.summary_of(inputs, fitted, request, spread.estimates, quality, by_week)
    found["holdout"] = _held_out(weeks, point, spread)
    found["solver"] = {"solves": expected.solves, "seconds": time.perf_counter() - began}
    if delay:
        found["death_days"] = delay.death_days
    lockdown = {str(date): depth for date, depth in setting.depths(steps or [], values[DEPTH])}
    return summary.finished(found, fitted, inputs, unknowns, [*weeks.notes, *remarks], FitContext(lockdown=lockdown))


def _held_out(weeks: Weeks, point: Point, spread: Uncertainty) -> Holdout | None:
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
