"""Warnings that a reader must see beside the results."""

from collections.abc import Iterator

import numpy as np

from epimacro.models.lifecycle.outcomes.public_finance import Debt
from epimacro.models.lifecycle.settings.households import FIRST_AGE
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.failures import is_too_certain, low_value_of_life
from epimacro.models.lifecycle.solver.horizon import Ending
from epimacro.models.lifecycle.solver.passes import LifecycleTransition
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.timeline import rounding_errors
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.notes import Note
from epimacro.policy.schedule import long_date

_NOTABLE_TAX = 0.5
_NOTABLE_ROUNDING = 0.25


def scenario_notes(steady: SteadyState, parameters: Parameters, ending: Ending) -> Iterator[Note]:
    if ending.endemic:
        advice = "" if parameters.horizon_years else " To compare scenarios over one span, set horizon_years."
        text = (
            f"The epidemic never ends: about {100 * ending.endemic:.2g}% of people stay infected. Deaths are counted "
            f"to {long_date(parameters.date_of(ending.periods))}; welfare counts all that follows too.{advice}"
        )
        yield Note(text, "caveat", ("parameters", "horizon_years"))
    if months := parameters.vaccine_comes_months:
        text = (
            f"Deaths, output and the charts are for a vaccine that happens to come after {months:g} months. "
            "Welfare and support are as people see them at the start, before they know."
        )
        yield Note(text, "caveat", ("parameters", "vaccine_comes_months"))
    elif not parameters.vaccine_date_known:
        text = "Results are averages over the vaccine's possible dates."
        yield Note(text, "caveat", ("parameters", "vaccine_date_known"))
    if warning := low_value_of_life(steady):
        yield Note(warning, "caveat", ("parameters", "value_of_life"))


def policy_notes(parameters: Parameters, policy: Policy, transition: LifecycleTransition) -> Iterator[Note]:
    if (transition.budget.outside_cap < 1).any():
        text = (
            "A lockdown here caps only work outside the home. It closes no shops and stops no gatherings, so it "
            "may save fewer lives than a real one. In the planning model, restrictions reach those too."
        )
        yield Note(text, "caveat", ("lockdown",))
    if transition.timeline.sick_pay.any():
        text = (
            "Sick pay works this well because the infected, and the government, know of every infection at once, "
            "at no cost."
        )
        yield Note(text, "caveat", ("sick_pay",))
    if is_too_certain(transition.sweeper):
        text = (
            "For a few people, under one in a thousand, the chance of infection within a period would pass 1. "
            "It is capped there, which slightly understates infections."
        )
        yield Note(text, "caveat", ("parameters", "period_days"))
    yield from payment_notes(transition)
    for name, error in rounding_errors(policy, parameters, transition.sweeper.disease.cure_period):
        if abs(error) > _NOTABLE_ROUNDING:
            text = (
                f"Rounded to {parameters.period_days}-day periods, the {name} comes to {abs(error):.0%} "
                f"{'more' if error > 0 else 'less'} than written. A lower period_days follows it more closely."
            )
            yield Note(text, "caveat", (name, "months"))
    infected = transition.sweeper.infected(transition.epidemic)
    gone = np.flatnonzero(infected[1:] * parameters.population < 1) + 1
    if len(gone) and infected[gone[0] :].max() > max(transition.sweeper.over, 10 / parameters.population):
        text = (
            f"Under one person is infected in {parameters.date_of(gone[0]):%B %Y}, and the virus then comes back "
            "from that fraction. Read the later waves as imported ones, whose dates the model cannot tell."
        )
        yield Note(text, "caveat", ("parameters", "population"))


def payment_notes(transition: Transition[Sweeper]) -> Iterator[Note]:
    """Those that hold whatever the disease."""
    yield from transition.timeline.notes
    if transition.tax > _NOTABLE_TAX:
        yield Note(f"Paying for it takes a tax of {transition.tax:.0%}, far beyond experience.", "caveat", ("funding",))
    if transition.timeline.furlough.any():
        text = "A furlough here only replaces lost pay. The model has no jobs for it to save, and no fraud."
        yield Note(text, "caveat", ("furlough",))


def debt_notes(debt: Debt, in_welfare: bool = False) -> Iterator[Note]:
    """`in_welfare` says whether the model's welfare counts what later generations pay."""
    if debt.details:
        left_out = "support leaves" if in_welfare else "welfare and support leave"
        text = (
            f"{debt.details['later_entrants_pct']:.0f}% of the tax that repays the debt falls on later generations: "
            f"people now under {FIRST_AGE}, or not yet born, whom {left_out} out."
        )
        yield Note(text, "caveat", ("debt_years",))
