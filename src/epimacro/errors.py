"""The two ways a request can fail."""

import difflib
from collections.abc import Iterable
from typing import Self


class EpimacroError(Exception):
    """Base of every error that epimacro raises on purpose.

    `field` holds the keys that lead to the setting to change, such as ("parameters", "r0"), where there is one.
    """

    exit_status = 1
    kind = "error"
    scope: tuple[str, ...] = ()
    """The keys of the policy that was being solved, if one was."""

    def __init__(self, *message: object, field: Iterable[str] = ()) -> None:
        super().__init__(*message)
        self.field = tuple(field)

    def within(self, opening: str, *keys: str) -> Self:
        """The same error, told from further out: `opening` goes before its message, and `keys` before its field."""
        outside = self.field[:1] in (("parameters",), ("search",), ("pathogen",), ("country",))
        told = type(self)(f"{opening}{self}", field=self.field if outside else (*keys, *self.field))
        told.scope = keys
        return told


class InputError(EpimacroError, ValueError):
    """The request is malformed. The message names the field, the value and what is allowed."""

    exit_status = 2
    kind = "input"


class SolveError(EpimacroError, RuntimeError):
    """The request is well formed but has no solution. The message names the cause and a remedy."""

    exit_status = 3
    kind = "solve"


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
