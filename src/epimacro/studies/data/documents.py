"""The shape of what `epimacro data --json` prints."""

from typing import Literal, TypedDict


class DeathsSummary(TypedDict):
    format: int
    file: str
    place: str | None
    column: str | None
    counts: Literal["cumulative", "new"]
    days_between: int
    read_as: dict[str, str]
    notes: list[str]
    cumulative_deaths: dict[str, float]
