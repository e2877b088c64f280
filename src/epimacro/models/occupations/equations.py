"""The model of Aum, Lee and Shin (2020), stated once, with the paper's equation numbers.

`plain` puts these functions in the order of a day, and every reported solve is checked against them.
Arrays may have any leading axes, such as dates. `states` names the others. In every function:

    technology, tastes, disease   The calibrated parameters.
    mass      [..., job or old, health, symptom], as a share of the young at the outbreak.
    home      [..., job, status, symptom]: the share who work from home. A status is what tests have shown.
    effort    [..., job]: efficiency units, Lambda.
    utilities [..., job, symptom, place]: of consumption.
    risk      [..., commuters in each job, the old, the young at home]: the chance of infection in a step.
    fears     Like `risk`: the utility lost to it.
"""

import numpy as np

from epimacro.models.occupations.states import (
    AT_HOME,
    COMMUTING,
    CONFIRMED_CASE,
    CONFIRMED_IMMUNE,
    HIDDEN_CASE,
    HIDDEN_IMMUNE,
    HOME,
    IMMUNE,
    JOBS,
    MANAGER,
    OLD,
    SELF_EMPLOYED,
    SICK,
    STATUS,
    SUSCEPTIBLE,
    TINY,
    UNCONFIRMED,
    WELL,
    WORKER,
    Disease,
    Tastes,
    Technology,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import gradient

CASES = slice(HIDDEN_CASE, CONFIRMED_CASE + 1)
RECOVERED = slice(HIDDEN_IMMUNE, CONFIRMED_IMMUNE + 1)

_AGE, _GROUP = np.arange(OLD + 1) // OLD, np.arange(OLD + 1) // 3
_OTHER_JOB = np.array([0, 2, 1, 3, 5, 4])
_IS_WORKER = (np.arange(JOBS) % 3 == WORKER)[:, None, None]
_IS_SICK = np.arange(2) == SICK
_IS_IMMUNE = (np.arange(3) == IMMUNE)[:, None]
_IS_FLAGGED = np.array([[0, 1], [1, 1], [0, 0]])
"""By status and symptom: confirmed cases, and the unconfirmed who are sick."""


def utility(consumption: Floats) -> Floats:
    """Section 2.2: u(c) = log(1 + c). People consume what they earn."""
    return np.log1p(consumption)


def output(technology: Technology, goods: Floats) -> Floats:
    """Eq. 1: Y = Y_l^theta Y_h^(1 - theta), from each skill's `goods`."""
    return goods[..., 0] ** technology.low_skill_share * goods[..., 1] ** (1 - technology.low_skill_share)


def goods(technology: Technology, effort: Floats) -> Floats:
    """Eq. 2, by skill, with what the self-employed make: Y_x = Lambda_1 + Lambda_2^alpha Lambda_3^(1 - alpha)."""
    alpha = technology.manager_share
    return effort[..., SELF_EMPLOYED::3] + effort[..., MANAGER::3] ** alpha * effort[..., WORKER::3] ** (1 - alpha)


def pay(technology: Technology, effort: Floats) -> Floats:
    """Section 2.2.2: an efficiency unit in each job earns its marginal product."""
    return gradient(lambda times: output(technology, goods(technology, times * effort)), np.ones_like(effort)) / effort


def effort(technology: Technology, mass: Floats, home: Floats) -> Floats:
    """Section 2.2.2: each person gives z, times phi if sick, times psi if at home."""
    commuting, staying = (technology.efficiency[:, None, :, place] for place in (COMMUTING, HOME))
    each = commuting + home * (staying - commuting)
    return np.maximum(total(mass[..., :JOBS, :, :] * by_health(each)), TINY)


def place_values(tastes: Tastes, utilities: Floats, fears: Floats) -> tuple[Floats, Floats]:
    """Eqs. 4, 5 and 7, as `home`: V^n = u - kappa [sick] - chi_j, and V^q = u - chi_q. The immune fear nothing."""
    commuting = utilities[..., None, :, COMMUTING] - tastes.sick_commute_cost * _IS_SICK
    return (
        commuting - fears[..., :JOBS, None, None] * ~_IS_IMMUNE,
        utilities[..., None, :, HOME] - fears[..., AT_HOME, None, None, None] * ~_IS_IMMUNE,
    )


def home_choice(tastes: Tastes, utilities: Floats, fears: Floats) -> Floats:
    """Eq. 8, with the shock's location and scale: 1 / (1 + exp((V^n - V^q + mu) / sigma)).

    Managers choose for their workers, and weigh only the utility of their pay (eq. 6).
    """
    commuting, staying = place_values(tastes, utilities, fears)
    gain = np.where(_IS_WORKER, utilities[..., None, :, COMMUTING] - utilities[..., None, :, HOME], commuting - staying)
    return 1 / (1 + np.exp(np.minimum((gain + tastes.home_cost) / tastes.home_spread, 700)))


def home_share(chosen: Floats, lockdown: Floats, enforcement: Floats, visas: Floats) -> Floats:
    """Eqs. 9 and 13: the larger of the `chosen` share and the ordered one.

    Args:
        chosen: From `home_choice`.
        lockdown: [..., job], the share ordered home.
        enforcement: [...], Q: the share of the flagged who are kept at home.
        visas: [...], the share of the known immune whom the lockdown exempts.
    """
    ordered = np.maximum(lockdown[..., None, None], enforcement[..., None, None, None] * _IS_FLAGGED)
    exempt = visas[..., None, None, None] * _IS_IMMUNE
    return exempt * chosen + (1 - exempt) * np.maximum(ordered, chosen)


def compliance(at_first: float, waning_per_day: float, days: Floats) -> Floats:
    """Eq. 13's share of a lockdown that binds `days` after it starts: 1 / (1 + exp(lambda_0 + lambda_1 t))."""
    obeying = at_first * np.exp(-waning_per_day * days)
    return obeying / (obeying + (1 - at_first))


def job_values(tastes: Tastes, utilities: Floats, fears: Floats, home: Floats) -> Floats:
    """Section 2.2.1, shaped as `home`: a day's expected value, over the two places of work."""
    commuting, staying = place_values(tastes, utilities, fears)
    return commuting + home * (staying - commuting)


def job_choice(tastes: Tastes, values: Floats) -> Floats:
    """Section 2.2.1: the chance of picking each job of one's skill, by a logit on its `values` and its appeal."""
    by_skill = _by_skill(values + tastes.job_appeal[:, None, None])
    weights = np.exp(by_skill - by_skill.max(axis=-3, keepdims=True))
    return (weights / weights.sum(axis=-3, keepdims=True)).reshape(values.shape)


def switch_jobs(tastes: Tastes, mass: Floats, choice: Floats) -> Floats:
    """Section 2.2.1: a share nu of the young make that `choice`, and keep their health as they move."""
    young = _by_skill(mass[..., :JOBS, :, :])
    movers = young.sum(axis=-3, keepdims=True) * _by_skill(by_health(choice))
    after = mass.copy()
    moved = (1 - tastes.switch_share) * young + tastes.switch_share * movers
    after[..., :JOBS, :, :] = moved.reshape(after[..., :JOBS, :, :].shape)
    return after


def spreaders(disease: Disease, mass: Floats, home: Floats, enforcement: Floats) -> tuple[Floats, Floats]:
    """Eq. 12, I* = I - Q I_q: those who spread the virus within each job, and in public. The old count as at home.

    In the authors' program, colleagues at home infect a workplace too, and of the old only the unconfirmed
    without symptoms spread. `enforcement` is Q.
    """
    cases, at_home = mass[..., :JOBS, CASES, :], by_health(home)[..., CASES, :]
    commuters = total(cases * (1 - at_home))
    loose = commuters + (1 - enforcement[..., None]) * total(cases * at_home)
    old = mass[..., OLD, HIDDEN_CASE, WELL] if disease.as_program else total(mass[..., OLD, CASES, :])
    return loose if disease.as_program else commuters, loose.sum(axis=-1) + (1 - enforcement) * old


def infection_risk(disease: Disease, mass: Floats, at_work: Floats, in_public: Floats) -> Floats:
    """Section 2.3.3: v_i = vbar_i [beta_ii I*_i / N_i + beta_ik I*_k / N_k + (1 - beta_ii - beta_ik) I* / N].

    `at_work` and `in_public` are the `spreaders`. The betas are zero for all but commuting managers and workers.
    """
    alive = total(mass)
    public = (in_public / np.maximum(alive.sum(axis=-1), TINY))[..., None]
    within = at_work / np.maximum(alive[..., :JOBS], TINY)
    met = disease.same_job * within + disease.other_job * within[..., _OTHER_JOB]
    met = met + np.maximum(1 - disease.same_job - disease.other_job, 0) * public
    return disease.transmission * np.concatenate([met, public, public], axis=-1)


def fear(tastes: Tastes, disease: Disease, mass: Floats, latest_risk: Floats) -> Floats:
    """Eq. 14: chi times the day's chance of infection. In the authors' program, as if no case were quarantined."""
    if disease.as_program:
        cases = total(mass[..., CASES, :])
        latest_risk = infection_risk(disease, mass, cases[..., :JOBS], cases.sum(axis=-1))
    return tastes.fear * np.minimum(disease.steps * latest_risk, 1)


def progress(disease: Disease, mass: Floats, home: Floats, risk: Floats) -> tuple[Floats, Floats, Floats]:
    """Section 2.3.1: natural death, infection, virus death and recovery, all from the stocks at the step's start.

    Returns the mass after it; infections by job or old; and virus deaths by job or old, unconfirmed and confirmed.
    """
    natural, mortality, recovery = (
        each[_AGE, None, None] for each in (disease.natural_death, disease.mortality, disease.recovery)
    )
    staying = np.zeros_like(mass[..., SUSCEPTIBLE, :])
    staying[..., :JOBS, :] = home[..., UNCONFIRMED, :]
    chance = (1 - staying) * risk[..., :AT_HOME, None] + staying * risk[..., AT_HOME, None, None]

    after = (1 - natural) * mass
    caught = np.minimum(chance, 1) * after[..., SUSCEPTIBLE, :]
    dying, survivors = mortality * after[..., CASES, :], (1 - mortality) * after[..., CASES, :]
    after[..., RECOVERED, :] += recovery * survivors
    after[..., CASES, :] = (1 - recovery) * survivors
    after[..., SUSCEPTIBLE, :] -= caught
    after[..., HIDDEN_CASE, :] += caught
    return after, caught[..., WELL] + caught[..., SICK], dying[..., WELL] + dying[..., SICK]


def redraw_symptoms(disease: Disease, mass: Floats) -> Floats:
    """Eq. 10: each evening the infected are sick with chance eta, and everyone else with chance f."""
    sick = disease.symptoms[_AGE, :, None]
    return (mass[..., WELL, None] + mass[..., SICK, None]) * np.where(_IS_SICK, sick, 1 - sick)


def give_tests(
    disease: Disease, mass: Floats, rates: Floats, capacity: float, antibodies: Floats
) -> tuple[Floats, Floats, Floats]:
    """Eqs. 10 and 11: tests confirm a share omega of the cases that they meet. Returns mass, new cases, and tests.

    Args:
        disease: Gives omega.
        mass: Only the unconfirmed are tested.
        rates: [..., (low skill, high skill, old), symptom], tau: the share tested.
        capacity: The most tests. Past it, all rates fall in proportion.
        antibodies: [...], the share of tests that find the recovered too.
    """
    rates = rates[..., _GROUP, :]
    wanted = total(rates * (mass[..., SUSCEPTIBLE, :] + mass[..., HIDDEN_CASE, :] + mass[..., HIDDEN_IMMUNE, :]))
    given = np.minimum(wanted, capacity)
    found = disease.sensitivity * rates * (given / np.maximum(wanted, TINY))[..., None, None]
    positive = found * mass[..., HIDDEN_CASE, :]
    immune = antibodies[..., None, None] * found * mass[..., HIDDEN_IMMUNE, :]
    after = mass.copy()
    after[..., HIDDEN_CASE, :] -= positive
    after[..., CONFIRMED_CASE, :] += positive
    after[..., HIDDEN_IMMUNE, :] -= immune
    after[..., CONFIRMED_IMMUNE, :] += immune
    return after, total(positive), given


def by_health(by_status: Floats) -> Floats:
    """An array shaped as `home`, with each true state of health in place of what tests have shown."""
    return by_status.take(STATUS, axis=-2)


def total(array: Floats) -> Floats:
    """The sum over the last two axes."""
    return np.einsum("...ij->...", array)


def _by_skill(by_job: Floats) -> Floats:
    return by_job.reshape(*by_job.shape[:-3], 2, 3, *by_job.shape[-2:])
