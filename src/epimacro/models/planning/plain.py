"""A short, slow solver that knows the epidemic only from equations.py.

Change an equation there, and this gives the answer that is consistent with it. It takes the calibrated steady state
and the policy's paths as given. It covers savers under restrictions, school closure and masks, but no payments.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from epimacro.errors import InputError, SolveError
from epimacro.models.lifecycle import surroundings as budgets
from epimacro.models.lifecycle.equations import Tastes
from epimacro.models.lifecycle.plain import Households
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.stationary import Choices
from epimacro.models.planning import equations, surroundings
from epimacro.models.planning.settings.parameters import UNDER_25, Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver.passes import PlanningSweeper, final_values, with_the_sick_measured
from epimacro.models.planning.solver.society import society_of
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats

_SHARES = np.linspace(0, 1, 2001)[:, None]


class Paths(NamedTuple):
    """By period, as shares of the population. Deaths are those of each period."""

    infected: Floats
    patients: Floats
    deaths: Floats


class Plan(NamedTuple):
    choices: Choices
    chance: Floats
    """Of infection."""
    chosen_home: Floats


def solve(parameters: Parameters, policy: Policy | None = None) -> Paths:
    """Solve the epidemic under `policy`, or under none, for the shortest run that the parameters allow."""
    steady = calibrate(parameters.households)
    society = with_the_sick_measured(society_of(parameters, steady))
    given = PlanningSweeper(society, policy or Policy(), parameters.least_periods)
    if not steady.saves.all() or given.timeline.offered.any():
        raise InputError("the plain solver covers neither spenders nor payments. Set spender_share = 0, and pay none.")
    guess, anderson = given.blank_epidemic().ravel(), Anderson(memory=8)
    for _ in range(100):
        epidemic, paths = _forward(given, _backward(given, guess.reshape(given.periods, -1, 3)))
        error = epidemic.ravel() - guess
        if np.abs(error).max() <= 1e-3 * epidemic.max():
            return paths
        guess = np.maximum(anderson.next_guess(guess, error, np.ones_like(error)), 0)
    raise SolveError("the epidemic does not converge in the plain solver. Lower r0, or raise wealth_points.")


def _least(cost: Callable[[Floats], Floats], choices: Floats) -> Floats:
    """Each type's cheapest among `choices`, which run down the first axis."""
    costs = cost(choices)
    return np.broadcast_to(choices, costs.shape)[costs.argmin(axis=0), np.arange(costs.shape[1])]


def _plan(given: PlanningSweeper, t: int, later: Choices, infected: Floats, fatality: Floats) -> Plan:
    """First each type's precautions and work at home, and then each household's consumption and hours."""
    society, budget, parameters, caution = given.society, given.budget, given.society.parameters, given.society.caution
    health = surroundings.health_transition(given, t, fatality)[society.group]
    weight = budget.consumption_weight[t]  # Dividing the problem by it leaves eq. 1 of the life-cycle model.
    future = budgets.continuations(budget, health, later.value / weight, later.marginal_value / weight)
    loss = weight * ((future[0].value - future[1].value)[:, SUSCEPTIBLE] * caution.weights).sum(axis=1)
    exposed, heeded = surroundings.exposure(given, t, infected), np.array(t >= caution.first_period)

    def expected_cost(m: Floats, h: Floats, outside: Floats) -> Floats:
        risked = heeded * loss * surroundings.usual_hazard(society, exposed, m, outside)
        return surroundings.caution_cost(society, m, h) + risked

    possible = _SHARES[1:] if parameters.precaution else _SHARES[-1:]
    m = _least(lambda m: expected_cost(m, np.zeros(1), 1 - caution.home_share), possible)
    h = _least(lambda h: expected_cost(m, h, 1 - h), _SHARES * caution.home_share)

    facing = society, exposed, m, surroundings.outside_share(given, t, h)
    flow = budget.flow_utility[:, None] - surroundings.AT_RISK * surroundings.caution_cost(society, m, h)[:, None, None]
    tastes = Tastes(parameters.risk_aversion, parameters.frisch_elasticity, budget.work_disutility / weight)
    given_prices = budgets.prices(budget, t, 0), budgets.max_hours(budget, t, False), flow / weight
    plan = Households(budget.grid, tastes).plan(*given_prices, future, surroundings.infection_chance(*facing, heeded))
    chance = np.asarray(surroundings.infection_chance(*facing)(plan.consumption, plan.hours))
    return Plan(plan._replace(value=weight * plan.value, marginal_value=weight * plan.marginal_value), chance, h)


def _backward(given: PlanningSweeper, expected: Floats) -> list[Choices]:
    """Each period's plans, and the values after the last."""
    patients: list[Floats] = [np.zeros(())]
    for t, infected in enumerate(expected):
        patients.append(surroundings.patients(given, t, patients[-1], infected))
    value, marginal_value = np.moveaxis(final_values(given.society), 2, 0)
    plans = [given.steady.choices._replace(value=value, marginal_value=marginal_value)]
    for t in reversed(range(given.periods)):
        plans.append(_plan(given, t, plans[-1], expected[t], surroundings.fatality(given, patients[t + 1])).choices)
    return plans[::-1]


def _forward(given: PlanningSweeper, plans: list[Choices]) -> tuple[Floats, Paths]:
    """The susceptible plan again in each period, facing the risk that really arises."""
    society, budget, types = given.society, given.budget, given.steady.types
    mass, young, epidemic = given.initial_mass, given.course.young[0], given.blank_epidemic()
    chosen_home: Floats = np.zeros(len(mass))
    patients: Floats = np.zeros(())
    activity, paths = np.ones(2), []
    moves = Households(budget.grid, Tastes(1, 1, 1)).moves

    def totals(t: int, plan: Choices, homes: list[Floats]) -> Floats:
        """Mass, consumption and outside hours, by type and health."""
        shares = surroundings.outside_share(given, t, np.array(homes)).T[..., None]
        outside = np.minimum(shares * plan.hours, budget.outside_cap[t, :, None, None])
        return np.stack([(mass * each).sum(axis=2) for each in (1, plan.consumption, outside)], axis=-1)

    for t in range(given.periods):
        epidemic[t] = surroundings.infected_of(
            given, totals(t, plans[t], [chosen_home] * 3)[:, INFECTED], young, activity
        )
        patients = surroundings.patients(given, t, patients, epidemic[t])
        fatality = surroundings.fatality(given, patients)
        plan = _plan(given, t, plans[t + 1], epidemic[t], fatality)
        followed = totals(t, plan.choices, [plan.chosen_home, chosen_home, 0 * chosen_home])[types.age == 0].sum((0, 1))
        activity, chosen_home = followed[1:] / followed[0] / society.usual[UNDER_25], plan.chosen_home

        health = surroundings.health_transition(given, t, fatality)
        dying = (1 - health[:, INFECTED].sum(axis=1)) * epidemic[t, :, 0]
        paths.append([given.infected(epidemic)[t], patients, dying @ society.shares])

        exposed = surroundings.exposure(given, t, epidemic[t])[:UNDER_25]
        hazard = equations.hazard(exposed, activity[0], activity[1], np.ones(1))
        caught = young * np.outer(equations.infection_chance(hazard), surroundings.AT_RISK)
        young = np.einsum("jh,jhg->jg", young - caught, health[:UNDER_25])
        young[:, INFECTED] += caught[:, SUSCEPTIBLE]

        saving = moves(plan.choices.savings)
        spared, caught = (
            ((mass * each).ravel() @ saving).reshape(mass.shape) for each in (1 - plan.chance, plan.chance)
        )
        mass = np.einsum("khi,khg->kgi", spared, health[society.group])
        mass[:, INFECTED] += caught.sum(axis=1)
        mass = np.einsum("jk,khi->jhi", budget.transposed_flows, mass)
        mass[:, SUSCEPTIBLE] += (1 - young[-1, IMMUNE]) * budget.entrants
        mass[:, IMMUNE] += young[-1, IMMUNE] * budget.entrants
    return epidemic, Paths(*np.transpose(paths))
