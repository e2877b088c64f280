"""The policies that `optimize` tries: payments, with and without a lockdown."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import Field

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Funding, Groups, Hours, Percentile, Policy
from epimacro.policy.schedule import Months
from epimacro.settings.fields import Number
from epimacro.settings.money import Dollars
from epimacro.settings.search import Axis, BaseSearch, Family, Limit, Range

GroupChoices = Annotated[tuple[Groups, ...], Field(min_length=1, max_length=6)]

# Each axis's title and step. Money's step depends on its range.
_AXES = {
    "per_week": ("Subsidy ($ a week)", None),
    "months": ("Subsidy (months)", 0.25),
    "max_hours": ("Threshold (hours a week)", 0.5),
    "subsidy_wage_percentile": ("Highest wage subsidised (percentile)", 5),
    "sick_pay": ("Sick pay ($ a week)", None),
    "transfer": ("Transfer ($ a week)", None),
    "max_outside_hours": ("Cap (hours a week)", 0.5),
    "lockdown_months": ("Lockdown (months)", 0.5),
    "lockdown_wage_percentile": ("Lowest wage locked down (percentile)", 5),
}
_TYPICAL = {"max_outside_hours": 10, "lockdown_months": 4, "lockdown_wage_percentile": 0}


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    per_week: Range[Dollars] = (0, 900)
    """The subsidy, in dollars a week."""
    months: Range[Months] = (0, 24)
    """Months of the full subsidy."""
    max_hours: Range[Hours] = (0, 20)
    """The subsidy's hours threshold."""
    funding: Funding = "consumption"
    """What is taxed to pay for the subsidy, or "debt", which is repaid over ten years."""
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
    subsidy_groups: GroupChoices | None = None
    """Sets of age groups to try limiting the subsidy to, such as [["young"], ["young", "middle"]]."""
    lockdown_groups: GroupChoices | None = None
    """The same for the lockdown."""
    subsidy_wage_percentile: Range[Percentile] | None = None
    """The highest wage percentile that may claim the subsidy. By default, all may."""
    lockdown_wage_percentile: Range[Percentile] | None = None
    """The lowest wage percentile that the lockdown applies to. By default, it applies to all."""
    sick_pay: Range[Dollars] | None = None
    """Sick pay, in dollars a week, for as long as the subsidy. By default, none."""
    transfer: Range[Dollars] | None = None
    """A lump sum for everyone, in dollars a week, for as long as the subsidy. By default, none."""

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if self.lockdown == "never":
            for name in ("max_outside_hours", "lockdown_months", "lockdown_groups", "lockdown_wage_percentile"):
                yield name, 'lockdown is "never"'

    def families(self, parameters: Parameters) -> list[Family]:
        names = [age.name for age in parameters.ages if age.wage]
        for setting in ("subsidy_groups", "lockdown_groups"):
            for name in {name for groups in getattr(self, setting) or () for name in groups} - set(names):
                raise InputError(f"search.{setting} has {shorten(name)}, not a working age. {suggest(name, names)}")
        payments = self._axes("per_week", "months", "max_hours", "subsidy_wage_percentile", "sick_pay", "transfer")
        lockdown = self._axes("max_outside_hours", "lockdown_months", "lockdown_wage_percentile")
        families = []
        for paid in self.subsidy_groups or [None]:
            prefix = f"subsidy for {' and '.join(paid)}, " if paid else ""
            if self.lockdown != "always":
                families.append(Family(f"{prefix}no lockdown", payments, partial(self._policy, paid, None)))
            for capped in (self.lockdown_groups or [None]) if self.lockdown != "never" else []:
                name = f"{prefix}with a lockdown" + (f" of {' and '.join(capped)}" if capped else "")
                families.append(Family(name, payments + lockdown, partial(self._policy, paid, capped)))
        return families

    def _axes(self, *names: str) -> list[Axis]:
        ranges = {name: getattr(self, name) for name in names if getattr(self, name)}
        return [
            Axis(name, _AXES[name][0], low, high, _AXES[name][1] or money_step(high - low), _TYPICAL.get(name))
            for name, (low, high) in ranges.items()
        ]

    def _policy(self, paid: Groups | None, capped: Groups | None, point: Mapping[str, float]) -> Policy:
        policy: dict[str, Any] = {}
        timing = {"months": point["months"], "fade_months": self.fade_months}
        for name, amount in (("subsidy", "per_week"), ("sick_pay", "sick_pay"), ("transfer", "transfer")):
            if point.get(amount) and any(timing.values()):
                policy[name] = {"per_week": point[amount], **timing}
        if "subsidy" in policy:
            highest = point.get("subsidy_wage_percentile", 100)
            reach = {"groups": paid, "wage_percentiles": (0, highest) if highest < 100 else None}
            policy["subsidy"] |= {"max_hours": point["max_hours"], **reach}
        if policy and self.funding != "consumption":
            policy["funding"] = self.funding
        if "max_outside_hours" in point:
            lowest = point.get("lockdown_wage_percentile", 0)
            policy["lockdown"] = {"max_outside_hours": point["max_outside_hours"], "months": point["lockdown_months"]}
            policy["lockdown"] |= {"fade_months": self.fade_months, "groups": capped}
            policy["lockdown"]["wage_percentiles"] = (lowest, 100) if lowest else None
        return Policy.model_validate(policy)

    def limits(self) -> list[Limit]:
        return [*super().limits(), Limit("max_tax_pct", "details.tax_pct", at_most=self.max_tax_pct)]


def money_step(width: float) -> float:
    """$5 for the default range, and about in proportion for a poorer or richer country's."""
    return next((step for step in (500, 50, 5, 1, 0.1) if 100 * step <= width), 0.01)
