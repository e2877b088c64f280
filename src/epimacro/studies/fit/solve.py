"""`epimacro fit`: estimate a model's parameters from weekly deaths."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from epimacro import progress
from epimacro.data.deaths import DeathSeries, read_deaths
from epimacro.data.oxford import names_a_measure, read_strictness
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.places import country_name
from epimacro.data.reading.sheet import Data, is_workbook
from epimacro.data.reading.words import DEATHS, says
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import AnyScenario, Source, resolve
from epimacro.scenario.writing import resolved
from epimacro.settings.idle import idle_fields, idle_note
from epimacro.studies.evaluation import evaluate
from epimacro.studies.fit import caveats, setting
from epimacro.studies.fit.documents import FitContext, FitSummary, Holdout, OxfordEntry, WeekEntry
from epimacro.studies.fit.expectation import Expectation
from epimacro.studies.fit.likelihood import log_likelihood
from epimacro.studies.fit.request import DEPTH, Link, Request
from epimacro.studies.fit.search import Point, Search
from epimacro.studies.fit.uncertainty import Uncertainty, uncertainty_at
from epimacro.studies.fit.unknowns import Unknown, unknowns_of
from epimacro.studies.fit.weeks import SPARE_WEEKS, Needs, Weeks, weeks_of
from epimacro.studies.notes import notes_for

POOR_SCATTER = 0.35
"""A fit is called poor if weeks scatter around it by more than this share, beyond chance."""


def fit(
    source: Source, overrides: Mapping[str, object], deaths: Data, hints: Hints, oxford: Data | None, request: Request
) -> tuple[Record[FitSummary, FitContext], AnyScenario]:
    """The results, and the scenario with the estimates in it."""
    began = time.perf_counter()
    if oxford is None and (DEPTH in request.estimate or DEPTH in request.model_fields_set):
        raise InputError(f"{DEPTH} scales the Oxford tracker's policy. Give --oxford FILE too.", field=(DEPTH,))
    hints, oxford_sheet = _sheets(deaths, oxford, hints)
    scenario, series, weeks, notes = _prepared(source, overrides, deaths, hints, request)
    policy, remarks = setting.policy_in_force(scenario, request, oxford is not None)
    steps = None
    rule: OxfordEntry | None = None
    if oxford is not None:
        strictness = read_strictness(oxford, setting.country_of(scenario).name, oxford_sheet)
        steps = setting.oxford_steps(strictness, scenario.parameters.start_date, weeks)
        rule = {"file": strictness.file, "measure": strictness.measure}
        remarks += strictness.notes
    unknowns = unknowns_of(scenario, request, "" if steps else policy)

    expected = Expectation(scenario, policy, steps, request, unknowns, weeks)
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
    counts, means = weeks.deaths[: weeks.fitted], point.means[: weeks.fitted]
    summary: FitSummary = {
        "format": FORMAT,
        "model": model_for(scenario.preset).name,
        "preset": scenario.preset,
        "country": setting.country_of(scenario).code,
        "data": {"file": series.file, "place": series.place, "read_as": series.found, "notes": texts(series.notes)},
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
        "notes": [],
    }
    kept = caveats.inherited(fitted, summary)
    summary["notes"] = texts(
        [
            *(Note(text, "caveat", ("caveats",)) for text in (*caveats.poor_fit(summary), *kept)),
            *caveats.doubts(summary["estimates"], summary["assumed"]),
            *notes,
            *weeks.notes,
            *remarks,
            *series.notes,
            *_checked_notes(fitted, policy, unknowns),
        ]
    )
    lockdown = {str(date): depth for date, depth in setting.depths(steps or [], values[DEPTH])}
    fitted = caveats.with_caveats(fitted, summary)
    return Record("fit", summary, resolved(fitted), context=FitContext(lockdown=lockdown)), fitted


def _sheets(deaths: Data, oxford: Data | None, hints: Hints) -> tuple[Hints, str | None]:
    """The hints for the deaths, and the Oxford file's sheet. --sheet goes to the workbook that can use it."""
    if oxford is None or hints.sheet is None or not is_workbook(oxford):
        return hints, None
    if is_workbook(deaths) and (says(DEATHS, hints.sheet) or not names_a_measure(hints.sheet)):
        return hints, None
    return hints.model_copy(update={"sheet": None}), hints.sheet


def _checked_notes(fitted: AnyScenario, policy: str, unknowns: Sequence[Unknown]) -> list[Note]:
    """Solves the fitted scenario as `run` would, with every check, and returns what it has to say."""
    economy = model_for(fitted.preset).calibrate(fitted.parameters)
    outcome, _ = evaluate(economy, fitted.policies[policy])
    own = replace(fitted, notes=[note for note in fitted.notes if note.field != ("caveats",)])
    idle = dict(idle_fields(fitted.parameters, ("parameters",)))
    return [
        *notes_for(own, economy.overview, {policy: outcome}),
        *(idle_note(each.path, idle[each.path]) for each in unknowns if each.path in idle),
    ]


def _prepared(
    source: Source, overrides: Mapping[str, object], deaths: Data, hints: Hints, request: Request
) -> tuple[AnyScenario, DeathSeries, Weeks, list[Note]]:
    """The scenario in the data's country and at their dates, the data, and notes on both."""
    changes = split_overrides(overrides)
    scenario, notes = resolve(source, changes), []
    progress.step("Reading the deaths")
    series = read_deaths(deaths, hints, setting.country_of(scenario).name)
    is_chosen = setting.names_its_people(scenario, source, overrides)
    if not is_chosen and (country := setting.country_to_move_to(scenario, series)):
        scenario = resolve(source, [*changes, (["country"], country)])
        text = f"The scenario names no country, so it was moved to that of the data, {country_name(country)}."
        notes.append(Note(text, "assumed", ("country",)))
    start = setting.kept_start(scenario, series, request)
    weeks = weeks_of(series, request, start, Needs(len(request.estimate) + SPARE_WEEKS))
    if start is None:
        moved = scenario.parameters.model_copy(update={"start_date": setting.start_before(weeks, request)})
        scenario = replace(scenario, parameters=moved)
    return scenario, series, weeks, notes + setting.place_notes(scenario, series, is_chosen)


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


def _by_week(weeks: Weeks, point: Point, spread: Uncertainty) -> list[WeekEntry]:
    return [
        {
            "date": str(date),
            "observed": float(weeks.deaths[at]),
            "model": float(point.means[at]),
            "low": float(spread.low[at]),
            "high": float(spread.high[at]),
            "held_out": at >= weeks.fitted,
        }
        for at, date in enumerate(weeks.dates)
    ]
