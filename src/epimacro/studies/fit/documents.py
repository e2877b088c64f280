"""The shapes of what `epimacro fit --json` prints and its results file holds."""

from typing import NotRequired, TypedDict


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
    trend_error: NotRequired[float]
    first_week: NotRequired[str]


class WeekEntry(TypedDict):
    date: str
    observed: float
    model: float
    low: float
    high: float
    held_out: bool


class ForecastEntry(TypedDict):
    date: str
    model: float
    low: float
    high: float
    naive: float
    trend: float
    observed: float | None


class UnexplainedEntry(TypedDict):
    dates: list[str]
    factor: list[float]
    low: list[float]
    high: list[float]
    deaths_without: list[float] | None
    """In each fitted week, with the factor at 1. None if the model has no solution there."""


class Quarter(TypedDict):
    model: float
    data: float | None


class Counterfactual(TypedDict):
    policy: str
    voluntary_share: float
    deaths: float
    """As they would have been reported, in the fitted weeks."""
    output_index: float | None
    scatter_pct: float
    """Of the fit with this share."""


class Horizon(TypedDict):
    """The quick fit, and the most by which the full model's differs from it in any week and quarter."""

    weeks: int
    estimates: dict[str, float]
    weekly_deaths_change_pct: float
    output_change: float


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
    death_days: NotRequired[float]
    forecast: NotRequired[list[ForecastEntry]]
    """It, and any of those below, come only from a fit with priors and a delay."""
    unexplained: NotRequired[UnexplainedEntry]
    gdp: NotRequired[dict[str, Quarter]]
    counterfactuals: NotRequired[list[Counterfactual]]
    horizon: NotRequired[Horizon]


class FitContext(TypedDict):
    lockdown: dict[str, float]
    """The depth from each date, if the policy came from the Oxford tracker."""
    stringency: NotRequired[dict[str, float]]
    schools: NotRequired[dict[str, float]]
    """These two take its place for a model that has a recipe."""
