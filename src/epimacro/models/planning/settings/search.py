"""The policies that `optimize` tries: restrictions of some level and length, and other instruments on request."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from epimacro.models.lifecycle.settings.economics import Share
from epimacro.models.lifecycle.settings.policy import Funding
from epimacro.models.lifecycle.settings.search import money_step
from epimacro.models.planning.settings.parameters import Parameters
from epimacro.models.planning.settings.policy import Cut, Level, Policy
from epimacro.policy.schedule import DAYS_A_MONTH, Months
from epimacro.settings.fields import Number
from epimacro.settings.money import Dollars
from epimacro.settings.search import Axis, BaseSearch, Family, Limit, Range

_MONTHS_BEYOND = 3
_SUPPRESSING_LEVELS = (60, 80, 100)

# Each axis's title and step. Money's step depends on its range.
_AXES = {
    "level": ("Restrictions (0 to 100)", 2.5),
    "months": ("Restrictions (months)", 0.5),
    "school_months": ("Schools closed (months)", 0.5),
    "mask_cut": ("Cut by masks (share)", 0.02),
    "sick_pay": ("Sick pay ($ a week)", None),
    "subsidy": ("Subsidy ($ a week)", None),
    "transfer": ("Transfer ($ a week)", None),
}


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    level: Range[Level] = (0, 100)
    """The level of restrictions."""
    months: Range[Months] | None = None
    """How long they last. By default, from 0 until three months after the vaccine's rollout ends."""
    furlough: Literal["either", "always", "never"] = "either"
    """Whether they come with a furlough."""
    furlough_share: Share = 0.8
    """Share of lost earnings that the furlough pays."""
    funding: Funding = "debt"
    """What pays for the furlough and any other payment."""
    max_tax_pct: Annotated[Number, Field(ge=0, le=1000)] = 30
    """The highest tax rate, in percent."""
    school_months: Range[Months] | None = None
    """Months for which schools are closed. By default, they stay open."""
    mask_cut: Range[Cut] | None = None
    """The cut in transmission by masks, until the rollout ends. By default, none."""
    sick_pay: Range[Dollars] | None = None
    """Sick pay, in dollars a week, until the rollout ends. By default, none."""
    subsidy: Range[Dollars] | None = None
    """Dollars a week for those who do not work, for as long as the restrictions. By default, none."""
    transfer: Range[Dollars] | None = None
    """Dollars a week for every adult, for as long as the restrictions. By default, none."""

    def families(self, parameters: Parameters) -> list[Family]:
        past = max(((self.start or parameters.start_date) - parameters.start_date).days / DAYS_A_MONTH, 0)
        end, begins = (max(months - past, 0) for months in (parameters.vaccinated_months, parameters.vaccine_months))
        ranges = {name: getattr(self, name) for name in _AXES}
        ranges["months"] = self.months or (0, round(end + _MONTHS_BEYOND * (not parameters.vaccine_cures)))
        axes = [
            Axis(name, _AXES[name][0], ends[0], ends[1], _AXES[name][1] or money_step(ends[1] - ends[0]))
            for name, ends in ranges.items()
            if ends
        ]
        # Holding the disease down until the vaccine is a narrow peak, far from that of doing little.
        hints = [{"level": level, "months": (2 * end + begins) / 3} for level in _SUPPRESSING_LEVELS]
        starts = [{a.name: min(max(hint.get(a.name, a.low), a.low), a.high) for a in axes} for hint in hints]
        offered = {"no furlough": self.furlough != "always", "with a furlough": self.furlough != "never"}
        return [
            Family(name, axes, partial(self._policy, name == "with a furlough", end), starts)
            for name, wanted in offered.items()
            if wanted
        ]

    def _policy(self, furlough: bool, vaccinated_months: float, point: Mapping[str, float]) -> Policy:
        months, policy = point["months"], dict[str, object]()
        if point["level"] and months:
            policy["restrictions"] = {"level": point["level"], "months": months}
            if furlough and self.furlough_share:
                policy["furlough"] = {"share": self.furlough_share}
        if point.get("school_months"):
            policy["school_closure"] = {"share": 1, "months": point["school_months"]}
        if point.get("mask_cut"):
            policy["masks"] = {"transmission_cut": point["mask_cut"], "months": vaccinated_months}
        for name, length in (("sick_pay", vaccinated_months), ("subsidy", months), ("transfer", months)):
            if point.get(name) and length:
                policy[name] = {"per_week": point[name], "months": length}
        if policy.keys() & {"furlough", "sick_pay", "subsidy", "transfer"}:
            policy["funding"] = self.funding
        return Policy.model_validate(policy)

    def limits(self) -> list[Limit]:
        return [*super().limits(), Limit("max_tax_pct", "details.tax_pct", at_most=self.max_tax_pct)]
