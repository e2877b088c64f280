"""The shapes of what `replicate --json` prints and its results file holds. Older results lack the optional keys."""

from typing import NotRequired, TypedDict

from epimacro.models.published import Kind


class FigureEntry(TypedDict):
    topic: str
    name: str
    published: float | str
    ours: float | str
    tolerance: float | None
    matches: bool
    reason: str | None
    drifted: bool
    kind: NotRequired[Kind]
    cause_known: NotRequired[bool | None]
    """None unless it differs."""
    published_level: NotRequired[float | None]
    our_level: NotRequired[float | None]
    """The levels behind a gain over no policy."""
    held: NotRequired[float | None]
    """The number that is held to `earlier`, our own recorded value. For a claim, it is one that the claim rests on."""
    earlier: NotRequired[float | None]


class BiasEntry(TypedDict):
    measure: str
    rows: int
    below: int
    above: int
    median_gap_pct: float
    """Ours less the paper's, as a percent of the size of the paper's."""
    one_sided: bool


class PictureEntry(TypedDict):
    number: str
    title: str
    charts: list[str]
    needs: str


class PaperEntry(TypedDict):
    citation: str
    figures: list[FigureEntry]
    bias: NotRequired[list[BiasEntry]]
    pictures: NotRequired[list[PictureEntry]]
    remarks: NotRequired[list[str]]


class ReplicationSummary(TypedDict):
    format: int
    full: bool
    drifted: int
    papers: dict[str, PaperEntry]


class ChartEntry(TypedDict):
    fields: dict[str, object]
    """Those of the `Chart`, but for its data."""
    columns: dict[str, list[object]]
    dates: list[str]
    """The columns that hold dates."""


class ReplicationContext(TypedDict, total=False):
    charts: dict[str, ChartEntry]
