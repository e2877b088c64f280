"""How far ahead to solve, when a vaccine's rollout leaves the epidemic to end by itself, or never."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf

import numpy as np

from epimacro.checks import Check
from epimacro.epidemic.ending import EndRule
from epimacro.errors import InputError, SolveError
from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import INFECTIONS, MASS
from epimacro.models.lifecycle.solver.start import Guess
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper, steady_values
from epimacro.models.lifecycle.solver.transition import Passes, Transition, solve_transition
from epimacro.numerics.arrays import Floats

_SETTLED = 0.03
"""How far infections in the last year may stray from the level that is taken to last for ever."""

_BASELINE_SETTLED = _SETTLED / 3
"""Policies stop on an endemic baseline's date, so it leaves them room to settle too."""

_HORIZON = ("parameters", "horizon_years")
_PATIENT_YEARS, _LONGEST_YEARS, _GROWTH = 15, 60, 1.5


@dataclass(frozen=True)
class Ending:
    """When the solved path stops, and the values that follow."""

    periods: int
    values: Floats
    endemic: float | None = None
    """The share that stays infected for ever, if the epidemic never ends."""


def solve_baseline(steady: SteadyState, sweeper_for: Callable[[int], Passes]) -> tuple[Transition[Passes], Ending]:
    """`sweeper_for` gives the sweeper with no policy, for a number of periods."""
    parameters = steady.parameters
    ending = Ending(parameters.least_periods, steady_values(steady))
    transition = _solve(sweeper_for, ending, None)
    if not parameters.vaccine_rollout:
        return transition, ending
    limit = _SETTLED if parameters.horizon_years else _BASELINE_SETTLED
    tries_at_this_length = 0
    while not (_strays(steady, transition, ending.endemic) < limit if ending.endemic else _is_over(steady, transition)):
        lasting = _would_return(steady, transition) or ending.periods > _PATIENT_YEARS * parameters.periods_a_year
        lasting &= not _is_over(steady, transition)
        # Under the wrong final values the last year is bent, so they are mended before it is judged.
        moving = ending.endemic and _strays(steady, transition, _last_year(steady, transition).mean()) > 3 * limit
        periods, tries_at_this_length = ending.periods, tries_at_this_length + 1
        if not (lasting or ending.endemic) or (moving and tries_at_this_length > 1) or tries_at_this_length > 3:
            periods, tries_at_this_length = _longer(steady, transition), 0
        ending = _endemic(steady, transition, periods, ending) if lasting else Ending(periods, steady_values(steady))
        transition = _solve(sweeper_for, ending, transition.guess)
    return transition, ending


def solve_policy(
    steady: SteadyState, sweeper_for: Callable[[int], Passes], periods_in_force: float, ending: Ending, baseline: Guess
) -> tuple[Transition[Passes], list[Check]]:
    """The baseline's epidemic is a warm start that does not depend on what else has been solved."""
    parameters = steady.parameters
    if not parameters.vaccine_rollout:
        return _solve(sweeper_for, ending, baseline), []
    needed = periods_in_force + parameters.periods_a_year
    if needed == inf:
        raise InputError("with a vaccine_rollout no cure ends a policy, so its schedule needs a last entry that does.")
    if needed > parameters.most_periods:
        raise InputError(
            "the policy lasts too long: with these settings a run can reach "
            f"{parameters.date_of(parameters.most_periods)}, and the policy must end a year before. Shorten it."
        )
    if needed > ending.periods:
        if ending.endemic or parameters.horizon_years:
            years = _more_years(parameters, needed)
            raise SolveError(
                f"the policy must end a year before the horizon, {parameters.date_of(ending.periods)}. Shorten it"
                + (
                    f", or set horizon_years to {years} or more."
                    if years * parameters.periods_a_year >= needed
                    else "."
                ),
                field=_HORIZON,
            )
        ending = Ending(ceil(needed), ending.values)
    transition = _solve(sweeper_for, ending, baseline)
    if ending.endemic:
        title = "Gap between the last year's infections and the endemic level"
        remedy = f"Set horizon_years to {_more_years(parameters, ending.periods)} or more."
        return transition, [
            Check("horizon", title, _strays(steady, transition, ending.endemic), _SETTLED, remedy, _HORIZON)
        ]
    while not _is_over(steady, transition):
        transition = _solve(sweeper_for, Ending(_longer(steady, transition), ending.values), transition.guess)
    return transition, [
        Check(
            "horizon", "Share infected at the horizon", _last_year(steady, transition)[-1], transition.sweeper.over, ""
        )
    ]


def _solve(sweeper_for: Callable[[int], Passes], ending: Ending, expected: Guess | None) -> Transition[Passes]:
    return solve_transition(sweeper_for(ending.periods), ending.values, expected)


def _last_year(steady: SteadyState, transition: Transition[Sweeper]) -> Floats:
    return transition.sweeper.infected(transition.epidemic)[-round(steady.parameters.periods_a_year) :]


def _strays(steady: SteadyState, transition: Transition[Sweeper], endemic: float) -> float:
    return float(np.abs(_last_year(steady, transition) / max(endemic, 1e-300) - 1).max())


def _is_over(steady: SteadyState, transition: Transition[Sweeper]) -> bool:
    *_, before, last = _last_year(steady, transition)
    rule = EndRule(transition.sweeper.over, counts_offspring=False)
    return rule.is_over(last, last / max(before, 1e-300)) and not _would_return(steady, transition)


def _would_return(steady: SteadyState, transition: Transition[Sweeper]) -> bool:
    """Whether immunity wanes, and the last period's transmission would grow if all were susceptible."""
    susceptible = transition.totals[-1, :, SUSCEPTIBLE].sum(axis=0)
    exits = transition.sweeper.exit_rate * _last_year(steady, transition)[-1]
    everyone = transition.totals[-1, ..., MASS].sum()
    return steady.parameters.waning_chance > 0 and bool(susceptible[INFECTIONS] * everyone > exits * susceptible[MASS])


def _longer(steady: SteadyState, transition: Transition[Sweeper]) -> int:
    parameters, periods = steady.parameters, len(transition.epidemic)
    most = min(round(_LONGEST_YEARS * parameters.periods_a_year), parameters.most_periods)
    if parameters.horizon_years or periods >= most:
        remedy, field = "Leave out horizon_years, and the run lasts as long as it needs.", _HORIZON
        if not parameters.horizon_years:
            remedy, field = _smouldering_remedy(parameters), ("parameters", "vaccine_rollout")
        raise SolveError(
            f"the horizon of {periods / parameters.periods_a_year:.3g} years is too short: the epidemic is neither "
            f"over nor settled, with {100 * _last_year(steady, transition)[-1]:.2g}% of people infected. {remedy}",
            field=field,
        )
    return min(ceil(_GROWTH * periods), most)


def _smouldering_remedy(parameters: HouseholdParameters) -> str:
    order = parameters.vaccine_rollout.order if parameters.vaccine_rollout else None
    if left_out := [age.name for age in parameters.ages if order and age.name not in order]:
        return f"Add {' and '.join(left_out)} to vaccine_rollout.order, or leave out vaccine_rollout."
    return "Raise the vaccine's efficacy, change immunity_months, or leave out vaccine_rollout."


def _more_years(parameters: HouseholdParameters, periods: float) -> int:
    """A horizon well beyond `periods`, within what horizon_years and the limit on size allow."""
    year = parameters.periods_a_year
    return min(ceil(_GROWTH * periods / year), 100, int(parameters.most_periods / year))


def _endemic(steady: SteadyState, transition: Transition[Sweeper], periods: int, earlier: Ending) -> Ending:
    """An ending in which the last year's epidemic goes on for ever."""
    year = round(steady.parameters.periods_a_year)
    epidemic = np.tile(transition.epidemic[-year:].mean(axis=0), (year, 1, 1))
    sweeper, values = transition.sweeper.for_ever(year), earlier.values
    for _ in range(2000):
        sweeper.values[:] = values
        sweeper.backward(sweeper.budget, range(year), epidemic)
        change, values = np.abs(sweeper.values - values).max(), sweeper.values.copy()
        if change < 1e-7 * np.abs(values).max():
            return Ending(periods, values, float(sweeper.infected(epidemic)[0]))
    raise SolveError(
        "values do not settle in an epidemic that never ends. Leave out vaccine_rollout.",
        field=("parameters", "vaccine_rollout"),
    )
