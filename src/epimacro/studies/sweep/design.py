"""A checked sweep, and the scenario at each of its points."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from epimacro.data.pathogens import Pathogen, pathogen_from
from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import TABLES, changed_world
from epimacro.scenario.writing import given
from epimacro.settings.checking import SettingsT, checked
from epimacro.settings.describe import Kind
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.idle import Keys, idle_fields
from epimacro.settings.money import converted
from epimacro.settings.sweep import MOST_POINTS, MOST_SOLVES, Column, Sweep, Varied
from epimacro.settings.tables import assign, for_json, plain
from epimacro.studies.sweep.points import Point, points_of

_MOST_KEPT = 512

Change = tuple[Keys, object]

Cell = tuple[Settings, BasePolicy, Settings | None] | str
"""At one point: the parameters, a policy, and its own parameters if it is a variant. Or why they are not valid."""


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
        self._scenario, self.sweep, self._model = scenario, sweep, model_for(scenario.preset)
        self._kinds = [self._kind(each) for each in varied]

    def points(self) -> list[Point]:
        return [tuple(map(self._typed, range(len(point)), point)) for point in points_of(self.sweep)]

    def by_world(self, points: Sequence[Point]) -> list[int]:
        """The points' positions, with those that can share a calibration together."""
        worlds: dict[str, list[int]] = {}
        for position, world in enumerate(self._only(points, lambda each: each.path[0] != "policies")):
            worlds.setdefault(world, []).append(position)
        return [position for each in worlds.values() for position in each]

    def solves(self, points: Sequence[Point]) -> int:
        """A policy is solved once for all the points that differ only in other policies."""
        return sum(
            len(set(self._only(points, lambda each, own=name: each.path[0] != "policies" or each.path[1] == own)))
            for name in self._scenario.policies
        )

    def _only(self, points: Sequence[Point], counts: Callable[..., bool]) -> Iterator[str]:
        kept = [index for index, each in enumerate(self.varied) if counts(each)]
        return (repr([point[index] for index in kept]) for point in points)

    def scenarios(self, points: Iterable[Point]) -> Iterator[list[Cell]]:
        """At each point, a cell for each policy."""
        made: dict[str, Settings | str] = {}
        worlds: dict[str, AnyScenario | str] = {}

        def changed(prefix: Keys, base: SettingsT, point: Point, origin: str = "") -> SettingsT | str:
            changes = [each for each in self._changes(prefix, point) if not self.is_variant((*prefix, *each[0]))]
            if (key := repr((prefix, changes, origin))) not in made:
                table = given(base) if isinstance(base, BasePolicy) else plain(base)
                try:
                    for path, value in changes:
                        assign(table, list(path), plain(value))
                    made[key] = checked(type(base), table, ".".join(prefix))
                except InputError as error:
                    made[key] = str(error)
            return cast("SettingsT | str", made[key])

        def cell(name: str, world: AnyScenario, typed: Point, point: Point) -> Cell:
            if isinstance(policy := changed(("policies", name), world.policies[name], point), str):
                return policy
            changes = [
                each
                for each in self._changes(("policies", name), typed)
                if self.is_variant(("policies", name, *each[0]))
            ]
            if not changes and name not in world.variants:
                return world.parameters, policy, None
            own = _changed_world(world, world.variants.get(name, {}), changes, ("policies", name))
            return own if isinstance(own, str) else (world.parameters, policy, own.parameters)

        for typed in points:
            if len(made) > _MOST_KEPT:  # Memory must not grow with the number of points.
                made.clear()
                worlds.clear()
            point, figures = self._in_dollars(typed), self._changes((), typed, "pathogen")
            if (origin := repr(figures)) not in worlds:
                worlds[origin] = _changed_world(self._scenario, {}, figures) if figures else self._scenario
            world = worlds[origin]
            parameters = world if isinstance(world, str) else changed(("parameters",), world.parameters, point, origin)
            if isinstance(parameters, str) or isinstance(world, str):
                yield [str(parameters)] * len(self._scenario.policies)
            else:
                world = replace(world, parameters=parameters)
                yield [cell(name, world, typed, point) for name in world.policies]

    def _changes(self, prefix: Keys, point: Point, *opening: str) -> list[Change]:
        """The point's values within `prefix`, by their keys from there. Those keys begin with `opening`."""
        start = (*prefix, *opening)
        values = zip(self.varied, point, strict=True)
        return [(each.path[len(prefix) :], value) for each, value in values if each.path[: len(start)] == start]

    @property
    def variants(self) -> set[str]:
        """The scenario's, and the policies that the sweep makes into variants."""
        return {*self._scenario.variants, *(each.path[1] for each in self.varied if self.is_variant(each.path))}

    def is_variant(self, path: Keys) -> bool:
        """Whether a setting is one of a policy's own changes to the world."""
        return path[0] == "policies" and path[2] in TABLES and path[2] not in self._model.policy.model_fields

    def _overruled(self, figure: Varied, points: Sequence[Point]) -> bool:
        """Whether two values of a figure of the pathogen differ in no parameter, but those that the sweep sets."""
        values = list({repr(value): value for value in (each[self.varied.index(figure)] for each in points)}.values())
        one, other = (_changed_world(self._scenario, {}, [(figure.path, value)]) for value in (values[0], values[-1]))
        if len(values) < 2 or isinstance(one, str) or isinstance(other, str):
            return False
        swept = {each.path[1] for each in self.varied if each.path[:-1] == ("parameters",)}
        return bool(one.parameters.model_dump(exclude=swept) == other.parameters.model_dump(exclude=swept))

    def idle(self, points: Sequence[Point]) -> dict[str, str]:
        """The varied settings that others replace or switch off at every point, by name, each with the reason."""
        names, found = list(self._scenario.policies), {}
        for each in self.varied:
            if each.path[0] == "pathogen":
                if self._overruled(each, points):
                    found[each.name] = (
                        f"the scenario's parameters replace it, or the {self._model.title} does not use it"
                    )
                continue
            own = each.path[0] == "policies"
            column, part = names.index(each.path[1]) if own else 0, own + self.is_variant(each.path)
            cells = (row[column] for row in self.scenarios(points))
            valid = (cast(Settings, cell[part]) for cell in cells if not isinstance(cell, str))
            reason = None
            for settings in valid:
                idle = idle_fields(settings, each.path[: 1 + part])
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
        made_here = not isinstance(self.varied[index].over, list | Column)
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
            if self.is_variant(varied.path):
                root, *keys = keys
                kind = Kind(self._model.parameters, ())
        if root == "pathogen":
            kind = Kind(Pathogen, ())
        for key in keys:
            if (child := kind.child(key)) is None:
                advice = suggest(key, kind.table.model_fields) if kind.table else "Check the names of its keys."
                raise InputError(f"sweep.{varied.name}: {shorten(key)} is not a known key. {advice}", field=field)
            kind = child
        if root == "pathogen" and (entry := kind.child(0)):  # One share may stand for all ages.
            kind = entry
        if kind.base not in (int, float) and not isinstance(varied.over, list | Column):
            message = f"sweep.{varied.name} needs a list of values, because it must be {kind.allowed}."
            raise InputError(message, field=field)
        return kind


def _changed_world(
    scenario: AnyScenario, typed: Mapping[str, Any], changes: Sequence[Change], where: Keys = ()
) -> AnyScenario | str:
    """With `typed` and then `changes` made to it, or why they cannot be."""
    table = plain(typed)
    try:
        own = table.get("pathogen", {})
        if any(keys[0] == "pathogen" and len(keys) > 1 for keys, _ in changes):
            # Spelt out, so that a change can reach one age of a figure.
            usual = scenario.place.get("pathogen") if isinstance(own, dict) else own
            table["pathogen"] = for_json(
                (plain(pathogen_from(usual)) if usual else {}) | (own if isinstance(own, dict) else {})
            )
        for keys, value in changes:
            assign(table, list(keys), plain(value))
        return changed_world(scenario, table, where)
    except InputError as error:
        return str(error)
