"""The paper's economy, and a neutral one. The paper's paths are those that its authors ran, not its prose's."""

import datetime as dt
from collections.abc import Mapping

from epimacro.data.place import VALUE_OF_LIFE
from epimacro.models.protocol import Preset

STATED_WEALTH = 68_000
STATED_VALUE_OF_LIFE = 3_500_000


def _by_week(name: str, levels: Mapping[int, float]) -> list[dict[str, object]]:
    return [{"date": dt.date(2020, 1, 1) + dt.timedelta(weeks=week), name: level} for week, level in levels.items()]


_SUMMER = _by_week("fall", {15: 0.25, 16: 0.5, 17: 0.7, 28: 0.5, 29: 0.25, 30: 0})
_LEVELS = {11: 0.2, 12: 0.3, 21: 0.25, 22: 0.225, 23: 0.2, 28: 0.15, 33: 0.1, 38: 0.05, 43: 0}
_CONTAINMENT = {"schedule": _by_week("level", _LEVELS)}
# The authors' amounts are per head of the whole population, of whom 82% receive them.
_TOTALS = {14: 15, 15: 40} | {week: 1.4 * (53 - week) for week in range(28, 54)}
_TRANSFERS = {"schedule": _by_week("per_week", {week: round(total / 0.82, 4) for week, total in _TOTALS.items()})}

_CLOSURES = {"level": 0.3, "months": 4, "fade_months": 2}
_RELIEF = {"per_week": 50, "months": 4, "fade_months": 2}

PRESETS = {
    "ert": Preset(
        "Eichenbaum, Rebelo and Trabandt's US in 2020: containment and transfers to the low-income.",
        parameters={"transmission_fall": _SUMMER, "calibrated_at_share": 0.18, "first_wave_weeks": 30},
        policies={
            "baseline": {"containment": _CONTAINMENT, "transfers": _TRANSFERS},
            "no-containment": {"transfers": _TRANSFERS},
            "no-transfers": {"containment": _CONTAINMENT},
        },
        label="The US in 2020 (Eichenbaum et al.)",
    ),
    "incomes": Preset(
        "Low and high incomes in any country and epidemic: containment, transfers, or both.",
        parameters={
            "start_date": dt.date(2030, 1, 1),
            "unaware_weeks": 0,
            "vaccine_months": 24,
            "value_of_life": VALUE_OF_LIFE,
            "wealth_per_person": STATED_WEALTH,
            "balanced_books": True,
            "tax_free_weeks": 104,
            "horizon_weeks": 156,
        },
        policies={
            "containment": {"containment": _CLOSURES},
            "transfers": {"transfers": _RELIEF},
            "both": {"containment": _CLOSURES, "transfers": _RELIEF},
        },
        country="USA",
        pathogen="covid-19",
        label="Low and high incomes",
    ),
}
