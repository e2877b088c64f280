"""The two versions of the paper. docs/models/lifecycle.md explains how their timelines were read."""

import datetime as dt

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
    ),
    "hur-august": Preset(
        "Hur's August 2020 paper: a smaller subsidy and a milder lockdown in the US.",
        parameters={"start_date": dt.date(2020, 4, 1)},
        policies={"subsidy": {"subsidy": _AUGUST_SUBSIDY}, "lockdown": {"lockdown": _AUGUST_LOCKDOWN}},
    ),
}
