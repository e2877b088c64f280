"""A family's policies as a box of whole numbers, and a policy that was tried."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf

from pydantic import ValidationError

from epimacro.numerics import lattice
from epimacro.numerics.lattice import Point, Score
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import Axis, Family, Limit, Objective
from epimacro.studies.many.jobs import Answer
from epimacro.studies.optimize.thresholds import Rules

_COARSE_POINTS = 110
_COARSE_RULES = 40
"""Fewer, because each rule takes several solves."""

Place = tuple[int, Point]
"""A family's number, and a point of its box."""


@dataclass(frozen=True)
class Trial:
    family: Family
    values: dict[str, float]
    policy: BasePolicy | None
    answer: Answer

    @property
    def solved(self) -> bool:
        return "error" not in self.answer

    @property
    def key(self) -> str:
        """Equal for trials of the same policy."""
        return self.policy.model_dump_json() if self.policy else repr((self.family.name, self.values))

    def score(self, objective: Objective, limits: Sequence[Limit]) -> Score:
        if not self.solved:
            return -inf, -inf
        shortfall = sum(limit.shortfall(self.answer) for limit in (*limits, *objective.limits))
        return -shortfall, objective.score(self.answer)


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

    def values(self, point: Point) -> dict[str, float]:
        return {axis.name: value_at(axis, index) for axis, index in zip(self.family.axes, point, strict=True)}

    def nearest(self, values: Mapping[str, float]) -> Point:
        return tuple(nearest_index(axis, values[axis.name]) for axis in self.family.axes)
