"""Errors as the routes report them: a status, a message, and the field that the message is about."""

import json
import logging
import re
from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from epimacro.errors import EpimacroError, InputError, SolveError

_DOTTED = r"(?:\.\w+)"


class RefusedError(EpimacroError):
    """The server will not take the request, whatever its scenario."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def json_response(content: Any, status: int = 200) -> Response:
    # ASCII, because a message may quote text that is not valid Unicode.
    return Response(json.dumps(content, allow_nan=False), status, media_type="application/json")


def failure(error: Exception, scenario: Mapping[str, Any] | None = None) -> tuple[int, dict[str, Any]]:
    message = str(error)
    if isinstance(error, RefusedError):
        status, kind = error.status, "refused"
    elif isinstance(error, InputError):
        status, kind = 400, "input"
    elif isinstance(error, SolveError):
        status, kind = 422, "solve"
    elif isinstance(error, MemoryError):
        status, kind, message = 422, "solve", "out of memory. Use a smaller grid or fewer points."
    else:
        logging.getLogger("epimacro").error("A request failed.", exc_info=error)
        status, kind, message = 500, "bug", "epimacro failed unexpectedly. Its terminal has the details."
    field = field_of(message, scenario or {}) if kind in ("input", "solve") else []
    return status, {"error": {"kind": kind, "message": message, "field": field}}


def failure_response(error: Exception, scenario: Mapping[str, Any] | None = None) -> Response:
    status, content = failure(error, scenario)
    return json_response(content, status)


def field_of(message: str, scenario: Mapping[str, Any]) -> list[str]:
    """The keys that lead to the setting which a message names, or none."""
    policies = scenario.get("policies")
    # A policy's name may hold dots and quotes, so it is looked for, not parsed.
    for name in sorted(policies if isinstance(policies, dict) else (), key=len, reverse=True):
        if found := re.match(rf"policies\.{re.escape(name[:60])}({_DOTTED}*)[ :]", message):
            return ["policies", name, *found[1].split(".")[1:]]
    if found := re.match(r"policy '(.*?)': ", message):
        return ["policies", found[1]]
    opening = re.match(rf"(?:preset|country|pathogen|parameters|policies|search){_DOTTED}*(?=[ :])", message)
    if found := opening or re.search(rf"\b(?:parameters|search){_DOTTED}+", message):
        return found[0].split(".")
    return []
