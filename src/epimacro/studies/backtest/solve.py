"""`epimacro backtest`: each country's fit, and its output beside real GDP."""

from collections.abc import Mapping, Sequence
from typing import cast

from epimacro import progress
from epimacro.data.countries import countries
from epimacro.data.gdp import real_gdp_of
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import File
from epimacro.data.tracker import read_tracker
from epimacro.errors import InputError, SolveError, shorten
from epimacro.notes import texts
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import resolve
from epimacro.studies.backtest import places
from epimacro.studies.backtest.distribution import TRACKED_COUNTRY, compared, tracked_paths
from epimacro.studies.backtest.documents import BacktestContext, BacktestSummary, CountryEntry
from epimacro.studies.backtest.notes import notes_on
from epimacro.studies.backtest.scores import forecast_score, scores_of
from epimacro.studies.backtest.tasks import Replay, Rolled, replay, roll
from epimacro.studies.many.jobs import Answer
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.many.tasks import Task
from epimacro.wording import counted

_SET_BY_THE_FIT = ("start_date", "arrival_date", "unexplained")


def backtest(
    codes: Sequence[str],
    forecasts: bool,
    trackers: Mapping[str, File],
    overrides: Mapping[str, object],
    resources: Resources,
) -> Record[BacktestSummary, BacktestContext]:
    """`trackers` has a file for "spending", for "employment", for both or for neither."""
    _check(codes, trackers, overrides)
    tracked = {measure: read_tracker(file, measure, Hints()) for measure, file in trackers.items()}
    replays, rolls = _answers(codes, forecasts, overrides, resources)
    if all("error" in each for each in replays.values()):
        first = replays[codes[0]]
        raise SolveError(f"{countries()[codes[0]].name} could not be fitted: {first['error']}", field=first["field"])

    entries = {code: entry_of(code, replays[code], rolls.get(code, {})) for code in codes}
    model, data = replays.get(TRACKED_COUNTRY, {}).get("distribution"), tracked_paths(tracked)
    notes = notes_on(entries, replays, rolls, overrides)
    notes += [note.about(each.file) for each in tracked.values() for note in each.notes]
    summary: BacktestSummary = {
        "format": FORMAT,
        "preset": places.PRESET,
        "to": places.END.isoformat(),
        "overrides": {name: str(value) for name, value in overrides.items()},
        "scores": scores_of(entries),
        "countries": entries,
        "distribution": compared(model, data) if model else None,
        "notes": texts(notes),
    }
    context: BacktestContext = {
        "weeks": {code: each["weeks"] for code, each in replays.items() if "weeks" in each},
        "distribution": {"Model": model, "Data": data} if model else {},
    }
    return Record("backtest", summary, context=context)


def _check(codes: Sequence[str], trackers: Mapping[str, File], overrides: Mapping[str, object]) -> None:
    if trackers and TRACKED_COUNTRY not in codes:
        raise InputError(
            f"the tracker's files are of the United States. Add --country {TRACKED_COUNTRY}.", field=["country"]
        )
    changes = split_overrides(overrides)
    for name, (keys, _) in zip(overrides, changes, strict=True):
        if keys[0] != "parameters" or len(keys) < 2 or keys[1] in _SET_BY_THE_FIT:
            raise InputError(
                f"{shorten(name)} cannot be set in a backtest, which replays what happened. "
                "Most parameters can, as in parameters.lost_output=0.3.",
                field=keys,
            )
    resolve(places.PRESET, changes)


def _answers(
    codes: Sequence[str], forecasts: bool, overrides: Mapping[str, object], resources: Resources
) -> tuple[dict[str, Answer], dict[str, Answer]]:
    """By country, the answers of `replay` and of `roll`."""
    arguments = [(code, places.stand_ins(countries()[code]) | dict(overrides)) for code in codes]
    tasks = [Task(function, each, places.PRESET) for function in [replay, roll][: 1 + forecasts] for each in arguments]
    progress.step(f"Fitting {counted(len(codes), 'country', 'countries')}{', then forecasting' * forecasts}")
    with solver_with(resources) as solver:
        answers = [solver.store[key] for key in solver.perform(tasks)]
    return dict(zip(codes, answers, strict=False)), dict(zip(codes, answers[len(codes) :], strict=False))


def entry_of(code: str, replayed: Answer, rolled: Answer) -> CountryEntry:
    """Either answer may be a failure, and `rolled` may be empty."""
    country, real = countries()[code], real_gdp_of(code)
    fit = None if "error" in replayed else cast(Replay, replayed)
    return {
        "name": country.name,
        "rich": places.is_rich(country),
        "scored": real is not None and places.why_unscored(code) is None,
        "deaths": places.deaths_to(code, places.END),
        "scatter": fit["scatter"] if fit else None,
        "r0": fit["r0"] if fit else None,
        "contact_cut": fit["contact_cut"] if fit else None,
        **forecast_score(cast(Rolled, rolled).get("weeks", {})),
        "gdp": {
            quarter: {"model": fit["output"][quarter] if fit else None, "data": real.index[quarter] if real else None}
            for quarter in places.QUARTERS
        },
        "error": replayed.get("error"),
    }
