"""What every solve verifies about itself, from its totals and apart from the code that made them."""

import numpy as np

from epimacro.models.lifecycle.solver.distribution import AT_TOP, CERTAIN, DEATHS, MASS, NEGATIVE, WEALTH
from epimacro.models.lifecycle.solver.funding import policy_accounts
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition, certain_infection_remedy
from epimacro.results.outcome import Check

_TALLER_GRID = "Savings reach the top of the wealth grid. Raise wealth_top_years."
_FINER_GRID = "Raise wealth_points."


def steady_state_checks(steady: SteadyState) -> list[Check]:
    parameters, types = steady.parameters, steady.types
    investment = parameters.depreciation / parameters.periods_a_year * steady.wealth
    # Bigger cohorts of the young need more capital for the same amount a head.
    widening = (types.transition - types.flows).sum(axis=1) @ (steady.mass * steady.choices.savings).sum(axis=1)
    pensions = float(steady.pension @ types.mass)
    return [
        Check(
            "steady_top_mass",
            "Steady-state mass at the top of the grid",
            steady.mass[:, len(steady.grid) - 1].sum(),
            1e-6,
            _TALLER_GRID,
        ),
        Check("calibration", "Miss of the calibration's targets", steady.calibration_error, 1e-8, _FINER_GRID),
        Check(
            "goods_market",
            "Steady-state gap between output and its uses",
            abs((steady.consumption + investment + widening) / steady.output - 1),
            1e-5,
            _TALLER_GRID,
        ),
        Check(
            "pension_budget",
            "Steady-state gap between payroll tax and pensions",
            abs(parameters.payroll_tax * steady.wage * steady.labour / pensions - 1),
            1e-7,
            _FINER_GRID,
        ),
    ]


def transition_checks(steady: SteadyState, transition: Transition[Sweeper]) -> list[Check]:
    totals, budget, tolerance = transition.totals, transition.budget, steady.parameters.tolerance
    mass = totals[..., MASS]
    survival = steady.types.flows.sum(axis=1)[:, None] * (1 - totals[..., DEATHS] / np.maximum(mass, 1e-300))
    people = (survival * mass).sum(axis=(1, 2)) + steady.entrants.sum()
    mass_error = np.abs(np.append(1, people[:-1]) - mass.sum(axis=(1, 2))).max()

    saved = (
        budget.gross_return * totals[..., WEALTH]
        + budget.kept_earnings[:, None, None] * budget.wage * totals[..., HOURS]
        + budget.transfer[..., None] * mass
        + budget.subsidy * totals[..., TAKE_UP]
        - budget.price[:, None, None] * totals[..., CONSUMPTION]
    )
    wealth = (survival * saved).sum(axis=(1, 2)) + steady.entrants.sum(axis=0) @ steady.assets
    budget_error = np.abs(wealth[:-1] - totals[1:, ..., WEALTH].sum(axis=(1, 2))).max() / steady.wealth

    outlay, base = policy_accounts(budget, transition.timeline, totals)
    deficit = abs(outlay / base - transition.tax) if outlay else 0.0

    def most(column: int) -> float:
        return float(np.abs(totals[..., column].sum(axis=(1, 2))).max())

    return [
        Check(
            "certain_infection",
            "Share of people certain to be infected",
            most(CERTAIN),
            1e-4,
            certain_infection_remedy(steady),
        ),
        Check("residual", "Gap between expected and actual epidemic", transition.residual, tolerance, ""),
        Check("top_mass", "Mass at the top of the grid", most(AT_TOP), 1e-6, _TALLER_GRID),
        Check("total_mass", "People unaccounted for", mass_error, 1e-9, _FINER_GRID),
        Check("negative_mass", "Negative mass", most(NEGATIVE), 1e-12, _FINER_GRID),
        Check("household_budget", "Wealth unaccounted for, as a share", budget_error, 1e-6, _TALLER_GRID),
        Check(
            "government_budget",
            "Gap between the tax rate and the one that pays for the policy",
            deficit / max(transition.tax, 1),
            tolerance,
            "Lower tolerance.",
        ),
    ]
