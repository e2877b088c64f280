"""Sobol's indices, as a sweep's report shows them."""

import pandas as pd

from epimacro.exhibits import Table
from epimacro.results.run import POLICY
from epimacro.settings.fields import BASELINE
from epimacro.studies.sweep.documents import Estimate, SweepSummary
from epimacro.wording import quoted

_TITLES = {"deaths_pct": "Deaths", "lives_saved": "Lives saved", "output_index": "Output", "gain_pct": "Gain"}
_WELL_EMULATED_PCT = 80


def _interval(estimate: Estimate) -> str:
    return f"{estimate['low']:.0f} to {estimate['high']:.0f}"


def index_exhibits(summary: SweepSummary) -> list[Table]:
    rows = [
        {
            POLICY: policy,
            "Measure": _TITLES[measure],
            "Setting": setting,
            "Alone (%)": index["first_order_pct"]["value"],
            "Alone: interval (%)": _interval(index["first_order_pct"]),
            "With others (%)": index["total_pct"]["value"],
            "With others: interval (%)": _interval(index["total_pct"]),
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


def most_important(summary: SweepSummary, measure: str, subject: str) -> str:
    """For deaths, with no policy. For gains, of the policy that gains most."""
    indices, policies = summary.get("indices", {}), summary["policies"]
    policy = BASELINE
    if measure == "gain_pct":
        gains = {
            name: gain["median"] for name, each in policies.items() if name != BASELINE and (gain := each["gain_pct"])
        }
        policy = max(gains, key=gains.__getitem__, default=BASELINE)
    if not (found := indices.get(policy, {}).get(measure)):
        return ""
    setting, index = max(found["settings"].items(), key=lambda each: each[1]["first_order_pct"]["value"])
    what = f"{subject} with no policy" if policy == BASELINE else f"the gain from {quoted(policy)}"
    alone = index["first_order_pct"]
    return (
        f"For {what}, {setting} matters most of the drawn settings: it explains {alone['value']:.0f}% of the variance "
        f"(95% interval, {_interval(alone)})."
    )
