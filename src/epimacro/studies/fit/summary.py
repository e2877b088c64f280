"""The parts of the saved results that both kinds of fit share."""

from collections.abc import Sequence
from dataclasses import replace

from epimacro.models.registry import model_for
from epimacro.notes import Note, as_note, texts
from epimacro.numerics.arrays import Floats
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import resolved
from epimacro.settings.idle import idle_fields, idle_note
from epimacro.studies.evaluation import evaluate
from epimacro.studies.fit import caveats, setting
from epimacro.studies.fit.documents import Estimate, FitContext, FitSummary, Quality, WeekEntry
from epimacro.studies.fit.inputs import Inputs
from epimacro.studies.fit.likelihood import log_likelihood
from epimacro.studies.fit.request import Link, Request
from epimacro.studies.fit.unknowns import Unknown
from epimacro.studies.fit.weeks import Weeks
from epimacro.studies.notes import notes_for

POOR_SCATTER = 0.35
"""A fit is called poor if weeks scatter around it by more than this share, beyond chance."""


def quality_of(weeks: Weeks, means: Floats, scatter: float, autocorrelation: float, widening: float) -> Quality:
    counts, means = weeks.deaths[: weeks.fitted], means[: weeks.fitted]
    return {
        "from": str(weeks.first_day),
        "to": str(weeks.dates[weeks.fitted - 1]),
        "period_days": weeks.length,
        "periods": weeks.fitted,
        "observed_deaths": float(counts.sum()),
        "model_deaths": float(means.sum()),
        "log_likelihood": log_likelihood(counts, means, scatter),
        "scatter_pct": 100 * scatter,
        "autocorrelation": autocorrelation,
        "interval_widening": widening,
        "poor": scatter > POOR_SCATTER,
    }


def week_entries(weeks: Weeks, means: Floats, low: Floats, high: Floats) -> list[WeekEntry]:
    """One for each of `means`."""
    return [
        {
            "date": str(date),
            "observed": float(weeks.deaths[at]),
            "model": float(means[at]),
            "low": float(low[at]),
            "high": float(high[at]),
            "held_out": at >= weeks.fitted,
        }
        for at, date in enumerate(weeks.dates[: len(means)])
    ]


def summary_of(
    inputs: Inputs,
    fitted: AnyScenario,
    request: Request,
    estimates: dict[str, Estimate],
    quality: Quality,
    weeks: list[WeekEntry],
) -> FitSummary:
    """With no score, effort or notes yet."""
    series, strictness = inputs.series, inputs.tracked.stringency if inputs.tracked else None
    return {
        "format": FORMAT,
        "model": model_for(fitted.preset).name,
        "preset": fitted.preset,
        "country": setting.country_of(fitted).code,
        "data": {"file": series.file, "place": series.place, "read_as": series.found, "notes": texts(series.notes)},
        "policy": inputs.policy,
        "oxford": {"file": strictness.file, "measure": strictness.measure} if strictness else None,
        "start_date": str(fitted.parameters.start_date),
        "covered_share": setting.covered_share(inputs.scenario),
        "estimates": estimates,
        "assumed": {name: getattr(request, name) for name in Link.model_fields},
        "fit": quality,
        "holdout": None,
        "weeks": weeks,
        "solver": {"solves": 0, "seconds": 0},
        "notes": [],
    }


def finished(
    summary: FitSummary,
    fitted: AnyScenario,
    inputs: Inputs,
    unknowns: Sequence[Unknown],
    notes: Sequence[Note],
    context: FitContext,
    lasting: Sequence[str] = (),
) -> tuple[Record[FitSummary, FitContext], AnyScenario]:
    """The results with all their notes, and the scenario with its caveats, of which `lasting` are some."""
    said = (*caveats.poor_fit(summary), *lasting, *caveats.inherited(fitted, summary))
    summary["notes"] = texts(
        [
            *(Note(text, "caveat", ("caveats",)) for text in said),
            *caveats.doubts(summary),
            *inputs.notes,
            *notes,
            *inputs.series.notes,
            *_checked_notes(fitted, summary, unknowns),
        ]
    )
    fitted = caveats.with_caveats(fitted, summary, lasting)
    return Record("fit", summary, resolved(fitted), context=context), fitted


def _checked_notes(fitted: AnyScenario, summary: FitSummary, unknowns: Sequence[Unknown]) -> list[Note]:
    """Solves the fitted scenario as `run` would, with every check, and returns what it has to say."""
    economy, policy = model_for(fitted.preset).calibrate(fitted.parameters), summary["policy"]
    outcome, _ = evaluate(economy, fitted.policies[policy])
    told = [("caveats",), *[("pathogen", "death_days")] * ("death_days" in summary)]
    own = replace(fitted, notes=[note for note in fitted.notes if note.field not in told])
    idle = dict(idle_fields(fitted.parameters, ("parameters",)))
    if "forecast" in summary:  # What it says of the policy's merits is about years that were not fitted.
        outcome = replace(outcome, notes=[note for note in map(as_note, outcome.notes) if note.kind == "idle"])
    return [
        *notes_for(own, economy.overview, {policy: outcome}, reads=("search", "sweep") * ("forecast" in summary)),
        *(idle_note(each.path, idle[each.path]) for each in unknowns if each.path in idle),
    ]
