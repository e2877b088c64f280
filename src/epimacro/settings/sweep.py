"""The `[sweep]` table: grids, distributions and joint draws of parameters, policies and the pathogen."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import Self

from pydantic import Field, model_validator

from epimacro.errors import InputError, shorten
from epimacro.settings.checking import checked
from epimacro.settings.fields import Number, Settings, Whole
from epimacro.settings.tables import Table, assign, split_path

MOST_POINTS = 100_000
MOST_SOLVES = 400_000

_ROOTS = ("parameters", "policies", "pathogen")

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
class Column:
    """One setting's value in each of the rows."""

    values: list[object]


@dataclass(frozen=True)
class Varied:
    path: tuple[str, ...]
    over: list[object] | Spaced | Distribution | Column

    @property
    def drawn(self) -> bool:
        return isinstance(self.over, Distribution | Column)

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
    """Draws for each point of the grids. Powers of 2 cover distributions most evenly. With rows, it is their number
    unless it is set."""
    seed: Whole = Field(0, ge=0, le=2**32 - 1)
    """The same seed gives the same draws."""
    parameters: Table | None = None
    """What to vary in [parameters]."""
    policies: Table | None = None
    """What to vary in [policies]."""
    pathogen: Table | None = None
    """Which of the pathogen's figures to vary."""
    rows: tuple[Table, ...] | None = Field(None, min_length=1, max_length=MOST_POINTS)
    """Joint draws, a row each, for settings that move together: [{ parameters.r0 = 2.1, pathogen.latent_days = 3 }]."""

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
        varied = [
            *_varied(("parameters",), self.parameters or {}),
            *_varied(("policies",), self.policies or {}),
            *_varied(("pathogen",), self.pathogen or {}),
        ]
        columns = _columns(self.rows) if self.rows else []
        for each in columns:
            if any(each.path[: len(other.path)] == other.path[: len(each.path)] for other in varied):
                message = f"sweep.{each.name} is varied both in sweep.rows and by itself. Keep one of the two."
                raise InputError(message, field=("sweep", *each.path))
        return varied + columns

    def draws(self) -> int:
        """How many there are at each point of the grids."""
        sampled = any(isinstance(each.over, Distribution) for each in self.varied())
        if not self.rows:
            return self.samples if sampled else 1
        if "samples" not in self.model_fields_set:
            return len(self.rows)
        return self.samples if sampled else min(self.samples, len(self.rows))

    def count(self) -> int:
        return prod(each.grid_size for each in self.varied()) * self.draws()


def _columns(rows: tuple[Table, ...]) -> list[Varied]:
    first = dict(_cells(rows[0]))
    columns: dict[tuple[str, ...], list[object]] = {path: [] for path in first}
    for path in first or [()]:
        if len(path) < 2 or path[0] not in _ROOTS:
            raise InputError(
                f"sweep.rows has {shorten('.'.join(path) or rows[0])}, which is not a setting's full name. It must "
                "begin with parameters, policies or pathogen, as in { parameters.r0 = 2.5 }.",
                field=["sweep", "rows"],
            )
    for number, row in enumerate(rows, start=1):
        cells = dict(_cells(row))
        if odd := sorted(cells.keys() ^ first.keys()):
            raise InputError(
                f"row {number} of sweep.rows {'lacks' if odd[0] in first else 'adds'} {shorten('.'.join(odd[0]))}. "
                "Every row must give the same settings as the first.",
                field=["sweep", "rows"],
            )
        for path, value in cells.items():
            columns[path].append(value)
    return [Varied(path, Column(values)) for path, values in columns.items()]


def _cells(row: Table, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], object]]:
    for key, value in row.items():
        here = (*path, *([str(key)] if path == ("policies",) else split_path(str(key))))
        yield from _cells(value, here) if isinstance(value, dict) else [(here, value)]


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
