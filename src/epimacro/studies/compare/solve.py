"""`epimacro compare`: one epidemic and one lockdown, in every model."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import xarray as xr

from epimacro import progress
from epimacro.data.countries import country_named
from epimacro.models.registry import AnyModel
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import NEGLIGIBLE_GAIN_PCT
from epimacro.settings.tables import for_json, plain
from epimacro.studies.compare.lockdown import match_lockdown
from epimacro.studies.compare.question import Question, Shared, naming, scenario_for
from epimacro.studies.run.solve import evaluate, run

LOCKDOWN = "lockdown"
HIGHER, LOWER, UNCHANGED = "higher", "lower", "unchanged"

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

Entry = Mapping[str, Any]


def compare(question: Question) -> Record:
    # Every model's input is checked before any is solved.
    scenarios = {}
    for model in question.asked:
        with naming(model, question):
            scenarios[model.name] = scenario_for(question, model)
    runs = {}
    for model in question.asked:
        progress.step(f"Matching the lockdown in the {model.title}")
        with naming(model, question, solving=True):
            runs[model.name] = _answer(question, model, scenarios[model.name])
    models = {name: each.summary for name, each in runs.items()}
    summary = {
        "format": FORMAT,
        "question": for_json({key: value for key, value in question.spelt_out().items() if key != "format"}),
        "models": models,
        "agreement": agreement({name: each["effects"] for name, each in models.items()}),
        "notes": _notes(question, models),
    }
    context = {name: each.context for name, each in runs.items()}
    return Record("compare", summary, question.to_toml(), _one_calendar(runs), context)


def _answer(question: Question, model: AnyModel, scenario: AnyScenario) -> Record:
    """A run of the model under its matched lockdown, with what the comparison adds to it."""
    asked = question.lockdown
    calm = model.calibrate(scenario_for(question, model, initial_infected_share=0).parameters)
    match = match_lockdown(model, calm, question.start, asked.months, asked.output_cost)
    policy = model.lockdown(question.start, asked.months, match.depth)
    _, alone = evaluate(calm, policy)
    record = run(replace(scenario, policies={**scenario.policies, LOCKDOWN: policy}))

    policies = record.summary["policies"]
    summary = record.summary | {
        "lockdown": asdict(match) | {"description": policy.describe(), "policy": for_json(given(policy))},
        "without_epidemic": alone,
        "effects": effects(policies[BASELINE], policies[LOCKDOWN]),
    }
    dates, values = record.data["date"].values, plain(scenario.parameters)
    context = record.context | {
        "title": model.title,
        "citation": model.citation,
        "covers": model.covers,
        "foresight": model.foresight,
        "home": country_named(model.presets[model.name].home).name,
        "period_days": int((dates[1] - dates[0]) / _DAY),
        "shared": for_json({name: values.get(name) for name in Shared.model_fields}),
        "scenario": record.scenario,
    }
    return replace(record, summary=summary, context=context)


def effects(before: Entry, after: Entry) -> dict[str, float | None]:
    """What the lockdown changes, for everyone or one group.

    Deaths and infections are in percent of their level with no policy, because the models cover different
    people. Output is in points of its index, and welfare in percent of lifelong consumption.
    """

    def relative(measure: str) -> float | None:
        if before[measure] is None:
            return None
        return 100 * (after[measure] / before[measure] - 1) if before[measure] else 0.0

    return {
        "deaths": relative("deaths_pct"),
        "ever_infected": relative("ever_infected_pct"),
        "peak_infected": relative("peak_infected_pct"),
        "output": None if before["output_index"] is None else after["output_index"] - before["output_index"],
        "welfare": after["gain_pct"],
    }


def sign_of(effect: str, size: float) -> str:
    return UNCHANGED if abs(size) <= NEGLIGIBLE[effect] else HIGHER if size > 0 else LOWER


def agreement(models: Mapping[str, Entry]) -> dict[str, dict[str, Any]]:
    """For each effect, the models that find each sign. `agree` is None unless two or more measure it."""
    verdicts = {}
    for effect in NEGLIGIBLE:
        signs = {name: sign_of(effect, each[effect]) for name, each in models.items() if each[effect] is not None}
        sides = {sign: [name for name in signs if signs[name] == sign] for sign in (LOWER, UNCHANGED, HIGHER)}
        verdicts[effect] = {"agree": len(set(signs.values())) == 1 if len(signs) > 1 else None, **sides}
    return verdicts


def _notes(question: Question, models: Mapping[str, Entry]) -> list[str]:
    """Where a model answers a different question from the one asked, and then the models' own warnings."""
    notes, days = [], question.parameters.output_days
    for model in question.asked:
        name, entry = model.name, models[model.name]
        if not (match := entry["lockdown"])["matched"]:
            nearest = "strongest" if match["depth"] == 1 else "nearest"
            notes.append(
                f"{name} cannot reach a lockdown that costs {100 * question.lockdown.output_cost:.4g}% of output. "
                f"Its results are for its {nearest}, which costs {max(100 * match['output_cost'], 0):.2f}%."
            )
        if entry["output_days"] != days:
            notes.append(f"{name} measures output over {entry['output_days']:,} days, not {days:,}.")
        if lacking := [key for key in plain(question.parameters) if key not in model.parameters.model_fields]:
            notes.append(f"{name} has no {' or '.join(lacking)}, so that setting leaves it as it was.")
        if own := question.models.get(name):
            notes.append(f"{name} alone has your own {', '.join(own)}.")
    return [*notes, *(f"In {name}: {note}" for name, entry in models.items() for note in entry["notes"])]


def _one_calendar(runs: Mapping[str, Record]) -> xr.Dataset:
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
