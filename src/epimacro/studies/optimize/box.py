"""A family's policies as a box of whole numbers, and a policy that was tried."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, inf, prod

from pydantic import ValidationError

from epimacro.numerics import lattice
from epimacro.numerics.lattice import Point, Score
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import FULL_SUPPORT_PCT, Axis, Family, Limit, Objective, Summary, measure_at
from epimacro.studies.many.jobs import Answer
from epimacro.studies.optimize.thresholds import Rules

_COARSE_POINTS = 110
_COARSE_RULES = 40
"""Fewer, because each rule takes several solves."""

Place = tuple[int, Point]
"""A family's number, and a point of its box."""


@dataclass(frozen=True, kw_only=True)
class Path(Family):
    """Its axes are levels at dates, so the ends of their ranges are no settings of `[search]`."""

    without_past: Callable[[Mapping[str, float]], BasePolicy]
    """The same as `policy`, until a decision taken midway puts the past in front of that."""


@dataclass(frozen=True)
class Trial:
    family: Family
    values: dict[str, float]
    policy: BasePolicy | None
    answer: Answer
    margin: float | None = None
    """The least gain among the 99.9% who gain most, where the model knows it."""
    screened: bool = False
    """Whether it was solved only on a coarse grid."""
    finer_support: float | None = None
    """Its support on a finer grid, if it was solved there."""
    finer_loss: float = 0
    """What that grid takes from its margin, or from that of the nearest policy that was solved there."""
    doubt: float = 0
    """How far it falls short of full support on that grid, as found there or as expected."""

    @property
    def solved(self) -> bool:
        return "error" not in self.answer

    @property
    def does_something(self) -> bool:
        return bool(self.policy and self.policy.model_fields_set)

    @property
    def has_full_support(self) -> bool:
        return (self.answer.get("support_pct") or 0) >= FULL_SUPPORT_PCT

    @cached_property
    def key(self) -> str:
        """Equal for trials of the same policy."""
        return self.policy.model_dump_json() if self.policy else repr((self.family.name, self.values))

    def score(self, objective: Objective, limits: Sequence[Limit]) -> Score:
        if not self.solved:
            return -inf, -inf
        return -sum(map(self.shortfall, (*limits, *objective.limits))), objective.score(self.answer)

    def shortfall(self, limit: Limit) -> float:
        """Support counts as full only if it stays so on a finer grid."""
        return limit.shortfall(self.answer) + (self.doubt / 100 if self.doubt and _is_full_support(limit) else 0)

    def slack(self, limit: Limit) -> float:
        """The room left under a limit, as a share of its bound: negative if it is broken, and smooth if it can be."""
        if self.margin is not None and _is_full_support(limit):
            return (self.margin - self.finer_loss) / 100
        value, ends = measure_at(self.answer, limit.measure), ((limit.at_least, 1), (limit.at_most, -1))
        return min(sign * (value - bound) / (abs(bound) or 1) for bound, sign in ends if bound is not None)


def _is_full_support(limit: Limit) -> bool:
    return limit.measure == "support_pct" and (limit.at_least or 0) >= FULL_SUPPORT_PCT


def stake(objective: Objective, baseline: Summary) -> float:
    """What the epidemic takes from the objective's score under no policy."""
    return max(abs(objective.score(baseline) - objective.without_epidemic), 1e-3)


def unsolved(family: Family, values: dict[str, float]) -> Trial:
    """With an empty answer, or an error if the values make no valid policy."""
    values = family.ordered(values) if isinstance(family, Rules) else values
    try:
        return Trial(family, values, family.policy(values), {})
    except ValidationError as error:
        return Trial(family, values, None, {"error": error.errors()[0]["msg"]})


def last_index(axis: Axis) -> int:
    return ceil(round((axis.high - axis.low) / axis.step, 9))


def value_at(axis: Axis, index: int) -> float:
    return float(min(round(axis.low + index * axis.step, 10), axis.high))


def nearest_index(axis: Axis, value: float) -> int:
    return last_index(axis) if value >= axis.high else max(round((value - axis.low) / axis.step), 0)


@dataclass(frozen=True)
class Box:
    family: Family

    @cached_property
    def lasts(self) -> list[int]:
        return [last_index(axis) for axis in self.family.axes]

    @cached_property
    def counts(self) -> list[int]:
        """Of the coarse grid's values along each axis."""
        return lattice.coarse_counts(self.lasts, _COARSE_RULES if isinstance(self.family, Rules) else _COARSE_POINTS)

    @property
    def size(self) -> int:
        return prod(last + 1 for last in self.lasts)

    @property
    def coarse_steps(self) -> dict[str, float]:
        """A little over the coarse grid's longest step along each axis, in its own units."""
        spreads = map(lattice.spread, self.lasts, self.counts)
        return {
            axis.name: (max((high - low for low, high in pairwise(along)), default=0) + 0.5) * axis.step
            for axis, along in zip(self.family.axes, spreads, strict=True)
        }

    def values(self, point: Point) -> dict[str, float]:
        return {axis.name: value_at(axis, index) for axis, index in zip(self.family.axes, point, strict=True)}

    def nearest(self, values: Mapping[str, float]) -> Point:
        return tuple(nearest_index(axis, values[axis.name]) for axis in self.family.axes)
