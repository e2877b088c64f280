"""The shapes of what `epimacro evidence --json` prints and its results file holds."""

from typing import NotRequired, TypedDict

Path = dict[str, float]
"""Values by date."""


class Described(TypedDict):
    mean: float
    standard_error: float
    log_sd_pct: float


class VariableEntry(Described):
    published: Described | None


class Coefficient(TypedDict):
    """Ours have a p-value, and the paper's have stars."""

    estimate: float
    standard_error: float
    p_value: NotRequired[float]
    stars: NotRequired[int]


class Regression(TypedDict):
    deaths_per_million: Described
    coefficients: dict[str, Coefficient]
    r_squared: float
    raw_correlation: float
    partial_correlation: float


class SampleEntry(Regression):
    column: str
    observations: int
    published: Regression | None


class Fall(TypedDict):
    peak_to_trough_pct: float
    trough_pct: float
    trough_date: str


class GroupFall(Fall):
    published_pct: float | None


class MeasureEntry(TypedDict):
    file: str
    groups: dict[str, GroupFall]
    model: dict[str, dict[str, Fall]]
    """By income group, the fall in the "data" and in the "model"."""


class EvidenceSummary(TypedDict):
    format: int
    file: str | None
    regions: int
    variables: dict[str, VariableEntry]
    samples: dict[str, SampleEntry]
    spending: MeasureEntry | None
    employment: MeasureEntry | None
    notes: list[str]


class MeasurePaths(TypedDict):
    quartiles: dict[str, Path]
    model: dict[str, dict[str, Path]]
    """By source, and then by income group."""


class Paths(TypedDict, total=False):
    deaths: dict[str, Path]
    spending: MeasurePaths
    employment: MeasurePaths


class EvidenceContext(TypedDict):
    regions: list[str]
    points: dict[str, dict[str, list[float]]]
    paths: Paths
    us_deaths: NotRequired[Path]
