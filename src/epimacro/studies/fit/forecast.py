"""Four weeks' forecast with its bands, and the two plain forecasts that it is scored against."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.studies.fit.documents import ForecastEntry, Holdout
from epimacro.studies.fit.weeks import Weeks

WEEKS_AHEAD = 4
BAND_FACTORS = (1.9, 2.5, 3.1, 4.0)
"""Nine in ten misses in 2020-21 were within these, one to four weeks ahead."""
FEW_WEEKS = 7
"""With fewer to fit, forecasts have lost to the naive one."""
_DAMPING, _TREND_WEEKS = 0.7, 2


@dataclass(frozen=True)
class Forecast:
    """Deaths in each of the weeks after the last that was fitted."""

    dates: list[dt.date]
    model: Floats
    low: Floats
    high: Floats
    """With `low`, a 90% band."""
    naive: Floats
    """The last week again."""
    trend: Floats
    observed: Floats
    """NaN where the data have none."""


def forecast_days(weeks: Weeks) -> Floats:
    """The last day of each week that is forecast."""
    return weeks.last_days[weeks.fitted - 1] + weeks.length * np.arange(1, 7 * WEEKS_AHEAD // weeks.length + 1)


def forecast_of(weeks: Weeks, means: Floats) -> Forecast:
    """It starts from the last week's count, and takes half of the model's change in logs.

    `means` are the model's deaths in the fitted weeks and then in those forecast.
    """
    last, days = weeks.fitted - 1, forecast_days(weeks)
    ahead, latest = (days - weeks.last_days[last]) / 7, weeks.deaths[last]
    level = (latest + 1) * np.sqrt((means[last + 1 :] + 1) / (means[last] + 1))
    factors = np.interp(ahead, np.arange(1, WEEKS_AHEAD + 1), BAND_FACTORS)
    known = dict(zip(weeks.last_days, weeks.deaths, strict=True))
    model, low, high = (np.maximum(each - 1, 0) for each in (level, level / factors, level * factors))
    return Forecast(
        [dt.date.fromordinal(int(day)) for day in days],
        model,
        low,
        high,
        np.full(len(days), latest),
        _damped_trend(weeks, ahead),
        np.array([known.get(day, np.nan) for day in days]),
    )


def entries_of(forecast: Forecast) -> list[ForecastEntry]:
    return [
        {
            "date": str(date),
            "model": float(forecast.model[at]),
            "low": float(forecast.low[at]),
            "high": float(forecast.high[at]),
            "naive": float(forecast.naive[at]),
            "trend": float(forecast.trend[at]),
            "observed": None if np.isnan(forecast.observed[at]) else float(forecast.observed[at]),
        }
        for at, date in enumerate(forecast.dates)
    ]


def score_of(forecast: Forecast) -> Holdout | None:
    """Mean absolute errors in the weeks that the data have, if any."""
    observed = forecast.observed
    if np.isnan(observed).all():
        return None
    model, naive, trend = (
        float(np.nanmean(abs(each - observed))) for each in (forecast.model, forecast.naive, forecast.trend)
    )
    return {
        "periods": int(np.isfinite(observed).sum()),
        "model_error": model,
        "naive_error": naive,
        "beats_naive": model < naive,
        "within_range": int(((forecast.low <= observed) & (observed <= forecast.high)).sum()),
        "trend_error": trend,
        "first_week": str(forecast.dates[0]),
    }


def _damped_trend(weeks: Weeks, ahead: Floats) -> Floats:
    """Half the growth of the last two weeks goes on, and loses 30% each week. All of it would be easy to beat."""
    days, logs = weeks.last_days[: weeks.fitted], np.log1p(weeks.deaths[: weeks.fitted])
    earlier = max(len(days) - 1 - max(7 * _TREND_WEEKS // weeks.length, 1), 0)
    growth = (logs[-1] - logs[earlier]) / 2 / max((days[-1] - days[earlier]) / 7, 1)
    return np.maximum(np.expm1(logs[-1] + growth * _DAMPING * (1 - _DAMPING**ahead) / (1 - _DAMPING)), 0)
