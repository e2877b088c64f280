"""The model's day in plain vectorised numpy, straight from the paper: an oracle for tests and a peer for timing.

It shares the calibration and the timeline with the real one, and takes one step a day.
"""

import numpy as np

from epimacro.models.occupations.solver.disease import outbreak
from epimacro.models.occupations.solver.timeline import timeline_of

INFECTED = [1, 2]
AFRAID = np.array([1, 1, 1, 1, 0])[:, None]
FLAGGED = np.array([[0, 1], [0, 1], [1, 1], [0, 1], [0, 0]])
CHOOSES = np.array([1, 1, 0, 1, 1, 0])[:, None, None]
OTHER_JOB = [0, 2, 1, 3, 5, 4]
AGE = [0] * 6 + [1]


def risks(disease, mass, at_work, in_public):
    alive = mass.sum(axis=(1, 2))
    public, within = in_public / alive.sum(), at_work / alive[:6]
    met = disease.same_job * within + disease.other_job * within[OTHER_JOB]
    met += (1 - disease.same_job - disease.other_job) * public
    return disease.transmission * np.append(met, [public, public])


def values(economy, mass, pay, latest_risk):
    """The utility of consumption, and the whole values of commuting and of staying at home."""
    tastes, risk = economy.steady.tastes, latest_risk
    if economy.disease.as_program:
        infected = mass[:, INFECTED].sum(axis=(1, 2))
        risk = risks(economy.disease, mass, infected[:6], infected.sum())
    utility = np.log1p(pay[:, None, None] * economy.steady.technology.efficiency)[:, None]
    sick_cost = tastes.sick_commute_cost * np.array([0, 1])
    commuting = utility[..., 0] - sick_cost - tastes.fear * risk[:6, None, None] * AFRAID
    return utility, commuting, utility[..., 1] - tastes.fear * risk[7] * AFRAID


def markets(technology, effort):
    alone, managers, workers = effort.reshape(2, 3).T
    share, weights = technology.manager_share, np.array([technology.low_skill_share, 1 - technology.low_skill_share])
    goods = alone + managers**share * workers ** (1 - share)
    output = np.prod(goods**weights)
    price = weights * output / goods
    wage = (1 - share) * price * (managers / workers) ** share
    profit = share * price * ((1 - share) * price / wage) ** ((1 - share) / share)
    return output, np.stack([price, profit, wage], axis=1).ravel()


def simulate(economy, policy):
    """Each day's output, deaths and new confirmed cases, and the last distribution."""
    parameters, steady, disease = economy.parameters, economy.steady, economy.disease
    tastes, efficiency = steady.tastes, steady.technology.efficiency[:, None]
    plan = timeline_of(policy, parameters, 0, parameters.days)
    mass, pay, risk = outbreak(parameters, steady, disease).mass, steady.pay, np.zeros(8)
    recovery, mortality, natural = (each[AGE] for each in (disease.recovery, disease.mortality, disease.natural_death))
    symptoms = np.stack([1 - disease.symptoms[AGE], disease.symptoms[AGE]], axis=-1)
    record = np.empty((parameters.days, 3))
    for day, enforcement in enumerate(plan.enforcement):
        utility, commuting, staying = values(economy, mass, pay, risk)
        gain = np.where(CHOOSES, commuting - staying, utility[..., 0] - utility[..., 1])
        chosen = 1 / (1 + np.exp((gain + tastes.home_cost) / tastes.home_spread))
        home = np.maximum(chosen, np.maximum(plan.lockdown[day][:, None, None], enforcement * FLAGGED))
        home[:, 4] += plan.visas[day] * (chosen[:, 4] - home[:, 4])
        at_home = mass[:6] * home
        at_work = mass[:6] - at_home
        effort = (at_work * efficiency[..., 0] + at_home * efficiency[..., 1]).sum(axis=(1, 2))
        output, pay = markets(steady.technology, effort)

        commuters = at_work[:, INFECTED].sum(axis=(1, 2))
        loose = commuters + (1 - enforcement) * at_home[:, INFECTED].sum(axis=(1, 2))
        old = mass[6, 1, 0] if disease.as_program else mass[6, INFECTED].sum()
        risk = risks(disease, mass, loose if disease.as_program else commuters, loose.sum() + (1 - enforcement) * old)
        caught = risk[:6] * at_work[:, 0].sum(axis=1) + risk[7] * at_home[:, 0].sum(axis=1)
        caught = (1 - natural) * np.append(caught, risk[6] * mass[6, 0].sum())
        health = (1 - natural)[:, None] * mass.sum(axis=2)
        dying = mortality[:, None] * health[:, INFECTED]
        recovering = recovery[:, None] * (health[:, INFECTED] - dying)
        health += np.column_stack([-caught, -dying - recovering, recovering])
        health[:, 1] += caught

        mass = health[:, :, None] * symptoms
        found = disease.sensitivity * plan.test_rates[day, [0, 0, 0, 1, 1, 1, 2]]
        positive, immune = found * mass[:, 1], plan.antibodies[day] * found * mass[:, 3]
        mass[:, 1:] += np.stack([-positive, positive, -immune, immune], axis=1)

        _, commuting, staying = values(economy, mass, pay, risk)
        value = (home * staying + (1 - home) * commuting + tastes.job_appeal[:, None, None]).reshape(2, 3, 5, 2)
        weight = np.exp(value - value.max(axis=1, keepdims=True))
        movers = mass[:6].reshape(2, 3, 5, 2).sum(axis=1, keepdims=True) * weight / weight.sum(axis=1, keepdims=True)
        mass[:6] += tastes.switch_share * (movers.reshape(6, 5, 2) - mass[:6])
        record[day] = output, dying.sum(), positive.sum()
    return record, mass
