"""Infection, recovery, death, symptoms and tests (section 2.3)."""

from epimacro.models.occupations.states import (
    AT_HOME,
    CONFIRMED_CASE,
    CONFIRMED_IMMUNE,
    HEALTHS,
    HIDDEN_CASE,
    HIDDEN_IMMUNE,
    JOBS,
    MANAGER,
    OLD,
    POSITIVE,
    SELF_EMPLOYED,
    SICK,
    SUSCEPTIBLE,
    TINY,
    UNCONFIRMED,
    WELL,
    Disease,
    History,
    Timeline,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, kernel


@kernel
def count(mass: Floats, alive: Floats, infected: Floats) -> None:
    """Write the living and the infected, by job or old."""
    for group in range(OLD + 1):
        living = cases = 0.0
        for symptom in range(2):
            cases += mass[group, HIDDEN_CASE, symptom] + mass[group, CONFIRMED_CASE, symptom]
            for health in range(HEALTHS):
                living += mass[group, health, symptom]
        alive[group], infected[group] = living, cases


@kernel
def chances(at_work: Floats, in_public: float, alive: Floats, disease: Disease, scale: float, risk: Floats) -> None:
    """Write `scale` times the chances of infection, from those who spread it in each job and overall (2.3.3)."""
    public = in_public / max(alive.sum(), TINY)
    for job in range(JOBS):
        met = public
        if job % 3 != SELF_EMPLOYED:
            other = job + 1 if job % 3 == MANAGER else job - 1
            met *= max(1 - disease.same_job[job] - disease.other_job[job], 0)
            met += disease.same_job[job] * at_work[job] / max(alive[job], TINY)
            met += disease.other_job[job] * at_work[other] / max(alive[other], TINY)
        risk[job] = scale * disease.transmission[job] * met
    risk[OLD] = scale * disease.transmission[OLD] * public
    risk[AT_HOME] = scale * disease.transmission[AT_HOME] * public


@kernel
def spreaders(mass: Floats, home: Floats, enforcement: float, as_program: bool, at_work: Floats) -> float:
    """Write those who spread the virus within each job, and return those who spread it in public (eq. 12)."""
    old = mass[OLD, HIDDEN_CASE, WELL]
    if not as_program:
        old += mass[OLD, HIDDEN_CASE, SICK] + mass[OLD, CONFIRMED_CASE, WELL] + mass[OLD, CONFIRMED_CASE, SICK]
    in_public = (1 - enforcement) * old
    for job in range(JOBS):
        commuting = staying = 0.0
        for symptom in range(2):
            for health, status in ((HIDDEN_CASE, UNCONFIRMED), (CONFIRMED_CASE, POSITIVE)):
                staying += mass[job, health, symptom] * home[job, status, symptom]
                commuting += mass[job, health, symptom] * (1 - home[job, status, symptom])
        loose = commuting + (1 - enforcement) * staying
        at_work[job] = loose if as_program else commuting
        in_public += loose
    return in_public


@kernel
def progress(mass: Floats, home: Floats, risk: Floats, disease: Disease, history: History, day: int) -> None:
    """One step of infection, recovery and death, all from the stocks at its start (section 2.3.1)."""
    for group in range(OLD + 1):
        age = int(group == OLD)
        recovery, mortality, natural = disease.recovery[age], disease.mortality[age], disease.natural_death[age]
        for symptom in range(2):
            chance = risk[group]
            if group != OLD:
                staying = home[group, UNCONFIRMED, symptom]
                chance = (1 - staying) * chance + staying * risk[AT_HOME]
            for health in range(HEALTHS):
                history.other_deaths[day] += natural * mass[group, health, symptom]
                mass[group, health, symptom] *= 1 - natural
            caught = min(chance, 1) * mass[group, SUSCEPTIBLE, symptom]
            history.infections[day, group] += caught
            history.confirmed_deaths[day] += mortality * mass[group, CONFIRMED_CASE, symptom]
            for case, immune in ((HIDDEN_CASE, HIDDEN_IMMUNE), (CONFIRMED_CASE, CONFIRMED_IMMUNE)):
                history.deaths[day, group] += mortality * mass[group, case, symptom]
                survivors = (1 - mortality) * mass[group, case, symptom]
                history.recoveries[day] += recovery * survivors
                if case == CONFIRMED_CASE:
                    history.confirmed_recoveries[day] += recovery * survivors
                mass[group, immune, symptom] += recovery * survivors
                mass[group, case, symptom] = (1 - recovery) * survivors
            mass[group, SUSCEPTIBLE, symptom] = max(mass[group, SUSCEPTIBLE, symptom] - caught, 0)
            mass[group, HIDDEN_CASE, symptom] += caught


@kernel
def redraw_symptoms(mass: Floats, disease: Disease) -> None:
    for group in range(OLD + 1):
        for health in range(HEALTHS):
            people = mass[group, health, WELL] + mass[group, health, SICK]
            chance = disease.symptoms[int(group == OLD), health]
            mass[group, health, WELL], mass[group, health, SICK] = (1 - chance) * people, chance * people


@formula
def _move(mass: Floats, group: int, symptom: int, source: int, target: int, share: float) -> float:
    moved = share * mass[group, source, symptom]
    mass[group, source, symptom] *= 1 - share
    mass[group, target, symptom] += moved
    return moved


@kernel
def give_tests(mass: Floats, timeline: Timeline, sensitivity: float, history: History, day: int) -> None:
    """Eqs. 10 and 11. Only the unconfirmed are tested."""
    wanted = 0.0
    for group in range(OLD + 1):
        for symptom in range(2):
            for health in (SUSCEPTIBLE, HIDDEN_CASE, HIDDEN_IMMUNE):
                wanted += timeline.test_rates[day, group // 3, symptom] * mass[group, health, symptom]
    history.tests[day] = min(wanted, timeline.test_capacity)
    served = timeline.test_capacity / wanted if wanted > timeline.test_capacity else 1.0
    for group in range(OLD + 1):
        for symptom in range(2):
            found = sensitivity * served * timeline.test_rates[day, group // 3, symptom]
            history.confirmed[day] += _move(mass, group, symptom, HIDDEN_CASE, CONFIRMED_CASE, found)
            _move(mass, group, symptom, HIDDEN_IMMUNE, CONFIRMED_IMMUNE, found * timeline.antibodies[day])
