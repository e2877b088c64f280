"""What a worker does for one country. Arguments and answers are plain, so that they can be sent and stored."""

import datetime as dt
from collections.abc import Mapping
from typing import TypedDict

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.registry import model_for
from epimacro.notes import as_note
from epimacro.studies.backtest.distribution import TRACKED_COUNTRY, changes_by_group
from epimacro.studies.backtest.documents import GroupPaths, Weeks
from epimacro.studies.backtest.places import END, PRESET, QUARTERS, deaths_to
from epimacro.studies.fit.country import fit_country
from epimacro.studies.fit.fitted import Fitted
from epimacro.studies.fit.history import quarters_of

ORIGINS = tuple(dt.date(2020, 5, 3) + dt.timedelta(weeks=2 * step) for step in range(23))
FEWEST_DEATHS = 10
"""Before so many are reported, there is nothing to forecast from, and scatter means nothing."""


class Replay(TypedDict):
    scatter: float | None
    r0: float
    contact_cut: float
    output: dict[str, float]
    assumed: list[str]
    """Parameters that were filled in, for want of the country's own figure."""
    weeks: Weeks
    distribution: GroupPaths | None


class Rolled(TypedDict):
    weeks: dict[str, list[float]]
    """The "observed" deaths and each forecast of them, for every origin and week ahead."""
    failed: list[str]
    """Origins at which the fit found no solution."""


def replay(code: str, overrides: Mapping[str, object]) -> Replay:
    """Fit deaths to the last day, and read off the economy. No economic data enter."""
    fitted = fit_country(code, END, overrides=overrides)
    count, distribution = fitted.weeks.fitted, None
    if code == TRACKED_COUNTRY:
        model = model_for(PRESET)
        distribution = changes_by_group(model.households(model.calibrate(fitted.parameters), fitted.policy))
    return {
        "scatter": float(fitted.scatter) if deaths_to(code, END) >= FEWEST_DEATHS else None,
        "r0": float(fitted.values["r0"]),
        "contact_cut": float(fitted.values["contact_cut"]),
        "output": output_of(fitted),
        "assumed": [
            note.field[-1] for note in map(as_note, fitted.scenario.notes) if note.kind == "assumed" and note.field
        ],
        "weeks": {
            "dates": [f"{day:%Y-%m-%d}" for day in fitted.weeks.dates[:count]],
            "reported": np.asarray(fitted.weeks.deaths[:count], float).tolist(),
            "model": np.round(fitted.means[:count], 2).tolist(),
        },
        "distribution": distribution,
    }


def output_of(fitted: Fitted) -> dict[str, float]:
    quarters = quarters_of(fitted, None)
    return {name: quarters[name]["model"] for name in QUARTERS}


def roll(code: str, overrides: Mapping[str, object]) -> Rolled:
    """Refit at each origin, starting from the one before, so that nothing later is known."""
    rolled: Rolled = {
        "weeks": {name: [] for name in ("observed", "model", "low", "high", "naive", "trend")},
        "failed": [],
    }
    fitted = None
    for origin in (day for day in ORIGINS if deaths_to(code, day) >= FEWEST_DEATHS):
        try:
            fitted = fit_country(code, origin, fitted, overrides)
        except SolveError:
            rolled["failed"].append(origin.isoformat())
            continue
        known = np.isfinite(fitted.forecast.observed)  # A week with a negative count has no number to forecast.
        for name, values in rolled["weeks"].items():
            values.extend(getattr(fitted.forecast, name)[known].tolist())
    return rolled
