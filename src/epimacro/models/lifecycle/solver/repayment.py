"""The consumption tax that repays a debt, mostly long after the last period that is solved.

From then on households are taken to spend and work as in the steady state, and so to buy less as the tax
raises prices. That misses only their response to the tax, whose worth to them is of second order.
"""

from functools import cached_property

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats


class Repayment:
    """The tax is due from period `first` until `stop`. The first `solved` periods are in the transition."""

    def __init__(self, steady: SteadyState, years: float, solved: int) -> None:
        self.steady, self.solved = steady, solved
        self.first = steady.parameters.repayment_period(solved)
        self.stop = self.first + round(years * steady.parameters.periods_a_year)

    def is_due(self, periods: int) -> Floats:
        return ((self.first <= np.arange(periods)) & (np.arange(periods) < self.stop)).astype(float)

    def later_base(self, tax: float) -> float:
        """What is bought in a period after those solved."""
        return self.steady.consumption / (1 + tax)

    @cached_property
    def later_annuity(self) -> float:
        """The value, just after the periods solved, of 1 in each later period in which the tax is due."""
        delays = np.arange(max(self.first, self.solved), self.stop) - self.solved
        return float((self.steady.gross_return ** -delays.astype(float)).sum())

    def burden(self, tax: float) -> Floats:
        """What the tax adds to values and marginal values just after the periods solved."""
        risk_aversion = self.steady.parameters.risk_aversion
        lost = equations.utility(1 / (1 + tax), risk_aversion) - equations.utility(1.0, risk_aversion)
        return lost * self._taxed_utility

    @cached_property
    def _taxed_utility(self) -> Floats:
        """The present value of c u'(c) while the tax is due, to which the loss is proportional; and its derivative."""
        steady, consumption = self.steady, self.steady.choices.consumption
        flow = consumption * equations.marginal_utility(consumption, steady.parameters.risk_aversion)
        value = steady.expected_sum(self.is_due(self.stop)[self.solved :, None], flow[None])
        marginal_value = np.zeros_like(value)
        marginal_value[:, steady.saves] = np.gradient(value[:, steady.saves], steady.grid, axis=1)
        return np.stack([value, marginal_value], axis=1)[:, None]

    def later_entrants_share(self) -> float:
        """The share of the tax, in present value, that falls on people who enter the model after the outbreak."""
        steady = self.steady
        discounts = self.is_due(self.stop) * steady.gross_return ** -np.arange(self.stop, dtype=float)
        bought = steady.expected_sum(discounts[:, None], steady.choices.consumption[None], steady.types.flows)
        paid = np.vdot(steady.mass, bought)
        return float(1 - paid / (steady.consumption * discounts.sum()))
