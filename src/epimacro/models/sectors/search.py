"""The policies that `optimize` tries, and whose welfare it maximises."""

from collections.abc import Iterator, Mapping
from functools import partial
from math import expm1, log1p
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from epimacro.models.sectors.settings.parameters import GROUPS, Parameters, Share, TransferCost
from epimacro.models.sectors.settings.policy import MidpointDays, ReopeningDays, logistic_policy
from epimacro.settings.search import Axis, BaseSearch, Family, Objective, Range, Summary

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

PLANNER = "welfare"
"""The objective that stands for the planner."""

GROUP_TITLES = {"basic": "basic workers", "luxury": "luxury workers", "old": "the old"}

_FROM_THE_OUTBREAK = ("free_form", "transfer_costs")


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    share: Range[Share] = (0, 1)
    """Share of the luxury sector that is shut at first."""
    midpoint_days: Range[MidpointDays] = (0, 730)
    """Days until half of it has reopened."""
    reopening_days: Range[ReopeningDays] = (4, 800)
    """Days in which three quarters of the reopening happens."""
    free_form: bool = True
    """Whether to find, too, the best path of any shape: one share for each day."""
    transfer_costs: Annotated[tuple[TransferCost, ...], Field(max_length=20)] = (0, 0.5, 1, 2, 3.5)
    """Costs of transfers, besides the scenario's own, at which to find the best logistic paths."""

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if self.start:
            yield from ((name, "its paths begin with the outbreak, not at start") for name in _FROM_THE_OUTBREAK)

    def families(self, parameters: Parameters) -> list[Family]:
        """A coarse grid can step over the best paths, so the search also starts from a guess at each."""
        axes = [
            Axis("share", "Share shut", *self.share, step=0.002),
            Axis("midpoint_days", "Midpoint of reopening (days)", *self.midpoint_days, step=0.25),
            Axis("reopening_days", "Length of reopening (days)", *self.reopening_days, step=1),
        ]
        return [Family("logistic shutdown", axes, logistic_policy, self._first_guesses(parameters))]

    @property
    def logistic_ranges(self) -> list[tuple[float, float]]:
        return [self.share, self.midpoint_days, self.reopening_days]

    def choosers(self) -> "dict[str, Floats]":
        """The weights on the groups of the planner, and of each group, by the name of its objective."""
        import numpy as np

        planner = np.array([self.weights.get(group, 1.0) for group in GROUPS])
        return {PLANNER: planner, **dict(zip(GROUPS, np.eye(3), strict=True))}

    def _first_guesses(self, parameters: Parameters) -> list[dict[str, float]]:
        """Each chooser's best logistic path, by gradient."""
        from epimacro.models.sectors.economy import SectorsEconomy
        from epimacro.models.sectors.solver.optimal import LogisticPaths

        paths = LogisticPaths(SectorsEconomy(parameters), self.logistic_ranges)
        found = (paths.best(weights).shutdown for weights in self.choosers().values() if weights.any())
        return [shutdown.model_dump(exclude_unset=True) for shutdown in found if shutdown]

    def welfare(self, summary: Summary, group_sizes: Mapping[str, float]) -> float:
        """The weighted sum of utilities, as a change in everyone's consumption. Longer lives count for more."""
        if not self.weights:
            return summary["welfare_pct"]
        utility = life = 0.0
        for group, size in group_sizes.items():
            years = summary["details"]["old_discounted_years" if group == "old" else "young_discounted_years"]
            weight = self.weights.get(group, 1) * size * years
            utility += weight * log1p(max(summary["groups"][group]["welfare_pct"] / 100, -1 + 1e-16))
            life += weight
        return 100 * expm1(utility / life)

    def objectives(self, baseline: Summary, group_sizes: Mapping[str, float]) -> list[Objective]:
        own = [Objective(group, f"Best for {GROUP_TITLES[group]}", partial(_own_gain, group)) for group in GROUPS]
        return [*super().objectives(baseline, group_sizes), *own]


def _own_gain(group: str, summary: Summary) -> float:
    return summary["groups"][group]["gain_pct"]
