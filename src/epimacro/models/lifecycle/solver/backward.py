"""The backward pass: values and choices from the last period to the first, given an expected epidemic."""

from epimacro.models.lifecycle.solver.environment import (
    IMMUNE,
    INFECTED,
    SUSCEPTIBLE,
    Environment,
    next_health,
    problem_of,
)
from epimacro.models.lifecycle.solver.households import LOSS, SLOPE, VALUE
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import Scratch, solve_with_subsidy
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import inner, kernel
from epimacro.numerics.markov import mix


@inner
def _allow_for_cure(chance: float, is_last: bool, cured: Floats, values: Floats) -> None:
    """Whenever the cure comes, that period is like the last one, whose values are kept in `cured`."""
    for i in range(len(values)):
        if is_last:
            cured[i] = values[i]
        values[i] += chance * (cured[i] - values[i])


@kernel
def backward_pass(
    world: Environment,
    epidemic: Floats,
    curvature: Curvature | None,
    scratch: Scratch,
    expected: Floats,
    cured: Floats,
    values: Floats,
    susceptible_future: Floats,
    choices: Singles,
) -> None:
    """Turn `values` after the last period into values in the first, and fill the last two arrays."""
    periods, kinds = len(choices), len(values)
    points = len(world.grid)
    for t in range(periods - 1, -1, -1):
        if t + 1 < periods and world.arrival[t + 1] > 0:
            _allow_for_cure(world.arrival[t + 1], t + 2 == periods, cured.reshape(-1), values.reshape(-1))
        mix(world.discounted_transition, values.reshape(kinds, -1), expected.reshape(kinds, -1))
        for kind in range(kinds):
            # One buffer serves all three states. The susceptible come last, and theirs is kept.
            future, ahead = susceptible_future[t, kind], expected[kind]
            for health in range(IMMUNE, SUSCEPTIBLE - 1, -1):
                healthy, sick, immune = next_health(world, epidemic, t, kind, health)
                for row in range(VALUE, SLOPE + 1):
                    for i in range(points):
                        future[row, i] = (
                            healthy * ahead[SUSCEPTIBLE, row, i]
                            + sick * ahead[INFECTED, row, i]
                            + immune * ahead[IMMUNE, row, i]
                        )
                    if health == SUSCEPTIBLE:
                        for i in range(points):
                            future[LOSS + row, i] = future[row, i] - ahead[INFECTED, row, i]
                solve_with_subsidy(
                    world.grid,
                    world.cell_widths,
                    future,
                    problem_of(world, epidemic, t, kind, health),
                    world.subsidy[t, kind, health],
                    world.threshold[t],
                    curvature,
                    scratch,
                    values[kind, health],
                    # The forward pass replaces the susceptible's choices, so they need not leave the cache.
                    choices[0 if health == SUSCEPTIBLE else t, kind, health],
                )
