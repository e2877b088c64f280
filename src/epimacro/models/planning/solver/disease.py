"""What the kernels know of the disease and of people's caution, and one period of each."""

from math import expm1, log
from typing import NamedTuple

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget, Risk
from epimacro.models.lifecycle.solver.period import NextHealth
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.jit import formula

# An epidemic runs over period, age group and these: I, C and L of `equations.exposure`.
PREVALENCE, SICK_CONSUMPTION, SICK_HOURS = range(3)

SPENDING, WORK, OTHERWISE = range(3)
"""The parts of a group's exposure. Arrays of activity have the first two: consumption, and outside hours."""

_SCHOOL, _ELSEWHERE = 2, 3  # After SPENDING and WORK, in `contacts`


class Disease(NamedTuple):
    """Index order is period and then age group, for those that apply."""

    group: Ints
    """Of each type of household."""
    sizes: Floats
    """Relative to all adults."""
    contacts: Floats
    """By channel, the group exposed and the group that infects."""
    factor: Floats
    schools: Floats
    imports: Floats
    usual: Floats
    """Each group's normal activity; 1 where it has none."""
    usual_when_sick: Floats
    exit_chance: float
    fatality: Floats
    admissions: Floats
    """Patients added, as a share of the population, for each unit of a group's prevalence."""
    staying: float
    spare_beds: float
    overload: float
    protection: Floats
    waning: float
    cure_period: int
    aware_share: float


class Caution(NamedTuple):
    """By type of household. Costs are in utils."""

    first_period: int
    weights: Floats
    """The type's normal distribution of wealth."""
    consumption: Floats
    hours: Floats
    home_share: Floats
    precaution_price: Floats
    """chi cbar u'(cbar); 0 if there are no precautions to take."""
    home_price: Floats
    """The marginal cost of the last share of work that can be done at home."""


class Course(NamedTuple):
    """What the forward pass carries from period to period, and records, apart from households' totals."""

    young: Floats
    """The under-25s' shares in each health state, by period and group. It has a row after the last period."""
    young_infections: Floats
    activity: Floats
    """That of ages 25-44 over its normal mean. The under-25s follow it."""
    patients: Floats
    fatality: Floats
    exposure: Floats
    loss: Floats
    """G: by type, the mean loss of value from being infected."""
    carelessness: Floats
    chosen_home: Floats
    caution_cost: Floats


@formula
def fill_exposure(disease: Disease, t: int, infected: Floats, exposure: Floats) -> None:
    contacts, factor = disease.contacts, disease.factor[t]
    for j in range(len(infected)):
        spending = work = otherwise = 0.0
        for k in range(len(infected)):
            spending += contacts[SPENDING, j, k] * infected[k, SICK_CONSUMPTION]
            work += contacts[WORK, j, k] * infected[k, SICK_HOURS]
            ambient = contacts[_ELSEWHERE, j, k] + disease.schools[t] * contacts[_SCHOOL, j, k]
            otherwise += ambient * infected[k, PREVALENCE]
        exposure[j, SPENDING], exposure[j, WORK] = factor * spending, factor * work
        exposure[j, OTHERWISE] = factor * otherwise + disease.imports[t]


@formula
def fill_hospitals(disease: Disease, t: int, infected: Floats, patients: Floats, fatality: Floats) -> None:
    """Period t's entries of `patients` and `fatality`."""
    in_beds = disease.staying * patients[t - 1] if t else 0.0
    if t < disease.cure_period:
        for group in range(len(infected)):
            in_beds += disease.admissions[group] * infected[group, PREVALENCE]
    patients[t] = in_beds
    without_a_bed = 1 - disease.spare_beds / in_beds if in_beds > disease.spare_beds else 0.0
    for group in range(len(infected)):
        fatality[t, group] = min(disease.fatality[group] * (1 + disease.overload * without_a_bed), 1.0)


@formula
def next_health(disease: Disease, t: int, group: int, health: int, fatality: float) -> NextHealth:
    if t >= disease.cure_period:
        return 0.0, 0.0, 1.0
    if health == INFECTED:
        return 0.0, 1 - disease.exit_chance, disease.exit_chance * (1 - fatality)
    susceptible = 1 - disease.protection[t, group] if health == SUSCEPTIBLE else disease.waning
    return susceptible, 0.0, 1 - susceptible


@formula
def mean_loss(caution: Caution, kind: int, losses: Floats) -> float:
    total = 0.0
    for i in range(len(losses)):
        total += caution.weights[kind, i] * losses[i]
    return total


@formula
def take_care(
    disease: Disease, caution: Caution, t: int, kind: int, exposure: Floats, loss: float
) -> tuple[float, float, float]:
    """A susceptible type's carelessness m, the share h of its work that it chooses to do at home, and their cost."""
    if t < caution.first_period or loss <= 0:
        return 1.0, 0.0, 0.0
    group, possible = disease.group[kind], caution.home_share[kind]
    at_work = exposure[group, WORK] * caution.hours[kind] / disease.usual[group, WORK]
    hazard = exposure[group, SPENDING] * caution.consumption[kind] / disease.usual[group, SPENDING]
    hazard += (1 - possible) * at_work + exposure[group, OTHERWISE]
    carelessness, at_home, cost = 1.0, 0.0, 0.0
    price = caution.precaution_price[kind]
    if price > 0:
        carelessness = 1 / (1 + hazard * loss / price)
        cost = price * (carelessness - 1 - log(carelessness))
    if caution.home_price[kind] > 0:
        used = min(carelessness * at_work * loss / caution.home_price[kind], 1.0)
        at_home = possible * used
        cost += caution.home_price[kind] / 2 * possible * used * used
    return carelessness, at_home, cost


@formula
def outside_share(budget: Budget, caution: Caution, t: int, kind: int, chosen_home: float) -> float:
    forced = min(caution.home_share[kind], 1 - budget.outside_cap[t, kind] / max(caution.hours[kind], 1e-300))
    return 1 - max(chosen_home, forced)


@formula
def risk_of(disease: Disease, kind: int, exposure: Floats, carelessness: float, outside: float) -> Risk:
    group = disease.group[kind]
    return Risk(
        carelessness * exposure[group, SPENDING] / disease.usual[group, SPENDING],
        carelessness * exposure[group, WORK] / disease.usual[group, WORK] * outside,
        carelessness * exposure[group, OTHERWISE],
        True,
    )


@formula
def as_heeded(risk: Risk, caution: Caution, t: int, kind: int) -> Risk:
    """Those who ignore the risk bear it all the same, but do not see that their choices move it."""
    if t >= caution.first_period:
        return risk
    usual = risk.per_consumption * caution.consumption[kind] + risk.per_hour * caution.hours[kind]
    return Risk(0.0, 0.0, risk.ambient + usual, True)


@formula
def move_the_young(disease: Disease, t: int, course: Course) -> None:
    for group in range(course.young.shape[1]):
        now, after, exposure = course.young[t, group], course.young[t + 1, group], course.exposure[t, group]
        hazard = exposure[SPENDING] * course.activity[t, SPENDING] + exposure[WORK] * course.activity[t, WORK]
        caught = course.young_infections[t, group] = -expm1(-hazard - exposure[OTHERWISE]) * now[SUSCEPTIBLE]
        after[SUSCEPTIBLE], after[INFECTED], after[IMMUNE] = 0.0, caught, 0.0
        for health in range(3):
            people = now[health] - (caught if health == SUSCEPTIBLE else 0.0)
            healthy, sick, immune = next_health(disease, t, group, health, course.fatality[t, group])
            after[SUSCEPTIBLE] += healthy * people
            after[INFECTED] += sick * people
            after[IMMUNE] += immune * people
