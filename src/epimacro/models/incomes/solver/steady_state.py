"""The economy before the epidemic (appendix B), in closed form.

With log utility a person's discretionary spending, that above subsistence, is one over the marginal utility of a
dollar. The targets are linear in dollars, so nothing needs a root finder. Like the path, this solution is checked
against `equations`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor, sqrt

import numpy as np

from epimacro.errors import InputError
from epimacro.models.incomes import equations
from epimacro.models.incomes.settings.parameters import GROUPS, HIGH, HOURS_IN_A_WEEK, LOW, WEEKS_A_YEAR, Parameters
from epimacro.models.incomes.states import HOURS, Pair, Primitives
from epimacro.numerics.arrays import Floats

BOTH = (LOW, HIGH)


@dataclass(frozen=True)
class SteadyState:
    """Flows are by group, per person and per week. Traded goods cost a dollar."""

    parameters: Parameters
    sizes: Pair
    discretionary: Pair
    wages: Pair
    price: float
    """Of services."""
    subsistence: float
    """In units of services."""
    work_disutility: float
    life_utility: float

    @cached_property
    def primitives(self) -> Primitives:
        """Before transmission is calibrated, and so with none."""
        parameters = self.parameters
        return Primitives(
            step_weeks=parameters.step_days / 7,
            discount=discount(parameters),
            interest_rate=weekly_interest_rate(parameters),
            exit_rate=parameters.step_days / parameters.infection_days,
            fatality=(parameters.low_income_fatality, parameters.high_income_fatality),
            traded_share=parameters.traded_share,
            subsistence=self.subsistence,
            work_disutility=self.work_disutility,
            life_utility=self.life_utility,
            productivity=(self.wages[LOW] / self.price, self.wages[HIGH]),
            flexible_wages=parameters.flexible_wages,
            balanced_books=parameters.balanced_books,
        )

    @cached_property
    def bundle(self) -> Floats:
        """[group, SERVICES to HOURS]"""
        traded, discretionary = self.parameters.traded_share, np.array(self.discretionary)
        services = self.subsistence + (1 - traded) * discretionary / self.price
        hours = np.array(self.wages) / (self.work_disutility * discretionary)
        return np.column_stack([services, traded * discretionary, hours])

    @property
    def hours(self) -> Floats:
        return self.bundle[:, HOURS]

    @property
    def spending(self) -> Floats:
        return equations.spending(self.price, self.bundle)

    @property
    def utility(self) -> Floats:
        return equations.utility(self.primitives, self.bundle)

    @property
    def value_of_life(self) -> Floats:
        """Lifetime utility over the marginal utility of a dollar."""
        return self.utility * self.discretionary * lifetime_weeks(self.parameters)

    @property
    def mean_value_of_life(self) -> float:
        return float(self.value_of_life @ self.sizes)

    @property
    def income_share(self) -> float:
        """The high-income group's."""
        return float(self.sizes[HIGH] * self.spending[HIGH] / (self.spending @ self.sizes))


def discount(parameters: Parameters) -> float:
    """From one step of the solver to the next."""
    return parameters.discount_factor ** (parameters.step_days / 7 / WEEKS_A_YEAR)


def lifetime_weeks(parameters: Parameters) -> float:
    """The present value of one unit a week for ever."""
    return parameters.step_days / 7 / (1 - discount(parameters))


def weekly_interest_rate(parameters: Parameters) -> float:
    return (1 / discount(parameters) - 1) * 7 / parameters.step_days


def calibrated(parameters: Parameters) -> SteadyState:
    """The steady state that meets the targets."""
    share_name = "calibrated_at_share" if parameters.calibrated_at_share else "high_income_share"
    steady = _plausible(lambda high: _targeted(parameters, high), getattr(parameters, share_name), share_name)
    return _worth_living(steady, steady)


def with_share(steady: SteadyState, high: float) -> SteadyState:
    """Section 5.3's experiment: another share of high-income people, at the same price of services.

    Productivity in services adjusts. Tastes, productivity in traded goods and total bonds stay.
    """
    if high == steady.sizes[HIGH]:
        return steady
    return _worth_living(_plausible(lambda share: _moved(steady, share), high, "high_income_share"), steady)


def _targeted(parameters: Parameters, high: float) -> SteadyState:
    sizes, income = (1 - high, high), parameters.income_per_year / WEEKS_A_YEAR
    interest = weekly_interest_rate(parameters) * parameters.wealth_per_person
    needs = _subsistence_dollars(parameters, high, income, interest)
    low_wage_bill = (1 - parameters.traded_share) * income + parameters.traded_share * needs
    earnings = (low_wage_bill / sizes[LOW], (income - interest - low_wage_bill) / high)
    discretionary = (earnings[LOW] - needs, earnings[HIGH] + interest / high - needs)

    # The first-order condition for hours: work_disutility x hours^2 = earnings / discretionary.
    effort = [sqrt(earnings[group] / discretionary[group]) for group in BOTH]
    scale = parameters.hours_per_week / sum(sizes[group] * effort[group] for group in BOTH)
    wages = (earnings[LOW] / (scale * effort[LOW]), earnings[HIGH] / (scale * effort[HIGH]))
    price = wages[LOW] / wages[HIGH]  # Both sectors make as much in an hour.
    steady = SteadyState(
        parameters, sizes, discretionary, wages, price, needs / price, scale**-2, parameters.life_utility
    )
    if parameters.value_of_life is not None:
        shortfall = parameters.value_of_life - steady.mean_value_of_life
        steady = replace(steady, life_utility=steady.life_utility + shortfall / _dollars_a_util(steady))
    return steady


def _moved(steady: SteadyState, high: float) -> SteadyState:
    parameters, needs = steady.parameters, steady.price * steady.subsistence
    unearned = weekly_interest_rate(parameters) * parameters.wealth_per_person / high - needs
    high_discretionary = unearned / 2 + sqrt(unearned**2 / 4 + steady.wages[HIGH] ** 2 / steady.work_disutility)
    # What the low-income spend on traded goods is what the high-income spend on services.
    traded = parameters.traded_share
    low_discretionary = high * (needs + (1 - traded) * high_discretionary) / ((1 - high) * traded)
    wages = (sqrt(steady.work_disutility * low_discretionary * (needs + low_discretionary)), steady.wages[HIGH])
    return replace(steady, sizes=(1 - high, high), discretionary=(low_discretionary, high_discretionary), wages=wages)


def _subsistence_dollars(parameters: Parameters, high: float, income: float, interest: float) -> float:
    """Spending on services, (1 - traded) x income + traded x subsistence, is the low-income wage bill."""
    traded, given, share = parameters.traded_share, parameters.subsistence_per_week, parameters.high_income_wage_share
    if interest >= traded * income:
        bearable = income * (traded - share) / (1 - share) if given is None else traded * (income - given)
        most_wealth = floor(parameters.wealth_per_person * (bearable if bearable > 0 else traded * income) / interest)
        raise InputError(
            f"parameters.wealth_per_person = {parameters.wealth_per_person:,.0f} earns so much interest that the "
            f"high-income would not work. With the other targets it must be under {most_wealth:,}.",
            field=("parameters", "wealth_per_person"),
        )
    # Past the first, the high-income have nothing above subsistence. Past the second, they have no wages.
    most = min(traded * income / (traded + high), income - interest / traded)
    # The advice also keeps them the richer group, where anything can.
    advised = min(most, income * (1 - high / traded)) if high < traded else most
    if given is not None:
        if given >= most:
            raise InputError(
                f"parameters.subsistence_per_week = {given:g} leaves consumption at or under subsistence, or the "
                f"high-income with no wages. On ${income:,.2f} a week it must be under {floor(100 * advised) / 100:,}.",
                field=("parameters", "subsistence_per_week"),
            )
        return given

    highest = 1 - (1 - traded) * income / (income - interest)
    needs = (highest - share) * (income - interest) / traded
    if not 0 <= needs < most:
        cause = "subsistence would be negative" if needs < 0 else "consumption would be at or under subsistence"
        lowest = floor(1e4 * max(highest - traded * advised / (income - interest), 0) + 1) / 1e4
        raise InputError(
            f"parameters.high_income_wage_share = {share:g} has no calibration: {cause}. With the other targets it "
            f"must be between {lowest:.4f} and {floor(1e4 * highest) / 1e4:.4f}; or set subsistence_per_week instead.",
            field=("parameters", "high_income_wage_share"),
        )
    return needs


def _dollars_a_util(steady: SteadyState) -> float:
    """What one more util a week adds to the mean value of life."""
    return lifetime_weeks(steady.parameters) * sum(steady.sizes[group] * steady.discretionary[group] for group in BOTH)


def _plausible(at_share: Callable[[float], SteadyState], share: float, name: str) -> SteadyState:
    """The economy with this share of high-income people, or else a refusal that names the nearest share that works."""
    steady = at_share(share)
    if not (flaw := _flaw(steady)):
        return steady

    def works(other: float) -> bool:
        try:
            return not _flaw(at_share(other))
        except InputError:
            return False

    shares = sorted((percent / 100 for percent in range(1, 91)), key=lambda other: abs(other - share))
    if nearest := next(filter(works, shares), None):
        remedy = f"With the other targets, the nearest share that works is {nearest:g}."
    else:
        remedy = "No share works with the other targets: move them back towards the preset's."
    raise InputError(f"parameters.{name} = {share:g} {flaw}. {remedy}", field=("parameters", name))


def _flaw(steady: SteadyState) -> str:
    if steady.discretionary[HIGH] < steady.discretionary[LOW]:
        low, high = steady.spending
        return f"leaves the high-income with ${high:,.0f} a week, less than the others' ${low:,.0f}"
    if (hours := steady.hours.max()) > HOURS_IN_A_WEEK:
        return f"needs {hours:.0f} hours of work a week from one group"
    return ""


def _worth_living(steady: SteadyState, targeted: SteadyState) -> SteadyState:
    """`targeted` is the economy in which the targets hold."""
    parameters, worst = steady.parameters, int(steady.utility.argmin())
    if (utility := steady.utility[worst]) > 0:
        return steady
    if parameters.value_of_life is None:
        name, value, least = "life_utility", steady.life_utility, ceil(1e3 * (steady.life_utility - utility)) / 1e3
    else:
        name, value = "value_of_life", parameters.value_of_life
        least = ceil(value - utility * _dollars_a_util(targeted))
    raise InputError(
        f"parameters.{name} = {value:,.10g} is so low that the {GROUPS[worst]} would rather die than live. "
        f"With these incomes it must be above {least:,}.",
        field=("parameters", name),
    )
