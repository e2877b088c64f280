"""Errors as the routes report them: a status, a message, and the field that the message is about."""

import json
import logging
from typing import TypedDict

from starlette.responses import Response

from epimacro.errors import EpimacroError, InputError, SolveError
from epimacro.models.faults import plugin_fault

_STATUS = {InputError.kind: 400, SolveError.kind: 422}


class Problem(TypedDict):
    kind: str
    message: str
    field: list[str]


class RefusedError(EpimacroError):
    """The server will not take the request, whatever its scenario."""

    kind = "refused"

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def json_response(content: object, status: int = 200) -> Response:
    # ASCII, because a message may quote text that is not valid Unicode.
    return Response(json.dumps(content, allow_nan=False), status, media_type="application/json")


def failure(error: Exception) -> tuple[int, dict[str, Problem]]:
    """The status, and the body."""
    if isinstance(error, MemoryError):
        error = SolveError("out of memory. Use a smaller grid or fewer points.")
    if isinstance(error, RefusedError | InputError | SolveError):
        status = error.status if isinstance(error, RefusedError) else _STATUS[error.kind]
        # Callers rely on being given the policy that failed, whichever setting might mend it.
        return status, {"error": {"kind": error.kind, "message": str(error), "field": list(error.scope or error.field)}}
    logging.getLogger("epimacro").error("A request failed.", exc_info=error)
    message = f"{plugin_fault(error) or 'epimacro failed unexpectedly'}. Its terminal has the details."
    return 500, {"error": {"kind": "bug", "message": message, "field": []}}


def failure_response(error: Exception) -> Response:
    status, content = failure(error)
    return json_response(content, status)
