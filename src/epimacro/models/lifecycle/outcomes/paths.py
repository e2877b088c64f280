"""A solved transition as series in real units."""

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver.arrival import Course
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import DEATHS, INFECTIONS, MASS, OUTSIDE_HOURS, WEALTH
from epimacro.models.lifecycle.solver.passes import LifecycleTransition
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled
from epimacro.numerics.markov import mix
from epimacro.numerics.weighted import quantiles
from epimacro.results.outcome import Variable


def output_index(steady: SteadyState, transition: Transition[Sweeper], course: Course) -> Floats:
    """Output, with the steady state at 100. Capital is households' wealth, less the debt that they hold."""
    share = steady.parameters.capital_share

    def output(totals: Floats, debt: Floats) -> Floats:
        labour = np.einsum("tkh,tkh->t", transition.budget.wage, totals[..., HOURS]) / steady.wage
        return equations.output(np.maximum(totals[..., WEALTH].sum(axis=(1, 2)) - debt, 0), labour, share)

    # Returns to scale are constant, so a branch's totals times its chance give its output times its chance.
    return 100 * (output(course.before, course.debt_before) + output(course.after, course.debt_after)) / steady.output


def ever_infected(steady: SteadyState, transition: LifecycleTransition, course: Course) -> Floats:
    """By type at the start, the share infected at least once. Later entrants do not count."""
    susceptible, disease = transition.totals[:, :, SUSCEPTIBLE], transition.sweeper.disease
    risks = susceptible[..., INFECTIONS] / np.maximum(susceptible[..., MASS], 1e-300)
    at_risk = _lifetime_risk(risks, course.waiting, disease.protection, disease.waning, steady.types.transition)
    seed = steady.parameters.initial_infected_share
    return seed + (1 - seed) * at_risk


@compiled
def _lifetime_risk(risks: Floats, waiting: Floats, protection: Floats, waning: float, ageing: Floats) -> Floats:
    """Backwards in time: the chance of a first infection to come, for the susceptible and for the vaccinated."""
    kinds = len(ageing)
    chances, aged = np.zeros((kinds, 2)), np.zeros((kinds, 2))
    for t in range(len(risks) - 1, -1, -1):
        mix(ageing, chances, aged)
        for kind in range(kinds):
            at_risk, vaccinated = aged[kind, 0], aged[kind, 1]
            spared = at_risk + protection[t, kind] * (vaccinated - at_risk)
            chances[kind, 0] = spared + risks[t, kind] * (waiting[t] - spared)
            chances[kind, 1] = vaccinated + waning * (at_risk - vaccinated)
    return chances[:, 0]


def series(steady: SteadyState, transition: LifecycleTransition, course: Course) -> dict[str, Variable]:
    """Payments, caps and taxes are shown as they stand for as long as the vaccine may not have come."""
    totals, timeline, types, possible = course.totals, transition.timeline, steady.types, course.waiting > 0
    everyone = totals.sum(axis=(1, 2))
    workers = totals[..., MASS].sum(axis=2) @ types.works
    sizes = types.mass @ types.by_age
    infected = totals[:, :, INFECTED, MASS]
    deaths = np.cumsum(totals[..., DEATHS].sum(axis=2), axis=0)
    with np.errstate(invalid="ignore"):
        reproduction = everyone[:, INFECTIONS] / (transition.sweeper.exit_rate * infected.sum(axis=1))
    reproduction[~possible] = reproduction[transition.sweeper.disease.cure_period :] = np.nan
    cap = timeline.outside_cap.min(axis=1)
    cap = np.where(possible & (cap < WAKING_HOURS), cap, np.nan)
    overall = {
        "reproduction_number": ("Reproduction number", "", reproduction),
        "infected_pct": ("Infected", "% of people", 100 * infected.sum(axis=1)),
        "immune_pct": ("Immune", "% of people", 100 * totals[:, :, IMMUNE, MASS].sum(axis=1)),
        "cumulative_deaths_pct": ("Deaths so far", "% of people", 100 * deaths.sum(axis=1)),
        "consumption_index": ("Consumption", "no epidemic = 100", 100 * everyone[:, CONSUMPTION] / steady.consumption),
        "hours": ("Work", "hours a week per worker", WAKING_HOURS * everyone[:, HOURS] / workers),
        "outside_hours": (
            "Outside work",
            "hours a week per worker",
            WAKING_HOURS * everyone[:, OUTSIDE_HOURS] / workers,
        ),
        "output_index": ("Output", "no epidemic = 100", output_index(steady, transition, course)),
        "subsidy_per_week": ("Subsidy", "$ a week", possible * timeline.subsidy.max(axis=1)),
        "sick_pay_per_week": ("Sick pay", "$ a week", possible * timeline.sick_pay.max(axis=1)),
        "transfer_per_week": ("Transfer", "$ a week", possible * timeline.transfer.max(axis=1)),
        "furlough_per_week": ("Largest furlough payment", "$ a week", possible * timeline.furlough.max(axis=1)),
        "take_up_pct": ("Claimants", "% of workers", 100 * everyone[:, TAKE_UP] / workers),
        "tax_pct": ("Tax", "%", 100 * possible * transition.tax * timeline.tax_shape),
        "max_outside_hours": ("Cap on outside work", "hours a week", cap),
    }
    by_group = {
        "group_infected_pct": ("Infected", "% of the age group", 100 * infected @ types.by_age / sizes),
        "group_cumulative_deaths_pct": ("Deaths so far", "% of the age group", 100 * deaths @ types.by_age / sizes),
    }
    return {
        **{name: Variable(title, unit, ("date",), path) for name, (title, unit, path) in overall.items()},
        **{name: Variable(title, unit, ("date", "group"), path) for name, (title, unit, path) in by_group.items()},
    }


class ExampleHouseholds:
    """Figure 2's people: the 10th and 90th wage percentiles, at the 25th and 75th of wealth."""

    def __init__(self, steady: SteadyState) -> None:
        types, youngest = steady.types, steady.types.age == 0
        wages = quantiles(np.arange(youngest.sum(), dtype=float), types.mass[youngest], [0.1, 0.9]).astype(int)
        first = np.searchsorted(types.age, np.arange(types.age[-1] + 1))
        points = np.searchsorted(steady.grid, quantiles(steady.assets, steady.mass.sum(axis=0), [0.25, 0.75]))
        self._works = types.works[first, None] > 0
        # Both indices run over age and then the four cells, in Table 3's order.
        self._kind = first[:, None] + self._works * np.tile(wages, 2)
        self._point = np.repeat(points, 2)
        self._usual_consumption = steady.choices.consumption[self._kind, self._point]

    def series(self, transition: LifecycleTransition, course: Course) -> dict[str, Variable]:
        # Once an uncertain vaccine has come, people choose as in the last period.
        periods = np.where(course.waiting > 0, np.arange(len(course.waiting)), -1)[:, None, None]
        chosen = transition.sweeper.choices[periods, self._kind, SUSCEPTIBLE, :, self._point].astype(float)
        consumption = chosen[..., CONSUMPTION] / self._usual_consumption
        outside = chosen[..., HOURS] * transition.sweeper.disease.outside_share[periods, self._kind, SUSCEPTIBLE]
        dims = ("date", "group", "household")
        return {
            "household_consumption_index": Variable("Consumption", "no epidemic = 100", dims, 100 * consumption),
            "household_outside_hours": Variable(
                "Outside work", "hours a week", dims, np.where(self._works, WAKING_HOURS * outside, np.nan)
            ),
        }
