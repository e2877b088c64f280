"""What every solve verifies about itself, from its totals and apart from the code that made them."""

import numpy as np

from epimacro.checks import DEFECT, Check
from epimacro.epidemic.checks import mass_check, negative_mass_check
from epimacro.models.lifecycle import equations, surroundings
from epimacro.models.lifecycle.outcomes.optimality import steady_optimality
from epimacro.models.lifecycle.outcomes.public_finance import budget_check
from epimacro.models.lifecycle.solver.distribution import AT_TOP, CERTAIN, DEATHS, MASS, NEGATIVE, WEALTH
from epimacro.models.lifecycle.solver.failures import certain_infection_remedy, is_value_of_life_mistaken
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition

_TALLER_GRID = "Savings reach the top of the wealth grid. Raise wealth_top_years."
_FINER_GRID = "Raise wealth_points."
_TOP, _POINTS = ("parameters", "wealth_top_years"), ("parameters", "wealth_points")


def steady_state_checks(steady: SteadyState) -> list[Check]:
    parameters, types = steady.parameters, steady.types
    if parameters.is_rough:
        return []
    investment = parameters.depreciation / parameters.periods_a_year * steady.wealth
    # Bigger cohorts of the young need more capital for the same amount a head.
    widening = (types.transition - types.flows).sum(axis=1) @ (steady.mass * steady.choices.savings).sum(axis=1)
    saved = (steady.mass * steady.choices.savings).sum(axis=1)
    people, wealth = steady.mass.sum(axis=1), steady.mass @ steady.assets
    inherited = steady.entrants @ steady.assets
    unsettled = max(
        np.abs(people @ types.flows + steady.entrants.sum(axis=1) - people).max(),
        np.abs(saved @ types.flows + inherited - wealth).max() / steady.wealth,
        abs((1 - types.transition.sum(axis=1)) @ saved / inherited.sum() - 1),
    )
    pensions = float(steady.pension @ types.mass)
    return [
        Check(
            "steady_top_mass",
            "Steady-state mass at the top of the grid",
            steady.mass[:, len(steady.grid) - 1].sum(),
            1e-6,
            _TALLER_GRID,
            _TOP,
        ),
        *steady_optimality(steady),
        Check("calibration", "Miss of the calibration's targets", steady.calibration_error, 1e-8, _FINER_GRID, _POINTS),
        Check(
            "goods_market",
            "Steady-state gap between output (eq. 7) and its uses",
            abs((steady.consumption + investment + widening) / steady.output - 1),
            1e-5,
            _TALLER_GRID,
            _TOP,
        ),
        Check(
            "pension_budget",
            "Steady-state gap between payroll tax and pensions",
            abs(parameters.payroll_tax * steady.wage * steady.labour / pensions - 1),
            1e-7,
            DEFECT,
        ),
        Check.of_equation("eq13_distribution", "Eqs. 13 to 15, the steady state's distribution", unsettled, 1e-5),
    ]


def transition_checks(steady: SteadyState, transition: Transition[Sweeper]) -> list[Check]:
    totals, budget, tolerance = transition.totals, transition.budget, steady.parameters.tolerance
    mass = totals[..., MASS]

    def most(column: int) -> float:
        return float(np.abs(totals[..., column].sum(axis=(1, 2))).max())

    solved = [
        Check(
            "certain_infection",
            "Share of people certain to be infected",
            most(CERTAIN),
            transition.sweeper.most_certain,
            certain_infection_remedy(steady),
            ("parameters", "value_of_life" if is_value_of_life_mistaken(steady) else "period_days"),
        ),
        Check("residual", "Gap between expected and actual epidemic", transition.residual, tolerance, ""),
    ]
    if steady.parameters.is_rough:
        return solved
    survival = steady.types.flows.sum(axis=1)[:, None] * (1 - totals[..., DEATHS] / np.maximum(mass, 1e-300))
    people = (survival * mass).sum(axis=(1, 2)) + steady.entrants.sum()

    # The budget is linear, so it holds of each type's mean household.
    wealth, consumption, hours, take_up = (
        (totals[..., column] / np.maximum(mass, 1e-300))[..., None] for column in (WEALTH, CONSUMPTION, HOURS, TAKE_UP)
    )
    prices = surroundings.prices(budget, np.arange(len(totals)), take_up)
    saved = mass * equations.savings(wealth, consumption, hours, prices)[..., 0]
    wealth = (survival * saved).sum(axis=(1, 2)) + steady.entrants.sum(axis=0) @ steady.assets
    budget_error = np.abs(wealth[:-1] - totals[1:, ..., WEALTH].sum(axis=(1, 2))).max() / steady.wealth

    return [
        *solved,
        Check("top_mass", "Mass at the top of the grid", most(AT_TOP), 1e-6, _TALLER_GRID, _TOP),
        mass_check(mass.sum(axis=(1, 2)), np.append(1, people[:-1]), name="total_mass"),
        negative_mass_check(totals[..., NEGATIVE].sum(axis=(1, 2))),
        Check("household_budget", "Wealth unaccounted for, as a share", budget_error, 1e-6, _TALLER_GRID, _TOP),
        budget_check(transition),
    ]
