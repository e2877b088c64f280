"""What the calibration found, and the assumptions and quirks that a reader should know."""

import datetime as dt
from math import isclose

from epimacro.models.incomes.settings.parameters import GROUPS, HIGH, LOW, Parameters
from epimacro.models.incomes.settings.presets import STATED_VALUE_OF_LIFE, STATED_WEALTH
from epimacro.models.incomes.solver.steady_state import SteadyState
from epimacro.models.incomes.solver.transmission import basic_reproduction_number
from epimacro.models.incomes.states import Primitives
from epimacro.notes import Note
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Fact, Overview


def overview_of(steady: SteadyState, model: Primitives) -> Overview:
    parameters, r0 = steady.parameters, basic_reproduction_number(steady, model)
    calibration = {
        "r0": Fact("People infected by each case at the start", r0),
        "services_transmission": Fact("Transmission through services", model.services_risk),
        "goods_transmission": Fact("Transmission through traded goods", model.goods_risk),
        "low_income_work_transmission": Fact("Transmission in low-income jobs", model.work_risk[LOW]),
        "high_income_work_transmission": Fact("Transmission in high-income jobs", model.work_risk[HIGH]),
        "other_transmission": Fact("Other transmission", model.other_risk),
        "work_disutility": Fact("Disutility of work", steady.work_disutility),
        "services_productivity": Fact("Services made in an hour", steady.wages[LOW] / steady.price),
        "goods_productivity": Fact("Traded goods made in an hour ($)", steady.wages[HIGH]),
        "services_price": Fact("Price of services ($)", steady.price),
        "subsistence": Fact("Subsistence (services a week)", steady.subsistence),
        "subsistence_per_week": Fact("Subsistence ($ a week)", steady.price * steady.subsistence),
        "low_income_hours": Fact("Low-income hours a week", steady.hours[LOW]),
        "high_income_hours": Fact("High-income hours a week", steady.hours[HIGH]),
        "income_share_pct": Fact("High-income share of income (%)", 100 * steady.income_share),
        "gini": Fact("Gini coefficient", steady.income_share - steady.sizes[HIGH]),
        "life_utility": Fact("Constant in weekly utility", steady.life_utility),
        "value_of_life": Fact("Mean value of life ($)", steady.mean_value_of_life),
        "low_income_value_of_life": Fact("Low-income value of life ($)", steady.value_of_life[LOW]),
        "high_income_value_of_life": Fact("High-income value of life ($)", steady.value_of_life[HIGH]),
    }
    sizes = {name: parameters.population * size for name, size in zip(GROUPS, steady.sizes, strict=True)}
    quirks = _quirks(steady)
    assumptions = [
        *_epidemic(parameters, r0),
        *_economy(steady),
        *(f"Quirk, {name}: {text}" for name, text in quirks.items()),
    ]
    in_force = f"The paper's quirks are in force in: {', '.join(quirks)}. The assumptions explain them."
    return Overview(
        parameters.population,
        parameters.output_days,
        sizes,
        calibration,
        assumptions,
        [Note(in_force, "caveat", ("preset",))] if quirks else [],
        vaccine=parameters.vaccine,
        noticed_day=parameters.noticed_day,
    )


def _epidemic(parameters: Parameters, r0: float) -> list[str]:
    noticed = f"on {long_date(parameters.aware_date)}" if parameters.unaware_weeks else "at once"
    if parameters.vaccine_months is None:
        vaccine = "There is no vaccine."
    else:
        date = parameters.start_date + dt.timedelta(parameters.vaccine.day)
        vaccine = f"A vaccine stops all transmission on {long_date(date)}."
    sentences = [
        f"On {long_date(parameters.start_date)}, {100 * parameters.initial_infected_share:.3g}% of each group is "
        f"infected. Unchecked, each case would infect {r0:.3g} others. {100 * parameters.low_income_fatality:.3g}% of "
        f"low-income cases die and {100 * parameters.high_income_fatality:.3g}% of high-income ones, however full "
        "hospitals are.",
        f"People notice the epidemic {noticed}, and from then on foresee its path and all policy.",
        f"{vaccine} Immunity lasts, and totals run until the epidemic is over.",
    ]
    if falls := parameters.transmission_fall:
        largest = max((step.fall for step in falls), key=abs)
        sentences.append(
            f"Under every policy, transmission is up to {abs(largest):.0%} {'lower' if largest >= 0 else 'higher'} "
            f"on a dated path, whose changes run from {long_date(falls[0].date)} to {long_date(falls[-1].date)}."
        )
    return sentences


def _economy(steady: SteadyState) -> list[str]:
    parameters = steady.parameters
    taxed = parameters.start_date + dt.timedelta(weeks=max(parameters.tax_free_weeks, parameters.unaware_weeks))
    sentences = [
        f"The low-income, {100 * steady.sizes[LOW]:.3g}% of people, provide services and spend what they get. "
        + (
            "Their wage is flexible."
            if parameters.flexible_wages
            else "Their wage is fixed, so demand sets their hours."
        )
        + " The high-income make traded goods and save at a fixed world interest rate.",
        f"The government borrows until {long_date(taxed)}. Then a lump-sum tax on the high-income holds its debt.",
        f"A statistical life is worth {_dollars(steady.mean_value_of_life)} on average. That is what people would pay "
        f"to lower their own risk: {_dollars(steady.value_of_life[LOW])} on a low income and "
        f"{_dollars(steady.value_of_life[HIGH])} on a high one.",
        "Containment works by making consumption less appealing. Welfare values the resulting consumption, work and "
        "deaths with people's usual tastes, so containment costs only what it makes them give up.",
        "Overall welfare is the mean of the two groups' percentages, by head. Each group is one household that shares "
        "its risks, so it supports a policy as a whole.",
    ]
    if parameters.calibrated_at_share not in (None, parameters.high_income_share):
        sentences.append(
            f"The targets hold where high_income_share is {parameters.calibrated_at_share:g}. Tastes, total bonds, the "
            "price of services and transmission come from that economy; productivity in services adjusts."
        )
    return sentences


def _quirks(steady: SteadyState) -> dict[str, str]:
    parameters, paper, quirks = steady.parameters, Parameters(), {}
    if parameters.value_of_life is None and parameters.life_utility == paper.life_utility:
        quirks["the value of life"] = (
            f"the paper states {_dollars(STATED_VALUE_OF_LIFE)}, but its life_utility of {paper.life_utility:g} gives "
            f"{_dollars(steady.mean_value_of_life)}. Set value_of_life to choose it."
        )
    years = parameters.wealth_per_person / parameters.income_per_year
    if isclose(years, paper.wealth_per_person / paper.income_per_year, rel_tol=1e-3):
        stated = STATED_WEALTH / paper.income_per_year * parameters.income_per_year
        quirks["bonds"] = (
            "the paper's figure for each high-income person is used for each person of either group, so the "
            f"high-income hold {paper.wealth_per_person / STATED_WEALTH:.1f} times the stated wealth. "
            f"Set wealth_per_person = {stated:.0f} to correct it."
        )
    if not parameters.balanced_books:
        quirks["the fiscal accounts"] = (
            f"debt grows by only {steady.sizes[LOW]:.0%} of the transfers paid, and the high-income pay "
            f"{1 / steady.sizes[HIGH]:.1f} times the interest on it. Set balanced_books = true to correct it."
        )
    return quirks


def _dollars(amount: float) -> str:
    rounded = float(f"{amount:.3g}")
    return f"${rounded / 1e6:,g} million" if rounded >= 1e6 else f"${rounded:,.0f}"
