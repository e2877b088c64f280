"""The forward pass: the population from the outbreak on, and its totals.

The susceptible choose again here, facing the risk that really arises in each period. The guessed
epidemic then matters only as their view of the future.
"""

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget, Risk, problem_in
from epimacro.models.lifecycle.solver.distribution import MASS, OUTSIDE_HOURS, add_up, age_and_enter, move
from epimacro.models.lifecycle.solver.households import LOSS
from epimacro.models.lifecycle.solver.period import choose
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, Scratch
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.disease import (
    PREVALENCE,
    SICK_CONSUMPTION,
    SICK_HOURS,
    SPENDING,
    WORK,
    Caution,
    Course,
    Disease,
    as_heeded,
    fill_exposure,
    fill_hospitals,
    mean_loss,
    move_the_young,
    next_health,
    outside_share,
    risk_of,
    take_care,
)
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, kernel
from epimacro.numerics.lottery import Lottery


@formula
def _count_infected(
    budget: Budget,
    disease: Disease,
    caution: Caution,
    course: Course,
    t: int,
    mass: Floats,
    choices: Singles,
    infected: Floats,
    totals: Floats,
) -> None:
    """The infected's totals, which make the risk that the susceptible face in the same period.

    They keep the last period's habits: adults that of working at home, and the young the activity that they follow.
    """
    for group in range(len(infected)):
        share = course.young[t, group, INFECTED] if group < UNDER_25 else 0.0
        infected[group, PREVALENCE] = share
        infected[group, SICK_CONSUMPTION] = share * (course.activity[t - 1, SPENDING] if t else 1.0)
        infected[group, SICK_HOURS] = share * (course.activity[t - 1, WORK] if t else 1.0)
    for kind in range(len(mass)):
        group, total = disease.group[kind], totals[kind, INFECTED]
        outside = outside_share(budget, caution, t, kind, course.chosen_home[t - 1, kind] if t else 0.0)
        add_up(budget, t, kind, mass[kind, INFECTED], choices[kind, INFECTED], outside, total)
        size, usual = disease.sizes[group], disease.usual_when_sick[group]
        infected[group, PREVALENCE] += total[MASS] / size
        infected[group, SICK_CONSUMPTION] += total[CONSUMPTION] / (size * usual[SPENDING])
        infected[group, SICK_HOURS] += total[OUTSIDE_HOURS] / (size * usual[WORK])


@formula
def _note_activity(disease: Disease, totals: Floats, activity: Floats) -> None:
    people = consumption = hours = 0.0
    for kind in range(len(totals)):
        if disease.group[kind] == UNDER_25:
            for health in range(3):
                people += totals[kind, health, MASS]
                consumption += totals[kind, health, CONSUMPTION]
                hours += totals[kind, health, OUTSIDE_HOURS]
    activity[SPENDING] = consumption / (people * disease.usual[UNDER_25, SPENDING])
    activity[WORK] = hours / (people * disease.usual[UNDER_25, WORK])


@kernel
def forward_pass(
    budget: Budget,
    disease: Disease,
    caution: Caution,
    course: Course,
    first: int,
    stop: int,
    curvature: Curvature | None,
    scratch: Scratch,
    lottery: Lottery,
    work: Floats,
    moved: Floats,
    susceptible_future: Floats,
    choices: Singles,
    mass: Floats,
    epidemic: Floats,
    totals: Floats,
) -> None:
    """Carry `mass` from period `first` to `stop`, and fill `course`, `epidemic` and `totals` on the way."""
    for t in range(first, stop):
        exposure = course.exposure[t]
        _count_infected(budget, disease, caution, course, t, mass, choices[t], epidemic[t], totals[t])
        fill_exposure(disease, t, epidemic[t], exposure)
        fill_hospitals(disease, t, epidemic[t], course.patients, course.fatality)
        for kind in range(len(mass)):
            group = disease.group[kind]
            for health in range(3):
                people, chosen, total = mass[kind, health], choices[t, kind, health], totals[t, kind, health]
                risk = Risk(0.0, 0.0, 0.0, False)
                if health == SUSCEPTIBLE:
                    future = susceptible_future[t, kind]
                    loss = course.loss[t, kind] = mean_loss(caution, kind, future[LOSS])
                    carelessness, at_home, cost = take_care(disease, caution, t, kind, exposure, loss)
                    course.carelessness[t, kind], course.chosen_home[t, kind] = carelessness, at_home
                    course.caution_cost[t, kind] = cost
                    outside = outside_share(budget, caution, t, kind, at_home)
                    risk = risk_of(disease, kind, exposure, carelessness, outside)
                    heeded = problem_in(budget, t, kind, health, as_heeded(risk, caution, t, kind), -cost)
                    choose(budget, t, kind, health, future, heeded, curvature, scratch, work, chosen)
                    add_up(budget, t, kind, people, chosen, outside, total)
                elif health == IMMUNE:
                    add_up(budget, t, kind, people, chosen, outside_share(budget, caution, t, kind, 0.0), total)
                problem = problem_in(budget, t, kind, health, risk, 0.0)
                chances = next_health(disease, t, group, health, course.fatality[t, group])
                move(budget, t, kind, health, problem, chances, people, chosen, lottery, work, total, moved[kind])
        _note_activity(disease, totals[t], course.activity[t])
        move_the_young(disease, t, course)
        # Those who turn 25 are as likely to be immune as those aged 20 to 24.
        age_and_enter(budget, course.young[t + 1, UNDER_25 - 1, IMMUNE], moved, mass)
