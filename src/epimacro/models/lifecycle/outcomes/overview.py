"""What the calibration found, and the assumptions that a reader should know."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import inf

from epimacro.models.lifecycle.outcomes.incidence import inequality_facts
from epimacro.models.lifecycle.settings.households import FIRST_AGE
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.solver.disease import transmission_of
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.notes import Note
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Fact, Overview


def overview_of(steady: SteadyState, parameters: Parameters, notes: list[Note]) -> Overview:
    transmission, year = transmission_of(steady, parameters), parameters.periods_a_year
    sizes = parameters.population * steady.types.mass @ steady.types.by_age
    calibration = {
        "discount_factor": Fact("Discount factor, yearly", steady.discount_factor**year),
        "interest_rate_pct": Fact("Interest rate (% a year)", 100 * (steady.gross_return - 1) * year),
        "payroll_tax_pct": Fact("Payroll tax (%)", 100 * parameters.payroll_tax),
        "pension_per_week": Fact(
            "Pension ($ a week)", steady.pension[-1] * steady.dollars * 7 / parameters.period_days
        ),
        "bequest_years": Fact("Inheritance (years of mean consumption)", steady.bequest / (steady.consumption * year)),
        "consumption": Fact("Mean consumption (model units a period)", steady.consumption),
        "pension": Fact("Pension (model units a period)", steady.pension[-1]),
        "work_disutility": Fact("Disutility of work", steady.work_disutility),
        "life_flow": Fact("Flow value of life (utils a period)", steady.life_flow),
        "sickness_flow": Fact("Flow cost of infection (utils a period)", parameters.sickness_cost * steady.mean_flow),
        "exit_rate": Fact("Chance that an infection ends in a period", parameters.exit_rate),
        "consumption_transmission": Fact("Transmission through consumption", float(transmission.consumption)),
        "work_transmission": Fact("Transmission through work", float(transmission.work)),
        "other_transmission": Fact("Other transmission", float(transmission.other)),
        **inequality_facts(steady),
    }
    assumptions = [
        f"The outbreak starts on {long_date(parameters.start_date)} with "
        f"{100 * parameters.initial_infected_share:.3g}% of people "
        f"infected. Unchecked, each case would infect {parameters.r0:g} others.",
        *_course_of_disease(parameters),
        f"Hospitals can treat {100 * parameters.treatable_share:.3g}% of the population at once. Beyond that, "
        f"fatality is {parameters.untreated_fatality_ratio:g} times as high.",
        f"A statistical life is worth ${parameters.value_of_life:,.0f}.",
        f"People under {FIRST_AGE} are outside the model: they neither spread the virus nor die of it.",
        "Wages, the interest rate and pensions keep their pre-epidemic levels.",
        "People know their own health. The susceptible work from home as far as their job allows"
        + (", and so do the infected." if parameters.infected_work_from_home else "; the infected work outside."),
    ]
    groups = {age.name: size for age, size in zip(parameters.ages, sizes, strict=True)}
    first_ages = accumulate((age.years for age in parameters.ages[:-1]), initial=float(FIRST_AGE))
    ages = dict(zip(groups, pairwise([*first_ages, inf]), strict=True))
    return Overview(
        parameters.population, parameters.output_days, groups, calibration, assumptions, notes, ages, parameters.vaccine
    )


def _course_of_disease(parameters: Parameters) -> Iterator[str]:
    date = long_date(parameters.date_of(parameters.vaccine_period))
    if rollout := parameters.vaccine_rollout:
        order = ", then ".join(rollout.order) if rollout.order else "oldest first"
        yield (
            f"Vaccination starts on {date} and reaches {100 * rollout.share_per_month:.3g}% of people a month "
            f"({order}), once each. It makes {rollout.efficacy:.0%} of them immune. Everyone foresees this, the "
            "epidemic's path and the policy."
        )
    elif parameters.vaccine_date_known:
        yield f"A vaccine and cure end the epidemic on {date}. Everyone foresees that, its path and the policy."
    else:
        yield (
            f"A vaccine and cure, which end the epidemic and all policies, come after {parameters.vaccine_months:g} "
            "months on average, with the same chance in each period. People know that chance, but not the date."
        )
    if months := parameters.immunity_months:
        at_least = " It lasts one period here, the shortest possible." if parameters.waning_chance == 1 else ""
        yield f"Immunity lasts {months:g} months on average, and people foresee its end.{at_least}"
    if parameters.transmission_schedule:
        yield "Transmission changes on the dates in transmission_schedule, and people foresee the changes."
    if parameters.contacts:
        yield "Ages mix according to the contact matrix."
