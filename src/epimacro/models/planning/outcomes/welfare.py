"""Welfare as consumption equivalents, with the costs that change no choice taken off after solving."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.funding import policy_accounts
from epimacro.models.lifecycle.solver.households import VALUE
from epimacro.models.planning import equations
from epimacro.models.planning.outcomes.paths import deaths
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.disease import SPENDING
from epimacro.models.planning.solver.passes import Solution, sickness_flow
from epimacro.models.planning.solver.society import Society
from epimacro.numerics.arrays import Floats

_HIGHEST_BREAK_EVEN = 100.0
_NEXT_TO_NOBODY = 1e-9


@dataclass(frozen=True)
class Equivalents:
    """Lifelong changes in consumption, as shares."""

    adults: Floats
    """By type and wealth."""
    groups: Floats
    everyone: float


@dataclass(frozen=True)
class Welfare:
    """Changes in utility against no epidemic, before the social cost of restrictions, by type and wealth.

    The under-25s are valued as if they were households aged 25 to 44. `young` is by their group first.
    """

    society: Society
    adults: Floats
    young: Floats
    per_social_cost: Floats
    """What each unit of `social_cost` takes."""

    def at(self, social_cost: float) -> Equivalents:
        steady, shares = self.society.steady, self.society.shares
        lifetime, risk_aversion = steady.discounted_lifetime[:, None], steady.parameters.risk_aversion
        changes = np.concatenate([self.young, [self.adults]]) - social_cost * self.per_social_cost
        *young, adults = household_equations.consumption_equivalent(
            changes, steady.consumption_value, lifetime, risk_aversion
        )
        # Values at the top of the grid are extrapolated. Under a very deadly disease they can pass the bound on
        # utility, where an equivalent is infinite, and would outweigh everyone else's.
        adults = np.where(steady.mass < _NEXT_TO_NOBODY, np.minimum(adults, 1), adults)
        weights = steady.types.by_age.T[:, :, None] * steady.mass
        weights /= weights.sum(axis=(1, 2), keepdims=True)
        groups = np.append(np.tensordot(young, weights[0]), np.tensordot(weights, adults))
        return Equivalents(adults, groups, float(groups @ shares))

    def break_even(self, baseline: float) -> float | None:
        """The `social_cost` at which everyone's mean welfare equals `baseline`: 0 if it is lower even with none."""

        def gain(social_cost: float) -> float:
            return self.at(social_cost).everyone - baseline

        if not self.per_social_cost.any() or gain(_HIGHEST_BREAK_EVEN) > 0:
            return None
        return 0.0 if gain(0) <= 0 else float(brentq(gain, 0, _HIGHEST_BREAK_EVEN, xtol=1e-8))


def welfare_of(solution: Solution, later_entrants: float = 0) -> Welfare:
    """`later_entrants` is the share of any debt that falls on those who are not yet adults."""
    sweeper = solution.sweeper
    society, steady, measures = sweeper.society, sweeper.steady, sweeper.in_force
    consumption, risk_aversion = steady.choices.consumption, steady.parameters.risk_aversion
    utility = household_equations.utility(consumption, risk_aversion)
    worth = consumption * household_equations.marginal_utility(consumption, risk_aversion)
    of_utility, of_worth = equations.closed_shops_gain(measures.shops_closed, risk_aversion)

    social = equations.social_cost(measures.restrictions, 1)
    paths = np.array([[social, 0 * social], [measures.mask_cost, 0 * social], [of_worth, of_utility]])
    per_social_cost, masks, closed_shops = (steady.expected_sum(each.T, np.array([worth, utility])) for each in paths)

    infected, values = society.first_infected, sweeper.values[:, :, VALUE]
    change = (1 - infected) * values[:, SUSCEPTIBLE] + infected * values[:, INFECTED] - steady.value
    young = -_borne_by_the_young(solution, worth, later_entrants) - masks
    return Welfare(society, change - masks - closed_shops, young, per_social_cost)


def _borne_by_the_young(solution: Solution, worth: Floats, later_entrants: float) -> Floats:
    """Their deaths, illness, lost learning and share of any debt, by group, type and wealth. `worth` is c u'(c)."""
    sweeper = solution.sweeper
    society, steady, parameters = sweeper.society, sweeper.steady, sweeper.society.parameters
    discount = steady.discount_factor ** np.arange(sweeper.periods)
    dead = steady.discount_factor * discount @ deaths(solution)[:, :UNDER_25]
    ill = discount @ sweeper.course.young[:-1, :, INFECTED]
    lost = np.multiply.outer(dead, np.maximum(steady.value, 0)) + sickness_flow(society) * ill[:, None, None]

    per_unit = worth / society.usual[UNDER_25, SPENDING]  # Each loses in proportion to what they would have had.
    learning = discount @ equations.lost_learning(sweeper.in_force.schools_closed, parameters.learning_loss)
    pupils = parameters.pupil_share / society.shares[equations.CHILDREN]
    lost[equations.CHILDREN] += pupils * learning * steady.output * per_unit
    if later_entrants:
        # They bear all that today's adults do not, so that a longer debt cannot pass its cost to nobody.
        borrowed, _ = policy_accounts(solution.budget, solution.timeline, solution.totals)
        adults_each = parameters.adult_share / (1 - parameters.adult_share)
        lost += later_entrants * borrowed * adults_each * per_unit
    return lost
