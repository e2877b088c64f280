"""`epimacro compare`: one epidemic and one lockdown, in every model."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import Final

import numpy as np
import xarray as xr

from epimacro import progress
from epimacro.data.countries import country_named
from epimacro.epidemic.vaccine import Vaccine
from epimacro.models.registry import AnyModel
from epimacro.notes import Note, texts
from epimacro.policy.schedule import long_date
from epimacro.results.documents import MeasuresEntry
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.writing import given
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import NEGLIGIBLE_GAIN_PCT
from epimacro.settings.tables import for_json, plain
from epimacro.studies.compare.documents import (
    ComparisonRecord,
    ComparisonSummary,
    Effects,
    ModelContext,
    ModelEntry,
    Sign,
    Verdict,
)
from epimacro.studies.compare.doubling import Speed, pathogen_doubling, speed_in, speed_notes
from epimacro.studies.compare.lockdown import match_lockdown
from epimacro.studies.compare.question import Question, Shared, as_asked, naming, scenario_for
from epimacro.studies.evaluation import evaluate
from epimacro.studies.run.solve import run

LOCKDOWN = "lockdown"
HIGHER: Final = "higher"
LOWER: Final = "lower"
UNCHANGED: Final = "unchanged"

NEGLIGIBLE = {
    "deaths": 0.1,
    "ever_infected": 0.1,
    "peak_infected": 0.1,
    "output": 0.01,
    "welfare": NEGLIGIBLE_GAIN_PCT,
}
"""For each effect, the size up to which it has no sign."""

_SERIES = {
    "infected_pct": ("Infected", "% of people covered"),
    "cumulative_deaths_pct": ("Deaths so far", "% of people covered"),
    "output_index": ("Output", "no epidemic = 100"),
}
_DAY = np.timedelta64(1, "D")

Answer = Record[ModelEntry, ModelContext]


def compare(question: Question) -> ComparisonRecord:
    # Every model's input is checked before any is solved.
    for model in question.asked:
        with naming(model, question):
            scenario_for(question, model)
    runs, speeds = {}, {}
    for model in question.asked:
        progress.step(f"Timing the epidemic in the {model.title}")
        speeds[model.name] = speed_in(question, model)
        progress.step(f"Matching the lockdown in the {model.title}")
        with naming(model, question, solving=True):
            runs[model.name] = _answer(question, model, speeds[model.name])
    models = {name: each.summary for name, each in runs.items()}
    notes = [*speed_notes(question, speeds), *_differences(question, models), *_own_notes(question, models)]
    first = next(iter(models.values()))
    summary: ComparisonSummary = {
        "format": FORMAT,
        "question": for_json({key: value for key, value in question.spelt_out().items() if key != "format"}),
        "pathogen_doubling_days": pathogen_doubling(question),
        "local_currency": first.get("local_currency"),
        "local_prices": first.get("local_prices"),
        "models": models,
        "agreement": agreement({name: each["effects"] for name, each in models.items()}),
        "notes": texts(notes),
    }
    context = {name: each.context for name, each in runs.items()}
    return Record("compare", summary, question.to_toml(), _one_calendar(runs), context)


def _answer(question: Question, model: AnyModel, speed: Speed) -> Answer:
    """A run of the model under its matched lockdown, with what the comparison adds to it."""
    asked, scenario = question.lockdown, scenario_for(question, model, speed.changes)
    if speed.changes:  # It is not the user who overruled the pathogen.
        overruled = (("parameters",), ("pathogen", "infection_days"))
        scenario = replace(scenario, notes=[note for note in scenario.notes if note.field not in overruled])
    calm = model.calibrate(scenario_for(question, model, speed.changes | {"initial_infected_share": 0}).parameters)
    match = match_lockdown(model, calm, question.start, asked.months, asked.output_cost)
    policy = model.lockdown(question.start, asked.months, match.depth)
    _, alone = evaluate(calm, policy)
    economy = model.calibrate(scenario.parameters)
    record = run(replace(scenario, policies={**scenario.policies, LOCKDOWN: policy}), economy)

    policies = record.summary["policies"]
    summary: ModelEntry = {
        **record.summary,
        "lockdown": {
            "depth": match.depth,
            "output_cost": match.output_cost,
            "matched": match.matched,
            "description": policy.describe(),
            "policy": for_json(given(policy)),
        },
        "without_epidemic": alone,
        "effects": effects(policies[BASELINE], policies[LOCKDOWN]),
        "doubling_days": speed.doubling_days,
        "matched_infection_days": speed.infection_days,
    }
    dates, values = record.data["date"].values, plain(scenario.parameters)
    context: ModelContext = {
        **record.context,
        "vaccine": _dated(economy.overview.vaccine, question.parameters.start_date),
        "title": model.title,
        "citation": model.citation,
        "covers": model.covers,
        "foresight": model.foresight,
        "home": country_named(model.presets[model.name].home).name,
        "period_days": int((dates[1] - dates[0]) / _DAY),
        "shared": for_json({name: values.get(name) for name in Shared.model_fields}),
        "scenario": record.scenario,
    }
    return Record(record.kind, summary, record.scenario, record.data, context)


def _dated(vaccine: Vaccine, outbreak: dt.date) -> str:
    if vaccine.day == inf or not vaccine.date_known:
        return vaccine.describe()
    return f"{vaccine.describe()} That is on {long_date(outbreak + dt.timedelta(vaccine.day))}."


def effects(before: MeasuresEntry, after: MeasuresEntry) -> Effects:
    """What the lockdown changes, for everyone or one group.

    Deaths and infections are in percent of their level with no policy, because the models cover different
    people. Output is in points of its index, and welfare in percent of lifelong consumption.
    """

    def relative(old: float | None, new: float | None) -> float | None:
        if old is None or new is None:
            return None
        return 100 * (new / old - 1) if old else 0.0

    usual, locked = before["output_index"], after["output_index"]
    return {
        "deaths": relative(before["deaths_pct"], after["deaths_pct"]),
        "ever_infected": relative(before["ever_infected_pct"], after["ever_infected_pct"]),
        "peak_infected": relative(before["peak_infected_pct"], after["peak_infected_pct"]),
        "output": None if usual is None or locked is None else locked - usual,
        "welfare": after["gain_pct"],
    }


def sign_of(effect: str, size: float) -> Sign:
    return UNCHANGED if abs(size) <= NEGLIGIBLE[effect] else HIGHER if size > 0 else LOWER


def agreement(models: Mapping[str, Effects]) -> dict[str, Verdict]:
    """For each effect, the models that find each sign. `agree` is None unless two or more measure it."""
    verdicts: dict[str, Verdict] = {}
    for effect in NEGLIGIBLE:
        signs = {name: sign_of(effect, size) for name, each in models.items() if (size := each[effect]) is not None}
        agree = len(set(signs.values())) == 1 if len(signs) > 1 else None
        verdicts[effect] = {"agree": agree, "lower": [], "unchanged": [], "higher": []}
        for name, sign in signs.items():
            verdicts[effect][sign].append(name)
    return verdicts


def _differences(question: Question, models: Mapping[str, ModelEntry]) -> Iterator[Note]:
    """Where a model answers a different question from the one asked."""
    days = question.parameters.output_days
    for model in question.asked:
        name, entry = model.name, models[model.name]
        if not (match := entry["lockdown"])["matched"]:
            nearest = "strongest" if match["depth"] == 1 else "nearest"
            yield Note(
                f"{name} cannot reach a lockdown that costs {100 * question.lockdown.output_cost:.4g}% of output. "
                f"Its results are for its {nearest}, which costs {max(100 * match['output_cost'], 0):.2f}%.",
                "caveat",
                ("lockdown", "output_cost"),
            )
        if entry["output_days"] != days:
            text = f"{name} measures output over {entry['output_days']:,} days, not {days:,}."
            yield Note(text, "caveat", ("parameters", "output_days"))
        if lacking := [key for key in plain(question.parameters) if key not in model.parameters.model_fields]:
            text = f"{name} has no {' or '.join(lacking)}, so that setting leaves it as it was."
            yield Note(text, "idle", ("parameters", lacking[0]))
        if own := question.models.get(name):
            yield Note(f"{name} alone has your own {', '.join(own)}.", field=("models", name))
    for name in (name for name in question.models if name not in models):
        remedy = "" if name in question.without else f" Add it with --with {name}."
        yield Note(f"models.{name} has no effect: that model is not compared.{remedy}", "idle", ("models", name))


def _own_notes(question: Question, models: Mapping[str, ModelEntry]) -> list[Note]:
    """Models with the same note share one line."""
    named: dict[str, list[str]] = {}
    for model in question.asked:
        for text in models[model.name]["notes"]:
            named.setdefault(as_asked(text, model, question), []).append(model.name)
    return [Note(text).about(f"In {', '.join(names)}") for text, names in named.items()]


def _one_calendar(runs: Mapping[str, Answer]) -> xr.Dataset:
    """The series that every model has, by model, policy and day. NaN after a model's run has ended."""
    daily = [_daily(each.data[list(_SERIES)], each.context["period_days"]) for each in runs.values()]
    data = xr.concat(daily, "model", join="outer").assign_coords(model=list(runs))
    for name, (title, unit) in _SERIES.items():
        data[name].attrs = {"long_name": title, "units": unit}
    return data


def _daily(data: xr.Dataset, period_days: int) -> xr.Dataset:
    """Counts of people move in a straight line between periods. Output holds for its whole period."""
    dates = data["date"].values
    days = np.arange(dates[0], dates[-1] + period_days * _DAY, _DAY)
    held = data.reindex(date=days, method="ffill")
    if period_days == 1:
        return held
    return data.interp(date=days).fillna(held).assign(output_index=held["output_index"])
