"""The pre-epidemic general equilibrium, calibrated to its targets (section 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.models.lifecycle.solver.population import Types
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.stationary import Choices
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.numerics.drift import Drift, dated_value, locate
from epimacro.numerics.weighted import gini

_BUFFER_YEARS = 0.05


@dataclass(frozen=True)
class SteadyState:
    """Money is in units of output, and totals are per head. Arrays run over type and wealth.

    Wealth has a column for each point of `grid`, and a last one for spenders if there are any.
    """

    parameters: HouseholdParameters
    """With the wage_persistence, spender_share and wealth_to_gdp that the targets led to."""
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
    notes: tuple[Note, ...] = ()
    """On targets that were out of reach."""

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
        return float(equations.output(self.wealth, self.labour, self.parameters.capital_share))

    @property
    def dollars(self) -> float:
        """Dollars in a unit of output."""
        return self.parameters.consumption_per_week * self.parameters.period_days / 7 / self.consumption

    @cached_property
    def mean_flow(self) -> float:
        """u(c) plus the flow value of life, at mean consumption (eq. 17)."""
        parameters = self.parameters
        survival = 1 - 1 / (parameters.value_of_life_years * parameters.periods_a_year)
        life = parameters.value_of_life / self.dollars
        return equations.mean_flow(life, self.consumption, parameters.risk_aversion, self.discount_factor, survival)

    @cached_property
    def life_flow(self) -> float:
        """Eq. 18."""
        return equations.life_flow(self.mean_flow, self.consumption, self.parameters.risk_aversion)

    @property
    def income(self) -> Floats:
        """Earnings after tax, the pension and interest."""
        earnings = self.net_wage[:, None] * self.choices.hours
        return earnings + self.pension[:, None] + (self.gross_return - 1) * self.assets

    @property
    def surveyed(self) -> Floats:
        """Income or consumption, whichever the Gini is of."""
        return self.income if self.parameters.gini_of == "income" else self.choices.consumption

    @property
    def gini(self) -> float:
        return gini(self.surveyed, self.mass)

    @property
    def lacks_buffer(self) -> Floats:
        """The share of each column with less than a twentieth of yearly output a head. A point stands for a cell."""
        edges = np.concatenate([[0], (self.grid[1:] + self.grid[:-1]) / 2, self.grid[-1:]])
        buffer = _BUFFER_YEARS * self.output * self.parameters.periods_a_year
        return np.append(np.clip((buffer - edges[:-1]) / np.diff(edges), 0, 1), 1)[: self.mass.shape[1]]

    @property
    def no_buffer_share(self) -> float:
        return float(self.mass.sum(axis=0) @ self.lacks_buffer)

    def expected_sum(self, multiples: Floats, flows: Floats, jumps: Floats | None = None) -> Floats:
        """What each state expects of flows along the path with no epidemic.

        Args:
            multiples: Of each flow, by period and flow.
            flows: By flow, type and wealth.
            jumps: From type to type. By default those of a household that discounts the future.
        """
        cell, along = locate(self.grid, self.choices.savings)
        cell, along = np.where(self.saves, cell, len(self.grid) - 1), np.where(self.saves, along, 1)
        jumps = self.discount_factor * self.types.transition if jumps is None else jumps
        return dated_value(Drift(cell, 1 - along, along, jumps), multiples, flows)

    @property
    def value(self) -> Floats:
        return self.choices.value + self.life_flow * self.discounted_lifetime[:, None]
