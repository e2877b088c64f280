"""The points of a sweep: every combination of its grids, crossed with Sobol draws of its distributions."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import cast

import numpy as np

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import model_for
from epimacro.numerics.arrays import Floats
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.checking import SettingsT, checked
from epimacro.settings.describe import Kind
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.idle import idle_fields
from epimacro.settings.money import converted
from epimacro.settings.sweep import MOST_POINTS, MOST_SOLVES, Distribution, Spaced, Sweep, Varied
from epimacro.settings.tables import assign, plain

Point = tuple[object, ...]
"""A value for each varied setting."""

Cell = tuple[Settings, BasePolicy] | str
"""A policy with its parameters at one point, or why they are not valid."""


class Design:
    def __init__(self, scenario: AnyScenario) -> None:
        sweep = scenario.studies.get("sweep")
        if not isinstance(sweep, Sweep) or not (varied := sweep.varied()):
            raise InputError(
                "the scenario has nothing to sweep. Add a [sweep] table with, for example, "
                "parameters.r0 = [2, 2.5, 3].",
                field=["sweep"],
            )
        count, policies = sweep.count(), len(scenario.policies)
        if count > MOST_POINTS or count * policies > MOST_SOLVES:
            raise InputError(
                f"the sweep has {count:,} points of {policies} policies each. The limits are {MOST_POINTS:,} points "
                f"and {MOST_SOLVES:,} solves. Use fewer values, samples or policies.",
                field=["sweep"],
            )
        self.varied: list[Varied] = varied
        self._scenario, self._sweep, self._model = scenario, sweep, model_for(scenario.preset)
        self._kinds = [self._kind(each) for each in varied]

    def points(self) -> list[Point]:
        sampled = {index: each.over for index, each in enumerate(self.varied) if isinstance(each.over, Distribution)}
        grids = {index: _grid(each.over) for index, each in enumerate(self.varied) if index not in sampled}
        draws = _draws(list(sampled.values()), self._sweep) if sampled else [[]]
        points = []
        for on_grid, drawn in product(product(*grids.values()), draws):
            values = dict(zip((*grids, *sampled), (*on_grid, *drawn), strict=True))
            points.append(tuple(self._typed(index, values[index]) for index in range(len(values))))
        return points

    def scenarios(self, points: Sequence[Point]) -> Iterator[list[Cell]]:
        """At each point, a cell for each policy."""
        made: dict[str, Settings | str] = {}

        def changed(prefix: tuple[str, ...], base: SettingsT, point: Point) -> SettingsT | str:
            changes = [(each.path, value) for each, value in zip(self.varied, point, strict=True)]
            changes = [(path[len(prefix) :], value) for path, value in changes if path[: len(prefix)] == prefix]
            if (key := repr((prefix, changes))) not in made:
                table = given(base) if isinstance(base, BasePolicy) else plain(base)
                try:
                    for path, value in changes:
                        assign(table, list(path), plain(value))
                    made[key] = checked(type(base), table, ".".join(prefix))
                except InputError as error:
                    made[key] = str(error)
            return cast("SettingsT | str", made[key])

        for point in map(self._in_dollars, points):
            parameters = changed(("parameters",), self._scenario.parameters, point)
            policies = [changed(("policies", name), each, point) for name, each in self._scenario.policies.items()]
            yield [
                parameters if isinstance(parameters, str) else each if isinstance(each, str) else (parameters, each)
                for each in policies
            ]

    def idle(self, cells: Sequence[Cell]) -> dict[str, str]:
        """The varied settings that others replace or switch off at every point, by name, each with the reason."""
        names, found = list(self._scenario.policies), {}
        for each in self.varied:
            own = each.path[0] == "policies"
            column = names.index(each.path[1]) if own else 0
            valid = (cell[1] if own else cell[0] for cell in cells[column :: len(names)] if not isinstance(cell, str))
            reason = None
            for settings in valid:
                idle = idle_fields(settings, each.path[: 1 + own])
                if not (reason := next((why for keys, why in idle if each.path[: len(keys)] == keys), None)):
                    break
            if reason:
                found[each.name] = reason
        return found

    def _in_dollars(self, point: Point) -> Point:
        if not ((currency := self._scenario.currency) and currency.typed):
            return point
        typed = zip(point, self._kinds, strict=True)
        return tuple(converted(plain(value), kind, currency.to_dollars) for value, kind in typed)

    def _typed(self, index: int, value: object) -> object:
        made_here = not isinstance(self.varied[index].over, list)
        return round(value) if made_here and isinstance(value, float) and self._kinds[index].base is int else value

    def _kind(self, varied: Varied) -> Kind:
        root, *keys = varied.path
        kind, field = Kind(self._model.parameters, ()), ("sweep", *varied.path)
        if root == "policies":
            name, *keys = keys
            own = [each for each in self._scenario.policies if each != BASELINE]
            if name not in own or not keys:
                advice = suggest(name, own) if name not in own else "Name one of its fields."
                message = f"sweep.{varied.name} must name a field of one of the scenario's policies. {advice}"
                raise InputError(message, field=field)
            kind = Kind(self._model.policy, ())
        for key in keys:
            if (child := kind.child(key)) is None:
                advice = suggest(key, kind.table.model_fields) if kind.table else "Check the names of its keys."
                raise InputError(f"sweep.{varied.name}: {shorten(key)} is not a known key. {advice}", field=field)
            kind = child
        if kind.base not in (int, float) and not isinstance(varied.over, list):
            message = f"sweep.{varied.name} needs a list of values, because it must be {kind.allowed}."
            raise InputError(message, field=field)
        return kind


def _grid(over: list[object] | Spaced | Distribution) -> list[object]:
    if isinstance(over, Spaced):
        return [float(f"{value:.12g}") for value in np.linspace(over.low, over.high, over.points)]
    return list(over)


def _draws(distributions: Sequence[Distribution], sweep: Sweep) -> list[list[float]]:
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # It would rather have a power of 2.
        shares = qmc.Sobol(len(distributions), seed=sweep.seed).random(sweep.samples)
    return np.transpose(
        [_quantiles(each, column) for each, column in zip(distributions, shares.T, strict=True)]
    ).tolist()


def _quantiles(distribution: Distribution, shares: Floats) -> Floats:
    from scipy import stats

    name, (first, second, *rest) = distribution.chosen
    if name == "triangular":
        return stats.triang.ppf(shares, (second - first) / (rest[0] - first), first, rest[0] - first)
    if name == "uniform":
        return first + (second - first) * shares
    if name == "log_uniform":
        return first * (second / first) ** shares
    normal = stats.norm.ppf(np.clip(shares, 1e-12, 1 - 1e-12))
    return first + second * normal if name == "normal" else first * np.exp(second * normal)
