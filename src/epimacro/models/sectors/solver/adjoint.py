"""The slope of welfare in the shutdown at every instant: the costate equations (39) and (40).

They are the exact transpose of the steps in `dynamics`, so the slope is that of the welfare computed there.
"""

from math import exp, log

import numpy as np

from epimacro.models.sectors.solver.dynamics import (
    NODE,
    REACH,
    WEIGHT,
    all_well,
    census,
    consumption,
    contacts_on,
    contagious,
    health_flows,
    infection_risk,
)
from epimacro.models.sectors.solver.terms import (
    ASYMPTOMATIC,
    BASIC,
    HOSPITAL,
    LIVING,
    LUXURY,
    OLD,
    RECOVERED,
    ROWS,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    ByGroup,
    Contacts,
    Terms,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled, formula


@formula
def _hamiltonian_slopes(
    x: Floats, shut: float, contacts: Contacts, costate: Floats, care: ByGroup, terms: Terms, slope: Floats
) -> float:
    """Write the slope of equation 38 in each state, and return that in the shutdown. `care` weights utility."""
    count = census(x, shut)
    met = contagious(x, count, terms)
    risk = infection_risk(met, count, contacts)
    overload = terms.overload * max(count.patients - terms.capacity, 0.0)
    transfer, premium = consumption(count.workers, count.people, terms)
    anyone, worker = log(transfer) + terms.life_flow, log(premium)

    # Each `by_` is the Hamiltonian's slope in that quantity.
    by_risk = (_by_risk(x, costate, BASIC), _by_risk(x, costate, LUXURY), _by_risk(x, costate, OLD))
    by_transfer = by_patients = 0.0
    for group in range(3):
        working = count.at_work[group] * count.fit[group]
        by_transfer += care[group] * (count.alive[group] / transfer + working * terms.quadratic_cost / premium)
        if count.patients > terms.capacity and overload < terms.most_overload[group]:
            by_patients -= terms.overload * x[HOSPITAL, group] * costate[RECOVERED, group]

    # Equation 32, differentiated implicitly.
    share_working, waste = count.workers / count.people, terms.quadratic_cost * transfer**2 / 2
    by_output = by_transfer / (count.people * (premium + terms.quadratic_cost * share_working * transfer))
    by_carrier_at_work = contacts.work * (by_risk[BASIC] + count.at_work[LUXURY] * by_risk[LUXURY]) / count.workers
    by_workers = by_output * (1 - waste) - by_carrier_at_work * met[0]

    home = contacts.home / (count.people - count.patients)
    by_young_met, by_old_met = home * (by_risk[BASIC] + by_risk[LUXURY]), home * by_risk[OLD]
    by_out_of_hospital = -by_young_met * met[1] - by_old_met * met[2]
    by_people = by_out_of_hospital + by_output * (share_working * (waste - 1) + terms.capacity / count.people)
    by_patients += contacts.hospital * by_risk[BASIC] - by_out_of_hospital

    for group in range(3):
        natural, recovered = terms.natural_death[group], costate[RECOVERED, group]
        by_alive = by_people + care[group] * anyone
        by_fit = by_alive + count.at_work[group] * (by_workers + care[group] * worker)
        by_ill = by_alive + care[group] * terms.sickness_flow
        by_carrier = by_young_met * (terms.old_contact if group == OLD else 1) + by_old_met * terms.old_contact
        dying = terms.to_death[group] + min(overload, terms.most_overload[group])

        slope[SUSCEPTIBLE, group] = by_fit + risk[group] * (costate[ASYMPTOMATIC, group] - costate[SUSCEPTIBLE, group])
        slope[ASYMPTOMATIC, group] = (
            by_fit
            + by_carrier
            + count.at_work[group] * by_carrier_at_work
            + terms.asymptomatic_exit * (recovered - costate[ASYMPTOMATIC, group])
            + terms.to_symptoms * (costate[SYMPTOMATIC, group] - recovered)
        )
        slope[SYMPTOMATIC, group] = (
            by_ill
            + by_carrier
            + terms.symptomatic_exit * (recovered - costate[SYMPTOMATIC, group])
            + terms.to_hospital[group] * (costate[HOSPITAL, group] - recovered)
        )
        slope[HOSPITAL, group] = (
            by_ill + by_patients + terms.hospital_exit * (recovered - costate[HOSPITAL, group]) - dying * recovered
        )
        slope[RECOVERED, group] = by_fit
        for row in range(LIVING):
            slope[row, group] -= natural * costate[row, group]

    return -(
        count.fit[LUXURY] * (by_workers + care[LUXURY] * worker)
        + x[ASYMPTOMATIC, LUXURY] * by_carrier_at_work
        + by_risk[LUXURY] * contacts.work * met[0]
    )


@formula
def _by_risk(x: Floats, costate: Floats, group: int) -> float:
    return x[SUSCEPTIBLE, group] * (costate[ASYMPTOMATIC, group] - costate[SUSCEPTIBLE, group])


@formula
def _scaled(care: ByGroup, factor: float) -> ByGroup:
    return factor * care[BASIC], factor * care[LUXURY], factor * care[OLD]


@compiled
def final_costate(state: Floats, old_left: Floats, weights: Floats, care: ByGroup, terms: Terms) -> Floats:
    """The slope of `ever_after`, with nothing shut, in each state."""
    x, slope = np.empty((LIVING, 3)), np.empty((LIVING, 3))
    costate, none = np.zeros((LIVING, 3)), np.zeros((LIVING, 3))
    for node in range(len(weights)):
        all_well(state, old_left[node], x)
        _hamiltonian_slopes(x, 0.0, Contacts(0.0, 0.0, 0.0), none, _scaled(care, weights[node]), terms, slope)
        for group in range(3):
            for row in range(LIVING):
                costate[row, group] += slope[RECOVERED, group] * (old_left[node] if group == OLD else 1)
    return costate


@compiled
def shutdown_slopes(
    path: Floats, shutdown: Floats, transmission: Floats, steps_a_day: int, final: Floats, care: ByGroup, terms: Terms
) -> Floats:
    """The slope of weighted utility in each entry of `shutdown`, walking back along `path` from the costate `final`."""
    length = 1 / steps_a_day
    slopes = np.zeros(shutdown.shape)
    stages, change = np.empty((4, LIVING, 3)), np.zeros((ROWS, 3))
    costate, later = final.copy(), np.empty((LIVING, 3))
    pull, slope = np.empty((LIVING, 3)), np.zeros((LIVING, 3))
    for step in range(len(shutdown) - 1, -1, -1):
        contacts = contacts_on(transmission, step // steps_a_day)
        for stage in range(4):
            for row in range(LIVING):
                for group in range(3):
                    stages[stage, row, group] = path[step, row, group] + length * REACH[stage] * change[row, group]
                    later[row, group] = costate[row, group]
            if stage < 3:
                count = census(stages[stage], shutdown[step, NODE[stage]])
                health_flows(stages[stage], count, contacts, terms, change)
        for stage in range(3, -1, -1):
            onward = REACH[stage + 1] if stage < 3 else 0.0
            for row in range(LIVING):
                for group in range(3):
                    pull[row, group] = length * (WEIGHT[stage] * later[row, group] + onward * slope[row, group])
            weight = length * WEIGHT[stage] * exp(-terms.discount * length * (step + REACH[stage]))
            slopes[step, NODE[stage]] += _hamiltonian_slopes(
                stages[stage], shutdown[step, NODE[stage]], contacts, pull, _scaled(care, weight), terms, slope
            )
            for row in range(LIVING):
                for group in range(3):
                    costate[row, group] += slope[row, group]
    return slopes
