"""The economy before the virus, calibrated to the table of employment and wages (section 3.1)."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.occupations import equations
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.states import (
    AT_HOME,
    COMMUTING,
    HEALTHS,
    HOME,
    JOBS,
    MANAGER,
    SELF_EMPLOYED,
    SICK,
    SUSCEPTIBLE,
    UNCONFIRMED,
    WELL,
    WORKER,
    Tastes,
    Technology,
)
from epimacro.numerics.arrays import Floats

TOLERANCE = 1e-12
_MOST_ITERATIONS = 5000
_ECONOMIC = (
    "low_skill",
    "high_skill",
    "low_skill_income_share",
    "sick_efficiency",
    "home_work_cost",
    "home_work_spread",
    "job_switch_share",
)


@dataclass(frozen=True)
class SteadyState:
    technology: Technology
    tastes: Tastes
    people: Floats
    """By job and symptom, as a share of the young, as are the next two."""
    home: Floats
    effort: Floats
    pay: Floats
    utility: Floats
    """As `State.utility`."""
    value: Floats
    """Mean utility in each job."""
    iterations: int
    residual: float


def table_income_share(parameters: Parameters) -> float:
    """The low-skilled's share of income in the table, where the self-employed earn what managers do."""
    low, high = (
        np.dot(skill.employment.row, (skill.manager_wage, skill.manager_wage, skill.worker_wage))
        for skill in parameters.skills
    )
    return float(low / (low + high))


def _without_shocks(parameters: Parameters, employment: Floats, symptoms: Floats) -> tuple[Technology, float]:
    """The paper's first three steps. Only the high-skill self-employed and managers stay at home when sick."""
    skills = parameters.skills
    profits = employment[MANAGER::3] * [skill.manager_wage for skill in skills]
    manager_share = profits / (profits + employment[WORKER::3] * [skill.worker_wage for skill in skills])

    efficiency = np.ones((JOBS, 2, 2)) * np.repeat([skill.productivity for skill in skills], 3)[:, None, None]
    efficiency[:, SICK] *= parameters.sick_efficiency
    efficiency[:, :, HOME] *= np.ravel([skill.home_productivity.row for skill in skills])[:, None]
    sick_place = [COMMUTING, COMMUTING, COMMUTING, HOME, HOME, COMMUTING]

    def effort() -> Floats:
        return employment * (symptoms @ [efficiency[:, WELL, COMMUTING], efficiency[range(JOBS), SICK, sick_place]])

    # The self-employed are made as productive as leaves them indifferent to managing.
    staff = effort()[WORKER::3] / effort()[MANAGER::3]
    efficiency[SELF_EMPLOYED::3] *= (manager_share * staff ** (1 - manager_share))[:, None, None]
    income_share = parameters.low_skill_income_share or table_income_share(parameters)
    technology = Technology(efficiency, manager_share, float(income_share))

    utility = equations.utility(equations.pay(technology, effort())[:, None, None] * efficiency)
    sick_high_skill = utility[3 + SELF_EMPLOYED, SICK]
    return technology, float(sick_high_skill[COMMUTING] - sick_high_skill[HOME])


def steady_state_of(parameters: Parameters) -> SteadyState:
    """Remembered, because a fit or a sweep changes the disease far more often than the economy."""
    young = Parameters().young.model_copy(update={"other_illness_share": parameters.young.other_illness_share})
    economic = {name: getattr(parameters, name) for name in _ECONOMIC} | {"young": young}
    steady = _remembered(Parameters().model_copy(update=economic), tuple(filter(callable, vars(equations).values())))
    return replace(steady, tastes=steady.tastes._replace(fear=float(parameters.fear)))


@lru_cache(maxsize=64)
def _remembered(parameters: Parameters, stated: tuple[object, ...]) -> SteadyState:
    """The `stated` equations are part of the key, so that replacing one takes effect."""
    return calibrate(parameters)


def calibrate(parameters: Parameters) -> SteadyState:
    """Find the prices, the home work and the appeal of each job that keep employment at the table's."""
    employment = np.ravel([skill.employment.row for skill in parameters.skills]).astype(float)
    employment /= employment.sum()
    skill_size = np.repeat(employment.reshape(2, 3).sum(axis=1), 3)
    symptoms = np.array([1 - parameters.young.other_illness_share, parameters.young.other_illness_share], float)
    technology, sick_cost = _without_shocks(parameters, employment, symptoms)
    appeal, switching = np.zeros(JOBS), float(parameters.job_switch_share)
    home_cost, home_spread = float(parameters.home_work_cost), float(parameters.home_work_spread)
    tastes = Tastes(sick_cost, home_cost, home_spread, float(parameters.fear), appeal, switching)

    # The well and the sick are kept apart, for the split of output's loss.
    no_fear, mass = np.zeros(AT_HOME + 1), np.zeros((2, JOBS, HEALTHS, 2))
    effort = np.outer(employment, symptoms) * technology.efficiency[:, :, COMMUTING]
    supplied = effort.sum(axis=1)
    damping, residual = 1.0, np.inf
    for iteration in range(1, _MOST_ITERATIONS + 1):
        pay = equations.pay(technology, supplied)
        utility = equations.utility(pay[:, None, None] * technology.efficiency)
        home = equations.home_choice(tastes, utility, no_fear)
        value = equations.job_values(tastes, utility, no_fear, home)
        choice = equations.job_choice(tastes, value)
        # Last night's movers chose by their symptoms, so jobs differ a little in how many are sick.
        movers, staying = skill_size[:, None] * choice[:, UNCONFIRMED], home[:, UNCONFIRMED]
        people = symptoms * ((1 - switching) * employment[:, None] + switching * movers)
        mass[[WELL, SICK], :, SUSCEPTIBLE, [WELL, SICK]] = people.T
        effort = equations.effort(technology, mass, home).T

        job_gap, effort_gap = np.log(employment / (movers @ symptoms)), np.log(effort.sum(axis=1) / supplied)
        previous, residual = residual, float(max(np.abs(job_gap).max(), np.abs(effort_gap).max()))
        if residual < TOLERANCE:
            mean_value = (people * value[:, UNCONFIRMED]).sum(axis=1) / employment
            return SteadyState(
                technology, tastes, people, staying, effort, pay, utility, mean_value, iteration, residual
            )
        if residual >= previous:
            damping = max(damping / 2, 0.02)
        supplied *= np.exp(damping * effort_gap)
        appeal += damping * (job_gap - np.repeat(job_gap[SELF_EMPLOYED::3], 3))
    raise SolveError(
        f"no steady state keeps employment at its given level (error {residual:.2g}). "
        "Raise parameters.home_work_spread, or bring the employment and wages of the jobs closer together.",
        field=("parameters", "home_work_spread"),
    )
