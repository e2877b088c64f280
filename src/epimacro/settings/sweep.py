"""The `[sweep]` table: grids and distributions over any parameter, policy field or figure of the pathogen."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import Self

from pydantic import Field, model_validator

from epimacro.errors import InputError
from epimacro.settings.checking import checked
from epimacro.settings.fields import Number, Settings, Whole
from epimacro.settings.tables import Table, assign, split_path

MOST_POINTS = 100_000
MOST_SOLVES = 400_000

Pair = tuple[Number, Number]


class Spaced(Settings):
    low: Number
    high: Number
    points: Whole = Field(ge=2)


class Distribution(Settings):
    uniform: Pair | None = None
    log_uniform: Pair | None = None
    triangular: tuple[Number, Number, Number] | None = None
    normal: Pair | None = None
    log_normal: Pair | None = None

    @property
    def chosen(self) -> tuple[str, tuple[float, ...]]:
        return next((name, numbers) for name, numbers in self if numbers)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.model_fields_set) != 1:
            raise ValueError(f"must have just one of {', '.join(type(self).model_fields)}")
        name, (first, second, *rest) = self.chosen
        needs = {
            "uniform": (first < second, "[low, high], with low under high"),
            "log_uniform": (0 < first < second, "[low, high], with low above 0 and under high"),
            "triangular": (first <= second <= sum(rest) > first, "[low, likeliest, high], in that order"),
            "normal": (second > 0, "[mean, standard deviation], with the second above 0"),
            "log_normal": (first > 0 and second > 0, "[median, standard deviation of the log], both above 0"),
        }
        if not needs[name][0]:
            raise ValueError(f"{name} = {[first, second, *rest]} must be {needs[name][1]}")
        return self


@dataclass(frozen=True)
class Varied:
    path: tuple[str, ...]
    over: list[object] | Spaced | Distribution

    @property
    def name(self) -> str:
        return ".".join(self.path)

    @property
    def grid_size(self) -> int:
        return len(self.over) if isinstance(self.over, list) else getattr(self.over, "points", 1)


class Sweep(Settings):
    """Read by `epimacro sweep`. Give each setting a list, a spaced grid or a distribution, as in
    parameters.r0 = [2, 3], or { low = 2, high = 3, points = 5 }, or { uniform = [2, 3] }."""

    samples: Whole = Field(128, ge=2)
    """Draws from the distributions, for each point of the grids. Powers of 2 cover them most evenly."""
    seed: Whole = Field(0, ge=0, le=2**32 - 1)
    """The same seed gives the same draws."""
    parameters: Table | None = None
    """What to vary in [parameters]."""
    policies: Table | None = None
    """What to vary in [policies]."""
    pathogen: Table | None = None
    """Which of the pathogen's figures to vary."""

    @model_validator(mode="before")
    @classmethod
    def _nest_quoted_paths(cls, table: object) -> object:
        if not isinstance(table, dict):
            return table
        nested: Table = {key: value for key, value in table.items() if "." not in key}
        for key in [key for key in table if "." in key]:
            assign(nested, split_path(key), table[key])
        return nested

    def varied(self) -> list[Varied]:
        return [
            *_varied(("parameters",), self.parameters or {}),
            *_varied(("policies",), self.policies or {}),
            *_varied(("pathogen",), self.pathogen or {}),
        ]

    def count(self) -> int:
        varied = self.varied()
        sampled = any(isinstance(each.over, Distribution) for each in varied)
        return prod(each.grid_size for each in varied) * (self.samples if sampled else 1)


def _varied(path: tuple[str, ...], table: Table) -> Iterator[Varied]:
    for key, value in table.items():
        here = (*path, *(split_path(key) if path[0] != "policies" else [key]))
        where = ".".join(("sweep", *here))
        if isinstance(value, list) and value:
            yield Varied(here, value)
        elif not isinstance(value, dict) or not value:
            raise InputError(
                f"{where} = {value} must be a list of values, {{ low = 1, high = 2, points = 5 }} or a "
                "distribution such as { uniform = [1, 2] }."
            )
        elif value.keys() & Distribution.model_fields.keys():
            yield Varied(here, checked(Distribution, value, where))
        elif "points" in value or not any(isinstance(each, dict | list) for each in value.values()):
            yield Varied(here, checked(Spaced, value, where))
        else:
            yield from _varied(here, value)
