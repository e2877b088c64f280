"""Settings as plain tables, and the dotted names of the values in them."""

import json
import re
from collections.abc import Mapping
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


def assign(table: Table, path: list[str], value: Any) -> None:
    """Set a value deep in a table. An entry of a list is picked by its name, or its position from 0."""
    holder: Any = table
    for depth, key in enumerate(path):
        where = ".".join(path[:depth])
        if not isinstance(holder, dict | list):
            raise InputError(f"cannot set {'.'.join(path)}: {where} = {shorten(holder)} is not a table.")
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


def plain(value: Any) -> Any:
    """Settings as fresh tables and lists. TOML has no null, so a field that is None is left out."""
    if isinstance(value, Settings):
        value = dict(value)
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    # Values from numpy become Python's own.
    return value.tolist() if hasattr(value, "tolist") else value


def for_json(value: Any) -> Any:
    """Plain values, with dates as ISO text."""
    return json.loads(json.dumps(value, default=str))
