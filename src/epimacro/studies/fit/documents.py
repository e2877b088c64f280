"""The shapes of what `epimacro fit --json` prints and its results file holds."""

from typing import TypedDict


class DataEntry(TypedDict):
    file: str
    place: str | None
    read_as: dict[str, str]
    notes: list[str]


class OxfordEntry(TypedDict):
    file: str
    measure: str


class Estimate(TypedDict):
    estimate: float
    low: float
    high: float
    identified: bool
    doubt: str | None


Quality = TypedDict(
    "Quality",
    {
        "from": str,
        "to": str,
        "period_days": int,
        "periods": int,
        "observed_deaths": float,
        "model_deaths": float,
        "log_likelihood": float,
        "scatter_pct": float,
        "autocorrelation": float,
        "interval_widening": float,
        "poor": bool,
    },
)


class Holdout(TypedDict):
    periods: int
    model_error: float
    naive_error: float
    beats_naive: bool
    within_range: int


class WeekEntry(TypedDict):
    date: str
    observed: float
    model: float
    low: float
    high: float
    held_out: bool


class Effort(TypedDict):
    solves: int
    seconds: float


class FitSummary(TypedDict):
    format: int
    model: str
    preset: str
    country: str
    data: DataEntry
    policy: str
    oxford: OxfordEntry | None
    start_date: str
    covered_share: float
    estimates: dict[str, Estimate]
    assumed: dict[str, float]
    fit: Quality
    holdout: Holdout | None
    weeks: list[WeekEntry]
    solver: Effort
    notes: list[str]


class FitContext(TypedDict):
    lockdown: dict[str, float]
    """The depth from each date, if the policy came from the Oxford tracker."""
