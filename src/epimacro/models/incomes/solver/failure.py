"""Why a path has no solution. `remedies` adds what to do about it."""

from typing import Literal

Cause = Literal["unconverged", "endless", "labour supply", "infection sought", "risk", "hours", "subsistence"]


class NoPathError(Exception):
    """The message gives the cause in a sentence or two."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause
