"""The October slides' table of policies and its eight robustness checks, as printed.

The slides' amounts and hours thresholds behave as if they were per two-week period, so they are halved.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from epimacro.models.lifecycle.settings.presets import PRESETS

OPTIMUM, MOST_OUTPUT, US_POLICY = "Constrained optimum", "Most output", "US policy"
_OCTOBER = PRESETS["hur-october"].policies["us-policy"]


class Row(NamedTuple):
    per_week: float
    months: float
    max_hours: float
    lockdown: bool
    results: tuple[float, float, float]

    def policy(self, scale: float = 0.5, funding: str = "consumption") -> dict[str, object]:
        subsidy = {"per_week": scale * self.per_week, "max_hours": scale * self.max_hours, "months": self.months}
        is_us_policy = self.months == _OCTOBER["subsidy"]["months"]
        subsidy["fade_months"] = _OCTOBER["subsidy"]["fade_months"] if is_us_policy else 2
        return {"subsidy": subsidy, "lockdown": _OCTOBER["lockdown"] if self.lockdown else None, "funding": funding}


@dataclass(frozen=True)
class Printed:
    title: str
    parameters: Mapping[str, float]
    optimum: Row
    most_output: Row
    us_policy: tuple[float, float, float]
    no_policy: tuple[float, float, float]
    funding: str = "consumption"
    scale: float = 0.5
    is_reading: bool = False
    """Whether it is a second way to read another of the tables."""
    no_target: str | None = None
    """Why its numbers can confirm nothing."""

    @property
    def rows(self) -> dict[str, Row]:
        return {OPTIMUM: self.optimum, MOST_OUTPUT: self.most_output, US_POLICY: Row(600, 4, 10, True, self.us_policy)}


def _subsidy(per_week: float, months: float, *results: float) -> Row:
    welfare, output, deaths = results
    return Row(per_week, months, 0, False, (welfare, output, deaths))


MAIN = Printed(
    "policy configurations",
    {},
    _subsidy(900, 18, -14.4, 85.7, 1.2),
    _subsidy(450, 16, -17.0, 95.7, 1.5),
    (-17.2, 87.9, 1.5),
    (-19.6, 90.2, 1.9),
)
_LOWER_VALUE = Printed(
    "a lower value of life",
    {"value_of_life": 11_500_000 * 6208 / 7475},
    _subsidy(750, 22, -13.7, 89.5, 1.4),
    _subsidy(450, 14, -15.5, 96.1, 1.6),
    (-15.6, 88.5, 1.6),
    (-17.7, 91.4, 2.0),
)
EARLIER_VACCINE = Printed(
    "an earlier vaccine",
    {"vaccine_months": 12},
    Row(1500, 10, 5, True, (-8.0, 77.6, 0.5)),
    _subsidy(450, 12, -15.2, 96.5, 1.3),
    (-15.3, 88.5, 1.3),
    (-18.5, 90.4, 1.7),
)
LATER_VACCINE = replace(
    EARLIER_VACCINE,
    title="an earlier vaccine, 12 weeks after the printed date",
    parameters={"vaccine_months": 14.77},
    is_reading=True,
)
AS_PRINTED = replace(MAIN, title="policy configurations, with amounts as printed", scale=1, is_reading=True)
ROBUSTNESS = [
    _LOWER_VALUE,
    Printed(
        "a smaller cost of sickness",
        {"sickness_cost": 0.3},
        _subsidy(750, 22, -15.0, 89.5, 1.3),
        _subsidy(450, 14, -17.0, 95.8, 1.6),
        (-17.1, 88.1, 1.5),
        (-19.4, 90.6, 1.9),
    ),
    Printed(
        "a smaller loss of earnings when sick",
        {"sick_efficiency": 0.7},
        _subsidy(750, 22, -15.6, 86.8, 1.3),
        _subsidy(600, 10, -17.6, 91.4, 1.6),
        (-17.8, 86.1, 1.6),
        (-19.8, 89.5, 1.9),
    ),
    Printed(
        "more hospital capacity",
        {"treatable_share": 0.015},
        _subsidy(900, 18, -13.3, 85.7, 1.0),
        _subsidy(450, 14, -16.1, 96.0, 1.4),
        (-16.0, 88.4, 1.4),
        (-18.6, 90.1, 1.7),
    ),
    EARLIER_VACCINE,
    LATER_VACCINE,
    replace(
        _LOWER_VALUE,
        title="a tax on consumption and earnings",
        parameters={},
        funding="both",
        no_target="The slide repeats the table for a lower value of life, even the row that no tax can change.",
    ),
    Printed(
        "home consumption",
        {"home_consumption_share": 0.25},
        _subsidy(900, 22, -10.3, 83.2, 0.7),
        _subsidy(450, 22, -11.2, 95.9, 0.8),
        (-12.6, 88.1, 1.0),
        (-14.8, 90.1, 1.2),
        no_target="The slides do not define it. Here a quarter of consumption, our choice, carries no risk.",
    ),
    Printed(
        "transmission through the economy alone",
        {"consumption_transmission_share": 0.5, "work_transmission_share": 0.5},
        _subsidy(1050, 18, -2.9, 81.2, 0.1),
        _subsidy(450, 22, -5.1, 97.1, 0.3),
        (-6.7, 87.5, 0.4),
        (-8.7, 91.0, 0.5),
    ),
]
