"""The consumption tax that repays a debt, mostly long after the last period that is solved.

From then on households are taken to spend and work as in the steady state, and so to buy less as the tax
raises prices. That misses only their response to the tax, whose worth to them is of second order.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats
from epimacro.numerics.drift import locate

_NEGLIGIBLE = 1e-7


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
        value = np.zeros_like(flow)
        expectations = self._expectations(flow, steady.discount_factor * steady.types.transition)
        for t, expected in zip(range(self.solved, self.stop), expectations, strict=False):
            value += (t >= self.first) * expected
        marginal_value = np.zeros_like(value)
        marginal_value[:, steady.saves] = np.gradient(value[:, steady.saves], steady.grid, axis=1)
        return np.stack([value, marginal_value], axis=1)[:, None]

    def later_entrants_share(self) -> float:
        """The share of the tax, in present value, that falls on people who enter the model after the outbreak."""
        steady = self.steady
        discounts = self.is_due(self.stop) * steady.gross_return ** -np.arange(self.stop, dtype=float)
        expectations = self._expectations(steady.choices.consumption, steady.types.flows)
        paid = sum(each * np.vdot(steady.mass, bought) for each, bought in zip(discounts, expectations, strict=False))
        return float(1 - paid / (steady.consumption * discounts.sum()))

    def _expectations(self, flow: Floats, jumps: Floats) -> Iterator[Floats]:
        """What each state expects of `flow` now, a period on, and so on until next to nobody is left."""
        steady, states = self.steady, np.arange(flow.size).reshape(flow.shape)
        cell, along = locate(steady.grid, steady.choices.savings)
        # Each state of `saving` is a type and the column saved into; the type changes afterwards.
        rows = np.tile(states.ravel(), 2)
        below = np.where(steady.saves, cell, len(steady.grid) - 1)
        along = np.where(steady.saves, along, 1)
        columns = (states[:, :1] + np.stack([below, below + 1])).ravel()
        saving = sparse.csr_array((np.stack([1 - along, along]).ravel(), (rows, columns)), shape=(flow.size, flow.size))
        alive = np.ones(len(flow))
        while alive.max() > _NEGLIGIBLE:
            yield flow
            flow, alive = (saving @ (jumps @ flow).ravel()).reshape(flow.shape), jumps @ alive
