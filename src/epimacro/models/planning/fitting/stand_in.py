"""The deaths near a solution, in microseconds: the disease alone, with people's view of the future held.

Each type keeps the solution's loss from infection and its usual activity. Its precautions and work at home answer the
risk as in the full model, and its spending does to first order. Whatever else moves infections is in a correction by
period and age, with which the stand-in catches just as many as the solution does.
"""

from collections.abc import Mapping
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.distribution import MASS
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS
from epimacro.models.planning import equations
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.disease import (
    OTHERWISE,
    PREVALENCE,
    SICK_CONSUMPTION,
    SICK_HOURS,
    SPENDING,
    WORK,
    Caution,
    Disease,
    fill_exposure,
    fill_hospitals,
    next_health,
    outside_share,
    risk_of,
    take_care,
)
from epimacro.models.planning.solver.horizon import new_infections
from epimacro.models.planning.solver.measures import days_of
from epimacro.models.planning.solver.passes import Solution, imports_of
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled


class Held(NamedTuple):
    """What is kept from the solution, by period and then type or group."""

    loss: Floats
    consumption: Floats
    hours: Floats
    thrift: Floats
    """The share by which spending falls for each unit of hazard through a unit of it."""
    weights: Floats
    """Each type's share of its group's susceptible."""
    caught: Floats
    correction: Floats
    shares: Floats


@compiled
def _deaths(
    budget: Budget,
    disease: Disease,
    caution: Caution,
    held: Held,
    factors: Floats,
    imports: Floats,
    first: Floats,
    exits: Floats,
    is_anchor: bool,
) -> Floats:
    """By trial and period, as shares of the population. `disease` has factors of 1 and no imports."""
    groups, (trials, periods) = len(held.shares), factors.shape
    deaths, patients, fatality = np.zeros((trials, periods)), np.zeros(periods), np.zeros((periods, groups))
    infected, exposure, activity = np.zeros((groups, 3)), np.zeros((groups, 3)), np.ones((groups, 2))
    health, hazard = np.zeros((groups, 3)), np.zeros(groups)
    for trial in range(trials):
        for group in range(groups):
            health[group, SUSCEPTIBLE], health[group, INFECTED] = 1 - first[trial, group], first[trial, group]
            health[group, IMMUNE], activity[group, SPENDING], activity[group, WORK] = 0.0, 1.0, 1.0
        for t in range(min(periods, disease.cure_period)):
            for group in range(groups):
                sick, like = health[group, INFECTED], max(group, UNDER_25)
                infected[group, PREVALENCE], infected[group, SICK_CONSUMPTION] = sick, sick * activity[like, SPENDING]
                infected[group, SICK_HOURS] = sick * activity[like, WORK]
            fill_exposure(disease, t, infected, exposure)
            fill_hospitals(disease, t, infected, patients, fatality)
            for group in range(groups):
                for part in range(3):
                    exposure[group, part] *= factors[trial, t]
                exposure[group, OTHERWISE] += imports[trial, t]
                hazard[group], activity[group, SPENDING], activity[group, WORK] = 0.0, 0.0, 0.0
            for kind in range(len(disease.group)):
                group, weight = disease.group[kind], held.weights[t, kind]
                carelessness, at_home, _ = take_care(disease, caution, t, kind, exposure, held.loss[t, kind])
                outside = outside_share(budget, caution, t, kind, at_home)
                risk = risk_of(disease, kind, exposure, carelessness, outside)
                spent = held.consumption[t, kind] / (1 + held.thrift[t, kind] * risk.per_consumption)
                hazard[group] += weight * (risk.per_consumption * spent + risk.per_hour * held.hours[t, kind])
                hazard[group] += weight * risk.ambient
                activity[group, SPENDING] += weight * held.consumption[t, kind] / disease.usual[group, SPENDING]
                activity[group, WORK] += weight * outside * held.hours[t, kind] / disease.usual[group, WORK]
            for group in range(groups):
                if group < UNDER_25:
                    hazard[group] = exposure[group, OTHERWISE]
                    for part in (SPENDING, WORK):
                        hazard[group] += exposure[group, part] * activity[UNDER_25, part]
                susceptible, sick = health[group, SUSCEPTIBLE], health[group, INFECTED]
                caught = susceptible * hazard[group] / (1 + hazard[group] / 2)
                if is_anchor and caught > 0:
                    held.correction[t, group] = held.caught[t, group] / caught
                caught = min(caught * held.correction[t, group], susceptible)
                ending, spared = exits[trial] * sick, susceptible - caught
                stays, _, protected = next_health(disease, t, group, SUSCEPTIBLE, 0.0)
                waned = disease.waning * health[group, IMMUNE]
                deaths[trial, t] += held.shares[group] * ending * fatality[t, group]
                health[group, SUSCEPTIBLE], health[group, INFECTED] = stays * spared + waned, sick - ending + caught
                health[group, IMMUNE] += protected * spared + ending * (1 - fatality[t, group]) - waned
    return deaths


class StandIn:
    def __init__(self, solution: Solution, cut_shares: Floats, days: int) -> None:
        self._solution, self._days = solution, days
        self._sweeper, self._parameters = solution.sweeper, solution.sweeper.society.parameters
        self._periods = min(ceil(days / self._parameters.period), solution.sweeper.periods)
        self._cut_shares = cut_shares[: self._periods]

    def __call__(self, values: Mapping[str, Floats], unexplained: Floats) -> Floats:
        parameters, period = self._parameters, self._parameters.period
        length = period * self._periods
        unexplained = np.pad(unexplained[:, :length], ((0, 0), (0, max(length - self._days, 0))), "edge")
        scale = unexplained.reshape(len(unexplained), -1, period).mean(axis=2) / self._own_unexplained
        r0, cut, seed = (
            np.broadcast_to(values.get(name, getattr(parameters, name)), len(scale))
            for name in ("r0", "contact_cut", "initial_infected_share")
        )
        deaths = self._run(self._held, scale, r0, cut, seed, is_anchor=False)
        daily = np.repeat(deaths * parameters.population / period, period, axis=1)[:, : self._days]
        return np.pad(daily, ((0, 0), (0, self._days - daily.shape[1])))

    def _run(self, held: Held, scale: Floats, r0: Floats, cut: Floats, seed: Floats, is_anchor: bool) -> Floats:
        parameters, society, disease = self._parameters, self._sweeper.society, self._sweeper.disease
        speed = parameters.latent_days, parameters.infectious_days, parameters.period
        exits = np.array([min(equations.exit_chance(each, *speed), 1.0) for each in r0])
        growth = r0 * exits / max(parameters.r0 * society.exit_chance, 1e-300)
        factors = scale * growth[:, None] * np.exp(np.outer(parameters.contact_cut - cut, self._cut_shares))
        seeds = seed / max(parameters.initial_infected_share, 1e-300)
        steady, arriving = imports_of(parameters, self._periods)
        return _deaths(
            self._solution.budget,
            disease._replace(factor=np.ones_like(disease.factor), imports=np.zeros_like(steady)),
            society.caution,
            held,
            factors * disease.factor[: self._periods],
            steady + np.outer(seeds, arriving),
            np.minimum(np.outer(seeds, society.first_prevalence), 1),
            exits,
            is_anchor,
        )

    @cached_property
    def _own_unexplained(self) -> Floats:
        parameters, periods = self._parameters, self._periods
        if not parameters.unexplained:
            return np.ones(periods)
        days = np.minimum(days_of(parameters, periods), self._days - 1)
        return parameters.unexplained.multipliers(parameters.start_date, days).reshape(periods, -1).mean(axis=1)

    @cached_property
    def _held(self) -> Held:
        parameters, sweeper, caution = self._parameters, self._sweeper, self._sweeper.society.caution
        susceptible, by_age = sweeper.totals[:, :, SUSCEPTIBLE], sweeper.steady.types.by_age
        people = np.maximum(susceptible[..., MASS], 1e-300)
        loss = sweeper.course.loss * (np.arange(sweeper.periods) >= caution.first_period)[:, None]
        marginal = household_equations.marginal_utility(caution.consumption, parameters.risk_aversion)
        caught, _ = new_infections(self._solution)
        held = Held(
            loss=loss,
            consumption=susceptible[..., CONSUMPTION] / people,
            hours=susceptible[..., HOURS] / people,
            thrift=np.maximum(loss, 0) / (parameters.risk_aversion * marginal),
            weights=people / (people @ by_age @ by_age.T),
            caught=caught,
            correction=np.ones_like(caught),
            shares=sweeper.society.shares,
        )
        r0, cut, seed = np.array([[parameters.r0], [parameters.contact_cut], [parameters.initial_infected_share]])
        self._run(held, np.ones((1, self._periods)), r0, cut, seed, is_anchor=True)
        return held
