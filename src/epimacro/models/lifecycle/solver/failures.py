"""Why a transition has no solution, and what to change."""

from math import ceil, log10

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.lifecycle.settings.economics import LOOSEST_TOLERANCE
from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.models.lifecycle.solver.budget import Budget
from epimacro.models.lifecycle.solver.distribution import CERTAIN
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import FEW_CERTAIN, Sweeper
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats
from epimacro.settings.money import dollars

_LEAST_HOURS = 1e-6
_LEAST_LIFE_YEARS = 30  # Of mean consumption


def check_everyone_has_income(budget: Budget, steady: SteadyState) -> None:
    unpaid = budget.subsidy.min(axis=2) + budget.transfer < _LEAST_HOURS * steady.wage
    if (destitute := unpaid & (budget.max_hours < _LEAST_HOURS)).any():
        raise SolveError(
            f"from {steady.parameters.date_of(destitute.any(axis=1).argmax())} the lockdown allows no hours of "
            "work and some workers are paid nothing, so those without savings would have no income and nothing to "
            "eat. Raise max_outside_hours above 0, or pay them all a subsidy for as long as the cap is 0.",
            field=("lockdown", "max_outside_hours"),
        )


def unaffordable(timeline: Timeline, tax: float) -> SolveError:
    name = max(timeline.payments, key=lambda name: timeline.payments[name].sum())
    amount = "share" if name == "furlough" else "per_week"
    remedy = ', or set funding = "consumption"' if timeline.taxes_labour else ""
    return SolveError(
        f"paying {dollars(timeline.offered.max())} a week is unaffordable: no tax up to {tax:.0%} "
        f"covers it. Lower {name}.{amount}{', or raise debt_years' if timeline.repayment else remedy}.",
        field=(name, amount),
    )


def low_value_of_life(steady: SteadyState) -> str:
    """A warning if life is worth less than nothing to some, who then do not avoid infection."""
    if (share := steady.mass[steady.value < 0].sum()) < 1e-3:
        return ""
    if not is_value_of_life_mistaken(steady):
        return (
            f"The poorest {100 * share:.2g}% of adults consume so little that the model puts their lives below zero, "
            "since all have the same flow value of life. They take more risk of infection, not less, and their "
            "deaths count as no loss, so their welfare should not be believed. A higher value_of_life mends that."
        )
    return (
        f"value_of_life = {dollars(steady.parameters.value_of_life)} is so low, for this level of consumption, that "
        f"{100 * share:.3g}% of people would rather die, and seek infection. Raise it: it is in dollars, not millions."
    )


def is_value_of_life_mistaken(steady: SteadyState) -> bool:
    """Whether it is far below any estimate, and not just too low for the very poor."""
    is_low = steady.parameters.value_of_life < _LEAST_LIFE_YEARS * 52 * steady.parameters.consumption_per_week
    return bool(is_low and steady.mass[steady.value < 0].sum() >= 1e-3)


def shorter_period(parameters: HouseholdParameters) -> int:
    """At most half as long, and short enough for an epidemic that nobody avoids. 0 if the period is one day."""
    r0 = parameters.r0 * max([1, *(step.multiplier for step in parameters.transmission_schedule or ())])
    for days in range(parameters.period_days // 2, 1, -1):
        exit_rate, infected, highest = days / parameters.infection_days, 1e-3, 0.0
        susceptible = 1 - infected
        while (risk := r0 * exit_rate * infected) > highest and susceptible > 0:
            highest = risk
            susceptible, infected = (1 - risk) * susceptible, (1 - exit_rate) * infected + risk * susceptible
        if highest < 0.75:
            return days
    return min(parameters.period_days // 2, 1)


def certain_infection_remedy(steady: SteadyState) -> str:
    if is_value_of_life_mistaken(steady):
        return low_value_of_life(steady)
    days, r0, shorter = steady.parameters.period_days, steady.parameters.r0, shorter_period(steady.parameters)
    remedy = f"Set period_days to {shorter}, or lower r0." if shorter else "Lower r0."
    return f"With r0 = {r0:g}, some people's chance of infection within {days} days would pass 1. {remedy}"


def is_too_certain(sweeper: Sweeper) -> bool:
    return bool(sweeper.totals[..., CERTAIN].sum(axis=(1, 2)).max() > FEW_CERTAIN)


def not_converged(sweeper: Sweeper, errors: Floats, least_residual: float) -> SolveError:
    """`errors` are the last sweep's, for the epidemic and then the tax."""
    steady, parameters, names = sweeper.steady, sweeper.steady.parameters, sweeper.path_names
    if not np.isfinite(errors).all():
        return SolveError(
            "households' problem has no finite solution with these settings. Loosen the policy, or bring "
            "risk_aversion and value_of_life nearer to their defaults.",
            field=("parameters", "risk_aversion"),
        )
    period, path = int(errors.argmax()) // (errors[:-1].size // sweeper.periods), int(errors.argmax()) % len(names)
    worst = "the tax" if period == sweeper.periods else f"{names[path]} on {parameters.date_of(period)}"
    sweeps, remedy, field = parameters.max_iterations, "Raise max_iterations.", "max_iterations"
    is_too_fast = is_too_certain(sweeper) and sweeps >= HouseholdParameters.model_fields["max_iterations"].default
    if least_residual <= LOOSEST_TOLERANCE and not is_too_fast:
        remedy = f"Raise max_iterations, or set tolerance to {10.0 ** ceil(log10(least_residual)):g}."
    elif is_value_of_life_mistaken(steady):
        remedy, field = low_value_of_life(steady), "value_of_life"
    elif is_too_fast:
        remedy, field = certain_infection_remedy(steady), "period_days" if parameters.period_days > 1 else "r0"
    return SolveError(
        f"the epidemic did not converge in {sweeps} sweep{'s' * (sweeps > 1)}: {worst} is still off by "
        f"{errors.max():.1e}, against a tolerance of {parameters.tolerance:g}. {remedy}",
        field=("parameters", field),
    )
