"""Request bodies, read into plain tables. Nothing in one is ever taken for a path."""

import json
import math
from typing import TypeVar

from starlette.requests import ClientDisconnect, Request

from epimacro.errors import InputError, shorten
from epimacro.scenario.reading import MOST_BYTES, parse_file
from epimacro.settings.tables import Table, for_json
from epimacro.web.failures import RefusedError

_DEEPEST = 12

Value = TypeVar("Value")


async def scenario_in(request: Request) -> Table:
    content = await _body(request, "application/json")
    try:
        table = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("the request is not valid JSON.") from None
    # `resolve` would take a string for the name of a file.
    if not isinstance(table, dict):
        raise InputError('the request must be a JSON object that holds a scenario, such as {"preset": "lifecycle"}.')
    return _checked(table)


async def scenario_file_in(request: Request) -> Table:
    content = await _body(request, "application/toml")
    return for_json(_checked(parse_file(content, "the file")))


async def _body(request: Request, media_type: str) -> bytes:
    # A browser sends neither of our types to another site without asking it first.
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != media_type:
        raise RefusedError(415, f"the request's Content-Type must be {media_type}.")
    content = bytearray()
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > MOST_BYTES:
                raise RefusedError(413, f"that is larger than the limit for a scenario, {MOST_BYTES:,} bytes.")
    except ClientDisconnect:
        raise RefusedError(400, "the request was cut short.") from None
    return bytes(content)


def _checked(value: Value, path: tuple[str, ...] = ()) -> Value:
    """Refuses what could not be sent back as JSON."""
    if len(path) > _DEEPEST:
        raise InputError(f"the scenario is nested more than {_DEEPEST} deep.")
    if isinstance(value, float) and not math.isfinite(value):
        message = f"{'.'.join(path)[:200]} = {shorten(value)} is not allowed. It must be a finite number."
        raise InputError(message, field=path)
    for key, each in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        _checked(each, (*path, str(key)))
    return value
