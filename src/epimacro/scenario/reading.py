"""Scenario files and `--set` arguments, read into plain tables."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epimacro.errors import InputError, shorten, suggest

MOST_BYTES = 1_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Table = dict[str, Any]


def encoding_of(start: bytes) -> str:
    """The encoding of a file that begins with these bytes: Unicode of any kind, or else Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def read_file(path: Path) -> Table:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit for a scenario, {MOST_BYTES:,} bytes.")
    return parse_file(content, str(path))


def parse_file(content: bytes, origin: str) -> Table:
    try:
        # The extra byte ends any sequence that the last letter of a Windows-1252 file seems to start.
        text = content.decode(encoding_of(content + b"\n"))
    except UnicodeError:
        raise InputError(f"{origin} is not a text file. Save the scenario as plain text, in UTF-8.") from None
    if not (table := parse(text, origin)):
        raise InputError(f"{origin} has no settings. `epimacro init` prints a scenario to start from.")
    return table


def parse(text: str, origin: str) -> Table:
    text = re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        lines = text.rstrip().split("\n")
        place = re.search(r"line (\d+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        problem, line = re.sub(r" \(at .*\)$", "", str(error)), lines[number - 1].strip()
        raise InputError(
            f"{origin}, line {number}, is not valid TOML: {shorten(line)}. {problem}.{_hint(line)}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{origin} is nested too deeply, or has a number that is too long.") from None


def _hint(line: str) -> str:
    if re.search("[“”‘’]", line):
        return ' Use straight quotes (").'
    if re.search("[\u00a0\u200b\u2212\u2013]", line):
        return " It has a typographic space or dash; type it again."
    if re.search(r"=\s*\d+[/.]\d+[/.]\d+", line):
        return " Write dates as 2020-04-01."
    if re.search(r"=\s*(\$|-?[\d.]+(,\d|\s*%))", line):
        return " Write numbers with a decimal point, and without commas or units."
    if re.search(r"=\s*[A-Za-z]", line):
        return " Put text in quotes, and write true and false in lower case."
    return ""


def parse_override(text: str) -> tuple[str, Any]:
    """Split `parameters.r0=2.5` into a name and a value. A value that is not TOML is taken as text."""
    parts = re.fullmatch(r"""((?:"[^"]*"|'[^']*'|[^="'])+)=(.*)""", text, re.DOTALL)
    if not parts:
        raise InputError(f"--set {shorten(text)} must look like parameters.r0=2.5.")
    try:
        value = tomllib.loads(f"value = {parts[2]}")["value"]
    except (ValueError, RecursionError):
        value = parts[2].strip()
    return parts[1], value


def split_path(dotted: str) -> list[str]:
    """Names between dots. A name in quotes may hold dots."""
    keys = re.findall(r""""([^"]*)"|'([^']*)'|([^."']+)""", dotted.strip())
    if not keys:
        raise InputError(f"{shorten(dotted)} must name a setting, such as parameters.r0.")
    return [double or single or bare.strip() for double, single, bare in keys]


def checked_overrides(overrides: object) -> Table:
    """Python's `overrides=`."""
    if overrides is None:
        return {}
    if not isinstance(overrides, Mapping) or not all(isinstance(name, str) for name in overrides):
        raise InputError(f'overrides = {shorten(overrides)} must be a dict such as {{"parameters.r0": 2.5}}.')
    return dict(overrides)


def split_overrides(overrides: object) -> list[tuple[list[str], Any]]:
    return [(split_path(name), value) for name, value in checked_overrides(overrides).items()]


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
