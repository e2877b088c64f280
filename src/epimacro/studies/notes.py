"""Everything that must be said beside a scenario's results, by one rule for every study and model."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from epimacro.models.protocol import Economy
from epimacro.notes import Note, as_note
from epimacro.policy.idle import Window, idle_instruments, idle_schedules
from epimacro.policy.schedule import amount
from epimacro.results.outcome import Outcome, Overview
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.treasury.figures import Treasury, uncounted_output


def notes_for(
    scenario: AnyScenario,
    overview: Overview,
    outcomes: Mapping[str, Outcome],
    reads: Collection[str] = (),
    variants: Mapping[str, Economy[Any]] | None = None,
) -> list[Note]:
    """`outcomes` are those of the scenario's own policies. `reads` names the sections that the command uses."""
    overviews = dict.fromkeys(scenario.policies, overview) | {
        name: each.overview for name, each in (variants or {}).items()
    }
    usual = {name: each for name, each in outcomes.items() if name not in scenario.variants}
    return [
        *scenario.notes,
        *ignored_sections(scenario, reads),
        *map(as_note, overview.notes),
        *Treasury(scenario, overview).notes(),
        *_idle_dates(scenario.parameters, scenario.changed, overview, usual),
        *(note for name in variants or () for note in _variant_dates(scenario, name, overviews[name], outcomes[name])),
        *policy_notes(scenario.policies, outcomes, overviews),
    ]


def ignored_sections(scenario: AnyScenario, reads: Collection[str]) -> Iterator[Note]:
    readers = {"search": "optimize", "sweep": "sweep"}
    for name in scenario.studies:
        if name in readers and name not in reads:
            text = f"[{name}] has no effect here: only `epimacro {readers[name]}` reads it."
            yield Note(text + " So does `optimize --robust`." * (name == "sweep"), "idle", (name,))


def policy_notes(
    policies: Mapping[str, BasePolicy], outcomes: Mapping[str, Outcome], overviews: Mapping[str, Overview]
) -> list[Note]:
    """Policies with the same note share one line."""
    named: dict[Note, list[str]] = {}
    for name, policy in policies.items():
        notes = [Note(policy.note)] if policy.note else []
        if outcome := outcomes.get(name):
            notes += outcome_notes(policy, outcome, overviews[name])
            notes += _other_period(outcome, outcomes.get(BASELINE))
            if name != BASELINE and not any(note.kind == "idle" for note in notes):
                notes += _no_change(outcome, outcomes.get(BASELINE))
        for note in notes:
            named.setdefault(note, []).append(name)
    return [note.about(", ".join(names)) for note, names in named.items()]


def outcome_notes(policy: BasePolicy, outcome: Outcome, overview: Overview) -> list[Note]:
    """The model's own notes on one policy, and those on its dates."""
    window = replace(_run_of(outcome), first=overview.noticed_day)
    window = _until(window, overview.vaccine.policies_end, "the vaccine ends all policies")
    return [*map(as_note, outcome.notes), *idle_instruments(policy, window), *uncounted_output(outcome, overview)]


def _other_period(outcome: Outcome, baseline: Outcome | None) -> list[Note]:
    own, usual = (_run_of(each).period_days for each in (outcome, baseline or outcome))
    text = f"Its periods last {amount(own, 'day')} and the baseline's {usual}, which itself moves results a little."
    return [] if own == usual else [Note(text, "caveat", ("parameters", "period_days"))]


def _no_change(outcome: Outcome, baseline: Outcome | None) -> list[Note]:
    if baseline and outcome.measures.gain_pct is None:  # A variant may have none.
        baseline = replace(baseline, measures=replace(baseline.measures, gain_pct=None, support_pct=None))
    same = baseline and (outcome.measures, outcome.details) == (baseline.measures, baseline.details)
    return [Note("This changes nothing: its results are exactly those of no policy.", "idle")] if same else []


def _variant_dates(scenario: AnyScenario, name: str, overview: Overview, outcome: Outcome) -> Iterator[Note]:
    typed = scenario.variants[name].get("parameters", {})
    for note in _idle_dates(world_of(scenario, name).parameters, typed, overview, {name: outcome}):
        if note.field[1] in typed:
            yield replace(note.about(name), field=("policies", name, *note.field))


def _idle_dates(
    parameters: Settings, changed: Collection[str], overview: Overview, outcomes: Mapping[str, Outcome]
) -> Iterator[Note]:
    if not outcomes:
        return
    run, vaccine = max(map(_run_of, outcomes.values()), key=lambda each: each.end), overview.vaccine
    window = _until(run, vaccine.transmission_ends, "the vaccine stops transmission")
    yield from idle_schedules(parameters, window, changed)
    if "vaccine_months" in changed and run.end < vaccine.transmission_ends < np.inf:
        text = f"parameters.vaccine_months has no effect: the vaccine comes after {run.closing}."
        yield Note(text, "idle", ("parameters", "vaccine_months"))


def _run_of(outcome: Outcome) -> Window:
    every = np.asarray(outcome.coordinates["date"], "datetime64[D]")
    dates: list[dt.date] = every[[0, max(len(every) - 2, 0), -1]].tolist()
    period = (dates[2] - dates[1]).days or 1
    return Window(dates[0], 0, (dates[2] - dates[0]).days + period, "the run ends", period)


def _until(window: Window, day: float, event: str) -> Window:
    return replace(window, end=day, ended_by=event) if day <= window.end else window
