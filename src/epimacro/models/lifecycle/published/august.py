"""The August 2020 paper."""

from collections.abc import Iterator

from epimacro.models.lifecycle.published.welfare_table import RICH_OLD, TOLERANCES, welfare_table
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.published import Figure, Lab, claim, number
from epimacro.results.run import Solved

OTHER_UNITS = "The printed value belongs to other units: with it, people would not work 30 hours a week."
_TIMELINE = "The paper gives the subsidy's timeline only at three dates, and we join them with straight lines."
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

_TABLE_3 = {
    "none": (-19.3, [-2.7, -3.6, -3.8, -4.7, -11.4, -14.7, -15.2, -20.4, -29.6, -45.3]),
    "subsidy": (-17.6, [-2.3, -3.7, -3.3, -4.5, -9.7, -13.2, -13.5, -18.5, -26.7, -41.6]),
    "lockdown": (-19.2, [-3.1, -3.6, -3.8, -4.7, -11.5, -14.6, -15.1, -20.3, -29.2, -44.9]),
}


def figures(lab: Lab) -> Iterator[Figure]:
    solved = lab.run({"preset": "hur-august"})
    for key, (name, published) in _CALIBRATION.items():
        # At least half of the last printed digit.
        tolerance = round(max(_CALIBRATION_TOLERANCE * published, 0.005), 3)
        reason = OTHER_UNITS if key == "work_disutility" else None
        yield number("August: calibration", name, published, solved.summary["calibration"][key], tolerance, reason)
    yield from _plain_sir(lab, solved)
    for policy, (average, cells) in _TABLE_3.items():
        topic = f"August, Table 3: welfare (%) under {policy}"
        reasons = {
            "Old, high wealth": RICH_OLD,
            "Middle, low wealth, high wage": _TIMELINE if policy == "subsidy" else None,
        }
        yield from welfare_table(topic, solved, policy, average, cells, reasons)
    yield from _text(solved)


def _plain_sir(lab: Lab, solved: Solved[Parameters, Policy]) -> Iterator[Figure]:
    shares = {"consumption_transmission_share": 0, "work_transmission_share": 0}
    plain = lab.run({"preset": "hur-august", "parameters": shares, "policies": {}})
    topic = "August: plain SIR"
    yield number(topic, "Transmission", 1.71, plain.summary["calibration"]["other_transmission"], 0.005)
    deaths, with_behaviour = plain.policies["none"]["deaths_pct"], solved.policies["none"]["deaths_pct"]
    ours = f"{deaths:.2f}% against {with_behaviour:.2f}%"
    yield claim(topic, "Deaths, against the model's", "more", ours, deaths > with_behaviour)


def _text(solved: Solved[Parameters, Policy]) -> Iterator[Figure]:
    topic, none, subsidy, lockdown = "August: figures in the text", *solved.policies.values()
    for name, entry, peak, lives, welfare in (
        ("Subsidy", subsidy, 1.2, 470, 1.8),
        ("Lockdown", lockdown, 0.3, 46, 0.1),
    ):
        fall = none["peak_infected_pct"] - entry["peak_infected_pct"]
        yield number(
            topic, f"{name}: fall in peak infections (points)", peak, fall, 0.1, _TIMELINE if entry is subsidy else None
        )
        saved = (none["deaths"] - entry["deaths"]) / 1000
        yield number(topic, f"{name}: lives saved (thousands)", lives, saved, 0.2 * lives)
        rise = entry["welfare_pct"] - none["welfare_pct"]
        yield number(topic, f"{name}: rise in welfare (points)", welfare, rise, TOLERANCES["welfare_pct"])
        change = entry["output_index"] - none["output_index"]
        yield claim(topic, f"{name}: output, against no policy", "lower", f"{change:+.1f} points", change < 0)
    yield number(topic, "Subsidy: tax (%)", 17, subsidy["details"]["tax_pct"], 1, _TIMELINE)
    support = subsidy["support_pct"]
    yield claim(topic, "Subsidy: support, read as over 90%", "almost all", f"{support:.1f}%", support > 90)
    yield number(topic, "Lockdown: support (%)", 84.4, lockdown["support_pct"], TOLERANCES["support_pct"])
    for name, entry, published in (("No policy", none, 5.1), ("Subsidy", subsidy, 3.3)):
        yield number(
            topic,
            f"{name}: the young's peak infections (%)",
            published,
            entry["groups"]["young"]["peak_infected_pct"],
            0.3,
        )
