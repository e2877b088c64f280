"""Settings as plain tables, and the dotted names of the values in them."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from epimacro.errors import InputError, shorten, suggest
from epimacro.settings.fields import Settings

Table = dict[str, Any]


def split_path(dotted: str) -> list[str]:
    """Names between dots. A name in quotes may hold dots."""
    keys = re.findall(r""""([^"]*)"|'([^']*)'|([^."']+)""", dotted.strip())
    if not keys:
        raise InputError(f"{shorten(dotted)} must name a setting, such as parameters.r0.")
    return [double or single or bare.strip() for double, single, bare in keys]


def assign(table: Table, path: list[str], value: object) -> None:
    """Set a value deep in a table. An entry of a list is picked by its name, or its position from 0."""
    holder: Any = table
    for depth, key in enumerate(path):
        where = ".".join(path[:depth])
        if not isinstance(holder, dict | list):
            raise InputError(
                f"cannot set {'.'.join(path)}: {where} = {shorten(holder)} is not a table.", field=path[:depth]
            )
        slot = _position(holder, key, where) if isinstance(holder, list) else key
        if depth + 1 == len(path):
            holder[slot] = value  # type: ignore[index]
        else:
            holder = holder.setdefault(slot, {}) if isinstance(holder, dict) else holder[int(slot)]


def _position(entries: list[Any], key: str, where: str) -> int:
    positions = {str(index): index for index in range(len(entries))}
    names = {
        str(each["name"]): index for index, each in enumerate(entries) if isinstance(each, dict) and "name" in each
    }
    if key not in positions | names:
        raise InputError(f"{where} has no entry {shorten(key)}. {suggest(key, names or positions)}")
    return (positions | names)[key]


def plain(value: object) -> Any:
    """Settings as fresh tables and lists. TOML has no null, so a field that is None is left out."""
    if isinstance(value, Settings):
        value = dict(value)
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    # Values from numpy become Python's own.
    return value.tolist() if hasattr(value, "tolist") else value


def for_json(value: object) -> Any:
    """Plain values, with dates as ISO text."""
    return json.loads(json.dumps(value, default=str))


def defaults_of(table: type[Settings]) -> Table:
    return plain({name: field.get_default(call_default_factory=True) for name, field in table.model_fields.items()})


def merged(base: Table, changes: Mapping[str, Any]) -> Table:
    """Tables are merged key by key. Anything else, a list included, is replaced."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both_tables else value
    return result


def leaves(table: Table, prefix: str = "") -> Iterator[str]:
    """The dotted name of every value that is not itself a table."""
    for key, value in table.items():
        yield from leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [f"{prefix}{key}"]


def value_at(table: object, dotted: str) -> object:
    """None if there is no such value."""
    for key in dotted.split("."):
        table = table.get(key) if isinstance(table, dict) else None
    return table


def within(dotted: str, names: Iterable[str]) -> bool:
    """Whether a name is one of `names`, or lies inside one."""
    return any(f"{dotted}.".startswith(f"{name}.") for name in names)
