"""Each group's lifetime utility, as a lifelong change in its consumption.

Containment scales the log of consumption in the paper's utility. Counted as a loss of utility, its cost would
depend on the unit of money. So a path is valued with people's usual tastes: containment costs what it makes
them give up, and nothing more.
"""

import numpy as np

from epimacro.models.incomes import equations
from epimacro.models.incomes.solver.steady_state import lifetime_weeks
from epimacro.models.incomes.solver.transition import Transition
from epimacro.models.incomes.states import HOURS, INFECTED, RECOVERED, SAFE, SERVICES, SUSCEPTIBLE
from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import derivative

_LEAST_LOG = -30
"""Of the share that is left of services above subsistence. Any less is lost in rounding."""


def consumption_equivalents(transition: Transition) -> Floats:
    """By group: the change in both goods, for ever and with no epidemic, that is worth as much as the path."""
    steady, target = transition.steady, mean_utility(transition)
    above_subsistence = 1 - steady.subsistence / steady.bundle[:, SERVICES]

    def utility(log_left: Floats) -> Floats:
        change = (above_subsistence * np.expm1(log_left))[:, None] * (np.arange(3) != HOURS)
        return equations.utility(transition.model, (1 + change) * steady.bundle)

    # Newton's method in the log of services above subsistence, in which utility is convex and rising.
    log_left = np.maximum(target - steady.utility, _LEAST_LOG)
    for _ in range(100):
        step = (utility(log_left) - target) / derivative(utility, log_left)
        last, log_left = log_left, np.maximum(log_left - step, _LEAST_LOG)
        if np.abs(log_left - last).max() < 1e-7:
            break
    return above_subsistence * np.expm1(log_left)


def mean_utility(transition: Transition) -> Floats:
    """The constant weekly utility, per initial member, that is worth as much as the path. The dead have none."""
    steady, model = transition.steady, transition.model
    health, choices = transition.path.health, transition.path.choices
    wary, safe = (equations.utility(model, choices[:, :, chooser]) for chooser in (SUSCEPTIBLE, SAFE))
    flows = health[..., SUSCEPTIBLE] * wary + (health[..., INFECTED] + health[..., RECOVERED]) * safe
    weights = model.discount ** np.arange(len(choices)) * model.step_weeks / lifetime_weeks(steady.parameters)
    weights[-1] /= 1 - model.discount  # The last step goes on for ever.
    return weights @ flows / steady.sizes
