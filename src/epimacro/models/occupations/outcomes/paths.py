"""A run's record as labelled series."""

import numpy as np

from epimacro.models.occupations import equations
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.solver.steady_state import SteadyState
from epimacro.models.occupations.states import ACTUAL, JOBS, OLD, TINY, History
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable

CAUSES = ("illness and death", "job changes", "fear", "policy")

BY_GROUP = np.eye(3)[np.arange(OLD + 1) // 3]
"""Sums the jobs and the old into the low-skilled, the high-skilled and the old."""

_INDEX = "no epidemic = 100"


def epidemic(history: History, sizes: Floats, parameters: Parameters) -> dict[str, Variable]:
    """Counts run through each evening. `sizes` holds the three groups at the outbreak."""
    total = sizes.sum()
    persons = parameters.population / total
    infected = history.infected @ BY_GROUP
    deaths = (history.deaths @ BY_GROUP).cumsum(axis=0)
    infections = (history.infections @ BY_GROUP).cumsum(axis=0) + parameters.initial_infected_share * sizes
    all_deaths = deaths @ np.ones(3)
    daily, grouped = ("date",), ("date", "group")
    return {
        "infected_pct": Variable("Infected", "%", daily, infected @ np.full(3, 100 / total)),
        "cumulative_deaths_pct": Variable("Deaths", "%", daily, 100 / total * all_deaths),
        "cumulative_infections": Variable("Ever infected", "people", daily, infections @ np.full(3, persons)),
        "cumulative_deaths": Variable("Deaths", "people", daily, persons * all_deaths),
        "confirmed_cases": Variable("Ever confirmed", "people", daily, persons * history.confirmed.cumsum()),
        "confirmed_deaths": Variable("Confirmed deaths", "people", daily, persons * history.confirmed_deaths.cumsum()),
        "cumulative_recoveries": Variable("Recovered", "people", daily, persons * history.recoveries.cumsum()),
        "confirmed_recoveries": Variable(
            "Confirmed cases recovered", "people", daily, persons * history.confirmed_recoveries.cumsum()
        ),
        "tests_per_1000": Variable("Tests", "a day per 1,000 people", daily, 1000 / total * history.tests),
        "group_infected_pct": Variable("Infected", "% of the group", grouped, 100 / sizes * infected),
        "group_ever_infected_pct": Variable("Ever infected", "% of the group", grouped, 100 / sizes * infections),
        "group_cumulative_deaths_pct": Variable("Deaths", "% of the group", grouped, 100 / sizes * deaths),
    }


def production(history: History, steady: SteadyState) -> dict[str, Variable]:
    """Output, and its loss split by adding one cause at a time to each day's actual health."""
    technology, days = steady.technology, len(history.people)
    usual_goods = equations.goods(technology, steady.effort.sum(axis=1))
    same_skill = np.kron(np.eye(2), np.ones((3, 3)))
    # With the usual jobs and home work, effort is in proportion to each skill's well and sick people.
    usual_people = same_skill @ steady.people
    per_head = np.divide(steady.effort, usual_people, out=_unusual_effort(steady), where=usual_people > 0)
    ill = sum((history.people[:, :JOBS, symptom] @ same_skill) * per_head[:, symptom] for symptom in range(2))

    stages = equations.goods(technology, np.concatenate([np.maximum(ill, TINY)[:, None], history.effort], axis=1))
    index = 100 / equations.output(technology, usual_goods) * equations.output(technology, stages)
    losses = -np.diff(index, axis=1, prepend=np.full((days, 1), 100.0))
    return {
        "output_index": Variable("Output", _INDEX, ("date",), index[:, -1]),
        "skill_output_index": Variable("Output", _INDEX, ("date", "skill"), 100 / usual_goods * stages[:, -1]),
        "output_loss_pct": Variable("Output lost", "% of usual output", ("date", "cause"), losses),
    }


def _unusual_effort(steady: SteadyState) -> Floats:
    """Each job's effort per head of its skill, for a symptom that nobody has before the outbreak."""
    employment = steady.people.sum(axis=1).reshape(2, 3)
    places = np.stack([1 - steady.home, steady.home], axis=-1)
    shares = (employment / employment.sum(axis=1, keepdims=True)).reshape(JOBS, 1)
    return shares * (places * steady.technology.efficiency).sum(axis=-1)


def jobs(history: History, steady: SteadyState) -> dict[str, Variable]:
    """Means over the people in each job, with a gap wherever a job has emptied."""
    people = history.people[:, :JOBS] @ np.ones(2)
    heads = np.where(people > 1e-12, people, np.nan)
    usual_earnings = steady.pay * steady.effort.sum(axis=1) / steady.people.sum(axis=1)
    earnings = history.pay * history.effort[:, ACTUAL] / heads
    shares = people / np.maximum(people @ np.ones((JOBS, 1)), TINY)
    dims = ("date", "job")
    return {
        "earnings_index": Variable("Earnings per head", _INDEX, dims, 100 / usual_earnings * earnings),
        "employment_pct": Variable("Employment", "% of all jobs", dims, 100 * shares),
        "home_work_pct": Variable("At home", "% of the job", dims, 100 * history.at_home / heads),
        "utility_change": Variable("Change in utility", "a day", dims, history.utility / heads - steady.value),
    }
