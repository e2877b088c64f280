"""Starting values. docs/models/lifecycle.md explains how the paper's timelines were read."""

import datetime as dt

from epimacro.data.place import VALUE_OF_LIFE
from epimacro.models.protocol import Preset

_OCTOBER_SUBSIDY = {"per_week": 300, "max_hours": 5, "months": 4, "fade_months": 20}
_OCTOBER_LOCKDOWN = {"max_outside_hours": 10, "months": 4, "fade_months": 5}

_QUARTER_OF_CONSUMPTION = 192.3
_AUGUST_SUBSIDY = {
    "max_hours": 20,
    "gradual": True,
    "schedule": [
        {"date": dt.date(2020, 4, 1), "per_week": _QUARTER_OF_CONSUMPTION},
        {"date": dt.date(2020, 8, 1), "per_week": _QUARTER_OF_CONSUMPTION},
        {"date": dt.date(2021, 2, 1), "per_week": _QUARTER_OF_CONSUMPTION / 2},
        {"date": dt.date(2022, 4, 1), "per_week": 0},
    ],
}
# The cap reaches 40 hours in month 11, and stays on that slope until it is lifted.
_AUGUST_LOCKDOWN = {"max_outside_hours": 20, "months": 4, "fade_months": 9, "fade_to_hours": 45.7}

_NEUTRAL = {"start_date": dt.date(2030, 1, 1), "value_of_life": VALUE_OF_LIFE}
_NEUTRAL_SUBSIDY = {"per_week": 300, "months": 12, "fade_months": 6}
_NEUTRAL_LOCKDOWN = {"max_outside_hours": 15, "months": 3, "fade_months": 3}
_NEUTRAL_POLICIES: dict[str, dict[str, object]] = {
    "subsidy": {"subsidy": _NEUTRAL_SUBSIDY},
    "lockdown": {"lockdown": _NEUTRAL_LOCKDOWN},
    "sick-pay": {"sick_pay": {"per_week": 600, "months": 24}},
}

# Our own choice of a rising wage profile, whose pairs average to the paper's 1 and 1.35. The pathogen sets fatality.
_TEN_YEAR_GROUPS = [
    {"name": f"{age}-{age + 9}" if age < 75 else "75+", "years": 10, "wage": wage, "fatality": 0}
    for age, wage in {25: 0.87, 35: 1.13, 45: 1.32, 55: 1.38, 65: 0, 75: 0}.items()
]

PRESETS = {
    "hur-october": Preset(
        "Hur's October 2020 slides: stay-at-home subsidies against stay-at-home orders in the US.",
        policies={
            "subsidy": {"subsidy": _OCTOBER_SUBSIDY},
            "lockdown": {"lockdown": _OCTOBER_LOCKDOWN},
            "us-policy": {
                "subsidy": _OCTOBER_SUBSIDY,
                "lockdown": _OCTOBER_LOCKDOWN,
                "note": "Not the actual $600 programme. The slides' results are reproduced only with "
                "half their stated amount and hours threshold, so the preset halves both.",
            },
        },
        label="The US in 2020 (Hur, October)",
    ),
    "hur-august": Preset(
        "Hur's August 2020 paper: a smaller subsidy and a milder lockdown in the US.",
        parameters={"start_date": dt.date(2020, 4, 1)},
        policies={"subsidy": {"subsidy": _AUGUST_SUBSIDY}, "lockdown": {"lockdown": _AUGUST_LOCKDOWN}},
        label="The US in 2020 (Hur, August)",
    ),
    "lifecycle": Preset(
        "The life-cycle model for any country and disease, with a vaccine after two years.",
        _NEUTRAL,
        _NEUTRAL_POLICIES,
        country="USA",
        pathogen="covid-19",
        label="Young and old, rich and poor",
    ),
    "lifecycle-six-ages": Preset(
        "The life-cycle model for any country and disease, with six ten-year age groups.",
        _NEUTRAL | {"ages": _TEN_YEAR_GROUPS},
        _NEUTRAL_POLICIES,
        country="USA",
        pathogen="covid-19",
        label="Young and old, in six age groups",
    ),
}
