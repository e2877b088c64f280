"""A solved path as the series that results hold."""

import numpy as np

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.terms import DEAD, GOODS, HOURS, INFECTED, RECOVERED, SAFE, SERVICES, SUSCEPTIBLE
from epimacro.models.incomes.solver.transition import Transition
from epimacro.models.incomes.solver.transmission import usual_choices
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable


def living(transition: Transition) -> Floats:
    """[step, group, SUSCEPTIBLE or SAFE]"""
    health = transition.path.health
    return np.stack([health[..., SUSCEPTIBLE], health[..., INFECTED] + health[..., RECOVERED]], axis=-1)


class Accounts:
    """Each group's weekly totals, indexed [step, group], per head of the whole initial population.

    The dead count as zero, except that the economy keeps its steady state until people notice the epidemic.
    """

    def __init__(self, transition: Transition) -> None:
        steady, terms, path, timeline = transition.steady, transition.terms, transition.path, transition.timeline
        people = living(transition)[..., None]
        totals = sum(people[:, :, health] * path.choices[:, :, health] for health in (SUSCEPTIBLE, SAFE))
        self.usual = np.array(steady.sizes)[:, None] * usual_choices(steady)
        totals = np.where(np.arange(len(people))[:, None, None] < timeline.first_aware, self.usual, totals)
        self.services, self.goods, self.hours = totals[..., SERVICES], totals[..., GOODS], totals[..., HOURS]
        self.spending = path.price[:, None] * self.services + self.goods
        self.earnings = self.hours * terms.productivity
        self.earnings[:, LOW] *= path.price
        self.income = self.earnings + np.column_stack([timeline.transfers, terms.interest_rate * path.bonds - path.tax])


def series(transition: Transition, accounts: Accounts) -> dict[str, Variable]:
    """At the start of each period."""
    steady, path, timeline = transition.steady, transition.path, transition.timeline
    periods, sizes = slice(None, None, steady.parameters.steps_a_period), np.array(steady.sizes)

    def whole(title: str, unit: str, values: Floats) -> Variable:
        return Variable(title, unit, ("date",), values[periods])

    def by_group(title: str, unit: str, values: Floats) -> Variable:
        return Variable(title, unit, ("date", "group"), values[periods])

    infected, dead = path.health[..., INFECTED], path.health[..., DEAD]
    usual_hours = accounts.usual[:, HOURS]
    usual_spending = steady.price * accounts.usual[:, SERVICES] + accounts.usual[:, GOODS]
    output = accounts.hours @ steady.wages / (usual_hours @ steady.wages)
    share = accounts.income[:, HIGH] / accounts.income.sum(axis=1)
    return {
        "infected_pct": whole("Infected", "%", 100 * infected.sum(axis=1)),
        "cumulative_deaths_pct": whole("Deaths so far", "%", 100 * dead.sum(axis=1)),
        "output_index": whole("Output", "no epidemic = 100", 100 * output),
        "reproduction_number": Variable("Reproduction number", "", ("date",), transition.reproduction_number(periods)),
        "group_infected_pct": by_group("Infected", "% of the group", 100 * infected / sizes),
        "group_cumulative_deaths_pct": by_group("Deaths so far", "% of the group", 100 * dead / sizes),
        "group_spending_pct": by_group("Spending", "% change", 100 * (accounts.spending / usual_spending - 1)),
        "group_hours_pct": by_group("Hours worked", "% change", 100 * (accounts.hours / usual_hours - 1)),
        "income_share_pct": whole("High-income share of income", "%", 100 * share),
        "gini": whole("Gini coefficient", "", np.abs(share - sizes[HIGH])),
        "services_price_pct": whole("Price of services", "% change", 100 * (path.price / steady.price - 1)),
        "debt_per_person": whole("Government debt", "$ a person", path.debt),
        "containment_level": whole("Containment", "level", 1 - timeline.appeal),
        "transfers_per_week": whole("Transfers", "$ a week", timeline.transfers / sizes[LOW]),
        "transmission_fall_pct": whole("Fall in transmission", "%", 100 * (1 - timeline.transmission)),
    }
