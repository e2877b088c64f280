"""A solved epidemic against equations.py.

Households' choices depend on every equation, so the laws of motion come first: each depends on one, and names it.
The equations that only lay out a policy's paths are not checked here, because the solver calls them itself.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epimacro.checks import Check
from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.equations import Array, Tastes, Values
from epimacro.models.lifecycle.outcomes.optimality import Snapshots, transition_optimality
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import INFECTIONS, MASS
from epimacro.models.lifecycle.surroundings import continuations
from epimacro.models.planning import equations, surroundings
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.passes import Solution
from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import derivative

_ROUNDING = 1e-6
_REPLAYED = 1e-3
_SLACK = 10
_NOBODY = 1e-7
"""Rounding swamps shares below this."""


def equation_checks(solution: Solution) -> list[Check]:
    checks = [*_hospitals(solution), *_health(solution)]
    snapshots = Snapshots.of(solution)
    return [*checks, *_infection(solution, snapshots), *_caution(solution, snapshots), *_choices(solution, snapshots)]


def _check(name: str, title: str, stated: Floats, solved: Floats, limit: float = _ROUNDING) -> Check:
    """The largest difference, as a share of the largest of either."""
    size = max(np.abs(stated).max(initial=0), np.abs(solved).max(initial=0), _NOBODY)
    return Check.of_equation(name, title, np.abs(stated - solved).max(initial=0) / size, limit)


def _hospitals(solution: Solution) -> Iterator[Check]:
    sweeper, course = solution.sweeper, solution.sweeper.course
    earlier = np.append(0, course.patients[:-1])
    stated = surroundings.patients(sweeper, np.arange(sweeper.periods), earlier, solution.epidemic)
    yield _check("eq_patients", "The equations patients and admissions", stated, course.patients)
    yield _check(
        "eq_fatality", "The equation fatality", surroundings.fatality(sweeper, course.patients), course.fatality
    )


def _health(solution: Solution) -> Iterator[Check]:
    """The law is linear, so totals suffice."""
    sweeper, budget, course, totals = solution.sweeper, solution.budget, solution.sweeper.course, solution.totals
    t, kinds = np.arange(sweeper.periods), len(sweeper.society.group)
    # Each age group takes every type, of which only its own are kept.
    people = np.concatenate([course.young[:-1], totals[..., MASS]], axis=1)
    caught = np.hstack([course.young_infections, totals[:, :, SUSCEPTIBLE, INFECTIONS]])
    chance = caught / np.maximum(people[..., SUSCEPTIBLE], 1e-300)
    people = np.broadcast_to(people[:, None], (len(t), len(sweeper.disease.sizes), *people.shape[1:]))
    moved = surroundings.next_health(sweeper, t, people, chance[:, None], course.fatality)
    moved = moved[:, [*range(UNDER_25), *sweeper.society.group], np.arange(UNDER_25 + kinds)]

    adults, immune = budget.transposed_flows @ moved[:, UNDER_25:], course.young[1:, -1, IMMUNE, None]
    adults[..., SUSCEPTIBLE] += (1 - immune) * budget.entrants.sum(axis=1)
    adults[..., IMMUNE] += immune * budget.entrants.sum(axis=1)
    stated = np.concatenate([moved[:-1, :UNDER_25], adults[:-1]], axis=1)
    solved = np.concatenate([course.young[1:-1], totals[1:, ..., MASS]], axis=1)
    by_state = [_check("eq_health", "The equation next_health", stated[..., i], solved[..., i]) for i in range(3)]
    yield max(by_state, key=lambda check: check.value)


def _infection(solution: Solution, snapshots: Snapshots) -> Iterator[Check]:
    sweeper, course, t, limit = solution.sweeper, solution.sweeper.course, snapshots.periods, _REPLAYED
    exposed = np.array([surroundings.exposure(sweeper, each, solution.epidemic[each]) for each in t])
    yield _check("eq_exposure", "The equation exposure", exposed, course.exposure[t], limit)

    habit = surroundings.outside_share(sweeper, t, course.chosen_home[t - 1] * (t > 0)[:, None])
    outside = np.minimum(habit[..., None] * snapshots.hours[:, :, INFECTED], solution.budget.outside_cap[t][..., None])
    paths = 1, snapshots.consumption[:, :, INFECTED], outside
    sick = np.stack([(snapshots.mass[:, :, INFECTED] * each).sum(axis=-1) for each in paths], axis=-1)
    activity = np.where(t[:, None] > 0, course.activity[t - 1], 1)
    infected = [surroundings.infected_of(sweeper, *each) for each in zip(sick, course.young[t], activity, strict=True)]
    title = "The equation work_at_home, in the totals of the infected"
    yield _check("eq_work_at_home", title, np.array(infected), solution.epidemic[t], limit)

    outside = surroundings.outside_share(sweeper, t, course.chosen_home[t])
    chance = surroundings.infection_chance(sweeper.society, course.exposure[t], course.carelessness[t], outside)
    adults = (snapshots.mass * chance(snapshots.consumption, snapshots.hours)).sum(axis=(-2, -1))
    spending, working = course.activity[t].T[..., None]
    hazard = equations.hazard(course.exposure[t, :UNDER_25], spending, working, np.ones(1))
    young = equations.infection_chance(hazard) * course.young[t, :, SUSCEPTIBLE]
    solved = np.hstack([course.young_infections[t], solution.totals[t, :, SUSCEPTIBLE, INFECTIONS]])
    title = "The equations hazard and infection_chance"
    yield _check("eq_infection", title, np.hstack([young, adults]), solved, limit)


def _caution(solution: Solution, snapshots: Snapshots) -> Iterator[Check]:
    """Where a choice is inside its bounds, its marginal cost equals the loss that it averts."""
    sweeper, course, t = solution.sweeper, solution.sweeper.course, snapshots.periods
    society, caution, limit = sweeper.society, sweeper.society.caution, _REPLAYED
    m, h, exposed = course.carelessness[t], course.chosen_home[t], course.exposure[t]
    health = surroundings.health_transition(sweeper, t, course.fatality[t])[:, society.group]
    spared, infected = continuations(solution.budget, health, snapshots.next_value, snapshots.next_marginal_value)
    loss = ((spared.value - infected.value)[:, :, SUSCEPTIBLE] * caution.weights).sum(axis=-1)
    loss = np.maximum(loss, 0) * (t >= caution.first_period)[:, None]

    cost = -derivative(lambda m: surroundings.caution_cost(society, m, h), m)
    averted = loss * derivative(lambda m: surroundings.usual_hazard(society, exposed, m, 1 - caution.home_share), m)
    yield _check("eq_precaution", "The equation precaution_cost", cost, averted * society.parameters.precaution, limit)

    cost = derivative(lambda h: surroundings.caution_cost(society, m, h), h)
    averted = -loss * derivative(lambda h: surroundings.usual_hazard(society, exposed, m, 1 - h), h)
    averted = np.where(h >= caution.home_share, np.minimum(averted, cost), averted)
    title = "The equation home_work_cost"
    paid = _check("eq_home_work", title, surroundings.caution_cost(society, m, h), course.caution_cost[t])
    yield max(_check("eq_home_work", title, cost, averted, limit), paid, key=lambda check: check.value / check.limit)


def _choices(solution: Solution, snapshots: Snapshots) -> list[Check]:
    sweeper, budget, course, t = solution.sweeper, solution.budget, solution.sweeper.course, snapshots.periods
    society, parameters = sweeper.society, sweeper.society.parameters
    m, h = course.carelessness[t], course.chosen_home[t]
    outside, heeded = surroundings.outside_share(sweeper, t, h), t >= society.caution.first_period
    risk = surroundings.infection_chance(society, course.exposure[t], m, outside, heeded)
    flow = (
        budget.flow_utility[:, None] - surroundings.AT_RISK * surroundings.caution_cost(society, m, h)[..., None, None]
    )
    weight = equations.consumption_weight(sweeper.in_force.shops_closed[t], parameters.risk_aversion)
    tastes = Tastes(parameters.risk_aversion, parameters.frisch_elasticity, budget.work_disutility)

    def utility(c: Values, hours: Values) -> Array:
        closed = (weight[:, None, None, None] - 1) * household_equations.utility(c, parameters.risk_aversion)
        return household_equations.period_utility(c, hours, flow, tastes) + closed

    health = surroundings.health_transition(sweeper, t, course.fatality[t])[:, society.group]
    checks = transition_optimality(snapshots, health, risk, utility, about="The equation hazard")
    # Interpolation is poorer where one period can change a life: those near death spend their wealth in leaps, and
    # the kernel takes a single step towards the choices of those very likely to be infected.
    upheaval = max(society.exit_chance * course.fatality[t].max(), course.exposure[t].sum(axis=-1).max())
    return [replace(check, limit=check.limit * (1 + _SLACK * min(upheaval, 1))) for check in checks]
