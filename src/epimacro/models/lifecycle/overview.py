"""What the calibration found, and the assumptions that a reader should know."""

from epimacro.models.lifecycle.steady_state import SteadyState
from epimacro.results.outcome import Fact, Overview
from epimacro.scenario.schedule import long_date


def overview_of(steady: SteadyState) -> Overview:
    parameters, terms, year = steady.parameters, steady.terms, steady.parameters.periods_a_year
    sizes = parameters.population * steady.types.mass @ steady.types.by_age
    calibration = {
        "discount_factor": Fact("Discount factor, yearly", terms.discount**year),
        "interest_rate_pct": Fact("Interest rate (% a year)", 100 * (terms.gross_return - 1) * year),
        "payroll_tax_pct": Fact("Payroll tax (%)", 100 * parameters.payroll_tax),
        "pension_per_week": Fact("Pension ($ a week)", terms.pension[-1] * steady.dollars * 7 / parameters.period_days),
        "bequest_years": Fact("Inheritance (years of mean consumption)", steady.bequest / (steady.consumption * year)),
        "consumption": Fact("Mean consumption (model units a period)", steady.consumption),
        "pension": Fact("Pension (model units a period)", terms.pension[-1]),
        "work_disutility": Fact("Disutility of work", terms.work_cost),
        "life_flow": Fact("Flow value of life (utils a period)", steady.life_flow),
        "sickness_flow": Fact("Flow cost of infection (utils a period)", parameters.sickness_cost * steady.mean_flow),
        "exit_rate": Fact("Chance that an infection ends in a period", steady.exit_rate),
        "consumption_transmission": Fact("Transmission through consumption", steady.transmission.consumption),
        "work_transmission": Fact("Transmission through work", steady.transmission.work),
        "other_transmission": Fact("Other transmission", steady.transmission.other),
    }
    assumptions = [
        f"The outbreak starts on {long_date(parameters.start_date)} with "
        f"{100 * parameters.initial_infected_share:.3g}% of people "
        f"infected. Unchecked, each case would infect {parameters.r0:g} others.",
        f"A vaccine and cure end the epidemic on {long_date(parameters.date_of(parameters.vaccine_period))}. "
        "Everyone foresees that date, the epidemic's path and the policy.",
        f"Hospitals can treat {100 * parameters.treatable_share:.3g}% of the population at once. Beyond that, "
        f"fatality is {parameters.untreated_fatality_ratio:g} times as high.",
        f"A statistical life is worth ${parameters.value_of_life:,.0f}.",
        "The model covers adults only. Wages, the interest rate and pensions keep their pre-epidemic levels.",
        "People know their own health. The susceptible work from home as far as their job allows"
        + (", and so do the infected." if parameters.infected_work_from_home else "; the infected work outside."),
    ]
    groups = {age.name: size for age, size in zip(parameters.ages, sizes, strict=True)}
    return Overview(parameters.population, parameters.output_days, groups, calibration, assumptions)
