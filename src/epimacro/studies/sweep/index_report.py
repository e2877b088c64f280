"""Sobol's indices, as a sweep's report shows them."""

import pandas as pd

from epimacro.exhibits import Table
from epimacro.results.run import POLICY
from epimacro.studies.sweep.documents import Estimate, SweepSummary

_TITLES = {"deaths_pct": "Deaths", "lives_saved": "Lives saved", "output_index": "Output", "gain_pct": "Gain"}
_WELL_EMULATED_PCT = 80


def interval(estimate: Estimate) -> str:
    return f"{estimate['low']:.0f} to {estimate['high']:.0f}"


def index_exhibits(summary: SweepSummary) -> list[Table]:
    rows = [
        {
            POLICY: policy,
            "Measure": _TITLES[measure],
            "Setting": setting,
            "Alone (%)": index["first_order_pct"]["value"],
            "Alone: interval (%)": interval(index["first_order_pct"]),
            "With others (%)": index["total_pct"]["value"],
            "With others: interval (%)": interval(index["total_pct"]),
            "Emulated (%)": each["emulated_pct"],
        }
        for policy, measures in summary.get("indices", {}).items()
        for measure, each in measures.items()
        for setting, index in each["settings"].items()
    ]
    if not rows:
        return []
    frame = pd.DataFrame(rows)
    caption = (
        "Sobol's first-order and total indices: the share of the variance across draws that a setting explains alone, "
        "and with its joint effects, in 95% intervals. They come from an emulator of the draws, and the last column "
        "says how much of the variance it predicts at draws that it was not fitted to."
    )
    caption += " Each measure is first averaged over the grid." * bool(summary["grids"])
    caption += " Where that is low, raise sweep.samples." * bool(frame["Emulated (%)"].min() < _WELL_EMULATED_PCT)
    formats = dict.fromkeys(frame.select_dtypes("number"), ".0f")
    return [Table("indices", "Sensitivity to each uncertain setting", frame, formats, caption)]
