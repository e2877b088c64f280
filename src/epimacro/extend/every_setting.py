"""Change each setting of a model in turn, to find any that does nothing and does not say so."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, get_args, get_origin

from epimacro.errors import EpimacroError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Step
from epimacro.scenario.resolve import resolve
from epimacro.settings.describe import Kind
from epimacro.settings.fields import BasePolicy
from epimacro.settings.tables import Table, assign, plain
from epimacro.studies.run.solve import run

Keys = tuple[str, ...]

_TRIED = "tried"


def silent_settings(preset: str, parameters: Mapping[str, object] | None = None) -> list[str]:
    """The dotted names of those whose change gives no other result, no note and no refusal.

    `parameters` replace the preset's, to make its many solves quick.
    """
    trials = _Trials(preset, parameters or {})
    return [".".join(keys) for keys in dict.fromkeys((*trials.silent_parameters(), *trials.silent_policy_fields()))]


@dataclass(frozen=True)
class _Seen:
    numbers: object
    notes: frozenset[str]


class _Trials:
    def __init__(self, preset: str, parameters: Mapping[str, object]) -> None:
        self._preset, self._model = preset, model_for(preset)
        scenario = resolve({"preset": preset, "parameters": dict(parameters)})
        self._parameters = plain(scenario.parameters)
        self._economy = self._model.calibrate(scenario.parameters)
        dates = self._economy.evaluate(self._model.policy()).coordinates["date"]
        self._noticed = dt.date.fromisoformat(str(dates[0])[:10]) + dt.timedelta(self._economy.overview.noticed_day)
        self._policy = self._full_policy()

    def silent_parameters(self) -> Iterator[Keys]:
        """Some parameters act only through a policy."""
        starts = [{"parameters": self._parameters, "policies": each} for each in ({}, {_TRIED: self._policy})]
        before = [self._seen(start) for start in starts]
        for keys, kind, value in self._fields(Kind(self._model.parameters, ()), self._parameters, ("parameters",)):
            if not any(self._shows(start, seen, keys, kind, value) for start, seen in zip(starts, before, strict=True)):
                yield keys

    def silent_policy_fields(self) -> Iterator[Keys]:
        """Each instrument is tried by itself, held and on a schedule, and then among all the others."""
        top, path = Kind(self._model.policy, ()), ("policies", _TRIED)
        for name in self._model.policy.model_fields:
            kind = top.child(name)
            assert kind is not None
            forms: list[object] = [*self._forms(kind)] or [self._policy.get(name)]
            for form in forms:
                alone, together = ({name: form}, self._policy | {name: form})
                starts = [{"parameters": self._parameters, "policies": {_TRIED: plain(e)}} for e in (alone, together)]
                seen = [(start, before) for start in starts if (before := self._seen(start, self._economy))]
                for keys, field, value in self._fields(kind, form, (*path, name)):
                    if not any(self._shows(*each, keys, field, value, self._economy) for each in seen):
                        yield keys[2:]

    def _full_policy(self) -> Table:
        """As many instruments as can be solved together."""
        top, policy = Kind(self._model.policy, ()), Table()
        for name in self._model.policy.model_fields:
            if (kind := top.child(name)) and (forms := self._forms(kind)):
                with suppress(EpimacroError, ValueError):
                    self._economy.evaluate(self._model.policy.model_validate(policy | {name: forms[0]}))
                    policy[name] = forms[0]
        return policy

    def _forms(self, kind: Kind) -> list[Table]:
        if not kind.table or not issubclass(kind.table, Instrument):
            return []
        held = {name: self._example(kind.child(name)) for name in kind.table.levels}
        dated = [{"schedule": self._example(kind.child("schedule"))}] if kind.child("schedule") else []
        return [held | {"months": 4, "fade_months": 1}, *dated]

    def _fields(self, kind: Kind, value: object, keys: Keys) -> Iterator[tuple[Keys, Kind, object]]:
        """Inside a list of tables, those of its first entry."""
        entry = kind.child(0)
        if kind.table and (isinstance(value, dict) or not _required(kind)):
            table = value if isinstance(value, dict) else {}
            for name, field in kind.table.model_fields.items():
                if child := kind.child(name):
                    default = None if field.is_required() else plain(field.get_default(call_default_factory=True))
                    yield from self._fields(child, table.get(name, default), (*keys, name))
        elif entry and entry.table and isinstance(value, list) and value:
            yield from self._fields(entry, value[0], (*keys, "0"))
        else:
            yield keys, kind, value

    def _shows(
        self,
        start: Table,
        before: _Seen | None,
        keys: Keys,
        kind: Kind,
        value: object,
        economy: Economy[BasePolicy] | None = None,
    ) -> bool:
        for other in self._others(kind, value):
            table = plain(start)
            assign(table, list(keys), other)
            after = self._seen(table, economy)
            if not after or not before or after.numbers != before.numbers or after.notes - before.notes:
                return True
        return False

    def _seen(self, table: Table, economy: Economy[BasePolicy] | None = None) -> _Seen | None:
        """None if it is refused."""
        try:
            record = run(resolve({"preset": self._preset, **table}), economy)
        except EpimacroError:
            return None
        policies = {name: {**entry, "solver": None} for name, entry in record.summary["policies"].items()}
        arrays = [
            each.values.astype(str if each.dtype == object else each.dtype) for each in record.data.variables.values()
        ]
        numbers = {**record.summary, "policies": policies, "notes": None}, [each.tobytes() for each in arrays]
        return _Seen(numbers, frozenset(record.summary["notes"]))

    def _others(self, kind: Kind, value: object) -> list[object]:
        """A modest change first. A limit that does not bind shows only when it is moved far."""
        if kind.base is bool:
            return [not value]
        if get_origin(kind.base) is Literal:
            return [choice for choice in get_args(kind.base) if choice != value]
        if kind.base in (int, float):
            usual = value if isinstance(value, int | float) and value else _typical(kind)
            tries = (_allowed(kind, factor * usual) for factor in (1.25, 0.5, 0, 20))
            return [each for each in dict.fromkeys(tries) if each != value]
        if isinstance(value, dt.date):
            return [value + dt.timedelta(21)]
        if isinstance(value, list) and value and (entry := kind.child(0)):
            return [[other, *value[1:]] for other in self._others(entry, value[0])]
        return [f"{value or 'a'} too" if kind.base is str else self._example(kind)]

    def _example(self, kind: Kind | None, day: int = 14) -> object:
        assert kind is not None
        entry = kind.child(0)
        if kind.table:
            levels = [name for name in kind.table.model_fields if (each := kind.child(name)) and each.base is float]
            names = {*_required(kind), *(levels if issubclass(kind.table, Step) else ())}
            return {name: self._example(kind.child(name), day) for name in names}
        if entry and entry.table and issubclass(entry.table, Step):
            first, later = self._example(entry), self._example(entry, 140)
            assert isinstance(later, dict)
            return [first, {name: 0.5 * each if isinstance(each, float) else each for name, each in later.items()}]
        if entry and entry.base is str:
            return list(self._economy.overview.group_sizes)[:1]
        if entry and entry.base is float:
            return [_allowed(entry, 0), _typical(entry)]
        if kind.base is dt.date:
            return self._noticed + dt.timedelta(day)
        return _typical(kind) if kind.base in (int, float) else [self._example(entry)] if entry else "a"


def _required(kind: Kind) -> list[str]:
    return [name for name, field in kind.table.model_fields.items() if field.is_required()] if kind.table else []


def _typical(kind: Kind) -> float:
    most = kind.limit("le") or kind.limit("lt") or 1e3
    return _allowed(kind, 0.2 * most if most <= 100 else 200 if most >= 1e6 else 6)


def _allowed(kind: Kind, value: float) -> float:
    for name, pick, margin in (("ge", max, 0), ("gt", max, 1e-3), ("le", min, 0), ("lt", min, -1e-3)):
        if (limit := kind.limit(name)) is not None:
            value = pick(value, limit + margin)
    return round(value) if kind.base is int else float(value)
