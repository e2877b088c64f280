"""The bill in money for an epidemic and a policy, against no epidemic. Nothing in it is discounted."""

from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import MASS
from epimacro.models.planning import equations
from epimacro.models.planning.solver.passes import Solution
from epimacro.policy.schedule import DAYS_A_CALENDAR_YEAR, DAYS_A_YEAR
from epimacro.results.bill import Cost


def bill_of(solution: Solution, output_index: float, deaths: float) -> list[Cost]:
    """`output_index` is the mean over `output_days`, and `deaths` is in people."""
    sweeper = solution.sweeper
    parameters, measures, caution = sweeper.society.parameters, sweeper.in_force, sweeper.society.caution
    learning = equations.lost_learning(measures.schools_closed, parameters.learning_loss).sum()

    imposed = equations.social_cost(measures.restrictions, parameters.social_cost) + measures.mask_cost
    chosen = equations.precaution_cost(sweeper.course.carelessness, parameters.precaution_cost) * caution.consumption
    own = (chosen * solution.totals[:, :, SUSCEPTIBLE, MASS]).sum() / sweeper.steady.consumption
    consumption = parameters.consumption_per_week * parameters.period / 7 * parameters.population
    return [
        Cost(
            "output",
            "Output",
            f"Output is the GDP lost in the first {parameters.output_days:,} days.",
            gdp_pct=(100 - output_index) * parameters.output_days / DAYS_A_CALENDAR_YEAR,
        ),
        Cost(
            "learning",
            "Learning",
            f"A pupil's year out of school is valued at {parameters.learning_loss:g} years of GDP a head.",
            gdp_pct=100 * parameters.pupil_share * learning * parameters.period / DAYS_A_YEAR,
        ),
        Cost(
            "social_life",
            "Social life",
            f"Social life lost to restrictions is valued at {100 * parameters.social_cost:.3g}% of consumption at "
            "level 100, and a quarter of that at 50. The line includes the cost of masks and of people's own "
            "precautions.",
            dollars=consumption * (imposed.sum() + parameters.adult_share * own),
        ),
        Cost(
            "lives",
            "Lives",
            "Each life is valued at {price}, at any age; the other presets' value is 2.5 times this preset's. Illness "
            "short of death is not in the bill.",
            dollars=deaths * parameters.value_of_life,
            price=parameters.value_of_life,
        ),
    ]
