"""The gradient of welfare in the shutdown at every instant: the costate equations (39) and (40).

They are the exact transpose of the steps in `dynamics`, so the gradient is that of the welfare computed there.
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
from epimacro.models.sectors.symbols import (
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
    Coefficients,
    Contacts,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled, formula


@formula
def _hamiltonian_gradient(
    x: Floats,
    shut: float,
    contacts: Contacts,
    costate: Floats,
    weights: ByGroup,
    coefficients: Coefficients,
    gradient: Floats,
) -> float:
    """Write the gradient of equation 38 in each state, and return that in the shutdown. `weights` are by group."""
    count = census(x, shut)
    met = contagious(x, count, coefficients)
    risk = infection_risk(met, count, contacts)
    overload = coefficients.overload * max(count.patients - coefficients.capacity, 0.0)
    transfer, premium = consumption(count.workers, count.people, coefficients)
    anyone, worker = log(transfer) + coefficients.life_flow, log(premium)

    # Each `by_` is the Hamiltonian's gradient in that quantity.
    by_risk = (_by_risk(x, costate, BASIC), _by_risk(x, costate, LUXURY), _by_risk(x, costate, OLD))
    by_transfer = by_patients = 0.0
    for group in range(3):
        working = count.at_work[group] * count.fit[group]
        by_transfer += weights[group] * (
            count.alive[group] / transfer + working * coefficients.quadratic_cost / premium
        )
        if count.patients > coefficients.capacity and overload < coefficients.most_overload[group]:
            by_patients -= coefficients.overload * x[HOSPITAL, group] * costate[RECOVERED, group]

    # Equation 32, differentiated implicitly.
    share_working, waste = count.workers / count.people, coefficients.quadratic_cost * transfer**2 / 2
    by_output = by_transfer / (count.people * (premium + coefficients.quadratic_cost * share_working * transfer))
    by_carrier_at_work = contacts.work * (by_risk[BASIC] + count.at_work[LUXURY] * by_risk[LUXURY]) / count.workers
    by_workers = by_output * (1 - waste) - by_carrier_at_work * met[0]

    home = contacts.home / (count.people - count.patients)
    by_young_met, by_old_met = home * (by_risk[BASIC] + by_risk[LUXURY]), home * by_risk[OLD]
    by_out_of_hospital = -by_young_met * met[1] - by_old_met * met[2]
    by_people = by_out_of_hospital + by_output * (share_working * (waste - 1) + coefficients.capacity / count.people)
    by_patients += contacts.hospital * by_risk[BASIC] - by_out_of_hospital

    for group in range(3):
        natural, recovered = coefficients.natural_death[group], costate[RECOVERED, group]
        by_alive = by_people + weights[group] * anyone
        by_fit = by_alive + count.at_work[group] * (by_workers + weights[group] * worker)
        by_ill = by_alive + weights[group] * coefficients.sickness_flow
        by_carrier = (
            by_young_met * (coefficients.old_contact if group == OLD else 1) + by_old_met * coefficients.old_contact
        )
        dying = coefficients.to_death[group] + min(overload, coefficients.most_overload[group])

        gradient[SUSCEPTIBLE, group] = by_fit + risk[group] * (
            costate[ASYMPTOMATIC, group] - costate[SUSCEPTIBLE, group]
        )
        gradient[ASYMPTOMATIC, group] = (
            by_fit
            + by_carrier
            + count.at_work[group] * by_carrier_at_work
            + coefficients.asymptomatic_exit * (recovered - costate[ASYMPTOMATIC, group])
            + coefficients.to_symptoms * (costate[SYMPTOMATIC, group] - recovered)
        )
        gradient[SYMPTOMATIC, group] = (
            by_ill
            + by_carrier
            + coefficients.symptomatic_exit * (recovered - costate[SYMPTOMATIC, group])
            + coefficients.to_hospital[group] * (costate[HOSPITAL, group] - recovered)
        )
        gradient[HOSPITAL, group] = (
            by_ill
            + by_patients
            + coefficients.hospital_exit * (recovered - costate[HOSPITAL, group])
            - dying * recovered
        )
        gradient[RECOVERED, group] = by_fit
        for row in range(LIVING):
            gradient[row, group] -= natural * costate[row, group]

    return -(
        count.fit[LUXURY] * (by_workers + weights[LUXURY] * worker)
        + x[ASYMPTOMATIC, LUXURY] * by_carrier_at_work
        + by_risk[LUXURY] * contacts.work * met[0]
    )


@formula
def _by_risk(x: Floats, costate: Floats, group: int) -> float:
    return x[SUSCEPTIBLE, group] * (costate[ASYMPTOMATIC, group] - costate[SUSCEPTIBLE, group])


@formula
def _scaled(weights: ByGroup, factor: float) -> ByGroup:
    return factor * weights[BASIC], factor * weights[LUXURY], factor * weights[OLD]


@compiled
def final_costate(
    state: Floats, old_left: Floats, discounted_days: Floats, weights: ByGroup, coefficients: Coefficients
) -> Floats:
    """The gradient of `ever_after`, with nothing shut, in each state."""
    x, gradient = np.empty((LIVING, 3)), np.empty((LIVING, 3))
    costate, none = np.zeros((LIVING, 3)), np.zeros((LIVING, 3))
    for node in range(len(discounted_days)):
        all_well(state, old_left[node], x)
        _hamiltonian_gradient(
            x, 0.0, Contacts(0.0, 0.0, 0.0), none, _scaled(weights, discounted_days[node]), coefficients, gradient
        )
        for group in range(3):
            for row in range(LIVING):
                costate[row, group] += gradient[RECOVERED, group] * (old_left[node] if group == OLD else 1)
    return costate


@compiled
def shutdown_gradient(
    path: Floats,
    shutdown: Floats,
    transmission: Floats,
    steps_a_day: int,
    final: Floats,
    weights: ByGroup,
    coefficients: Coefficients,
) -> Floats:
    """The gradient of welfare in each entry of `shutdown`, walking back along `path` from the costate `final`."""
    length = 1 / steps_a_day
    by_shutdown = np.zeros(shutdown.shape)
    stages, change = np.empty((4, LIVING, 3)), np.zeros((ROWS, 3))
    costate, later = final.copy(), np.empty((LIVING, 3))
    stage_costate, gradient = np.empty((LIVING, 3)), np.zeros((LIVING, 3))
    for step in range(len(shutdown) - 1, -1, -1):
        contacts = contacts_on(transmission, step // steps_a_day)
        for stage in range(4):
            for row in range(LIVING):
                for group in range(3):
                    stages[stage, row, group] = path[step, row, group] + length * REACH[stage] * change[row, group]
                    later[row, group] = costate[row, group]
            if stage < 3:
                count = census(stages[stage], shutdown[step, NODE[stage]])
                health_flows(stages[stage], count, contacts, coefficients, change)
        for stage in range(3, -1, -1):
            onward = REACH[stage + 1] if stage < 3 else 0.0
            for row in range(LIVING):
                for group in range(3):
                    stage_costate[row, group] = length * (
                        WEIGHT[stage] * later[row, group] + onward * gradient[row, group]
                    )
            weight = length * WEIGHT[stage] * exp(-coefficients.discount * length * (step + REACH[stage]))
            by_shutdown[step, NODE[stage]] += _hamiltonian_gradient(
                stages[stage],
                shutdown[step, NODE[stage]],
                contacts,
                stage_costate,
                _scaled(weights, weight),
                coefficients,
                gradient,
            )
            for row in range(LIVING):
                for group in range(3):
                    costate[row, group] += gradient[row, group]
    return by_shutdown
