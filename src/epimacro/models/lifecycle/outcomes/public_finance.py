"""The policy's debt, who repays it, and the check that every kind of funding pays for the policy."""

from math import ceil

import numpy as np

from epimacro.checks import Check
from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.solver.distribution import MASS
from epimacro.models.lifecycle.solver.funding import chance_of_waiting, debt_path
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable

_MOST_YEARS = 50
_POINTS_A_YEAR = 4


class Debt:
    """What a policy that borrows adds to its outcome. All three are empty for any other.

    Args:
        waiting: In each period, the chance that a cure of unknown date has not come.
    """

    def __init__(self, transition: Transition[Sweeper], waiting: Floats | None = None) -> None:
        self.variables: dict[str, Variable] = {}
        self.coordinates: dict[str, Floats] = {}
        self.details: dict[str, float] = {}
        steady, repayment = transition.sweeper.steady, transition.timeline.repayment
        if repayment is None:
            return
        year = steady.parameters.periods_a_year
        last = max(repayment.stop, len(transition.totals))
        years = np.arange(ceil(_POINTS_A_YEAR * min(last / year, _MOST_YEARS)) + 1) / _POINTS_A_YEAR
        periods = max(ceil(years[-1] * year), repayment.first) + 1
        path = debt_path(transition.budget, transition.timeline, transition.totals, periods, waiting)
        path *= steady.dollars * steady.parameters.population
        self.variables["debt"] = Variable(
            "Debt", "$", ("debt_year",), np.interp(years * year, np.arange(periods), path)
        )
        self.coordinates["debt_year"] = years
        self.details = {"peak_debt": float(path.max()), "later_entrants_pct": 100 * repayment.later_entrants_share()}


def budget_check(transition: Transition[Sweeper]) -> Check:
    """From the prices that households faced and the payments that they got, apart from the solver's accounts."""
    budget, totals, steady = transition.budget, transition.totals, transition.sweeper.steady
    waiting, gross_return = chance_of_waiting(budget), budget.gross_return
    bought, earned = totals[..., CONSUMPTION].sum(axis=(1, 2)), (budget.wage * totals[..., HOURS]).sum(axis=(1, 2))
    revenue = (budget.price - 1) * bought + (1 - steady.parameters.payroll_tax - budget.kept_earnings) * earned
    paid = budget.subsidy * totals[..., TAKE_UP] + (budget.transfer - steady.pension)[..., None] * totals[..., MASS]
    deficits = equations.next_debt(0, paid.sum(axis=(1, 2)), revenue, gross_return)
    discount = gross_return ** -np.arange(len(totals), dtype=float)
    unpaid, raised = (waiting * discount) @ deficits, (waiting * discount) @ revenue
    if repayment := transition.timeline.repayment:
        # What is left after the last period, whenever that comes, is repaid out of steady-state spending.
        delays = np.flatnonzero(repayment.is_due(repayment.stop)[len(totals) :]) + 1.0
        is_last = np.append(1, waiting[:-1]) - np.append(waiting[:-1], 0)
        later = steady.consumption * transition.tax / (1 + transition.tax) * (gross_return**-delays).sum()
        unpaid, raised = unpaid - later * (is_last @ discount), raised + later * (is_last @ discount)
    # As a rate of tax. With no revenue at all, it is the share of consumption that is paid out.
    base = raised / transition.tax if raised > 0 else (waiting * discount) @ bought
    return Check(
        "government_budget",
        "Gap between the tax rate and the one that pays for the policy",
        abs(unpaid) / base / max(transition.tax, 1),
        steady.parameters.tolerance,
        "Lower tolerance.",
        ("parameters", "tolerance"),
    )
