"""The backward pass: values and choices from the last period to the first, given an expected epidemic."""

from epimacro.models.lifecycle.solver.budget import IMMUNE, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.disease import Disease, next_health, problem_of
from epimacro.models.lifecycle.solver.period import choose, fill_future
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import Scratch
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
    budget: Budget,
    disease: Disease,
    first: int,
    stop: int,
    epidemic: Floats,
    curvature: Curvature | None,
    scratch: Scratch,
    expected: Floats,
    cured: Floats,
    values: Floats,
    susceptible_future: Floats,
    choices: Singles,
) -> None:
    """Turn `values` in period `stop` into values in period `first`, and fill the last two arrays."""
    periods, kinds = len(choices), len(values)
    for t in range(stop - 1, first - 1, -1):
        if t + 1 < periods and budget.arrival[t + 1] > 0:
            _allow_for_cure(budget.arrival[t + 1], t + 2 == periods, cured.reshape(-1), values.reshape(-1))
        mix(budget.discounted_transition, values.reshape(kinds, -1), expected.reshape(kinds, -1))
        for kind in range(kinds):
            # One buffer serves all three states. The susceptible come last, and theirs is kept.
            future = susceptible_future[t, kind]
            for health in range(IMMUNE, SUSCEPTIBLE - 1, -1):
                fill_future(
                    expected[kind], next_health(disease, epidemic, t, kind, health), health == SUSCEPTIBLE, future
                )
                problem = problem_of(budget, disease, epidemic, t, kind, health)
                # The forward pass replaces the susceptible's choices, so they need not leave the cache.
                chosen = choices[first if health == SUSCEPTIBLE else t, kind, health]
                choose(budget, t, kind, health, future, problem, curvature, scratch, values[kind, health], chosen)
