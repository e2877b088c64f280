"""From the user's description of a disease to its chances in each step."""

from math import ceil

import numpy as np

from epimacro.models.occupations import equations
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.solver.steady_state import SteadyState
from epimacro.models.occupations.states import (
    AT_HOME,
    CONFIRMED_CASE,
    HEALTHS,
    HIDDEN_CASE,
    JOBS,
    OLD,
    SELF_EMPLOYED,
    SUSCEPTIBLE,
    Disease,
    State,
)
from epimacro.numerics.arrays import Floats

_FEW = 2.0**-100
"""So few infected that infections are in proportion to them."""


def group_sizes(parameters: Parameters, steady: SteadyState) -> Floats:
    """Each job and the old, as a share of the young."""
    return np.append(steady.people.sum(axis=1), parameters.old_share / (1 - parameters.old_share))


def _exposure(parameters: Parameters) -> Floats:
    return np.append(np.repeat([skill.exposure for skill in parameters.skills], 3), [1.0, parameters.home_exposure])


def _contacts(parameters: Parameters) -> tuple[Floats, Floats]:
    shares = np.repeat([(each.same_job_contacts, each.other_job_contacts) for each in parameters.skills], 3, axis=0)
    shares[SELF_EMPLOYED::3] = 0
    return shares[:, 0].astype(float), shares[:, 1].astype(float)


def cases_per_transmission(parameters: Parameters, steady: SteadyState) -> float:
    """R0 for each unit of daily transmission: the largest eigenvalue of the next-generation matrix.

    It leaves out the few who change jobs, or die of other causes, while they are infected.
    """
    disease = disease_of(parameters, 1.0)
    healthy = outbreak(parameters, steady, disease, seed=0).mass
    # One economy for each group, in which only that group has cases.
    mass, sick = np.stack([healthy] * (OLD + 1)), disease.symptoms[[0] * JOBS + [1], HIDDEN_CASE]
    mass[range(OLD + 1), range(OLD + 1), HIDDEN_CASE] = _FEW * np.column_stack([1 - sick, sick])
    home = np.stack([steady.home] * 3, axis=1)
    risk = equations.infection_risk(disease, mass, *equations.spreaders(disease, mass, home, np.zeros(())))
    infections = equations.progress(disease._replace(natural_death=np.zeros(2)), mass, home, risk)[1]
    ages = (*[parameters.young] * JOBS, parameters.old)
    days = [(1 - age.fatality) * age.infection_days + age.fatality for age in ages]
    return float(np.abs(np.linalg.eigvals(disease.steps * infections.T / _FEW * days)).max())


def daily_transmission(parameters: Parameters, steady: SteadyState) -> float:
    """The paper's infection rate of the old."""
    if parameters.exact_r0:
        return parameters.r0 / cases_per_transmission(parameters, steady)
    return parameters.r0 / parameters.young.infection_days


def disease_of(parameters: Parameters, transmission: float) -> Disease:
    """A fast disease takes several steps a day, so that no chance of infection can pass 1."""
    rates, ages = transmission * _exposure(parameters), (parameters.young, parameters.old)
    steps = max(ceil(rates.max()), 1)
    recovery = np.array([1 / (age.infection_days * steps) for age in ages])
    fatality = np.array([age.fatality for age in ages], float)
    symptoms = np.array([[age.other_illness_share] * HEALTHS for age in ages], float)
    symptoms[:, [HIDDEN_CASE, CONFIRMED_CASE]] = [[age.symptomatic_share] for age in ages]
    return Disease(
        steps,
        rates / steps,
        *_contacts(parameters),
        recovery=recovery,
        mortality=fatality * recovery / (1 - fatality + fatality * recovery),
        natural_death=np.array([0, parameters.old_death_rate / 365 / steps]),
        symptoms=symptoms,
        sensitivity=1.0 - parameters.false_negative_share,
        as_program=parameters.reading == "program",
    )


def outbreak(parameters: Parameters, steady: SteadyState, disease: Disease, seed: float | None = None) -> State:
    """The first morning: the same share of every group is infected, and nobody knows it."""
    sizes, seed = group_sizes(parameters, steady), parameters.initial_infected_share if seed is None else seed
    sick = disease.symptoms[[0] * JOBS + [1]]
    mass = sizes[:, None, None] * np.stack([1 - sick, sick], axis=-1)
    mass[:JOBS, SUSCEPTIBLE] = steady.people
    shares = np.zeros(HEALTHS)
    shares[[SUSCEPTIBLE, HIDDEN_CASE]] = 1 - seed, seed
    return State(mass * shares[:, None], steady.utility.copy(), np.zeros(AT_HOME + 1))
