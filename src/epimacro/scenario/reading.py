"""Scenario files and `--set` arguments, read into plain tables."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path

from epimacro.decoding import encoding_of
from epimacro.errors import InputError, shorten
from epimacro.settings.tables import Table, split_path

MOST_BYTES = 1_000_000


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


def parse_override(text: str) -> tuple[str, object]:
    """Split `parameters.r0=2.5` into a name and a value. A value that is not TOML is taken as text."""
    parts = re.fullmatch(r"""((?:"[^"]*"|'[^']*'|[^="'])+)=(.*)""", text, re.DOTALL)
    if not parts:
        raise InputError(f"--set {shorten(text)} must look like parameters.r0=2.5.")
    try:
        value = tomllib.loads(f"value = {parts[2]}")["value"]
    except (ValueError, RecursionError):
        value = parts[2].strip()
    return parts[1], value


def checked_overrides(overrides: object) -> Table:
    """Python's `overrides=`."""
    if overrides is None:
        return {}
    if not isinstance(overrides, Mapping) or not all(isinstance(name, str) for name in overrides):
        raise InputError(f'overrides = {shorten(overrides)} must be a dict such as {{"parameters.r0": 2.5}}.')
    return dict(overrides)


def split_overrides(overrides: object) -> list[tuple[list[str], object]]:
    return [(split_path(name), value) for name, value in checked_overrides(overrides).items()]
