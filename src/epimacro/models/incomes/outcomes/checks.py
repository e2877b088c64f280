"""What every solve verifies, from the solved path alone."""

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.incomes.outcomes.paths import Accounts
from epimacro.models.incomes.settings.parameters import GROUPS, HIGH, HOURS_IN_A_WEEK, LOW
from epimacro.models.incomes.solver.terms import HOURS
from epimacro.models.incomes.solver.transition import OVER, Transition
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Check

_EXTREME = "Try a milder epidemic or policy."


def require_possible(transition: Transition) -> None:
    """Refuse a path that solves the equations but could not happen."""
    path, parameters = transition.path, transition.steady.parameters
    if (risk := path.risk.max()) > 1:
        remedy = "Set parameters.period_days = 1." if parameters.period_days > 1 else _EXTREME
        raise SolveError(f"the chance of infection reaches {risk:.2f} in one step, and must stay under 1. {remedy}")
    for name, hours in zip(GROUPS, path.choices[..., HOURS].max(axis=(0, 2)), strict=True):
        if hours > HOURS_IN_A_WEEK:
            raise SolveError(
                f"the {name} would have to work {hours:,.0f} hours a week, and a week has {HOURS_IN_A_WEEK}. "
                "Lower the transfers or the fatality."
            )


def checks_of(transition: Transition, accounts: Accounts) -> list[Check]:
    steady, terms, path = transition.steady, transition.terms, transition.path
    tolerance, income = steady.parameters.tolerance, accounts.spending[0].sum()

    def largest(gaps: Floats) -> float:
        return float(np.abs(gaps).max())

    mass = largest(path.health.sum(axis=2) - steady.sizes)
    services = largest(accounts.services.sum(axis=1) / (terms.productivity[LOW] * accounts.hours[:, LOW]) - 1)
    saving = (accounts.income - accounts.spending) / income
    # The last step's saving goes on for ever, so it counts at its present value.
    endless = abs(saving[-1, HIGH]) * terms.discount ** (len(saving) - 1 - transition.timeline.first_aware)
    checks = [
        Check("foresight", "Expected against true cost of infection", transition.residual, tolerance, _EXTREME),
        Check("mass", "People lost or gained", mass, 1e-10, _EXTREME),
        Check("services", "Demand for services against supply", services, 1e-9, _EXTREME),
        Check("low_income_budget", "Low-income spending against income", largest(saving[:, LOW]), 1e-8, _EXTREME),
        Check("high_income_budget", "High-income lifetime budget", endless, 100 * tolerance, _EXTREME),
        Check("horizon", "Infections left at the end", transition.cases_to_come, OVER, "Raise horizon_weeks."),
    ]
    if terms.balanced_books:
        foreign = path.bonds - path.debt
        exports = accounts.earnings[:, HIGH] - accounts.goods.sum(axis=1)
        gaps = np.diff(foreign) / terms.step_weeks - (exports + terms.interest_rate * foreign)[:-1]
        checks.append(Check("goods", "Trade against foreign lending", largest(gaps) / income, 1e-7, _EXTREME))
    return checks
