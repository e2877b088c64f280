"""The October 2020 slides: calibration and the welfare table."""

from collections.abc import Iterator

from epimacro.models.lifecycle.published.august import OTHER_UNITS
from epimacro.models.lifecycle.published.welfare_table import RICH_OLD, TOLERANCES, welfare_table
from epimacro.models.published import Figure, Lab, number

UNSTATED_TIMELINE = "The slides' text does not say how the policies fade, so the timelines are our choice."
_ONE_CALIBRATION = "We calibrate once, to the targets that both versions state. That gives the August value."

_WELFARE = {
    "none": (-19.6, [-2.6, -3.6, -3.8, -4.7, -11.4, -14.7, -15.2, -20.4, -30.3, -46.0]),
    "subsidy": (-17.2, [-2.2, -3.5, -3.2, -4.4, -9.1, -12.5, -13.0, -18.0, -26.3, -41.5]),
    "lockdown": (-19.4, [-4.3, -3.7, -3.8, -4.6, -11.8, -14.5, -15.0, -20.1, -29.3, -45.0]),
}
_REASONS = {"lockdown": {"Middle, low wealth, high wage": UNSTATED_TIMELINE}}


def figures(lab: Lab) -> Iterator[Figure]:
    solved = lab.run({"preset": "hur-october"})
    topic, calibration = "October: calibration, where it differs from August's", solved.summary["calibration"]
    yield number(topic, "Discount factor", 0.99, calibration["discount_factor"], 0.005, _ONE_CALIBRATION)
    yield number(topic, "Disutility of work", 440, calibration["work_disutility"], 11, OTHER_UNITS)
    yield number(topic, "Inheritance (years of consumption)", 25, calibration["bequest_years"], 0.6, _ONE_CALIBRATION)
    for policy, (average, cells) in _WELFARE.items():
        reasons = {"Old, high wealth": RICH_OLD} | _REASONS.get(policy, {})
        yield from welfare_table(f"October: welfare (%) under {policy}", solved, policy, average, cells, reasons)
    for policy, published, reason in (("subsidy", 100, None), ("lockdown", 73.6, UNSTATED_TIMELINE)):
        ours = solved.policies[policy]["support_pct"]
        yield number("October: support (%)", policy.capitalize(), published, ours, TOLERANCES["support_pct"], reason)
