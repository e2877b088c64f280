"""An epidemic that an adviser can believe: life-cycle households, children, hospitals and restrictions."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from epimacro.data.place import VALUE_OF_LIFE as OTHER_PRESETS_VALUE_OF_LIFE
from epimacro.data.place import Input, Place
from epimacro.exhibits import Section
from epimacro.models.alternative import Alternative
from epimacro.models.fitting import Recipe
from epimacro.models.lifecycle.reach import employees_alone
from epimacro.models.lifecycle.settings.accuracy import at_accuracy
from epimacro.models.planning.settings.localise import inputs
from epimacro.models.planning.settings.parameters import EPIDEMIC_PARAMETERS, Parameters
from epimacro.models.planning.settings.policy import Policy, Restrictions, RestrictionsStep
from epimacro.models.planning.settings.presets import PRESETS, SOCIAL_COST_RANGE, VALUE_OF_LIFE
from epimacro.models.planning.settings.search import Search
from epimacro.models.protocol import Accuracy, Economy, Model
from epimacro.models.uncertain import Uncertain

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import ArrayLike

    from epimacro.models.planning.economy import PlanningEconomy
    from epimacro.results.run import Solved


class Planning(Model[Parameters, Policy]):
    name = "planning"
    title = "planning model"
    covers = "people of all ages"
    foresight = "people foresee the epidemic, the policy and the vaccine"
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"peak_hospital_load_pct": "Peak hospital load (%)"}  # noqa: RUF012
    epidemic_parameters = EPIDEMIC_PARAMETERS
    against_no_policy = (
        "gain_by_social_cost_pct",
        "break_even_social_cost",
        "segment_gain_pct",
        "segment_support_pct",
        "segment_sharp_cut_pct",
        "sharp_cut_pct",
    )

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.planning.economy import PlanningEconomy

        return PlanningEconomy(parameters)

    def measured_against(self, economy: Economy[Policy], baseline: Economy[Policy]) -> Economy[Policy]:
        return cast("PlanningEconomy", economy).measured_against(cast("PlanningEconomy", baseline))

    def at_accuracy(self, parameters: Parameters, accuracy: Accuracy) -> Parameters | None:
        return at_accuracy(parameters, accuracy)

    def for_trials(
        self, economy: Economy[Policy], start: "ArrayLike | None" = None, details: bool = False
    ) -> Economy[Policy]:
        return cast("PlanningEconomy", economy).for_trials(start, details)

    def households(self, economy: Economy[Policy], policy: Policy) -> "xr.Dataset":
        from epimacro.models.lifecycle.outcomes.households import households_of

        return households_of(cast("PlanningEconomy", economy).solve(policy))

    def alternative(self, parameters: Parameters, policy: Policy) -> Alternative | None:
        return employees_alone(parameters, policy)

    def localise(self, place: Place, preset: Parameters) -> Iterable[Input]:
        return inputs(place, preset)

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        return Policy(restrictions=Restrictions(level=100 * depth, start=start, months=months))

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        schedule = tuple(RestrictionsStep(date=date, level=100 * depth) for date, depth in steps)
        return Policy(restrictions=Restrictions(schedule=schedule))

    def recipe(self) -> Recipe[Parameters, Policy]:
        from epimacro.models.planning.fitting.recipe import PlanningRecipe

        return PlanningRecipe()

    def uncertain(self, parameters: Parameters) -> Sequence[Uncertain]:
        higher = round(parameters.value_of_life * OTHER_PRESETS_VALUE_OF_LIFE / VALUE_OF_LIFE)
        social = (
            "That cost is what people would pay to keep their social life, taken to be "
            f"{parameters.social_cost:.0%} of consumption under the strictest rules."
        )
        return [
            Uncertain(
                "social_cost", "Social cost of restrictions", SOCIAL_COST_RANGE, "break_even_social_cost", social
            ),
            Uncertain("contact_cut", "Effect of restrictions on contacts", (1.0, 1.6)),
            *[Uncertain("precaution_cost", "Cost of people's own precautions", (1, 6))] * parameters.precaution,
            Uncertain("adaptation_weeks", "Weeks that the economy takes to adapt", (10, 100)),
            Uncertain("value_of_life", "Value of a life", (min(higher, 1e9),)),
        ]

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.planning.exhibits.report import sections

        return sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.planning.exhibits.findings import findings

        return findings(solved)


MODEL = Planning()
