"""Checking a table against its declaration, with one plain message for the first fault."""

from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from epimacro.errors import InputError, shorten, suggest
from epimacro.settings.describe import Kind
from epimacro.settings.fields import Settings

SettingsT = TypeVar("SettingsT", bound=Settings)


def checked(table: type[SettingsT], values: Any, where: str) -> SettingsT:
    """`where` is the table's place in the scenario, such as "parameters"."""
    try:
        return table.model_validate(values)
    except ValidationError as error:
        # A misspelt key also makes its field go missing; the spelling is the thing to report.
        fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        raise InputError(_message(table, fault, where)) from None


def _message(table: type[Settings], fault: ErrorDetails, where: str) -> str:
    path = ".".join([where, *(str(key)[:60] for key in fault["loc"] if key != "[key]")]).lstrip(".")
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
