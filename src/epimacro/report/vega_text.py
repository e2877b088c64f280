"""Users' text as Vega can take it. Each change leaves it looking the same."""

from typing import Any

import pandas as pd

# Vega looks text up in JavaScript objects, which all have these properties already. It reads "if" as a keyword.
_RESERVED = {
    *("constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable", "toLocaleString", "toString"),
    *("valueOf", "__proto__", "__defineGetter__", "__defineSetter__", "__lookupGetter__", "__lookupSetter__", "if"),
}
# These end a line in Vega's expressions, even between quotes.
_SEPARATORS = str.maketrans("\N{LINE SEPARATOR}\N{PARAGRAPH SEPARATOR}", "\N{EN SPACE}\N{EM SPACE}")


def safe_text(value: object) -> Any:
    if not isinstance(value, str):
        return value
    return f"{value} " if value.rstrip(" ") in _RESERVED else value.translate(_SEPARATORS)


def safe_title(column: str) -> str:
    """Vega-Lite writes a field's title into an expression, without escaping its backslashes."""
    return safe_text(column).replace("\\", "\N{SET MINUS}")


def with_safe_text(frame: pd.DataFrame) -> pd.DataFrame:
    changed = {
        column: values.map(safe_text)
        for column, values in frame.items()
        if values.dtype.kind not in "fiubMm"
        and any(isinstance(value, str) and safe_text(value) != value for value in values.unique())
    }
    if not changed:
        return frame
    safe = frame.copy()
    for column, values in changed.items():
        safe[column] = values
    return safe
