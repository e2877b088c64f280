"""The policies that `optimize` tries: the level and length of containment and of transfers."""

from collections.abc import Mapping
from math import floor, log10

from epimacro.models.incomes.settings.parameters import Parameters
from epimacro.models.incomes.settings.policy import Containment, Level, Policy, Transfers
from epimacro.policy.schedule import Months
from epimacro.settings.fields import Date
from epimacro.settings.money import Dollars
from epimacro.settings.search import Axis, BaseSearch, Family, Range


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    containment_level: Range[Level] = (0, 0.8)
    """The level of containment."""
    containment_months: Range[Months] = (0, 24)
    """Months of full containment."""
    containment_start: Date | None = None
    """The first day of containment. By default, the day people notice the epidemic."""
    transfers_per_week: Range[Dollars] = (0, 200)
    """Transfers to each low-income person, in dollars a week."""
    transfers_months: Range[Months] = (0, 24)
    """Months of full transfers."""
    transfers_start: Date | None = None
    """The first day of transfers. By default, the day people notice the epidemic."""
    fade_months: Months = 0
    """Months over which both instruments then ease off."""

    def families(self, parameters: Parameters) -> list[Family]:
        lowest, highest = self.transfers_per_week
        dollars = 10.0 ** floor(log10(max(highest - lowest, 0.5) / 50))
        containment = [
            Axis("containment_level", "Containment (level)", *self.containment_level, step=0.01),
            Axis("containment_months", "Containment (months)", *self.containment_months, step=0.25),
        ]
        transfers = [
            Axis("transfers_per_week", "Transfers ($ a week)", lowest, highest, step=dollars),
            Axis("transfers_months", "Transfers (months)", *self.transfers_months, step=0.25),
        ]
        both = Family("containment and transfers", containment + transfers, self._policy)
        # Each instrument alone is a thin edge of that box, and often holds the best policy.
        alone = [("containment", containment, transfers), ("transfers", transfers, containment)]
        return [
            *(
                Family(f"{name} only", used, self._policy)
                for name, used, other in alone
                if self._is_nothing(*(axis.low for axis in other))
                and not any(self._is_nothing(*(axis.high for axis in each)) for each in (used, other))
            ),
            both,
        ]

    def _is_nothing(self, level: float, months: float) -> bool:
        return not level or not (months or self.fade_months)

    def _policy(self, point: Mapping[str, float]) -> Policy:
        containment = transfers = None
        level, months = point.get("containment_level", 0), point.get("containment_months", 0)
        if not self._is_nothing(level, months):
            containment = Containment(
                level=level, months=months, start=self.containment_start, fade_months=self.fade_months
            )
        per_week, months = point.get("transfers_per_week", 0), point.get("transfers_months", 0)
        if not self._is_nothing(per_week, months):
            transfers = Transfers(
                per_week=per_week, months=months, start=self.transfers_start, fade_months=self.fade_months
            )
        return Policy(containment=containment, transfers=transfers)
