"""The accounting that every solve verifies, a search's trials included, in every step."""

import numpy as np

from epimacro.checks import DEFECT, Check
from epimacro.epidemic.checks import mass_check
from epimacro.models.incomes import equations
from epimacro.models.incomes.outcomes.paths import Accounts
from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.transition import ENDING, Transition
from epimacro.numerics.arrays import Floats


def checks_of(transition: Transition, accounts: Accounts) -> list[Check]:
    """The solver has already refused a path that did not converge or end, so only a defect fails one of these."""
    steady, model, path = transition.steady, transition.model, transition.path
    tolerance, income = steady.parameters.tolerance, accounts.spending[0].sum()

    def largest(gaps: Floats) -> float:
        return float(np.abs(gaps).max())

    services = largest(equations.excess_demand_for_services(model, accounts.bundle) / accounts.output[:, LOW])
    saving = (accounts.income - accounts.spending) / income
    # The last step's saving goes on for ever, so it counts at its present value.
    endless = abs(saving[-1, HIGH]) * model.discount ** (len(saving) - 1 - transition.timeline.first_aware)
    checks = [
        Check("foresight", "Expected against true cost of infection", transition.residual, tolerance, DEFECT),
        mass_check(path.health @ np.ones(4), steady.sizes, 1e-10),
        Check("services", "Demand for services against supply", services, 1e-9, DEFECT),
        Check("low_income_budget", "Low-income spending against income", largest(saving[:, LOW]), 1e-8, DEFECT),
        Check("high_income_budget", "High-income lifetime budget", endless, 100 * tolerance, DEFECT),
        ENDING.check(*transition.at_end, DEFECT),
    ]
    if model.balanced_books:
        foreign = path.bonds - path.debt
        exports = accounts.output[:, HIGH] - accounts.goods.sum(axis=1)
        gaps = np.diff(foreign) / model.step_weeks - (exports + model.interest_rate * foreign)[:-1]
        checks.append(Check("goods", "Trade against foreign lending", largest(gaps) / income, 1e-7, DEFECT))
    return checks
