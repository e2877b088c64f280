"""Where households are, what they choose and how well off they are, in real units: `Results.households`."""

from typing import Any

import numpy as np
import xarray as xr

from epimacro.errors import InputError
from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.outcomes.replay import mass_along, values_in
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver.funding import chance_of_waiting
from epimacro.models.lifecycle.solver.households import VALUE
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats

_MOST_CELLS = 30_000_000
_TITLES = {
    "mass": ("People", "share of those in the model at the start"),
    "consumption": ("Consumption", "$ a week"),
    "hours": ("Work", "hours a week"),
    "value": ("Lifetime utility", "$, at the marginal utility of mean consumption"),
    "take_up": ("Claimants of a subsidy or sick pay", "share"),
}


def households_of(transition: Transition[Sweeper], cured_from: int | None = None) -> xr.Dataset:
    """A cure of unknown date comes in the period `cured_from`. By default, it is the last."""
    sweeper, steady, parameters = transition.sweeper, transition.sweeper.steady, transition.sweeper.steady.parameters
    layout, periods = _Layout(steady), np.arange(sweeper.periods)
    if (cells := 3 * len(periods) * layout.size) > _MOST_CELLS:
        raise InputError(
            f"households would fill {cells:,} cells, and at most {_MOST_CELLS:,} are allowed. Lower wealth_points.",
            field=("parameters", "wealth_points"),
        )
    # Once a cure of unknown date has come, every period is like the last.
    like = periods if cured_from is None else np.where(periods < cured_from, periods, periods[-1])
    chosen = sweeper.choices[like].astype(float)
    per_week = steady.dollars * 7 / parameters.period_days
    per_util = steady.dollars / float(equations.marginal_utility(steady.consumption, parameters.risk_aversion))
    units = {"mass": 1, "consumption": per_week, "hours": WAKING_HOURS, "value": per_util, "take_up": 1}
    during = {
        "mass": mass_along(transition, like),
        "consumption": chosen[..., CONSUMPTION, :],
        "hours": chosen[..., HOURS, :],
        "value": values_in(transition, list(like))[..., VALUE, :],
        "take_up": chosen[..., TAKE_UP, :],
    }
    before = {
        "mass": steady.mass,
        "consumption": steady.choices.consumption,
        "hours": steady.choices.hours,
        "value": steady.value,
    }

    def variable(name: str, values: Floats, dims: tuple[str, ...], when: str) -> xr.Variable:
        spread = layout.spread(units[name] * values, 0.0 if name == "mass" else np.nan)
        labels = {"long_name": _TITLES[name][0] + when, "units": _TITLES[name][1]}
        return xr.Variable(("age", "wage", *dims, "saves", "wealth"), spread, labels)

    dates = np.datetime64(parameters.start_date) + parameters.period_days * periods
    data = xr.Dataset(
        {name: variable(name, each.swapaxes(0, 1), ("date", "health"), "") for name, each in during.items()}
        | {f"steady_{name}": variable(name, each, (), " with no epidemic") for name, each in before.items()},
        {"date": dates.astype("datetime64[ns]"), "health": ["susceptible", "infected", "immune"], **layout.coordinates},
        {"population": parameters.population},
    ).transpose("date", ...)
    if cured_from is None and transition.budget.arrival.any():
        title = "Chance that the vaccine has not come. The other variables are for that case"
        data["chance"] = ("date", chance_of_waiting(transition.budget), {"long_name": title, "units": "share"})
    return data.squeeze("saves", drop=True) if steady.saves.all() else data


class _Layout:
    """From the solver's types and columns to ages, wages, savers or spenders, and wealth. The retired have wage 0."""

    def __init__(self, steady: SteadyState) -> None:
        types, parameters = steady.types, steady.parameters
        in_age = np.arange(len(types.age)) - np.searchsorted(types.age, types.age)
        self._age, self._wage = types.age, np.where(types.works, in_age + 1, 0)
        self._grid, self._kinds = steady.grid, 1 if steady.saves.all() else 2
        self._shape = (len(parameters.ages), parameters.wage_states + 1)
        self.size = int(np.prod(self._shape)) * self._kinds * len(self._grid)
        hourly = np.full(self._shape, np.nan)
        weekly = steady.wage * types.efficiency * steady.dollars * 7 / parameters.period_days
        hourly[self._age, self._wage] = weekly / WAKING_HOURS
        self.coordinates: dict[str, Any] = {
            "age": [age.name for age in parameters.ages],
            "wage": ("wage", np.arange(self._shape[1]), {"long_name": "Wage level, from 1 up. The retired have 0"}),
            "hourly_wage": (("age", "wage"), hourly, {"long_name": "Wage when healthy, before tax", "units": "$"}),
            "saves": [True, False][: self._kinds],
            "wealth": ("wealth", steady.grid * steady.dollars, {"long_name": "Wealth", "units": "$"}),
        }

    def spread(self, values: Floats, nobody: float) -> Floats:
        """`values` run over type first and column last. Cells in which nobody can be get `nobody`."""
        points = len(self._grid)
        spread = np.full((*self._shape, *values.shape[1:-1], self._kinds, points), nobody)
        spread[self._age, self._wage, ..., 0, :] = values[..., :points]
        if self._kinds == 2:
            spread[self._age, self._wage, ..., 1, 0] = values[..., points]
        return spread
