"""The shape of what `replicate --json` prints."""

from typing import TypedDict


class FigureEntry(TypedDict):
    topic: str
    name: str
    published: float | str
    ours: float | str
    tolerance: float | None
    matches: bool
    reason: str
    drifted: bool


class PaperEntry(TypedDict):
    citation: str
    figures: list[FigureEntry]


class ReplicationSummary(TypedDict):
    format: int
    full: bool
    drifted: int
    papers: dict[str, PaperEntry]
