"""A solution as series in real units."""

import numpy as np

from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import DEATHS, MASS, OUTSIDE_HOURS, WEALTH
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.planning.settings.parameters import UNDER_25
from epimacro.models.planning.solver.disease import PREVALENCE
from epimacro.models.planning.solver.horizon import new_infections, reproduction_numbers
from epimacro.models.planning.solver.passes import Solution
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable


def _of_adults(solution: Solution, by_type: Floats) -> Floats:
    """By period and adult group, as shares of the group at the start."""
    return by_type @ solution.sweeper.steady.types.by_age / solution.sweeper.disease.sizes[UNDER_25:]


def deaths(solution: Solution) -> Floats:
    """By period and group, as shares of the group at the start."""
    sweeper = solution.sweeper
    ending = sweeper.exit_rate * sweeper.course.young[:-1, :, INFECTED]
    young = ending * sweeper.course.fatality[:, :UNDER_25]
    young[sweeper.disease.cure_period :] = 0
    return np.hstack([young, _of_adults(solution, solution.totals[:, :, INFECTED, DEATHS])])


def ever_infected(solution: Solution) -> Floats:
    """By group: the share infected at least once, for someone who runs their group's mean risk throughout."""
    disease, (caught, susceptible) = solution.sweeper.disease, new_infections(solution)
    at_risk = vaccinated = np.zeros(len(disease.sizes))
    for risk, protection in zip(
        (caught / np.maximum(susceptible, 1e-300))[::-1], disease.protection[::-1], strict=True
    ):
        spared = at_risk + protection * (vaccinated - at_risk)
        vaccinated = vaccinated + disease.waning * (at_risk - vaccinated)
        at_risk = spared + risk * (1 - spared)
    first = solution.sweeper.society.first_prevalence
    return first + (1 - first) * at_risk


def output_index(solution: Solution) -> Floats:
    """With no epidemic = 100."""
    steady, totals = solution.sweeper.steady, solution.totals
    labour = np.einsum("tkh,tkh->t", solution.budget.wage, totals[..., HOURS]) / steady.wage
    capital = totals[..., WEALTH].sum(axis=(1, 2)) - solution.debt
    return 100 * household_equations.output(capital, labour, steady.parameters.capital_share) / steady.output


def series(solution: Solution) -> dict[str, Variable]:
    sweeper, totals, timeline = solution.sweeper, solution.totals, solution.timeline
    society, steady, course, measures = sweeper.society, sweeper.steady, sweeper.course, sweeper.in_force
    everyone, workers = totals.sum(axis=(1, 2)), totals[..., MASS].sum(axis=2) @ steady.types.works
    infected, dead = solution.epidemic[..., PREVALENCE], np.cumsum(deaths(solution), axis=0)
    immune = np.hstack([course.young[:-1, :, IMMUNE], _of_adults(solution, totals[:, :, IMMUNE, MASS])])
    susceptible = totals[:, :, SUSCEPTIBLE, MASS]
    left = (susceptible * course.carelessness).sum(axis=1) / np.maximum(susceptible.sum(axis=1), 1e-300)
    cap, weekly = timeline.outside_cap.min(axis=1), "hours a week per worker"
    overall = {
        "reproduction_number": ("Reproduction number", "", reproduction_numbers(solution)),
        "infected_pct": ("Infected", "% of people", 100 * infected @ society.shares),
        "immune_pct": ("Immune", "% of people", 100 * immune @ society.shares),
        "cumulative_deaths_pct": ("Deaths so far", "% of people", 100 * dead @ society.shares),
        "patients": ("Patients", "people", course.patients * society.parameters.population),
        "hospital_load_pct": ("Hospital load", "% of spare beds", 100 * course.patients / sweeper.disease.spare_beds),
        "precaution_pct": ("Precautions", "% of risk removed", 100 * (1 - left) * susceptible.any(axis=1)),
        "consumption_index": ("Consumption", "no epidemic = 100", 100 * everyone[:, CONSUMPTION] / steady.consumption),
        "hours": ("Work", weekly, WAKING_HOURS * everyone[:, HOURS] / workers),
        "outside_hours": ("Outside work", weekly, WAKING_HOURS * everyone[:, OUTSIDE_HOURS] / workers),
        "output_index": ("Output", "no epidemic = 100", output_index(solution)),
        "restrictions_level": ("Restrictions", "0 to 100", 100 * measures.restrictions),
        "schools_closed_pct": ("Schools closed", "%", 100 * measures.schools_closed),
        "mask_cut_pct": ("Cut by masks", "% of transmission", 100 * measures.mask_cut),
        "max_outside_hours": ("Cap on outside work", "hours a week", np.where(cap < WAKING_HOURS, cap, np.nan)),
        "subsidy_per_week": ("Subsidy", "$ a week", timeline.subsidy.max(axis=1)),
        "sick_pay_per_week": ("Sick pay", "$ a week", timeline.sick_pay.max(axis=1)),
        "transfer_per_week": ("Transfer", "$ a week", timeline.transfer.max(axis=1)),
        "furlough_per_week": ("Furlough", "$ a week", timeline.furlough.max(axis=1)),
        "take_up_pct": ("Claimants", "% of workers", 100 * everyone[:, TAKE_UP] / workers),
        "tax_pct": ("Tax", "%", 100 * solution.tax * timeline.tax_shape),
    }
    by_group = {
        "group_infected_pct": ("Infected", "% of the age group", 100 * infected),
        "group_cumulative_deaths_pct": ("Deaths so far", "% of the age group", 100 * dead),
    }
    return {
        **{name: Variable(title, unit, ("date",), path) for name, (title, unit, path) in overall.items()},
        **{name: Variable(title, unit, ("date", "group"), path) for name, (title, unit, path) in by_group.items()},
    }
