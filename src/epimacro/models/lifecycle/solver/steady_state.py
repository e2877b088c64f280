"""The pre-epidemic general equilibrium, calibrated to its targets (section 3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import root

from epimacro.errors import SolveError
from epimacro.models.lifecycle.settings.households import WAKING_HOURS, HouseholdParameters
from epimacro.models.lifecycle.solver.population import Types, household_types, wealth_grid
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.stationary import Choices, PricesAndTastes, Stationary
from epimacro.numerics.arrays import Floats
from epimacro.numerics.drift import locate

_TOLERANCE = 1e-8
_TARGETS = ("wealth_to_gdp", "hours_per_week", "pension_replacement", "heir_share")


@dataclass(frozen=True)
class SteadyState:
    """Money is in units of output, and totals are per head. Arrays run over type and wealth.

    Wealth has a column for each point of `grid`, and a last one for spenders if there are any.
    """

    parameters: HouseholdParameters
    types: Types
    grid: Floats
    curvature: Curvature
    discount_factor: float
    gross_return: float
    work_disutility: float
    wage: float
    """Per efficiency unit, before tax."""
    net_wage: Floats
    """By type, after tax."""
    pension: Floats
    bequest: float
    entrants: Floats
    mass: Floats
    choices: Choices
    """Its value leaves out the flow value of life."""
    consumption_value: Floats
    discounted_lifetime: Floats
    calibration_error: float

    @property
    def saves(self) -> NDArray[np.bool_]:
        """For each column, whether it holds savers."""
        return np.arange(self.mass.shape[1]) < len(self.grid)

    @property
    def assets(self) -> Floats:
        """The wealth of each column."""
        return np.append(self.grid, 0)[: self.mass.shape[1]]

    @property
    def consumption(self) -> float:
        return float(np.vdot(self.mass, self.choices.consumption))

    @property
    def hours(self) -> float:
        return float(np.vdot(self.mass, self.choices.hours))

    @property
    def wealth(self) -> float:
        return float(self.mass.sum(axis=0) @ self.assets)

    @property
    def labour(self) -> float:
        """In efficiency units."""
        return float(self.types.efficiency @ (self.mass * self.choices.hours).sum(axis=1))

    @property
    def output(self) -> float:
        return self.wealth**self.parameters.capital_share * self.labour ** (1 - self.parameters.capital_share)

    @property
    def dollars(self) -> float:
        """Dollars in a unit of output."""
        return self.parameters.consumption_per_week * self.parameters.period_days / 7 / self.consumption

    @property
    def mean_flow(self) -> float:
        """u(c) plus the flow value of life, at mean consumption (eq. 17)."""
        parameters, discount = self.parameters, self.discount_factor
        survival = 1 - 1 / (parameters.value_of_life_years * parameters.periods_a_year)
        marginal_utility = self.consumption**-parameters.risk_aversion
        return parameters.value_of_life / self.dollars * marginal_utility * (1 - discount * survival) / discount

    @property
    def life_flow(self) -> float:
        """Eq. 18."""
        return self.mean_flow - float(self.curvature.utility(np.array(self.consumption)))

    @property
    def value(self) -> Floats:
        return self.choices.value + self.life_flow * self.discounted_lifetime[:, None]


def calibrate(parameters: HouseholdParameters) -> SteadyState:
    """Find the discount factor, disutility of work, pension and bequest that meet the targets."""
    search = _Search(parameters)
    found = root(search.errors, np.zeros(4), options={"xtol": 1e-10, "eps": 1e-10, "factor": 1, "maxfev": 150})
    errors = np.abs(search.errors(found.x))
    if not errors.max() < _TOLERANCE:
        worst = _TARGETS[errors.argmax()]
        raise SolveError(
            f"no steady state meets the targets: the one behind {worst} = {getattr(parameters, worst):g} is "
            f"still missed by {100 * errors.max():.2g}%. Bring it nearer to its default, or raise wealth_top_years."
        )
    problem, choices = search.problem, search.choices
    return SteadyState(
        parameters=parameters,
        types=search.types,
        grid=search.grid,
        curvature=search.curvature,
        **problem.given._asdict(),
        wage=search.wage,
        bequest=search.bequest,
        entrants=search.entrants,
        mass=search.mass,
        choices=choices._replace(value=problem.value(choices)),
        consumption_value=problem.consumption_value(choices),
        discounted_lifetime=problem.for_life(np.ones(len(search.mass))),
        calibration_error=float(errors.max()),
    )


class _Search:
    """The calibration's equations. Each trial starts from the last one's households, and is kept."""

    problem: Stationary
    choices: Choices
    bequest: float
    entrants: Floats

    def __init__(self, parameters: HouseholdParameters) -> None:
        self.parameters = parameters
        self.types = household_types(parameters)
        self.curvature = Curvature(parameters.risk_aversion, parameters.frisch_elasticity)
        self.hours = parameters.hours_per_week / WAKING_HOURS
        self.workers = float(self.types.mass @ self.types.works)

        # The wealth target fixes capital per efficiency unit, and so prices (eqs. 9 and 10).
        share, year = parameters.capital_share, parameters.periods_a_year
        self.capital_intensity = (parameters.wealth_to_gdp * year) ** (1 / (1 - share))
        self.wage = (1 - share) * self.capital_intensity**share
        self.gross_return = 1 + (share / parameters.wealth_to_gdp - parameters.depreciation) / year
        self.grid = wealth_grid(parameters, self.wage * self.hours * year)
        self.mass: Floats = np.zeros((len(self.types.age), len(self.grid)))
        self._marginal_value: Floats | None = None

    def errors(self, unknowns: Floats) -> Floats:
        """Log misses of the four targets. The unknowns are log ratios to rough guesses."""
        parameters, types = self.parameters, self.types
        given, self.bequest = self._trial(np.clip(unknowns, -8, 8))
        self.problem = Stationary(self.grid, types, given, self.curvature)
        self.choices = self.problem.best_choices(
            self.problem.first_guess(self.hours) if self._marginal_value is None else self._marginal_value
        )
        self._marginal_value = self.choices.marginal_value
        self.entrants = np.outer(types.entrants, self._wealth_at_entry())
        self.mass = self.problem.distribution(self.choices, self.entrants, self.mass)

        hours = (self.mass * self.choices.hours).sum(axis=1)
        labour = types.efficiency @ hours
        estates = (1 - types.transition.sum(axis=1)) @ (self.mass * self.choices.savings).sum(axis=1)
        ratios = [
            self.mass.sum(axis=0) @ self.grid / (self.capital_intensity * labour),
            hours.sum() / (self.workers * self.hours),
            given.pension[-1] / (parameters.pension_replacement * self.wage * labour / self.workers),
            self.bequest * parameters.heir_share * types.entrants.sum() / max(estates, 1e-12),  # Eq. 15
        ]
        return np.log(ratios)

    def _trial(self, unknowns: Floats) -> tuple[PricesAndTastes, float]:
        parameters, types = self.parameters, self.types
        labour = self.hours * types.mass @ types.efficiency
        earnings = self.wage * labour / self.workers
        wealth = self.capital_intensity * labour
        consumption = self.wage * labour + (self.gross_return - 1) * wealth
        kept = 1 - parameters.payroll_tax
        work_disutility = kept * earnings * consumption**-parameters.risk_aversion
        work_disutility /= self.hours ** (1 + 1 / parameters.frisch_elasticity)
        # Impatience beyond the interest rate: 1% a year, moving 2 points for each unit of the unknown.
        impatience = (0.01 + 0.02 * unknowns[0]) / parameters.periods_a_year
        given = PricesAndTastes(
            discount_factor=np.exp(-impatience) / self.gross_return,
            gross_return=self.gross_return,
            work_disutility=work_disutility * np.exp(unknowns[1]),
            net_wage=kept * self.wage * types.efficiency,
            pension=parameters.pension_replacement * earnings * np.exp(unknowns[2]) * (1 - types.works),
        )
        return given, min(0.7 * wealth / parameters.heir_share * np.exp(unknowns[3]), self.grid[-1])

    def _wealth_at_entry(self) -> Floats:
        cell, along = locate(self.grid, np.array(self.bequest))
        shares = np.zeros(len(self.grid))
        shares[[cell, cell + 1]] = self.parameters.heir_share * np.array([1 - along, along])
        shares[0] += 1 - self.parameters.heir_share
        return shares
