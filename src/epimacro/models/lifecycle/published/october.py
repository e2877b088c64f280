"""The October 2020 slides: calibration and the welfare table."""

from collections.abc import Iterator, Mapping
from typing import Any

from epimacro.models.lifecycle.published.august import WORK_DISUTILITY
from epimacro.models.lifecycle.published.welfare_table import SUPPORT_TOLERANCE, Run, gains_table, no_policy_table
from epimacro.models.published import Figure, Held, Reason, Unknown, claim, counted_as, number
from epimacro.settings.search import FULL_SUPPORT_PCT

LOCKDOWN_TIMELINE = Unknown("The slides' text does not say how the lockdown is eased, so its timeline is our choice.")
SUBSIDY_TERMS = Unknown(
    "The subsidy's fading and its threshold of 5 hours are our choices. A threshold of 0 fits better: see the further "
    "reading."
)
_ONE_CALIBRATION = Unknown("Both versions state the same targets, and calibrating to them gives the August value.")

WELFARE = {
    "none": (-19.6, -2.6, -3.6, -3.8, -4.7, -11.4, -14.7, -15.2, -20.4, -30.3, -46.0),
    "subsidy": (-17.2, -2.2, -3.5, -3.2, -4.4, -9.1, -12.5, -13.0, -18.0, -26.3, -41.5),
    "lockdown": (-19.4, -4.3, -3.7, -3.8, -4.6, -11.8, -14.5, -15.0, -20.1, -29.3, -45.0),
}


def figures(solved: Run) -> Iterator[Figure]:
    topic, ours = "October: calibration, where it differs from August's", solved.summary["calibration"]
    calibration = [
        number(topic, "Discount factor", 0.99, ours["discount_factor"], 0.005, _ONE_CALIBRATION),
        number(topic, "Disutility of work", 440, ours["work_disutility"], 11, WORK_DISUTILITY, leeway=0.06),
        number(topic, "Inheritance (years of consumption)", 25, ours["bequest_years"], 0.6, _ONE_CALIBRATION),
    ]
    yield from counted_as("input", calibration)
    topic = "October: welfare (%) under"
    yield from no_policy_table(f"{topic} none", solved, WELFARE)
    for policy, reason in (("subsidy", SUBSIDY_TERMS), ("lockdown", LOCKDOWN_TIMELINE)):
        yield from gains_table(f"{topic} {policy}", solved, policy, WELFARE[policy], WELFARE, reason)
    topic, support = "October: support (%)", solved.policies["lockdown"]["support_pct"]
    yield full_support(topic, "Subsidy", solved.policies["subsidy"])
    yield number(topic, "Lockdown", 73.6, support, SUPPORT_TOLERANCE, LOCKDOWN_TIMELINE)


def full_support(topic: str, name: str, entry: Mapping[str, Any], reason: Reason = None) -> Figure:
    """Nobody loses from doing nothing either, so the policy must also gain something."""
    support = entry["support_pct"]
    holds = support >= FULL_SUPPORT_PCT and entry["gain_pct"] > 0
    return claim(topic, name, "full", f"{support:.1f}%", holds, reason, Held(support, 1.0))
