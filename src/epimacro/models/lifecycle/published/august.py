"""The August 2020 paper."""

from collections.abc import Iterator

from epimacro.models.lifecycle.published.welfare_table import (
    ROUNDING,
    SUPPORT_TOLERANCE,
    Run,
    gains_table,
    no_policy_table,
)
from epimacro.models.published import Figure, Unknown, claim, counted_as, gain, number

WORK_DISUTILITY = Unknown(
    "We calibrate to the stated 30 hours a week, which the printed value does not give. It may be in other units."
)
_TIMELINE = Unknown("The paper gives the subsidy's timeline only at three dates, and we join them with straight lines.")
_LIVES = Unknown("The paper does not say on what population it counts lives. We use the 227 million aged 25 and over.")
_CALIBRATION_TOLERANCE = 0.025

_CALIBRATION = {
    "discount_factor": ("Discount factor", 0.97),
    "work_disutility": ("Disutility of work", 114),
    "life_flow": ("Flow value of life", 9.51),
    "pension": ("Pension", 1.00),
    "payroll_tax_pct": ("Payroll tax (%)", 15),
    "bequest_years": ("Inheritance (years of consumption)", 28),
    "exit_rate": ("Exit rate", 0.78),
    "consumption_transmission": ("Transmission through consumption", 0.08),
    "work_transmission": ("Transmission through work", 14.20),
    "other_transmission": ("Other transmission", 0.57),
    "sickness_flow": ("Flow cost of infection", 4.57),
}

TABLE_3 = {
    "none": (-19.3, -2.7, -3.6, -3.8, -4.7, -11.4, -14.7, -15.2, -20.4, -29.6, -45.3),
    "subsidy": (-17.6, -2.3, -3.7, -3.3, -4.5, -9.7, -13.2, -13.5, -18.5, -26.7, -41.6),
    "lockdown": (-19.2, -3.1, -3.6, -3.8, -4.7, -11.5, -14.6, -15.1, -20.3, -29.2, -44.9),
}


def figures(solved: Run, plain: Run) -> Iterator[Figure]:
    """`plain` has no transmission through consumption or work."""
    yield from counted_as("input", _calibration(solved))
    yield from _plain_sir(solved, plain)
    topic = "August, Table 3: welfare (%) under"
    yield from no_policy_table(f"{topic} none", solved, TABLE_3)
    for policy, reason in (("subsidy", _TIMELINE), ("lockdown", None)):
        yield from gains_table(f"{topic} {policy}", solved, policy, TABLE_3[policy], TABLE_3, reason)
    yield from _text(solved)


def _calibration(solved: Run) -> Iterator[Figure]:
    for key, (name, published) in _CALIBRATION.items():
        # At least half of the last printed digit. A discount factor is too near 1 for a share of it to test anything.
        tolerance = 0.005 if key == "discount_factor" else round(max(_CALIBRATION_TOLERANCE * published, 0.005), 3)
        ours, reason = solved.summary["calibration"][key], WORK_DISUTILITY if key == "work_disutility" else None
        yield number("August: calibration", name, published, ours, tolerance, reason, leeway=0.005 * ours)


def _plain_sir(solved: Run, plain: Run) -> Iterator[Figure]:
    topic, rate = "August: plain SIR", plain.summary["calibration"]["other_transmission"]
    yield from counted_as("input", [number(topic, "Transmission", 1.71, rate, 0.005)])
    deaths, with_behaviour = plain.policies["none"]["deaths_pct"], solved.policies["none"]["deaths_pct"]
    ours = f"{deaths:.2f}% against {with_behaviour:.2f}%"
    yield claim(topic, "Deaths, against the model's", "more", ours, deaths > with_behaviour)


def _text(solved: Run) -> Iterator[Figure]:
    topic, none, subsidy, lockdown = "August: figures in the text", *solved.policies.values()
    for name, entry, peak, lives, welfare in (
        ("Subsidy", subsidy, 1.2, 470, 1.8),
        ("Lockdown", lockdown, 0.3, 46, 0.1),
    ):
        reason = _TIMELINE if entry is subsidy else None
        fall = none["peak_infected_pct"] - entry["peak_infected_pct"]
        yield gain(topic, f"{name}: fall in peak infections (points)", peak, fall, ROUNDING, reason)
        saved = (none["deaths"] - entry["deaths"]) / 1000
        # A small difference of large tolls, each of which the solver knows to a thousandth.
        yield gain(topic, f"{name}: lives saved (thousands)", lives, saved, 1, _LIVES, leeway=none["deaths"] / 1e6)
        rise = entry["welfare_pct"] - none["welfare_pct"]
        yield gain(topic, f"{name}: rise in welfare (points)", welfare, rise, ROUNDING, reason)
        change = entry["output_index"] - none["output_index"]
        yield claim(topic, f"{name}: output, against no policy", "lower", f"{change:+.1f} points", change < 0)
    yield number(topic, "Subsidy: tax (%)", 17, subsidy["details"]["tax_pct"], 1, _TIMELINE)
    support = subsidy["support_pct"]
    yield claim(topic, "Subsidy: support, read as over 90%", "almost all", f"{support:.1f}%", support > 90)
    yield number(topic, "Lockdown: support (%)", 84.4, lockdown["support_pct"], SUPPORT_TOLERANCE)
    for name, entry, published in (("No policy", none, 5.1), ("Subsidy", subsidy, 3.3)):
        peak = entry["groups"]["young"]["peak_infected_pct"]
        yield number(topic, f"{name}: the young's peak infections (%)", published, peak, 0.3)
