"""Where people work, what that pays, and which job they take next (section 2.2)."""

from math import exp, log, log1p

from epimacro.models.occupations.states import (
    ACTUAL,
    AT_HOME,
    COMMUTING,
    FEARLESS,
    HEALTHS,
    HOME,
    IMMUNE,
    JOBS,
    MANAGER,
    POSITIVE,
    SELF_EMPLOYED,
    SICK,
    STATUS,
    TINY,
    UNCONFIRMED,
    VOLUNTARY,
    WORKER,
    Tastes,
    Technology,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, kernel


@formula
def _home_chance(commuting_gain: float, tastes: Tastes) -> float:
    """Eq. 8, with the location and scale of the shock."""
    return 1 / (1 + exp(min((commuting_gain + tastes.home_cost) / tastes.home_spread, 700)))


@kernel
def choose_place(utility: Floats, fear: Floats, tastes: Tastes, chosen: Floats) -> None:
    """Write the share who would stay at home unforced, by job, status and symptom."""
    for job in range(JOBS):
        for symptom in range(2):
            gain = utility[job, symptom, COMMUTING] - utility[job, symptom, HOME]
            if job % 3 == WORKER:  # Their managers decide, and weigh only their pay (eq. 6).
                fearless = afraid = _home_chance(gain, tastes)
            else:
                gain -= tastes.sick_commute_cost * symptom
                fearless = _home_chance(gain, tastes)
                afraid = _home_chance(gain - fear[job] + fear[AT_HOME], tastes)
            chosen[job, UNCONFIRMED, symptom] = chosen[job, POSITIVE, symptom] = afraid
            chosen[job, IMMUNE, symptom] = fearless


@kernel
def enforce(chosen: Floats, lockdown: Floats, enforcement: float, visas: float, home: Floats) -> None:
    """Write the share who do stay at home (eqs. 9 and 13)."""
    for job in range(JOBS):
        for symptom in range(2):
            ordered = max(lockdown[job], enforcement)
            unconfirmed = ordered if symptom == SICK else lockdown[job]
            home[job, UNCONFIRMED, symptom] = max(unconfirmed, chosen[job, UNCONFIRMED, symptom])
            home[job, POSITIVE, symptom] = max(ordered, chosen[job, POSITIVE, symptom])
            free = chosen[job, IMMUNE, symptom]
            home[job, IMMUNE, symptom] = visas * free + (1 - visas) * max(lockdown[job], free)


@kernel
def supply(mass: Floats, chosen: Floats, home: Floats, technology: Technology, effort: Floats, at_home: Floats) -> None:
    """Write each job's efficiency units, as `History.effort` holds them, and its people at home."""
    for job in range(JOBS):
        fearless = voluntary = actual = staying = 0.0
        for symptom in range(2):
            full = technology.efficiency[job, symptom, COMMUTING]
            loss = full - technology.efficiency[job, symptom, HOME]
            for health in range(HEALTHS):
                people, status = mass[job, health, symptom], STATUS[health]
                fearless += people * (full - loss * chosen[job, IMMUNE, symptom])
                voluntary += people * (full - loss * chosen[job, status, symptom])
                actual += people * (full - loss * home[job, status, symptom])
                staying += people * home[job, status, symptom]
        effort[FEARLESS, job] = max(fearless, TINY)
        effort[VOLUNTARY, job] = max(voluntary, TINY)
        effort[ACTUAL, job] = max(actual, TINY)
        at_home[job] = staying


@formula
def _firm_output(effort: Floats, technology: Technology, skill: int) -> float:
    """Eq. 2."""
    managers, workers = effort[3 * skill + MANAGER], effort[3 * skill + WORKER]
    return workers * exp(technology.manager_share[skill] * log(managers / workers))


@kernel
def clear_markets(effort: Floats, technology: Technology, pay: Floats, utility: Floats) -> None:
    """Write the pay for an efficiency unit in each job, and the utility of consuming it (section 2.2.2)."""
    firms = (_firm_output(effort, technology, 0), _firm_output(effort, technology, 1))
    goods = (effort[SELF_EMPLOYED] + firms[0], effort[3 + SELF_EMPLOYED] + firms[1])
    shares = (technology.low_skill_share, 1 - technology.low_skill_share)
    output = goods[1] * exp(shares[0] * log(goods[0] / goods[1]))
    for skill in range(2):
        price, first = shares[skill] * output / goods[skill], 3 * skill
        profit = technology.manager_share[skill] * price * firms[skill]
        pay[first + SELF_EMPLOYED] = price
        pay[first + MANAGER] = profit / effort[first + MANAGER]
        pay[first + WORKER] = (price * firms[skill] - profit) / effort[first + WORKER]
    for job in range(JOBS):
        for symptom in range(2):
            for place in range(2):
                utility[job, symptom, place] = log1p(pay[job] * technology.efficiency[job, symptom, place])


@kernel
def value_jobs(utility: Floats, home: Floats, fear: Floats, tastes: Tastes, value: Floats) -> None:
    """Write the expected utility of a day in each job, by status and symptom (eqs. 4, 5 and 7)."""
    for job in range(JOBS):
        for status in range(3):
            afraid = status != IMMUNE
            for symptom in range(2):
                commuting = utility[job, symptom, COMMUTING] - tastes.sick_commute_cost * symptom - afraid * fear[job]
                staying = utility[job, symptom, HOME] - afraid * fear[AT_HOME]
                value[job, status, symptom] = commuting + home[job, status, symptom] * (staying - commuting)


@kernel
def choose_job(value: Floats, appeal: Floats, choice: Floats) -> None:
    """Write the chance that someone who may move picks each job of their skill, by status and symptom."""
    for first in (0, 3):
        for status in range(3):
            for symptom in range(2):
                best = value[first, status, symptom] + appeal[first]
                for job in range(first + 1, first + 3):
                    best = max(best, value[job, status, symptom] + appeal[job])
                total = 0.0
                for job in range(first, first + 3):
                    gap = value[job, status, symptom] + appeal[job] - best
                    choice[job, status, symptom] = exp(gap) if gap < 0 else 1.0
                    total += choice[job, status, symptom]
                for job in range(first, first + 3):
                    choice[job, status, symptom] /= total


@kernel
def switch_jobs(mass: Floats, choice: Floats, share: float) -> None:
    """People keep their health when they move."""
    for first in (0, 3):
        for health in range(HEALTHS):
            for symptom in range(2):
                movers = 0.0
                for job in range(first, first + 3):
                    movers += share * mass[job, health, symptom]
                for job in range(first, first + 3):
                    stayers = (1 - share) * mass[job, health, symptom]
                    mass[job, health, symptom] = stayers + movers * choice[job, STATUS[health], symptom]
