"""The steady state and the epidemic with no policy, at a period that is short enough for the disease."""

from collections.abc import Callable
from functools import partial

from epimacro.checks import Check, require
from epimacro.errors import SolveError
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver import horizon
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.failures import is_too_certain, is_value_of_life_mistaken, shorter_period
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper, LifecycleTransition
from epimacro.models.lifecycle.solver.steady_state import SteadyState


def solve_unmitigated(
    parameters: Parameters, checks_of: Callable[[SteadyState], list[Check]]
) -> tuple[LifecycleTransition, horizon.Ending, list[Check]]:
    """Also the steady state's checks, which it has passed. The parameters that were used are the sweeper's.

    Eq. 2's chance of infection is linear, so a period in which it would pass 1 is too long. How high it goes
    depends on how much care people take, which only solving tells.
    """
    if parameters.period_days > parameters.infection_days:
        parameters = _with_period(parameters, int(parameters.infection_days))
    while True:
        steady = calibrate(parameters)
        require(checks := checks_of(steady))
        shortest = parameters.shortest_period_days or parameters.period_days
        may_shorten = parameters.period_days > shortest and not is_value_of_life_mistaken(steady)
        try:
            transition, ending = horizon.solve_baseline(steady, partial(LifecycleSweeper, steady, parameters, Policy()))
            if not (may_shorten and is_too_certain(transition.sweeper)):
                return transition, ending, checks
        except SolveError as error:
            if not (may_shorten and error.field == ("parameters", "period_days")):
                raise
        parameters = _with_period(parameters, max(shorter_period(parameters), shortest))


def _with_period(parameters: Parameters, days: int) -> Parameters:
    shorter = parameters.model_copy(update={"period_days": days})
    if shorter.least_periods > shorter.most_periods:
        raise SolveError(
            f"this disease needs period_days = {days}, and then {shorter.least_periods:,} periods, where the limit "
            f"is {shorter.most_periods:,}. Lower wealth_points or wage_states.",
            field=("parameters", "wealth_points"),
        )
    return shorter
