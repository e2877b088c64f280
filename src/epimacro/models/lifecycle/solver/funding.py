"""What a policy pays out, and the tax that pays for it."""

import numpy as np

from epimacro.models.lifecycle.solver.budget import Budget
from epimacro.models.lifecycle.solver.distribution import MASS
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats


def chance_of_waiting(budget: Budget) -> Floats:
    """In each period, the chance that a vaccine of unknown date has not come."""
    return np.cumprod(1 - budget.arrival)


def with_tax(untaxed: Budget, timeline: Timeline, rate: float) -> Budget:
    path = rate * timeline.tax_shape
    return untaxed._replace(
        price=untaxed.price + path * timeline.taxes_consumption,
        kept_earnings=untaxed.kept_earnings - path * timeline.taxes_labour,
    )


def payments(budget: Budget, totals: Floats) -> Floats:
    """What the policy pays a head in each period."""
    paid = np.einsum("tkh,tkh->t", budget.subsidy, totals[..., TAKE_UP])
    return paid + np.einsum("tk,tkh->t", budget.transfer - budget.pension, totals[..., MASS])


def policy_accounts(budget: Budget, timeline: Timeline, totals: Floats) -> tuple[float, float]:
    """Expected present values of the payments, and of the revenue from a tax rate of 1."""
    discount = chance_of_waiting(budget) * budget.gross_return ** -np.arange(len(totals))
    base = timeline.taxes_consumption * np.einsum("tkh->t", totals[..., CONSUMPTION])
    if timeline.taxes_labour:
        base += np.einsum("tkh,tkh->t", budget.wage, totals[..., HOURS])
    return float(discount @ payments(budget, totals)), float(discount @ (timeline.tax_shape * base))
