"""The economy before the epidemic (appendix B), in closed form.

With log utility a person's spending above subsistence, the `surplus`, is one over the marginal utility of a
dollar. The targets are linear in dollars, so nothing needs a root finder.
"""

from dataclasses import dataclass, replace
from math import log, sqrt

from epimacro.errors import InputError
from epimacro.models.incomes.settings.parameters import GROUPS, HIGH, HOURS_IN_A_WEEK, LOW, WEEKS_A_YEAR, Parameters

BOTH = (LOW, HIGH)
Pair = tuple[float, float]
"""Low income, then high income."""


@dataclass(frozen=True)
class SteadyState:
    """Flows are per person and per week. Traded goods cost a dollar."""

    parameters: Parameters
    sizes: Pair
    surplus: Pair
    wages: Pair
    price: float
    """Of services."""
    subsistence: float
    """In units of services."""
    work_cost: float
    life_utility: float

    def services(self, group: int) -> float:
        return self.subsistence + (1 - self.parameters.traded_share) * self.surplus[group] / self.price

    def goods(self, group: int) -> float:
        return self.parameters.traded_share * self.surplus[group]

    def hours(self, group: int) -> float:
        return self.wages[group] / (self.work_cost * self.surplus[group])

    def spending(self, group: int) -> float:
        return self.price * self.subsistence + self.surplus[group]

    def utility(self, group: int) -> float:
        traded = self.parameters.traded_share
        consuming = (1 - traded) * log(self.services(group) - self.subsistence) + traded * log(self.goods(group))
        return self.life_utility + consuming - self.work_cost / 2 * self.hours(group) ** 2

    def value_of_life(self, group: int) -> float:
        """Lifetime utility over the marginal utility of a dollar."""
        return self.utility(group) * self.surplus[group] * lifetime_weeks(self.parameters)

    @property
    def mean_value_of_life(self) -> float:
        return sum(self.sizes[group] * self.value_of_life(group) for group in BOTH)

    @property
    def income_share(self) -> float:
        """The high-income group's."""
        return self.sizes[HIGH] * self.spending(HIGH) / sum(self.sizes[group] * self.spending(group) for group in BOTH)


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
    high = parameters.calibrated_at_share or parameters.high_income_share
    sizes, income = (1 - high, high), parameters.income_per_year / WEEKS_A_YEAR
    interest = weekly_interest_rate(parameters) * parameters.wealth_per_person
    needs = _subsistence_dollars(parameters, high, income, interest)
    low_wage_bill = (1 - parameters.traded_share) * income + parameters.traded_share * needs
    earnings = (low_wage_bill / sizes[LOW], (income - interest - low_wage_bill) / high)
    surplus = (earnings[LOW] - needs, earnings[HIGH] + interest / high - needs)

    # The first-order condition for hours: work_cost x hours^2 = earnings / surplus.
    effort = [sqrt(earnings[group] / surplus[group]) for group in BOTH]
    scale = parameters.hours_per_week / sum(sizes[group] * effort[group] for group in BOTH)
    wages = (earnings[LOW] / (scale * effort[LOW]), earnings[HIGH] / (scale * effort[HIGH]))
    price = wages[LOW] / wages[HIGH]  # Both sectors make as much in an hour.
    steady = SteadyState(parameters, sizes, surplus, wages, price, needs / price, scale**-2, parameters.life_utility)
    if parameters.value_of_life is not None:
        shortfall = parameters.value_of_life - steady.mean_value_of_life
        steady = replace(steady, life_utility=steady.life_utility + shortfall / _dollars_a_util(steady))
    share_name = "calibrated_at_share" if parameters.calibrated_at_share else "high_income_share"
    return _plausible(steady, steady, share_name)


def with_share(steady: SteadyState, high: float) -> SteadyState:
    """Section 5.3's experiment: another share of high-income people, at the same price of services.

    Productivity in services adjusts. Tastes, productivity in traded goods and total bonds stay.
    """
    if high == steady.sizes[HIGH]:
        return steady
    parameters, needs = steady.parameters, steady.price * steady.subsistence
    unearned = weekly_interest_rate(parameters) * parameters.wealth_per_person / high - needs
    high_surplus = unearned / 2 + sqrt(unearned**2 / 4 + steady.wages[HIGH] ** 2 / steady.work_cost)
    # What the low-income spend on traded goods is what the high-income spend on services.
    traded = parameters.traded_share
    low_surplus = high * (needs + (1 - traded) * high_surplus) / ((1 - high) * traded)
    wages = (sqrt(steady.work_cost * low_surplus * (needs + low_surplus)), steady.wages[HIGH])
    moved = replace(steady, sizes=(1 - high, high), surplus=(low_surplus, high_surplus), wages=wages)
    return _plausible(moved, steady, "high_income_share")


def _subsistence_dollars(parameters: Parameters, high: float, income: float, interest: float) -> float:
    """Spending on services, (1 - traded) x income + traded x subsistence, is the low-income wage bill."""
    traded = parameters.traded_share
    if interest >= traded * income:
        raise InputError(
            f"parameters.wealth_per_person = {parameters.wealth_per_person:,.0f} earns so much interest that the "
            f"high-income would not work. With this income_per_year, discount_factor and traded_share it must be "
            f"under {parameters.wealth_per_person * traded * income / interest:,.0f}."
        )
    # Past the first, the high-income have nothing above subsistence. Past the second, they have no wages.
    most = min(traded * income / (traded + high), income - interest / traded)
    if parameters.subsistence_per_week is not None:
        if parameters.subsistence_per_week >= most:
            raise InputError(
                f"parameters.subsistence_per_week = {parameters.subsistence_per_week:g} leaves consumption at or under "
                f"subsistence, or the high-income with no wages. On ${income:,.2f} a week it must be under {most:,.2f}."
            )
        return parameters.subsistence_per_week

    highest = 1 - (1 - traded) * income / (income - interest)
    lowest = highest - traded * most / (income - interest)
    share = parameters.high_income_wage_share
    if not lowest < share <= highest:
        cause = "subsistence would be negative" if share > highest else "consumption would be at or under subsistence"
        raise InputError(
            f"parameters.high_income_wage_share = {share:g} has no calibration: {cause}. With the other targets it "
            f"must be between {abs(lowest):.4f} and {highest:.4f}; or set subsistence_per_week instead."
        )
    return (highest - share) * (income - interest) / traded


def _dollars_a_util(steady: SteadyState) -> float:
    """What one more util a week adds to the mean value of life."""
    return lifetime_weeks(steady.parameters) * sum(steady.sizes[group] * steady.surplus[group] for group in BOTH)


def _plausible(steady: SteadyState, targeted: SteadyState, share_name: str) -> SteadyState:
    """`targeted` is the economy in which the targets hold."""
    parameters, share = steady.parameters, f"parameters.{share_name} = {steady.sizes[HIGH]:g}"
    if steady.surplus[HIGH] < steady.surplus[LOW]:
        raise InputError(
            f"{share} leaves the high-income with ${steady.spending(HIGH):,.0f} a week, less than the others' "
            f"${steady.spending(LOW):,.0f}. Lower it or subsistence_per_week, or raise high_income_wage_share."
        )
    if (hours := max(map(steady.hours, BOTH))) > HOURS_IN_A_WEEK:
        raise InputError(f"{share} needs {hours:.0f} hours of work a week from one group. Raise it.")
    worst = min(BOTH, key=steady.utility)
    if (utility := steady.utility(worst)) <= 0:
        if parameters.value_of_life is None:
            setting, least = f"life_utility = {steady.life_utility:g}", f"{steady.life_utility - utility:.3f}"
        else:
            dollars = parameters.value_of_life - utility * _dollars_a_util(targeted)
            setting, least = f"value_of_life = {parameters.value_of_life:,.0f}", f"{dollars:,.0f}"
        raise InputError(
            f"parameters.{setting} is so low that the {GROUPS[worst]} would rather die than live. "
            f"With these incomes it must be above {least}."
        )
    return steady
