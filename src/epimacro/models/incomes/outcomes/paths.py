"""A solved path as the series that results hold."""

import numpy as np

from epimacro.models.incomes import equations
from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.transition import Transition
from epimacro.models.incomes.states import DEAD, GOODS, HOURS, INFECTED
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable


class Accounts:
    """Each group's weekly totals, indexed [step, group], per head of the whole initial population.

    The dead count as zero, except that the economy keeps its steady state until people notice the epidemic.
    """

    def __init__(self, transition: Transition) -> None:
        steady, model, path, timeline = transition.steady, transition.model, transition.path, transition.timeline
        self.usual = np.array(steady.sizes)[:, None] * steady.bundle
        self.bundle = equations.totals(path.health, path.choices)
        self.bundle[: timeline.first_aware] = self.usual
        self.goods, self.hours = self.bundle[..., GOODS], self.bundle[..., HOURS]
        self.output = equations.production(model, self.hours)
        self.spending = equations.spending(path.price, self.bundle)
        unearned = np.column_stack([timeline.transfers, model.interest_rate * path.bonds - path.tax])
        self.income = equations.wages(model, path.price) * self.hours + unearned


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
    usual_spending = equations.spending(steady.price, accounts.usual)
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
        "containment_level": whole("Containment", "level", timeline.containment),
        "transfers_per_week": whole("Transfers", "$ a week", timeline.transfers / sizes[LOW]),
        "transmission_fall_pct": whole("Fall in transmission", "%", 100 * (1 - timeline.transmission)),
    }
