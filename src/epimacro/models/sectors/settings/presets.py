"""The draft's two calibrations, which disagree, and a neutral starting point."""

import datetime as dt

from epimacro.models.protocol import Preset
from epimacro.models.sectors.settings.localise import MAX_OVERLOAD_RATIO

_BASELINE = {"baseline": {"shutdown": {"share": 0.5, "midpoint_days": 100, "reopening_days": 4 / 0.3}}}

PRESETS = {
    "glover": Preset(
        "Glover et al.'s April 2020 draft, with its Table 1: workers and the old disagree over a US shutdown.",
        policies=_BASELINE,
        label="The US in 2020 (Glover et al., as tabled)",
    ),
    "glover-targets": Preset(
        "The same draft, calibrated to the targets in its text: R0 = 1.1, with a third of infections at work.",
        parameters={"r0": 1.1, "horizon_days": 1460},
        policies=_BASELINE,
        label="The US in 2020 (Glover et al., recalibrated)",
    ),
    "sectors": Preset(
        "Basic workers, luxury workers and the old in a new outbreak, for any country and pathogen.",
        parameters={
            "exact_r0": True,
            "start_date": dt.date(2030, 1, 1),
            "initial_infected_share": 0.001,
            "initial_symptomatic_share": 0,
            "initial_hospital_share": 0,
            "initial_recovered_share": 0,
            "max_overload_ratio": MAX_OVERLOAD_RATIO,
            "vaccine_months": 24,
            "horizon_days": 1095,
        },
        policies={
            "short-shutdown": {"shutdown": {"share": 0.75, "months": 1, "fade_months": 1}},
            "full-shutdown": {"shutdown": {"share": 1, "months": 2}},
            "long-shutdown": {"shutdown": {"share": 0.5, "months": 6, "fade_months": 2}},
        },
        country="USA",
        pathogen="covid-19",
        label="Open sectors, shut sectors and the old",
    ),
}
