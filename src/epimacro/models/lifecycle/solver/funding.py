"""What a policy pays out, the tax that pays for it, and the debt in between."""

import numpy as np

from epimacro.models.lifecycle import equations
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
        tax=rate,
        price=untaxed.price + path * timeline.taxes_consumption,
        kept_earnings=untaxed.kept_earnings - path * timeline.taxes_labour,
    )


def payments(budget: Budget, totals: Floats) -> Floats:
    """What the policy pays a head in each period."""
    paid = np.einsum("tkh,tkh->t", budget.subsidy, totals[..., TAKE_UP])
    return paid + np.einsum("tk,tkh->t", budget.transfer - budget.pension, totals[..., MASS])


def tax_base(budget: Budget, timeline: Timeline, totals: Floats) -> Floats:
    """The revenue a head in each period, for each unit of the peak rate."""
    base = timeline.taxes_consumption * np.einsum("tkh->t", totals[..., CONSUMPTION])
    if timeline.taxes_labour:
        base += np.einsum("tkh,tkh->t", budget.wage, totals[..., HOURS])
    return timeline.tax_shape * base


def policy_accounts(budget: Budget, timeline: Timeline, totals: Floats) -> tuple[float, float]:
    """Expected present values of the payments, and of the revenue for each unit of the peak rate."""
    waiting, discount = chance_of_waiting(budget), budget.gross_return ** -np.arange(len(totals))
    base = float((waiting * discount) @ tax_base(budget, timeline, totals))
    if repayment := timeline.repayment:
        is_last = -np.diff(np.append(waiting[:-1], 0), prepend=1)  # The chance that each period is the last
        base += is_last @ discount / budget.gross_return * repayment.later_annuity * repayment.later_base(budget.tax)
    return float((waiting * discount) @ payments(budget, totals)), base


def debt_path(
    budget: Budget, timeline: Timeline, totals: Floats, periods: int, waiting: Floats | None = None
) -> Floats:
    """The debt a head at the start of each of `periods`, which may go beyond those solved. 0 unless the policy borrows.

    Args:
        waiting: In each period, the chance that a cure of unknown date has not come. The debt is then an average.
    """
    debt, repayment = np.zeros(periods), timeline.repayment
    if repayment is None:
        return debt
    waiting = chance_of_waiting(budget) if waiting is None else waiting
    length = max(periods, len(totals))
    paid, revenue = np.zeros((2, length))
    paid[: len(totals)] = waiting * payments(budget, totals)
    revenue[: len(totals)] = waiting * budget.tax * tax_base(budget, timeline, totals)
    is_last = -np.diff(np.append(waiting[:-1], 0), prepend=1)
    due_after = repayment.is_due(len(totals) + length)[len(totals) :]
    revenue[1:] += budget.tax * repayment.later_base(budget.tax) * np.convolve(is_last, due_after)[: length - 1]
    for t in range(periods - 1):
        debt[t + 1] = equations.next_debt(debt[t], paid[t], revenue[t], budget.gross_return)
    return debt
