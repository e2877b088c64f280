"""Paths as users give them."""

import os
from pathlib import Path

from epimacro.errors import InputError, shorten


def given_path(value: object, name: str) -> Path:
    """With `~` expanded, and fit to be asked whether it exists. `name` is the argument that it came from."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or "\0" in text:
        raise InputError(f"{name} = {shorten(value)} must be a path.")
    path = Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib raises on a user that does not exist)
    try:
        path.exists()
    except OSError as error:
        raise InputError(f"{name} = {shorten(text)} cannot be used: {error.strerror}.") from None
    return path
