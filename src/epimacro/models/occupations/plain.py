"""A slow solver that knows only `equations`. Change one of them, and this gives the changed model's answer."""

from typing import NamedTuple

import numpy as np

from epimacro.models.occupations import equations
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.solver.disease import daily_transmission, disease_of, outbreak
from epimacro.models.occupations.solver.steady_state import calibrate
from epimacro.models.occupations.solver.timeline import timeline_of
from epimacro.models.occupations.states import Disease, State, Tastes, Technology, Timeline
from epimacro.numerics.arrays import Floats


class Day(NamedTuple):
    """All that happens in a day, in order. The axes are those of `equations`."""

    fear: Floats
    chosen: Floats
    home: Floats
    effort: Floats
    output: Floats
    pay: Floats
    utility: Floats
    value: Floats
    spreaders: Floats
    """Within each job, and then in public. This and `risk` are for the day's first step."""
    risk: Floats
    infections: Floats
    deaths: Floats
    """By job or old, and by whether the case was confirmed."""
    after_disease: Floats
    after_symptoms: Floats
    after_tests: Floats
    confirmed: Floats
    tests: Floats
    last_risk: Floats
    job_choice: Floats
    after_switching: Floats


def solve(parameters: Parameters, policy: Policy, days: int | None = None) -> Day:
    """Calibrate, and then run for `days`, by default parameters.days. Each array has the day as its first axis."""
    steady = calibrate(parameters)
    disease = disease_of(parameters, daily_transmission(parameters, steady))
    timeline = timeline_of(policy, parameters, 0, days or parameters.days)
    morning, record = outbreak(parameters, steady, disease), []
    for day in range(len(timeline.enforcement)):
        record.append(today := one_day(steady.technology, steady.tastes, disease, morning, timeline.on(np.array(day))))
        morning = State(today.after_switching, today.utility, today.last_risk)
    return Day(*map(np.array, zip(*record, strict=True)))


def one_day(technology: Technology, tastes: Tastes, disease: Disease, morning: State, policy: Timeline) -> Day:
    """The paper's Figure 1. With leading axes on `morning` and `policy`, many separate days at once."""
    mass, contagious = morning.mass, policy.contagious[..., None]
    fear = contagious * equations.fear(tastes, disease, mass, morning.risk)
    chosen = equations.home_choice(tastes, morning.utility, fear)
    home = equations.home_share(chosen, policy.lockdown, policy.enforcement, policy.visas)

    effort = equations.effort(technology, mass, home)
    output, pay = equations.output(technology, equations.goods(technology, effort)), equations.pay(technology, effort)
    utility = equations.utility(pay[..., None, None] * technology.efficiency)
    work = (fear, chosen, home, effort, output, pay, utility, equations.job_values(tastes, utility, fear, home))

    steps = []
    for _ in range(disease.steps):
        at_work, in_public = equations.spreaders(disease, mass, home, policy.enforcement)
        risk = policy.transmission[..., None] * equations.infection_risk(disease, mass, at_work, in_public)
        mass, caught, dying = equations.progress(disease, mass, home, risk)
        steps.append((np.concatenate([at_work, in_public[..., None]], axis=-1), risk, caught, dying))
    spreaders, risks, infections, deaths = map(np.array, zip(*steps, strict=True))
    illness = (spreaders[0], risks[0], infections.sum(axis=0), deaths.sum(axis=0), mass)

    evening = equations.redraw_symptoms(disease, mass)
    tested, confirmed, tests = equations.give_tests(
        disease, evening, policy.test_rates, policy.test_capacity, policy.antibodies
    )
    fear = contagious * equations.fear(tastes, disease, tested, risk)
    choice = equations.job_choice(tastes, equations.job_values(tastes, utility, fear, home))
    night = (evening, tested, confirmed, tests, risk, choice, equations.switch_jobs(tastes, tested, choice))
    return Day(*work, *illness, *night)
