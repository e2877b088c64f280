"""Starting values: a handful of policies that a minister would recognise."""

from epimacro.models.protocol import Preset

VALUE_OF_LIFE = 4_600_000
"""In the US. It was chosen to fit behaviour in 2020, and is 0.4 of the other presets'."""

SOCIAL_COST_RANGE = (0.1, 0.8)
"""What the evidence on lost social life spans."""

_UNTIL_VACCINATED = 28
_FURLOUGH = {"furlough": {"share": 0.8}, "funding": "debt"}

PRESETS = {
    "planning": Preset(
        "Our best account of a real epidemic in a real economy, for any country and disease.",
        {"value_of_life": VALUE_OF_LIFE, "own_economy": True, "output_days": 1092},
        {
            "masks-and-sick-pay": {
                "masks": {"transmission_cut": 0.2, "months": _UNTIL_VACCINATED},
                "sick_pay": {"per_week": 600, "months": _UNTIL_VACCINATED},
            },
            "close-schools": {"school_closure": {"share": 1, "months": 3}},
            "short-lockdown": {
                "restrictions": {"level": 80, "months": 3},
                **_FURLOUGH,
            },
            "moderate-limits": {"restrictions": {"level": 50, "months": _UNTIL_VACCINATED}},
            "suppression": {
                "restrictions": {"level": 80, "months": _UNTIL_VACCINATED},
                **_FURLOUGH,
            },
        },
        country="USA",
        pathogen="covid-19",
        label="Planning for an outbreak",
    )
}
