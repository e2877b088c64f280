"""Checking a table against its declaration, with one plain message for the first fault."""

from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from epimacro.errors import InputError, shorten, suggest
from epimacro.settings.describe import Kind
from epimacro.settings.fields import Settings

SettingsT = TypeVar("SettingsT", bound=Settings)


def checked(table: type[SettingsT], values: object, where: str | tuple[str, ...]) -> SettingsT:
    """`where` is the table's place in the scenario: a dotted name such as "parameters", or its keys."""
    try:
        return table.model_validate(values)
    except ValidationError as error:
        # A misspelt key also makes its field go missing; the spelling is the thing to report.
        fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        opening = [key for key in where.split(".") if key] if isinstance(where, str) else where
        keys = [*opening, *(str(key) for key in fault["loc"] if key != "[key]")]
        raise InputError(_message(table, fault, ".".join(key[:60] for key in keys)), field=keys) from None


def _message(table: type[Settings], fault: ErrorDetails, path: str) -> str:
    parent = kind = Kind(table, ())
    for key in fault["loc"]:
        parent, kind = kind, kind.child(key) or kind
    if fault["type"] == "extra_forbidden" and parent.table:
        return f"{path} is not a known key. {suggest(str(fault['loc'][-1]), parent.table.model_fields)}"
    if fault["type"] == "missing":
        return f"{path} is missing. It must be {kind.allowed}."
    value = fault["input"]
    shown = str(value).lower() if isinstance(value, bool) else shorten(value)
    if fault["type"] != "value_error" or (isinstance(value, bool) and kind.base in (int, float)):
        return f"{path} = {shown} is not allowed. It must be {kind.allowed}."
    reason = str(fault["ctx"]["error"])
    reason += "" if reason.endswith((".", "?")) else "."
    return f"{path}: {reason}" if isinstance(value, dict | list | tuple) else f"{path} = {shown}: {reason}"
