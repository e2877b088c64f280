"""What a household faces in a period, from equations.py alone. The plain solver and the checks share it.

Arrays run over type, health and wealth, for those that apply. Where `t` is several periods, they come first.
"""

import numpy as np

from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.surroundings import OfChoices, Periods
from epimacro.models.planning import equations
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.disease import PREVALENCE, SPENDING, WORK
from epimacro.models.planning.solver.passes import PlanningSweeper
from epimacro.models.planning.solver.society import Society
from epimacro.numerics.arrays import Floats

AT_RISK = (np.arange(3) == SUSCEPTIBLE)[:, None]


def exposure(given: PlanningSweeper, t: int, infected: Floats) -> Floats:
    disease = given.disease
    return equations.exposure(
        given.society.contacts, infected, disease.factor[t], disease.schools[t], disease.imports[t]
    )


def patients(given: PlanningSweeper, t: Periods, earlier: Floats, infected: Floats) -> Floats:
    society, parameters = given.society, given.society.parameters
    ending = society.exit_chance * infected[..., PREVALENCE] * society.shares
    need = np.array([age.hospitalisation for age in parameters.ages])
    admitted = equations.admissions(ending, need, parameters.admitted_share) * (t < given.disease.cure_period)
    return equations.patients(earlier, admitted, parameters.hospital_days, parameters.period)


def fatality(given: PlanningSweeper, patients: Floats) -> Floats:
    """By age group."""
    disease = given.disease
    return equations.fatality(disease.fatality, np.asarray(patients)[..., None], disease.spare_beds, disease.overload)


def next_health(given: PlanningSweeper, t: Periods, health: Floats, chance: Floats, fatality: Floats) -> Floats:
    """By age group, any further axis, and health. Once there is a cure, all become immune."""
    disease = given.disease
    protection = disease.protection[t][..., None]
    after = equations.next_health(health, chance, disease.exit_chance, fatality[..., None], protection, disease.waning)
    cured = health.sum(axis=-1, keepdims=True) * (np.arange(3) == IMMUNE)
    return np.where(np.asarray(t >= disease.cure_period)[..., None, None, None], cured, after)


def health_transition(given: PlanningSweeper, t: Periods, fatality: Floats) -> Floats:
    """Short of a new infection: a matrix for each age group."""
    return next_health(given, t, np.broadcast_to(np.eye(3), (*fatality.shape, 3, 3)), np.zeros(1), fatality)


def outside_share(given: PlanningSweeper, t: Periods, chosen_home: Floats) -> Floats:
    """By type."""
    caution = given.society.caution
    return 1 - equations.work_at_home(chosen_home, caution.home_share, given.budget.outside_cap[t], caution.hours)


def infected_of(given: PlanningSweeper, by_type: Floats, young: Floats, activity: Floats) -> Floats:
    """I, C and L by age group.

    Args:
        given: The solve's paths.
        by_type: The mass, consumption and outside hours of each type's infected.
        young: The under-25s' health.
        activity: What they followed in the last period.
    """
    society = given.society
    units = np.column_stack([np.ones(len(society.usual)), society.usual_when_sick]) * given.disease.sizes[:, None]
    adults = society.steady.types.by_age.T @ by_type / units[UNDER_25:]
    return np.vstack([np.outer(young[:, INFECTED], [1, *activity]), adults])


def usual_hazard(society: Society, exposed: Floats, carelessness: Floats, outside: Floats) -> Floats:
    """By type, at its normal consumption and hours. `exposed` is by age group."""
    caution, usual = society.caution, society.usual[society.group]
    consumption, hours = caution.consumption / usual[:, SPENDING], outside * caution.hours / usual[:, WORK]
    return equations.hazard(exposed[..., society.group, :], consumption, hours, carelessness)


def caution_cost(society: Society, carelessness: Floats, chosen_home: Floats) -> Floats:
    """In utils, by type."""
    parameters, caution = society.parameters, society.caution
    money = equations.precaution_cost(carelessness, parameters.precaution_cost) * caution.consumption
    at_home = equations.home_work_cost(chosen_home, caution.home_share, parameters.home_work_cost)
    money = money + at_home * society.steady.net_wage * caution.hours
    return money * household_equations.marginal_utility(caution.consumption, parameters.risk_aversion)


def infection_chance(
    society: Society,
    exposed: Floats,
    carelessness: Floats,
    outside: Floats,
    heeded: household_equations.Array | None = None,
) -> OfChoices:
    """For the susceptible, and 0 for the rest. In periods that are not `heeded`, their choices seem not to move it."""
    usual, own = society.usual[society.group, None, None], exposed[..., society.group, None, None, :]
    fixed = usual_hazard(society, exposed, carelessness, outside)[..., None, None]
    careless, share = carelessness[..., None, None], outside[..., None, None]

    def chance(consumption: household_equations.Values, hours: household_equations.Values) -> Floats:
        spending, work = consumption / usual[..., SPENDING], share * hours / usual[..., WORK]
        hazard = equations.hazard(own, spending, work, careless)
        if heeded is not None:
            hazard = np.where(heeded[..., None, None, None], hazard, fixed)
        return AT_RISK * equations.infection_chance(hazard)

    return chance
