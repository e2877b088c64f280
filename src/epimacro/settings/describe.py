"""What a field is and allows, read from its declaration. Errors, `init` and the docs all use this."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from epimacro.settings.fields import Settings


@dataclass(frozen=True)
class Allowed:
    """In an annotation: what a field takes, where its type does not say it all."""

    words: str


@dataclass(frozen=True)
class Kind:
    """A type with its wrappers taken off."""

    base: Any
    constraints: tuple[Any, ...]

    def limit(self, name: str) -> Any:
        return next((getattr(each, name) for each in self.constraints if getattr(each, name, None) is not None), None)

    @property
    def table(self) -> type[Settings] | None:
        return self.base if isinstance(self.base, type) and issubclass(self.base, Settings) else None

    def child(self, key: str | int) -> "Kind | None":
        """The kind of one entry of this table or list."""
        if self.table:
            field = self.table.model_fields.get(str(key))
            return kind_of(field) if field else None
        if get_origin(self.base) is tuple:
            return _unwrap(get_args(self.base)[0], ())
        if get_origin(self.base) is dict:
            return _unwrap(get_args(self.base)[1], ())
        return None

    @property
    def allowed(self) -> str:
        """The values it takes, in words that follow "must be"."""
        if words := self.limit("words"):
            return words
        if self.base in (int, float):
            return ("a whole number" if self.base is int else "a number") + self._range()
        if get_origin(self.base) is Literal:
            return "one of " + ", ".join(f'"{choice}"' for choice in get_args(self.base))
        if get_origin(self.base) is tuple and (entry := self.child(0)):
            entries = get_args(self.base)
            least, most = self.limit("min_length") or 0, self.limit("max_length")
            if entries[-1] is not ...:
                least = most = len(entries)
            count = "" if most is None else f"{most} " if least == most else f"{least} to {most} "
            return f"a list of {count}entries, each {entry.allowed}"
        if self.table:
            return "a table with " + ", ".join(self.table.model_fields)
        if self.base is str:
            return "text" + (f" of at most {most} characters" if (most := self.limit("max_length")) else "")
        return {bool: "true or false", dt.date: "a date"}.get(self.base, "a table")

    def _range(self) -> str:
        words = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
        limits = {name: f"{limit:,.12g}" for name in words if (limit := self.limit(name)) is not None}
        if limits.keys() == {"ge", "le"}:
            return f" from {limits['ge']} to {limits['le']}"
        return " that is " + " and ".join(f"{words[name]} {limit}" for name, limit in limits.items()) if limits else ""


def kind_of(field: FieldInfo) -> Kind:
    return _unwrap(field.annotation, field.metadata)


def _unwrap(annotation: object, metadata: Iterable[object]) -> Kind:
    if get_origin(annotation) is Annotated:
        inner, *extras = get_args(annotation)
        return _unwrap(inner, (*metadata, *extras))
    if get_origin(annotation) in (Union, UnionType):
        return _unwrap(next(each for each in get_args(annotation) if each is not NoneType), metadata)
    nested = (each.metadata if isinstance(each, FieldInfo) else [each] for each in metadata)
    return Kind(annotation, tuple(constraint for each in nested for constraint in each))


@dataclass(frozen=True)
class Described:
    path: tuple[str, ...]
    kind: Kind
    description: str
    default: object


def fields_of(table: type[Settings], path: tuple[str, ...] = ()) -> Iterator[Described]:
    """Every field of a table, each followed by the fields of the tables in it."""
    for name, field in table.model_fields.items():
        kind = kind_of(field)
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        yield Described((*path, name), kind, " ".join((field.description or "").split()), default)
        entry = kind if kind.table else kind.child(0)
        if entry and entry.table:
            yield from fields_of(entry.table, (*path, name))
