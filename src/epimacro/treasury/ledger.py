"""What a policy's outcome comes to, before any country's data are applied. Workers can send it back as JSON."""

from typing import TypedDict

import numpy as np

from epimacro.data.countries import OLDEST
from epimacro.policy.schedule import DAYS_A_CALENDAR_YEAR
from epimacro.results.outcome import Outcome, Overview


class Ledger(TypedDict):
    population: float
    deaths: float
    deaths_by_age: list[tuple[float, float, float]] | None
    """Each group's first age, the age at which it ends, and its deaths."""
    output_lost_pct: float | None
    """Of a year's output, within output_days."""
    payments: float | None
    bill: dict[str, tuple[float, float]]
    """Each line in dollars, and in percent of a year's GDP."""


def ledger_of(outcome: Outcome, overview: Overview) -> Ledger:
    by_age = [
        (float(first), float(min(end, OLDEST)), float(outcome.groups[name].deaths))
        for name, (first, end) in overview.group_ages.items()
        if name in outcome.groups
    ]
    deaths = float(outcome.measures.deaths)
    covers_all_deaths = by_age and sum(each[2] for each in by_age) >= 0.999 * deaths
    return {
        "population": float(overview.population),
        "deaths": deaths,
        "deaths_by_age": by_age if covers_all_deaths else None,
        "output_lost_pct": output_lost(outcome, overview.output_days)[0] if has_output(outcome) else None,
        "payments": None if outcome.payments is None else float(outcome.payments),
        "bill": {line.name: (float(line.dollars), float(line.gdp_pct)) for line in outcome.bill},
    }


def has_output(outcome: Outcome) -> bool:
    return outcome.measures.output_index is not None


def output_lost(outcome: Outcome, output_days: int) -> tuple[float, float, int]:
    """Percent of a year's output that is lost within `output_days`, and after them; and the days that the run lasts.

    The dead never work again, so what is lost later is measured from the level at which output ends.
    """
    dates = np.asarray(outcome.coordinates["date"], "datetime64[D]")
    index, days = outcome.variables["output_index"].values, (dates - dates[0]).astype(int)
    lengths = np.diff(days, append=2 * days[-1] - days[-2]) if len(days) > 1 else np.array([output_days])
    counted = np.clip(output_days - days, 0, lengths)
    within, later = (100 - index) @ counted, np.maximum(index[-1] - index, 0) @ (lengths - counted)
    return float(within / DAYS_A_CALENDAR_YEAR), float(later / DAYS_A_CALENDAR_YEAR), int(lengths.sum())
