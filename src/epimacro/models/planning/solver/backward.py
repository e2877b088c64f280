"""The backward pass: values and choices from the last period to the first, given an expected epidemic."""

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget, Risk, problem_in
from epimacro.models.lifecycle.solver.households import LOSS
from epimacro.models.lifecycle.solver.period import choose, fill_future
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP, Scratch
from epimacro.models.planning.solver.disease import (
    Caution,
    Disease,
    as_heeded,
    fill_exposure,
    fill_hospitals,
    mean_loss,
    next_health,
    outside_share,
    risk_of,
    take_care,
)
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, kernel
from epimacro.numerics.markov import mix

_TURNS = ((IMMUNE, IMMUNE), (INFECTED, SUSCEPTIBLE), (INFECTED, INFECTED), (SUSCEPTIBLE, SUSCEPTIBLE))
"""Each health state that is solved, with the one whose payments it is offered and whose values it fills."""


@formula
def _blend(
    aware: float, paid: float, unaware_values: Floats, unaware: Singles, values: Floats, choices: Singles
) -> None:
    """Average the infected who know it with those who do not, whose claims are worth the share `paid` as much."""
    for i in range(values.shape[1]):
        for row in range(len(values)):
            values[row, i] = aware * values[row, i] + (1 - aware) * unaware_values[row, i]
        for row in (CONSUMPTION, HOURS):
            choices[row, i] = aware * choices[row, i] + (1 - aware) * unaware[row, i]
        choices[TAKE_UP, i] = aware * choices[TAKE_UP, i] + (1 - aware) * paid * unaware[TAKE_UP, i]


@kernel
def backward_pass(
    budget: Budget,
    disease: Disease,
    caution: Caution,
    first: int,
    stop: int,
    epidemic: Floats,
    curvature: Curvature | None,
    scratch: Scratch,
    exposure: Floats,
    patients: Floats,
    fatality: Floats,
    expected: Floats,
    unused: Singles,
    values: Floats,
    susceptible_future: Floats,
    choices: Singles,
) -> None:
    """Turn `values` in period `stop` into values in period `first`, and fill the last two arrays."""
    kinds = len(values)
    for t in range(stop):
        fill_hospitals(disease, t, epidemic[t], patients, fatality)
    for t in range(stop - 1, first - 1, -1):
        fill_exposure(disease, t, epidemic[t], exposure)
        mix(budget.discounted_transition, values.reshape(kinds, -1), expected.reshape(kinds, -1))
        for kind in range(kinds):
            group, future, offers = disease.group[kind], susceptible_future[t, kind], budget.subsidy[t, kind]
            has_sick_pay = offers[INFECTED] > offers[SUSCEPTIBLE]
            # One buffer serves all. The susceptible come last, so their future is kept; and until then their
            # values' place can hold those of the infected who do not know it, and are offered what the healthy are.
            for health, place in _TURNS:
                if health != place and not has_sick_pay:
                    continue
                chances = next_health(disease, t, group, health, fatality[t, group])
                fill_future(expected[kind], chances, health == SUSCEPTIBLE, future)
                risk, cost = Risk(0.0, 0.0, 0.0, False), 0.0
                if health == SUSCEPTIBLE:
                    loss = mean_loss(caution, kind, future[LOSS])
                    carelessness, at_home, cost = take_care(disease, caution, t, kind, exposure, loss)
                    outside = outside_share(budget, caution, t, kind, at_home)
                    risk = as_heeded(risk_of(disease, kind, exposure, carelessness, outside), caution, t, kind)
                # The forward pass makes the susceptible's choices again.
                chosen = unused if place == SUSCEPTIBLE else choices[t, kind, place]
                problem = problem_in(budget, t, kind, health, risk, -cost)
                choose(budget, t, kind, place, future, problem, curvature, scratch, values[kind, place], chosen)
                if place == INFECTED and has_sick_pay:
                    paid = offers[SUSCEPTIBLE] / offers[INFECTED]
                    _blend(disease.aware_share, paid, values[kind, SUSCEPTIBLE], unused, values[kind, place], chosen)
