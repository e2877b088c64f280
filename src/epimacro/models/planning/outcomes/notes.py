"""What a reader must be told beside the results."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epimacro.models.lifecycle.outcomes.notes import payment_notes
from epimacro.models.lifecycle.solver.failures import low_value_of_life
from epimacro.models.planning import equations
from epimacro.models.planning.outcomes import paths
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver.disease import PREVALENCE
from epimacro.models.planning.solver.horizon import is_over
from epimacro.models.planning.solver.passes import Solution
from epimacro.models.planning.solver.society import Society
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import DAYS_A_YEAR, long_date
from epimacro.wording import percent

_ANY_RISE, _NOTABLE_RISE = 1.0001, 1.005
_FADED = 0.25
_A_WAVE = 1000
_SOME, _TOO_MANY = 0.01, 0.2


@dataclass(frozen=True)
class Toll:
    """Over a whole run, as shares of the population."""

    infections: Floats
    """By group, counting those that ran their course."""
    deaths: float
    with_beds_for_all: float
    """The deaths that the same infections would have caused."""


def toll_of(solution: Solution) -> Toll:
    disease, shares = solution.sweeper.disease, solution.sweeper.society.shares
    infections = disease.exit_chance * solution.epidemic[: disease.cure_period, :, PREVALENCE].sum(axis=0) * shares
    return Toll(infections, float(paths.deaths(solution).sum(axis=0) @ shares), float(infections @ disease.fatality))


def scenario_notes(society: Society) -> Iterator[Note]:
    parameters = society.parameters
    if parameters.initial_infected_share and not parameters.unexplained:  # A fit brings its own caveats.
        yield Note(
            "This model compares policies. Its counts of deaths are no forecast, and could be out severalfold.",
            "caveat",
        )
    if parameters.longest_period < 1:
        yield Note(
            "This disease is too fast even for daily periods, so its cases grow more slowly here than they would. "
            "Its final size is not affected.",
            "caveat",
            ("parameters", "r0"),
        )
    steady = society.steady
    if (share := steady.mass[steady.value < 0].sum()) > _TOO_MANY:
        yield Note(low_value_of_life(steady), "caveat", ("parameters", "value_of_life"))
    elif share > _SOME:
        yield Note(
            f"The model values a life by what is enjoyed in it, which for the poorest {percent(100 * share)} of adults "
            "comes to less than nothing. Welfare therefore gives too little weight to the deaths of the poor.",
            "caveat",
            ("parameters", "value_of_life"),
        )


def policy_notes(policy: Policy, solution: Solution, toll: Toll, baseline: Toll) -> Iterator[Note]:
    parameters, measures = solution.sweeper.society.parameters, solution.sweeper.in_force
    if toll.deaths > _ANY_RISE * baseline.deaths + 1e-9:
        yield Note(_why_more_die(solution, toll, baseline), "caveat", ("deaths",))
    if not is_over(solution):
        yield _unfinished(solution)
    yield from payment_notes(solution)
    yield from _comebacks(solution)
    if policy.masks and policy.masks.cost_share == 0 and measures.mask_cut.any():
        yield Note("Masks are taken to cost nothing, so they can only gain.", "caveat", ("masks", "cost_share"))
    if policy.masks and policy.masks.cost_share is None and measures.mask_cut.any():
        text = "What masks cut and what they cost are assumptions, not estimates, and their gain rests on both."
        yield Note(text, "caveat", ("masks", "cost_share"))
    if measures.schools_closed.any() and not parameters.learning_loss:
        yield Note("Closed schools are taken to cost no learning.", "caveat", ("parameters", "learning_loss"))
    if measures.restrictions.any():
        yield from _on_restrictions(solution, toll.deaths < baseline.deaths / 2)


def without_precautions(deaths: float, otherwise: float) -> Note:
    """Both are shares of the population."""
    return Note(
        f"Deaths with no policy may be too low. They are {percent(100 * deaths)} of people because adults take "
        f"precautions, whose cost the data barely pin down. Without those they would be {percent(100 * otherwise)}.",
        "caveat",
        ("parameters", "precaution_cost"),
    )


def _on_restrictions(solution: Solution, halves_deaths: bool) -> Iterator[Note]:
    parameters, measures = solution.sweeper.society.parameters, solution.sweeper.in_force
    if not parameters.social_cost:
        yield Note("Restrictions are taken to cost no social life.", "caveat", ("parameters", "social_cost"))
    in_force = np.flatnonzero(measures.restrictions)
    faded = np.exp(-equations.adaptation(measures.restrictions, parameters.period) / parameters.adaptation_weeks)
    year = round(DAYS_A_YEAR / parameters.period)
    if parameters.lost_output and len(in_force) > year + 1 and faded[in_force[year]] < _FADED:
        yield Note(
            "A second year of restrictions costs little output here, because the economy is taken to adapt as it did "
            "in 2020. Its social cost is undiminished.",
            "caveat",
            ("parameters", "adaptation_weeks"),
        )
    if halves_deaths and (in_force[-1] + 2) * parameters.period >= parameters.vaccine.day:
        yield Note(
            "Its success leans on a vaccine that comes on the day foreseen, and on restrictions that hold until then. "
            "Lifted a few months too soon, they lose most of their gain.",
            "caveat",
            ("parameters", "vaccine_months"),
        )


def _comebacks(solution: Solution) -> Iterator[Note]:
    parameters = solution.sweeper.society.parameters
    people = solution.sweeper.infected(solution.epidemic) * parameters.population
    has_come = np.maximum.accumulate(people) >= 1 if parameters.unexplained else people.cumsum() > 0
    gone = np.flatnonzero((people[1:] < 1) & has_come[:-1]) + 1
    if not parameters.imports_per_million and len(gone) and people[gone[0] :].max() > _A_WAVE:
        yield Note(
            f"Under one person is infected in {parameters.households.date_of(gone[0]):%B %Y}, and the disease then "
            "comes back from that fraction. Read the later wave as an imported one, whose date the model cannot tell.",
            "caveat",
            ("parameters", "imports_per_million"),
        )


def _why_more_die(solution: Solution, toll: Toll, baseline: Toll) -> str:
    """Deaths are infections x their mean fatality with beds for all x the excess from overload. The largest rise."""
    society, measures = solution.sweeper.society, solution.sweeper.in_force
    slows = any(each.any() for each in (measures.restrictions, measures.schools_closed, measures.mask_cut))
    opening = f"Deaths are {percent(100 * (toll.deaths / baseline.deaths - 1))} higher than with no policy."
    if toll.deaths < _NOTABLE_RISE * baseline.deaths:
        why = "It only puts the wave off, to a time with no vaccine" if slows else "It changes how much people go out"
        return f"{opening} {why}, and about as many are infected in the end."

    infections, before = toll.infections.sum(), baseline.infections.sum()
    with_beds = toll.with_beds_for_all / baseline.with_beds_for_all
    rises = [infections / before, with_beds * before / infections, toll.deaths / baseline.deaths / with_beds]
    group = int(((toll.infections - baseline.infections) * solution.sweeper.disease.fatality).argmax())
    now, then = (percent(100 * each.infections[group] / society.shares[group]) for each in (toll, baseline))
    reasons = [
        f"It {'puts infections off, and leads to more' if slows else 'has people out more, and adds infections'} "
        f"in the end: {percent(100 * infections)} of people, against {percent(100 * before)}.",
        f"It shifts infection to those more at risk: {now} of people aged {society.parameters.ages[group].name} catch "
        f"it, against {then}." + " People take most care in a short, sharp wave, and less in a long one." * slows,
        "Infections come closer together, so more patients find no bed.",
    ]
    return f"{opening} {reasons[int(np.argmax(rises))]}"


def _unfinished(solution: Solution) -> Note:
    parameters = solution.sweeper.society.parameters
    end = long_date(parameters.households.date_of(solution.sweeper.periods))
    if parameters.immunity_months:
        state = "Immunity wanes and nobody is vaccinated twice, so the disease stays"
    else:
        state = "The epidemic is not over when the run stops"
    return Note(
        f"{state}. Deaths and welfare count it until {end}, and leave out what follows. Set horizon_years to count "
        "more.",
        "caveat",
        ("parameters", "horizon_years"),
    )
