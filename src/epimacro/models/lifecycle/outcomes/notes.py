"""Warnings that a reader must see beside the results."""

from collections.abc import Iterator

import numpy as np

from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.horizon import Ending
from epimacro.models.lifecycle.solver.passes import LifecycleTransition
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.timeline import periods_in_force, rounding_errors
from epimacro.models.lifecycle.solver.transition import low_value_of_life
from epimacro.policy.schedule import long_date

_NOTABLE_TAX = 0.5
_NOTABLE_ROUNDING = 0.25


def scenario_notes(steady: SteadyState, parameters: Parameters, ending: Ending) -> Iterator[str]:
    if ending.endemic:
        advice = "" if parameters.horizon_years else " To compare scenarios over one span, set horizon_years."
        yield (
            f"The epidemic never ends: about {100 * ending.endemic:.2g}% of people stay infected. Deaths are counted "
            f"to {long_date(parameters.date_of(ending.periods))}; welfare counts all that follows too.{advice}"
        )
    if months := parameters.vaccine_comes_months:
        yield (
            f"Deaths, output and the charts are for a vaccine that happens to come after {months:g} months. "
            "Welfare and support are as people see them at the start, before they know."
        )
    elif not parameters.vaccine_date_known:
        yield "Results are averages over the vaccine's possible dates."
    if warning := low_value_of_life(steady):
        yield warning
    yield from _unused_schedule(parameters, ending)


def _unused_schedule(parameters: Parameters, ending: Ending) -> Iterator[str]:
    steps, end = parameters.transmission_schedule, parameters.date_of(parameters.cure_period(ending.periods))
    if steps and steps[0].date >= end:
        yield f"transmission_schedule has no effect: it starts after the epidemic ends, on {long_date(end)}."
    elif steps and len(steps) > 1 and steps[-1].date < parameters.start_date:
        yield (
            f"transmission_schedule ends before the outbreak starts, on {long_date(parameters.start_date)}, so its "
            "last multiplier holds throughout."
        )


def policy_notes(parameters: Parameters, policy: Policy, transition: LifecycleTransition) -> Iterator[str]:
    cure_period = transition.sweeper.disease.cure_period
    if parameters.vaccine_date_known and periods_in_force(policy, parameters) > cure_period + 1:
        yield "The vaccine arrives before this policy's last day, and ends it."
    if transition.tax > _NOTABLE_TAX:
        yield f"Paying for it takes a tax of {transition.tax:.0%}, far beyond experience."
    for name, error in rounding_errors(policy, parameters, cure_period):
        if abs(error) > _NOTABLE_ROUNDING:
            yield (
                f"Rounded to {parameters.period_days}-day periods, the {name} comes to {abs(error):.0%} "
                f"{'more' if error > 0 else 'less'} than written. A lower period_days follows it more closely."
            )
    infected = transition.sweeper.infected(transition.epidemic)
    gone = np.flatnonzero(infected[1:] * parameters.population < 1) + 1
    if len(gone) and infected[gone[0] :].max() > max(transition.sweeper.over, 10 / parameters.population):
        yield (
            f"Under one person is infected in {parameters.date_of(gone[0]):%B %Y}, and the virus then comes back "
            "from that fraction. Read the later waves as imported ones, whose dates the model cannot tell."
        )
