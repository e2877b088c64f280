"""Each group's lifetime utility, as a lifelong change in its consumption.

Containment scales the log of consumption in the paper's utility. Counted as a loss of utility, its cost would
depend on the unit of money. So a path is valued with people's usual tastes: containment costs what it makes
them give up, and nothing more.
"""

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.incomes.outcomes.paths import living
from epimacro.models.incomes.solver.steady_state import BOTH, SteadyState, lifetime_weeks
from epimacro.models.incomes.solver.terms import GOODS, HOURS, SERVICES
from epimacro.models.incomes.solver.transition import Transition
from epimacro.numerics.arrays import Floats


def consumption_equivalents(transition: Transition) -> Floats:
    """By group: the change in both goods, for ever and with no epidemic, that is worth as much as the path."""
    steady, mean = transition.steady, mean_utility(transition)
    if not np.isfinite(mean).all():
        raise SolveError("consumption falls to subsistence, so welfare has no value. Try a milder epidemic or policy.")
    return np.array([_equivalent(steady, group, mean[group] - steady.utility(group)) for group in BOTH])


def mean_utility(transition: Transition) -> Floats:
    """The constant weekly utility, per initial member, that is worth as much as the path. The dead have none."""
    steady, terms, choices = transition.steady, transition.terms, transition.path.choices
    with np.errstate(divide="ignore"):
        services = np.log(choices[..., SERVICES] - terms.subsistence)
    consuming = (1 - terms.traded_share) * services + terms.traded_share * np.log(choices[..., GOODS])
    utility = terms.life_utility + consuming - terms.work_cost / 2 * choices[..., HOURS] ** 2
    weights = terms.discount ** np.arange(len(choices)) * terms.step_weeks / lifetime_weeks(steady.parameters)
    weights[-1] /= 1 - terms.discount  # The last step goes on for ever.
    return weights @ (living(transition) * utility).sum(axis=2) / steady.sizes


def _equivalent(steady: SteadyState, group: int, change: float) -> float:
    """Newton's method in the log of services above subsistence, in which utility is convex and rising."""
    traded, needed = steady.parameters.traded_share, steady.subsistence / steady.services(group)
    point = change
    for _ in range(100):
        above = (1 - needed) * np.exp(point)
        gap = (1 - traded) * point + traded * np.log(needed + above) - change
        point -= gap / (1 - traded + traded * above / (needed + above))
        if abs(gap) < 1e-14:
            break
    return float((1 - needed) * np.expm1(point))
