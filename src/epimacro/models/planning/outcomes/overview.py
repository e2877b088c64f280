"""What the calibration found, and the assumptions that a reader should know."""

from collections.abc import Iterator
from math import inf, log, log1p

from epimacro.data.contacts import FIRST_AGES
from epimacro.models.lifecycle.outcomes.incidence import inequality_facts
from epimacro.models.planning.outcomes.notes import scenario_notes
from epimacro.models.planning.settings.parameters import GROUPS, Parameters
from epimacro.models.planning.solver.society import Society
from epimacro.policy.schedule import amount, long_date
from epimacro.results.outcome import Fact, Overview
from epimacro.settings.money import dollars


def overview_of(society: Society) -> Overview:
    parameters, steady, year = society.parameters, society.steady, society.steady.parameters.periods_a_year
    beds = parameters.spare_beds * parameters.beds_per_1000 / 1000 * parameters.population
    calibration = {
        "period_days": Fact("Days in a period", parameters.period),
        "exit_rate": Fact("Chance that an infection ends in a period", society.exit_chance),
        "spare_beds": Fact("Spare hospital beds", beds),
        "discount_factor": Fact("Discount factor, yearly", steady.discount_factor**year),
        "interest_rate_pct": Fact("Interest rate (% a year)", 100 * (steady.gross_return - 1) * year),
        "payroll_tax_pct": Fact("Payroll tax (%)", 100 * steady.parameters.payroll_tax),
        **inequality_facts(steady),
    }
    if parameters.r0 > 1:
        calibration["doubling_days"] = Fact("Days in which unchecked cases double", doubling_days(society))
    return Overview(
        parameters.population,
        parameters.output_days,
        dict(zip(GROUPS, parameters.population * society.shares, strict=True)),
        calibration,
        list(_assumptions(society)),
        [*steady.notes, *scenario_notes(society)],
        group_ages=dict(zip(GROUPS, zip(FIRST_AGES, (*FIRST_AGES[1:], inf), strict=True), strict=True)),
        vaccine=parameters.vaccine,
    )


def doubling_days(society: Society) -> float:
    """With no fear and no policy, for an r0 above 1."""
    return society.parameters.period * log(2) / log1p((society.parameters.r0 - 1) * society.exit_chance)


def _assumptions(society: Society) -> Iterator[str]:
    parameters = society.parameters
    doubling = f", and cases would double every {doubling_days(society):.2g} days" if parameters.r0 > 1 else ""
    begins = f"is noticed on {long_date(parameters.start_date)}"
    if parameters.arrival_date and parameters.arrival_period:
        begins = f"arrives on {long_date(parameters.arrival_date)}"
    yield (
        f"The outbreak {begins}, with "
        f"{100 * parameters.initial_infected_share:.3g}% of people infected. Unchecked, each case would infect "
        f"{parameters.r0:.3g} others{doubling}."
    )
    if parameters.unexplained:
        yield "Transmission also follows a fitted factor that the model does not explain, the same under every policy."
    yield from _vaccine(parameters)
    yield (
        f"The epidemic's patients can have {100 * parameters.spare_beds:.3g}% of hospital beds. For those beyond that, "
        f"fatality is {100 * parameters.overload:.3g}% higher."
    )
    precautions = "take precautions, work at home," if parameters.precaution else "work at home"
    since = (
        f" From {long_date(parameters.caution_from)}, they"
        if society.caution.first_period > 0 and parameters.caution_from
        else " They"
    )
    yield (
        f"Adults know their own health and the true risk, and foresee the epidemic, the policy and the vaccine.{since} "
        f"{precautions} and spend and work less as they see fit. The under-25s take no precautions of their own."
    )
    yield (
        "Restrictions cut all contacts, close shops, cap work outside the home and cost social life. Their cost in "
        "output fades as the economy adapts. Their effect on contacts and their social cost do not."
    )
    yield (
        f"A statistical life is worth {dollars(parameters.value_of_life)}. That sets both how careful people are and "
        "what deaths cost in welfare. The preset's figure was chosen to fit behaviour in 2020, and is 0.4 of the other "
        "presets'; --sensitivity tries theirs too."
    )
    yield "The under-25s are valued like the mean household aged 25 to 44. Support counts adults only."
    yield "Wages, the interest rate and pensions keep their pre-epidemic levels. Nobody is traced; borders stay open."


def _vaccine(parameters: Parameters) -> Iterator[str]:
    date = long_date(parameters.households.date_of(round(parameters.vaccine.day / parameters.period)))
    if parameters.vaccine_cures:
        yield f"A vaccine and cure end the epidemic, and all policies, on {date}."
    else:
        rollout = parameters.vaccine_rollout
        order = ", then ".join(rollout.order) if rollout.order else "oldest first"
        yield (
            f"Vaccination starts after {amount(parameters.vaccine_months, 'month')} and reaches "
            f"{100 * rollout.share_per_month:.3g}% of people a month ({order}), once each. It makes "
            f"{rollout.efficacy:.0%} of them immune."
        )
    months = parameters.immunity_months
    yield f"Immunity lasts {amount(months, 'month')} on average." if months else "Immunity lasts."
