"""The search for the steady state that meets its targets (section 3)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from inspect import isfunction

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.households import WAKING_HOURS, HouseholdParameters, Outbreak
from epimacro.models.lifecycle.solver.inequality import InequalitySearch
from epimacro.models.lifecycle.solver.population import household_types, wealth_grid
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.stationary import Choices, PricesAndTastes, Stationary, UnsettledError
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats
from epimacro.numerics.broyden import broyden
from epimacro.numerics.drift import locate
from epimacro.wording import listed

_MOST_TRIALS = 15
_TOLERANCE, _AIM = 1e-8, 5e-11
_TALL_YEARS = 10_000
_MILD = {"spender_share": 0.2, "no_buffer_share": 0.3, "gini": 0.4}
_SHAPING = (
    "wealth_to_gdp",
    "risk_aversion",
    "wage_shock",
    "wage_persistence",
    "frisch_elasticity",
    "hours_per_week",
    "pension_replacement",
    "heir_share",
    "capital_share",
    "depreciation",
    "spender_wealth_cut",
)
"""The settings that can put a steady state out of reach, the likeliest first."""
_UNRELATED = {
    *Outbreak.model_fields, "value_of_life", "value_of_life_years", "sickness_cost", "sick_efficiency", "population",
    "consumption_per_week", "self_employed_share", "debt_repaid_from", "output_days", "tolerance", "max_iterations",
}  # fmt: skip
"""Those that the search does not read."""


def calibrate(parameters: HouseholdParameters) -> SteadyState:
    """Find the discount factor, disutility of work, pension, bequest and inequality that meet the targets."""
    if steady := _reused(parameters):
        return steady
    # Which target is missed says little about why, so each remedy is tried before it is offered.
    for changes in _remedies(parameters):
        steady = _attempt(parameters.model_copy(update=changes))
        if steady and steady.mass[:, len(steady.grid) - 1].sum() < 1e-6:
            now = listed([f"{name} = {getattr(parameters, name):g}" for name in changes])
            then = listed([f"{name} = {value:g}" for name, value in changes.items()])
            raise SolveError(
                f"with {now}, no steady state meets the targets. There is one with {then}.",
                field=("parameters", next(iter(changes))),
            )
    raise SolveError(
        "no steady state meets the targets with these age groups. Bring their years, wages and shares nearer to "
        "the preset's.",
        field=("parameters", "ages"),
    )


def _reused(parameters: HouseholdParameters) -> SteadyState | None:
    """Fits and sweeps vary the disease, and one search serves them all."""
    read = {name: getattr(parameters, name) for name in HouseholdParameters.model_fields if name not in _UNRELATED}
    read["ages"] = tuple(age.model_copy(update={"fatality": 0}) for age in parameters.ages)
    # A researcher may replace an equation while Python runs.
    stated = tuple(each for each in vars(equations).values() if isfunction(each))
    if not (steady := _remembered(HouseholdParameters.model_construct(**read), stated)):
        return None
    found = {name: value for name in read if (value := getattr(steady.parameters, name)) != read[name]}
    fatality = np.array([age.fatality for age in parameters.ages])[steady.types.age]
    types = replace(steady.types, fatality=fatality)
    return replace(steady, parameters=parameters.model_copy(update=found), types=types)


@lru_cache(16)
def _remembered(parameters: HouseholdParameters, _: object) -> SteadyState | None:
    return _attempt(parameters)


def _remedies(parameters: HouseholdParameters) -> Iterator[dict[str, float]]:
    """A better grid, then each changed setting back at its default, and then all of them."""
    usual = {name: field.default for name, field in HouseholdParameters.model_fields.items()}
    grid = {
        name: usual[name] for name in ("wealth_top_years", "wealth_points") if getattr(parameters, name) < usual[name]
    }
    shaping = {name: usual[name] for name in _SHAPING if getattr(parameters, name) != usual[name]}
    shaping |= {name: low for name, low in _MILD.items() if (getattr(parameters, name) or 0) > low}
    yield from ({name: value} for name, value in grid.items())
    if parameters.wealth_top_years < _TALL_YEARS:
        yield {"wealth_top_years": _TALL_YEARS}
    yield from ({name: value} for name, value in shaping.items())
    if len(grid | shaping) > 1:
        yield grid | shaping


@np.errstate(over="ignore", invalid="ignore", divide="ignore")  # A trial with no steady state may overflow.
def _attempt(parameters: HouseholdParameters) -> SteadyState | None:
    inequality, search = InequalitySearch(parameters), None
    for _ in range(_MOST_TRIALS):
        search = _Search(inequality.trial(), search)
        try:
            if not search.solve():
                return None
            steady = search.steady_state()
            if inequality.is_done(*(found := (steady.gini, steady.no_buffer_share))):
                return replace(search.with_values(steady), notes=tuple(inequality.notes(*found)))
        except UnsettledError:
            return None
    return None


class _Search:
    """The calibration's equations. Each trial starts from the last one's households, and is kept."""

    problem: Stationary
    choices: Choices
    bequest: float
    entrants: Floats

    def __init__(self, parameters: HouseholdParameters, earlier: "_Search | None" = None) -> None:
        self.parameters = parameters
        self.types = household_types(parameters)
        self.curvature = Curvature(parameters.risk_aversion, parameters.frisch_elasticity)
        self.hours = parameters.hours_per_week / WAKING_HOURS
        self.workers = float(self.types.mass @ self.types.works)

        # The wealth target fixes capital per efficiency unit, and so prices (eqs. 9 and 10).
        share, year = parameters.capital_share, parameters.periods_a_year
        self.capital_intensity = equations.capital_per_labour(parameters.wealth_to_gdp * year, share)
        self.wage, interest = equations.factor_prices(self.capital_intensity, share, parameters.depreciation / year)
        self.gross_return = 1 + interest
        self.grid = wealth_grid(parameters, self.wage * self.hours * year)
        self.spenders = parameters.spender_share or 0.0
        self.mass: Floats = earlier.mass if earlier else np.zeros((len(self.types.age), len(self.grid)))
        self.unknowns: Floats = earlier.unknowns if earlier else np.zeros(4)
        self._marginal_value: Floats | None = earlier._marginal_value if earlier else None
        self._jacobian: Floats | None = earlier._jacobian if earlier else None
        self.misses: Floats = np.full(4, np.inf)

    def solve(self) -> bool:
        """Whether the targets were met."""
        households = self.mass, self._marginal_value
        with suppress(UnsettledError):
            if found := broyden(self.errors, self.unknowns, _AIM, self._jacobian):
                self.unknowns, self._jacobian = found
                return True
        (self.mass, self._marginal_value), self._jacobian = households, None
        return self._solve_with_care()

    def _solve_with_care(self) -> bool:
        from scipy.optimize import root

        start, options = self.unknowns, {"xtol": 1e-10, "eps": 1e-10, "factor": 1, "maxfev": 150}
        self.unknowns = start + root(lambda step: self.errors(start + step), np.zeros(4), options=options).x
        self.errors(self.unknowns)
        return bool(self.misses.max() < _TOLERANCE)

    def steady_state(self) -> SteadyState:
        """As the last trial left it. Its values mean nothing until `with_values`."""
        choices, mass, entrants = self.choices, self.mass, self.entrants
        if self.spenders:
            choices = Choices(*map(np.hstack, zip(choices, self.problem.spenders(choices), strict=True)))
            mass = np.column_stack([mass, self.spenders * self.types.mass])
            entrants = np.column_stack([entrants, self.spenders * self.types.entrants])
        return SteadyState(
            parameters=self.parameters,
            types=self.types,
            grid=self.grid,
            curvature=self.curvature,
            **self.problem.given._asdict(),
            wage=self.wage,
            bequest=self.bequest,
            entrants=entrants,
            mass=mass,
            choices=choices,
            consumption_value=np.zeros_like(mass),
            discounted_lifetime=self.problem.for_life(np.ones(len(mass))),
            calibration_error=float(self.misses.max()),
        )

    def with_values(self, steady: SteadyState) -> SteadyState:
        problem, spending = self.problem, steady.choices.consumption[:, ~steady.saves]
        value = problem.value(self.choices), problem.for_life(steady.choices.value[:, ~steady.saves])
        spenders_utility = equations.utility(spending, self.curvature.risk_aversion)
        consumption_value = np.hstack([problem.consumption_value(self.choices), problem.for_life(spenders_utility)])
        return replace(
            steady, choices=steady.choices._replace(value=np.hstack(value)), consumption_value=consumption_value
        )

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
        if self.spenders:
            hours += self.spenders * types.mass * self.problem.spenders(self.choices).hours[:, 0]
        labour = types.efficiency @ hours
        estates = (1 - types.transition.sum(axis=1)) @ (self.mass * self.choices.savings).sum(axis=1)
        ratios = [
            self.mass.sum(axis=0) @ self.grid / (self.capital_intensity * labour),
            hours.sum() / (self.workers * self.hours),
            given.pension[-1] / (parameters.pension_replacement * self.wage * labour / self.workers),
            self.bequest * parameters.heir_share * types.entrants.sum() / max(estates, 1e-12),  # Eq. 15
        ]
        self.misses = np.abs(np.log(ratios))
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
        shares[0] += 1 - self.parameters.heir_share - self.spenders
        return shares
