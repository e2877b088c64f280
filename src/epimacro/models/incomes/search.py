"""The policies that `optimize` tries: the level and length of containment and of transfers."""

from collections.abc import Mapping
from math import floor, log10

from epimacro.models.incomes.parameters import Parameters
from epimacro.models.incomes.policy import Containment, Level, Policy, Transfers
from epimacro.scenario.fields import Date
from epimacro.scenario.money import Dollars
from epimacro.scenario.schedule import Months
from epimacro.scenario.search import Axis, BaseSearch, Family, Range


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
        axes = [
            Axis("containment_level", "Containment (level)", *self.containment_level, step=0.01),
            Axis("containment_months", "Containment (months)", *self.containment_months, step=0.25),
            Axis("transfers_per_week", "Transfers ($ a week)", lowest, highest, step=dollars),
            Axis("transfers_months", "Transfers (months)", *self.transfers_months, step=0.25),
        ]
        return [Family("containment and transfers", axes, self._policy)]

    def _policy(self, point: Mapping[str, float]) -> Policy:
        containment = Containment(
            level=point["containment_level"],
            months=point["containment_months"],
            start=self.containment_start,
            fade_months=self.fade_months,
        )
        transfers = Transfers(
            per_week=point["transfers_per_week"],
            months=point["transfers_months"],
            start=self.transfers_start,
            fade_months=self.fade_months,
        )
        return Policy(
            containment=containment if containment.level and (containment.months or self.fade_months) else None,
            transfers=transfers if transfers.per_week and (transfers.months or self.fade_months) else None,
        )
