"""The shapes of what `epimacro backtest --json` prints and its results file holds."""

from typing import NotRequired, TypedDict


class Quarter(TypedDict):
    """With no epidemic = 100."""

    model: float | None
    data: float | None


class ForecastScore(TypedDict):
    forecast_ratio: float | None
    """The mean absolute error 1 to 4 weeks ahead, over that of repeating the last week."""
    trend_ratio: float | None
    """The same for a damped trend."""
    forecasts: int
    within_band: int


class CountryEntry(ForecastScore):
    name: str
    rich: bool
    scored: bool
    """Whether its GDP counts in the scores."""
    deaths: int
    scatter: float | None
    """A share."""
    r0: float | None
    contact_cut: float | None
    gdp: dict[str, Quarter]
    error: str | None


class Score(TypedDict):
    countries: int
    model: float
    benchmark: NotRequired[float]
    ratio_interval: NotRequired[list[float]]
    """Of the model's miss over the benchmark's: 95%, from resampling countries."""


class Change(TypedDict):
    """In percent: from no epidemic in the model, and from January 2020 in the data."""

    model: float
    data: float | None


class GroupChange(TypedDict):
    trough: Change
    """The lowest week to 30 June 2020."""
    year: Change
    """The mean of the weeks from April 2020 to March 2021."""


Distribution = dict[str, dict[str, GroupChange]]
"""By measure and group."""


class BacktestSummary(TypedDict):
    format: int
    preset: str
    to: str
    overrides: dict[str, str]
    scores: dict[str, Score]
    countries: dict[str, CountryEntry]
    distribution: Distribution | None
    """In the United States."""
    notes: list[str]


class Weeks(TypedDict):
    dates: list[str]
    reported: list[float]
    model: list[float]


GroupPaths = dict[str, dict[str, dict[str, float]]]
"""Percent changes by measure, group and date."""


class BacktestContext(TypedDict):
    weeks: dict[str, Weeks]
    distribution: dict[str, GroupPaths]
    """From the "Model" and the "Data"."""
