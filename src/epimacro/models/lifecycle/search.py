"""The policies that `optimize` tries: a subsidy, with and without a lockdown."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from epimacro.models.lifecycle.parameters import Parameters
from epimacro.models.lifecycle.policy import Funding, Hours, Lockdown, Policy, Subsidy
from epimacro.scenario.fields import Number
from epimacro.scenario.money import Dollars
from epimacro.scenario.schedule import Months
from epimacro.scenario.search import Axis, BaseSearch, Family, Limit, Range


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    per_week: Range[Dollars] = (0, 900)
    """The subsidy, in dollars a week."""
    months: Range[Months] = (0, 24)
    """Months of the full subsidy."""
    max_hours: Range[Hours] = (0, 20)
    """The subsidy's hours threshold."""
    funding: Funding = "consumption"
    """What is taxed to pay for the subsidy."""
    lockdown: Literal["either", "always", "never"] = "either"
    """Whether policies include a lockdown."""
    max_outside_hours: Range[Hours] = (5, 20)
    """The lockdown's cap on outside work, in hours a week."""
    lockdown_months: Range[Months] = (1, 24)
    """Months of the full lockdown."""
    fade_months: Months = 2
    """Months over which both instruments then ease off."""
    max_tax_pct: Annotated[Number, Field(ge=0, le=1000)] = 30
    """The highest tax rate, in percent."""

    def families(self, parameters: Parameters) -> list[Family]:
        subsidy = [
            Axis("per_week", "Subsidy ($ a week)", *self.per_week, step=_round_step(self.per_week)),
            Axis("months", "Subsidy (months)", *self.months, step=0.5),
            Axis("max_hours", "Threshold (hours a week)", *self.max_hours, step=0.5),
        ]
        lockdown = [
            Axis("max_outside_hours", "Cap (hours a week)", *self.max_outside_hours, step=0.5, typical=10),
            Axis("lockdown_months", "Lockdown (months)", *self.lockdown_months, step=0.5, typical=4),
        ]
        without = Family("no lockdown", subsidy, self._policy)
        including = Family("with a lockdown", subsidy + lockdown, self._policy)
        return {"either": [without, including], "always": [including], "never": [without]}[self.lockdown]

    def _policy(self, point: Mapping[str, float]) -> Policy:
        subsidy = lockdown = None
        if point["per_week"] and (point["months"] or self.fade_months):
            subsidy = Subsidy(
                per_week=point["per_week"],
                max_hours=point["max_hours"],
                months=point["months"],
                fade_months=self.fade_months,
                funding=self.funding,
            )
        if "max_outside_hours" in point:
            lockdown = Lockdown(
                max_outside_hours=point["max_outside_hours"],
                months=point["lockdown_months"],
                fade_months=self.fade_months,
            )
        return Policy(subsidy=subsidy, lockdown=lockdown)

    def limits(self) -> list[Limit]:
        return [*super().limits(), Limit("max_tax_pct", "details.tax_pct", at_most=self.max_tax_pct)]


def _round_step(amounts: tuple[float, float]) -> float:
    """$5 for the default range, and in proportion for a poorer or richer country's."""
    return next((step for step in (500, 50, 5, 1, 0.1) if 100 * step <= amounts[1] - amounts[0]), 0.01)
