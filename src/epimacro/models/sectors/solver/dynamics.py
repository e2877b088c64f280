"""The laws of motion and the flow of utility of `equations.py`, tuned for speed, and their integration."""

from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from epimacro.models.sectors.symbols import (
    ASYMPTOMATIC,
    BASIC,
    DEATHS,
    HOSPITAL,
    INFECTIONS,
    LIFE,
    LIVING,
    LUXURY,
    NATURAL_DEATHS,
    OLD,
    OVERLOAD_DEATHS,
    RECOVERED,
    ROWS,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UTILITY,
    WORK,
    ByGroup,
    Coefficients,
    Contacts,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled, formula

# Classical Runge-Kutta: how far into a step each stage looks, its weight, and which of the step's
# three shutdown levels (start, middle, end) it sees.
REACH = (0.0, 0.5, 0.5, 1.0)
WEIGHT = (1 / 6, 1 / 3, 1 / 3, 1 / 6)
NODE = (0, 1, 1, 2)

_FEWEST = 1e-250
"""Shares stop falling here: subnormal numbers slow the processor a hundredfold, and zero would be a cure."""


class Census(NamedTuple):
    """The sums over groups that the equations share."""

    at_work: ByGroup
    """The share of each group's fit members who work."""
    fit: ByGroup
    alive: ByGroup
    workers: float
    people: float
    patients: float


@formula
def census(x: Floats, shut: float) -> Census:
    fit = (_fit(x, BASIC), _fit(x, LUXURY), _fit(x, OLD))
    alive = (fit[BASIC] + _ill(x, BASIC), fit[LUXURY] + _ill(x, LUXURY), fit[OLD] + _ill(x, OLD))
    return Census(
        (1.0, 1 - shut, 0.0),
        fit,
        alive,
        fit[BASIC] + (1 - shut) * fit[LUXURY],
        alive[BASIC] + alive[LUXURY] + alive[OLD],
        x[HOSPITAL, BASIC] + x[HOSPITAL, LUXURY] + x[HOSPITAL, OLD],
    )


@formula
def _fit(x: Floats, group: int) -> float:
    return x[SUSCEPTIBLE, group] + x[ASYMPTOMATIC, group] + x[RECOVERED, group]


@formula
def _ill(x: Floats, group: int) -> float:
    return x[SYMPTOMATIC, group] + x[HOSPITAL, group]


@formula
def contagious(x: Floats, count: Census, coefficients: Coefficients) -> tuple[float, float, float]:
    """The contagious share of those met at work (4), by the young at home (5) and by the old (3)."""
    working = x[ASYMPTOMATIC, BASIC] + count.at_work[LUXURY] * x[ASYMPTOMATIC, LUXURY]
    young = x[ASYMPTOMATIC, BASIC] + x[ASYMPTOMATIC, LUXURY] + x[SYMPTOMATIC, BASIC] + x[SYMPTOMATIC, LUXURY]
    old = x[ASYMPTOMATIC, OLD] + x[SYMPTOMATIC, OLD]
    per_head = 1 / (count.people - count.patients)
    return (
        working / count.workers,
        (young + coefficients.old_contact * old) * per_head,
        coefficients.old_contact * (young + old) * per_head,
    )


@formula
def infection_risk(met: tuple[float, float, float], count: Census, contacts: Contacts) -> ByGroup:
    """Equations 1 to 3."""
    work, home = contacts.work * met[0], contacts.home * met[1]
    return work + home + contacts.hospital * count.patients, count.at_work[LUXURY] * work + home, contacts.home * met[2]


@formula
def consumption(workers: float, people: float, coefficients: Coefficients) -> tuple[float, float]:
    """A non-worker's consumption (33, in a form that holds at no cost), and a worker's as a multiple of it (30)."""
    net_output, price = (workers - coefficients.capacity) / people, 1 + coefficients.linear_cost
    root = sqrt(price**2 + 2 * coefficients.quadratic_cost * (1 + workers / people) * net_output)
    transfer = 2 * net_output / (price + root)
    return transfer, price + coefficients.quadratic_cost * transfer


@formula
def health_flows(x: Floats, count: Census, contacts: Contacts, coefficients: Coefficients, change: Floats) -> None:
    """Write the rates of change of the living, and of those who were infected or died (1 to 18)."""
    risk = infection_risk(contagious(x, count, coefficients), count, contacts)
    overload = coefficients.overload * max(count.patients - coefficients.capacity, 0.0)
    for group in range(3):
        silent, ill, patients = x[ASYMPTOMATIC, group], x[SYMPTOMATIC, group], x[HOSPITAL, group]
        natural = coefficients.natural_death[group]
        infected = risk[group] * x[SUSCEPTIBLE, group]
        falling_ill, admitted = coefficients.to_symptoms * silent, coefficients.to_hospital[group] * ill
        untreated = min(overload, coefficients.most_overload[group]) * patients
        dying = coefficients.to_death[group] * patients + untreated
        exits = (
            coefficients.asymptomatic_exit * silent
            + coefficients.symptomatic_exit * ill
            + coefficients.hospital_exit * patients
        )

        change[SUSCEPTIBLE, group] = -infected - natural * x[SUSCEPTIBLE, group]
        change[ASYMPTOMATIC, group] = infected - (coefficients.asymptomatic_exit + natural) * silent
        change[SYMPTOMATIC, group] = falling_ill - (coefficients.symptomatic_exit + natural) * ill
        change[HOSPITAL, group] = admitted - (coefficients.hospital_exit + natural) * patients
        change[RECOVERED, group] = exits - falling_ill - admitted - dying - natural * x[RECOVERED, group]
        change[INFECTIONS, group] = infected
        change[DEATHS, group] = dying
        change[OVERLOAD_DEATHS, group] = untreated
        change[NATURAL_DEATHS, group] = natural * count.alive[group]


@formula
def add_welfare(count: Census, days: float, discount: float, coefficients: Coefficients, total: Floats) -> None:
    """Add the work, utility (35) and life of so many days."""
    transfer, premium = consumption(count.workers, count.people, coefficients)
    anyone, worker = log(transfer) + coefficients.life_flow, log(premium)
    for group in range(3):
        alive, working = count.alive[group], count.at_work[group] * count.fit[group]
        utility = alive * anyone + working * worker + (alive - count.fit[group]) * coefficients.sickness_flow
        total[WORK, group] += days * working
        total[UTILITY, group] += days * discount * utility
        total[LIFE, group] += days * discount * alive


@formula
def contacts_on(transmission: Floats, day: int) -> Contacts:
    return Contacts(transmission[day, 0], transmission[day, 1], transmission[day, 2])


@compiled
def integrate(
    start: Floats, shutdown: Floats, transmission: Floats, steps_a_day: int, coefficients: Coefficients
) -> Floats:
    """The state before each step, and after the last. `shutdown` has a row a step, and `transmission` a row a day."""
    length = 1 / steps_a_day
    path = np.empty((len(shutdown) + 1, ROWS, 3))
    x, total, change = np.empty((LIVING, 3)), start.copy(), np.zeros((ROWS, 3))
    half_step = exp(-coefficients.discount * length / 2)
    discount = 1.0
    for step in range(len(shutdown) + 1):
        for row in range(ROWS):
            for group in range(3):
                total[row, group] = _FEWEST if 0 < abs(total[row, group]) < _FEWEST else total[row, group]
                path[step, row, group] = total[row, group]
        if step == len(shutdown):
            break
        contacts = contacts_on(transmission, step // steps_a_day)
        for stage in range(4):
            for row in range(LIVING):
                for group in range(3):
                    x[row, group] = path[step, row, group] + length * REACH[stage] * change[row, group]
            if stage % 2:
                discount *= half_step
            count = census(x, shutdown[step, NODE[stage]])
            health_flows(x, count, contacts, coefficients, change)
            for row in range(WORK):
                for group in range(3):
                    total[row, group] += length * WEIGHT[stage] * change[row, group]
            add_welfare(count, length * WEIGHT[stage], discount, coefficients, total)
    return path


@compiled
def rates_of_change(states: Floats, shutdown: Floats, transmission: Floats, coefficients: Coefficients) -> Floats:
    """What `integrate` adds up, undiscounted, at each of some states. It is there to be checked."""
    change = np.zeros((len(states), ROWS, 3))
    for at in range(len(states)):
        count = census(states[at], shutdown[at])
        health_flows(states[at], count, contacts_on(transmission, at), coefficients, change[at])
        add_welfare(count, 1.0, 1.0, coefficients, change[at])
    return change


@formula
def all_well(state: Floats, old_left: float, x: Floats) -> None:
    """Write the living of `state` as recovered, with only the share `old_left` of the old."""
    alive = census(state, 0.0).alive
    for group in range(3):
        for row in range(LIVING):
            x[row, group] = 0
        x[RECOVERED, group] = alive[group] * (old_left if group == OLD else 1)


@compiled
def ever_after(state: Floats, shut: float, old_left: Floats, weights: Floats, coefficients: Coefficients) -> Floats:
    """The running totals of an endless future without the virus, by quadrature over the share of the old left."""
    x, total = np.empty((LIVING, 3)), np.zeros((ROWS, 3))
    for node in range(len(weights)):
        all_well(state, old_left[node], x)
        add_welfare(census(x, shut), weights[node], 1.0, coefficients, total)
    total[WORK] = 0
    return total


@compiled
def consumption_path(workers: Floats, people: Floats, coefficients: Coefficients) -> tuple[Floats, Floats]:
    """Workers' and non-workers' consumption."""
    at_work, others = np.empty(len(workers)), np.empty(len(workers))
    for day in range(len(workers)):
        others[day], premium = consumption(workers[day], people[day], coefficients)
        at_work[day] = premium * others[day]
    return at_work, others
