"""How far ahead to solve. Infections from abroad never stop, so an epidemic is over when each one fizzles out."""

from math import ceil, inf

import numpy as np

from epimacro.epidemic.ending import EndRule
from epimacro.errors import InputError
from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import INFECTIONS, MASS
from epimacro.models.lifecycle.solver.start import Guess
from epimacro.models.lifecycle.solver.transition import solve_transition
from epimacro.models.planning.settings.parameters import UNDER_25, Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver.passes import PlanningSweeper, Solution, final_values
from epimacro.models.planning.solver.society import Society
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import instruments_of
from epimacro.policy.schedule import DAYS_A_YEAR, long_date

_FEW = 2e-4
_WEEKS_OF_IMPORTS = 20
_GROWTH, _MOST_EXTENSIONS = 1.5, 2


def solve(society: Society, policy: Policy, first_guess: Guess | None) -> Solution:
    """A run that stops before the epidemic is over is made longer, unless its length is fixed."""
    parameters, values = society.parameters, final_values(society)
    periods, most = _periods_for(policy, parameters), society.steady.parameters.most_periods
    solution = solve_transition(PlanningSweeper(society, policy, periods), values, first_guess)
    for _ in range(0 if _is_fixed(parameters) else _MOST_EXTENSIONS):
        if is_over(solution) or periods == most:
            break
        periods, guess = min(ceil(_GROWTH * periods), most), solution.guess
        del solution  # Its arrays are most of the memory.
        solution = solve_transition(PlanningSweeper(society, policy, periods), values, guess)
    return solution


def _is_fixed(parameters: Parameters) -> bool:
    """With waning immunity every policy must stop on the same day, or the longer would bear more of the disease."""
    return bool(parameters.vaccine_cures or parameters.horizon_years or parameters.immunity_months)


def _periods_for(policy: Policy, parameters: Parameters) -> int:
    periods = parameters.least_periods
    if parameters.vaccine_cures or parameters.horizon_years:
        return periods
    for name, instrument in instruments_of(policy).items():
        end = instrument.end_day(parameters.start_date)
        if end == inf:
            raise InputError(
                f"the {name} never ends, and no cure ends it. Give its schedule a last entry of 0, or set "
                "parameters.horizon_years.",
                field=(name,),
            )
        needed = ceil((max(end, 0) + DAYS_A_YEAR) / parameters.period)
        most = periods if parameters.immunity_months else parameters.households.most_periods
        if needed > most:
            last = long_date(parameters.households.date_of(most))
            years = f"horizon_years to {ceil(end / DAYS_A_YEAR) + 1}" if parameters.immunity_months else "horizon_years"
            raise InputError(
                f"the {name} must end a year before {last}, when the run stops. Shorten it, or set {years}.",
                field=(name,),
            )
        periods = max(periods, needed)
    return periods


def new_infections(solution: Solution) -> tuple[Floats, Floats]:
    """By period and group, as shares of the group at the start: those newly infected, and the susceptible."""
    sweeper, totals = solution.sweeper, solution.totals[:, :, SUSCEPTIBLE]
    by_age = sweeper.steady.types.by_age / sweeper.disease.sizes[UNDER_25:]
    return (
        np.hstack([sweeper.course.young_infections, totals[..., INFECTIONS] @ by_age]),
        np.hstack([sweeper.course.young[:-1, :, SUSCEPTIBLE], totals[..., MASS] @ by_age]),
    )


def reproduction_numbers(solution: Solution) -> Floats:
    """Infections caught at home for each that ends. NaN where nobody is infected, or there is a cure."""
    sweeper, (caught, _) = solution.sweeper, new_infections(solution)
    exposed, disease = sweeper.course.exposure.sum(axis=2), sweeper.disease
    at_home = (caught * (1 - disease.imports[:, None] / np.maximum(exposed, 1e-300))) @ sweeper.society.shares
    ending = disease.exit_chance * sweeper.infected(solution.epidemic)
    known = (ending > 1e-13) & (np.arange(sweeper.periods) < disease.cure_period)
    return np.where(known, at_home / np.maximum(ending, 1e-300), np.nan)


def is_over(solution: Solution) -> bool:
    parameters = solution.sweeper.society.parameters
    if parameters.vaccine_cures:
        return True
    infected = solution.sweeper.infected(solution.epidemic)[-1]
    last = reproduction_numbers(solution)[-(round(DAYS_A_YEAR / parameters.period) if parameters.seasons else 1) :]
    rule = EndRule(_FEW + _WEEKS_OF_IMPORTS * parameters.imports_per_million / 1e6)
    return rule.is_over(infected, float(np.nan_to_num(last).mean()))
