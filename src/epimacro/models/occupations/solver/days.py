"""The order of a day (the paper's Figure 1). Nobody looks ahead, so one pass forward is the whole solution."""

from typing import NamedTuple

import numpy as np

from epimacro.models.occupations.solver import choices, epidemic
from epimacro.models.occupations.states import (
    ACTUAL,
    AT_HOME,
    HEALTHS,
    JOBS,
    OLD,
    STATUS,
    Disease,
    History,
    State,
    Tastes,
    Technology,
    Timeline,
    Trace,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled, kernel

_TRACED_EVERY = 11
"""Days. It shares no factor with a week or a quarter, so the sample does not fall in step with a policy."""


class Run(NamedTuple):
    timeline: Timeline
    history: History
    trace: Trace
    last: State
    """The morning after the last day."""


def joined(runs: list[Run]) -> Run:
    """One run from consecutive stretches."""
    if len(runs) == 1:
        return runs[0]
    timelines, histories, traces, lasts = zip(*runs, strict=True)
    rates, capacities, *instruments = zip(*timelines, strict=True)
    return Run(
        Timeline(np.concatenate(rates), capacities[0], *map(np.concatenate, instruments)),
        History(*map(np.concatenate, zip(*histories, strict=True))),
        Trace(*map(np.concatenate, zip(*traces, strict=True))),
        lasts[-1],
    )


def blank_trace(first_day: int, end_day: int) -> Trace:
    days = np.arange(first_day, end_day, _TRACED_EVERY, dtype=float)
    mass, risk, home = (OLD + 1, HEALTHS, 2), (AT_HOME + 1,), (JOBS, 3, 2)
    shapes = [mass, (JOBS, 2, 2), risk, risk, home, home, (JOBS + 1,), risk, mass, mass, mass, home, mass]
    return Trace(days, *(np.empty((len(days), *shape)) for shape in shapes))


def blank_history(days: int) -> History:
    everyone, jobs = (days, OLD + 1), (days, JOBS)
    shapes = [(*everyone, 2), *[everyone] * 3, *[(days,)] * 6, (days, 3, JOBS), *[jobs] * 3]
    return History(*(np.zeros(shape) for shape in shapes))


@kernel
def _fear(state: State, alive: Floats, infected: Floats, disease: Disease, weight: float, fear: Floats) -> None:
    """Eq. 14. In the authors' program people fear every case, whether or not it is quarantined."""
    if disease.as_program:
        epidemic.chances(infected, infected.sum(), alive, disease, 1.0, fear)
    for group in range(AT_HOME + 1):
        chance = fear[group] if disease.as_program else state.risk[group]
        fear[group] = weight * min(disease.steps * chance, 1)


@kernel
def _record_people(mass: Floats, value: Floats, history: History, day: int) -> None:
    for group in range(OLD + 1):
        for health in range(HEALTHS):
            for symptom in range(2):
                history.people[day, group, symptom] += mass[group, health, symptom]
                if group != OLD:
                    history.utility[day, group] += mass[group, health, symptom] * value[group, STATUS[health], symptom]


@kernel
def _keep(values: Floats, traced: Floats, day: int) -> None:
    if day % _TRACED_EVERY == 0:
        first = day // _TRACED_EVERY * values.size
        for index in range(values.size):
            traced.flat[first + index] = values.flat[index]


@compiled
def run_days(
    state: State,
    technology: Technology,
    tastes: Tastes,
    disease: Disease,
    timeline: Timeline,
    history: History,
    trace: Trace,
) -> None:
    """Advance `state` through the timeline, and fill in a blank history and trace."""
    mass, utility = state.mass, state.utility
    chosen, home = np.empty((JOBS, 3, 2)), np.empty((JOBS, 3, 2))
    value, choice = np.empty((JOBS, 3, 2)), np.empty((JOBS, 3, 2))
    alive, infected, at_work, fear = np.empty(OLD + 1), np.empty(OLD + 1), np.empty(OLD + 1), np.empty(AT_HOME + 1)

    for day in range(len(timeline.enforcement)):
        enforcement, contagious = timeline.enforcement[day], timeline.contagious[day]
        _keep(mass, trace.mass, day)
        _keep(utility, trace.utility, day)
        _keep(state.risk, trace.latest_risk, day)

        epidemic.count(mass, alive, history.infected[day])
        _fear(state, alive, history.infected[day], disease, contagious * tastes.fear, fear)
        choices.choose_place(utility, fear, tastes, chosen)
        choices.enforce(chosen, timeline.lockdown[day], enforcement, timeline.visas[day], home)
        _keep(fear, trace.fear, day)
        _keep(chosen, trace.chosen, day)
        _keep(home, trace.home, day)

        choices.supply(mass, chosen, home, technology, history.effort[day], history.at_home[day])
        choices.clear_markets(history.effort[day, ACTUAL], technology, history.pay[day], utility)
        choices.value_jobs(utility, home, fear, tastes, value)
        _record_people(mass, value, history, day)

        for step in range(disease.steps):
            in_public = epidemic.spreaders(mass, home, enforcement, disease.as_program, at_work)
            epidemic.chances(at_work, in_public, alive, disease, timeline.transmission[day], state.risk)
            if step == 0:
                at_work[JOBS] = in_public
                _keep(at_work, trace.spreaders, day)
                _keep(state.risk, trace.risk, day)
            epidemic.progress(mass, home, state.risk, disease, history, day)
            epidemic.count(mass, alive, infected)
        _keep(mass, trace.after_disease, day)
        epidemic.redraw_symptoms(mass, disease)
        _keep(mass, trace.after_symptoms, day)
        epidemic.give_tests(mass, timeline, disease.sensitivity, history, day)
        _keep(mass, trace.after_tests, day)

        _fear(state, alive, infected, disease, contagious * tastes.fear, fear)
        choices.value_jobs(utility, home, fear, tastes, value)
        choices.choose_job(value, tastes.job_appeal, choice)
        choices.switch_jobs(mass, choice, tastes.switch_share)
        _keep(choice, trace.job_choice, day)
        _keep(mass, trace.after_switching, day)
