"""The two ways a request can fail."""

import difflib
from collections.abc import Iterable


class EpimacroError(Exception):
    """Base of every error that epimacro raises on purpose."""

    exit_status = 1


class InputError(EpimacroError, ValueError):
    """The request is malformed. The message names the field, the value and what is allowed."""

    exit_status = 2


class SolveError(EpimacroError, RuntimeError):
    """The request is well formed but has no solution. The message names the cause and a remedy."""

    exit_status = 3


def shorten(value: object, limit: int = 60) -> str:
    """A value as it can be quoted in a one-line message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= limit else text[: limit - 3] + "..."


def suggest(name: str, valid: Iterable[str], otherwise: str = "") -> str:
    """A sentence that offers the nearest valid name, or `otherwise`, or else all of them."""
    names = list(valid)
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    nearest = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return otherwise or f"Choose from: {', '.join(names)}."
