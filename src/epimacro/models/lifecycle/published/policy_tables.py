"""The October slides' tables of policies beside ours, and the searches behind them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from epimacro.models.lifecycle.published.october import full_support
from epimacro.models.lifecycle.published.printed_policies import (
    AS_PRINTED,
    EARLIER_VACCINE,
    LATER_VACCINE,
    MAIN,
    MOST_OUTPUT,
    OPTIMUM,
    ROBUSTNESS,
    US_POLICY,
    Printed,
)
from epimacro.models.lifecycle.published.welfare_table import ROUNDING, welfare_level
from epimacro.models.published import (
    Figure,
    Held,
    Lab,
    Levels,
    Reason,
    Unknown,
    claim,
    counted_as,
    gain,
    number,
    without_target,
)

Entries = Mapping[str, Mapping[str, Any]]

_WITHOUT_WORK = "US policy at 0 hours"
_YES_OR_NO = {True: "yes", False: "no"}
_OUTPUT_TOLERANCE = 0.5
_HIGHEST_TAX_PCT = 30
_FLAT = 0.25
"""Points of welfare or output within which two policies are about as good."""

_HALVED = (
    "The slides' amounts behave as amounts per two-week period. Paid each week they keep far more people at home, "
    "and half of them give the table above."
)
_VACCINE_DATE = "The slide behaves as if the vaccine came 12 weeks after its printed date: this cell matches then."
_NO_POLICY = Unknown("No policy or timeline enters here, and a finer grid of wealth does not close the gap.")
_FADING = Unknown("The slides' text does not say how their searched policies fade. Ours take two months.")
_US_TERMS = Unknown(
    "The slides' text gives no timeline for this policy, and its threshold of 5 hours is our choice. The further "
    "reading tries 0."
)


def figures(lab: Lab) -> tuple[list[Figure], list[Figure], list[Figure]]:
    """Every table; the US policy's cells among the results; and those cells with a threshold of 0 hours."""
    tables = [MAIN, AS_PRINTED, *ROBUSTNESS]
    solved = {table.title: lab.run(_scenario(table)).policies for table in tables}
    at_later_date = {each.name for each in _rows(LATER_VACCINE, solved[LATER_VACCINE.title]) if each.matches}
    found: list[Figure] = []
    us_policy: list[Figure] = []
    without_work: list[Figure] = []
    for table in tables:
        ours = solved[table.title]
        own = list(_rows(table, ours))
        if table is EARLIER_VACCINE:
            own = [_explained(each, _VACCINE_DATE) if each.name in at_later_date else each for each in own]
        if table is AS_PRINTED:
            own = [each if each.name.startswith("No policy") else _explained(each, _HALVED) for each in own]
        if table is MAIN or (lab.full and table is not AS_PRINTED):
            own += [
                full_support(f"October: {table.title}", f"{name}: support", ours[name], _FADING)
                for name in (OPTIMUM, MOST_OUTPUT)
            ]
        if lab.full and table is not AS_PRINTED:
            own += _searched(lab, table, ours)
        found += _counted(table, own)
        if _WITHOUT_WORK in ours:
            us_policy += _gains("", "", table, table.us_policy, ours[US_POLICY], ours["none"], None)
            name = table.title.capitalize()
            without_work += _gains("", name, table, table.us_policy, ours[_WITHOUT_WORK], ours["none"], None)
    return found, us_policy, without_work


def _scenario(table: Printed) -> dict[str, object]:
    policies = {name: row.policy(table.scale, table.funding) for name, row in table.rows.items()}
    if not (table.is_reading or table.no_target):
        policies[_WITHOUT_WORK] = table.rows[US_POLICY]._replace(max_hours=0).policy()
    return {"preset": "hur-october", "parameters": table.parameters, "policies": policies}


def _explained(figure: Figure, reason: str) -> Figure:
    return figure if figure.kind == "no target" else replace(figure, reason=reason)


def _counted(table: Printed, found: Iterable[Figure]) -> list[Figure]:
    if table.no_target:
        return [without_target(each, table.no_target) for each in found]
    return counted_as("reading", found) if table.is_reading else list(found)


def _rows(table: Printed, ours: Entries) -> Iterator[Figure]:
    topic, none, (welfare, output, deaths) = f"October: {table.title}", ours["none"], table.no_policy
    for name, row in table.rows.items():
        yield from _gains(
            topic, name, table, row.results, ours[name], none, _US_TERMS if name == US_POLICY else _FADING
        )
    yield welfare_level(topic, "No policy: welfare (%)", welfare, none["welfare_pct"], _NO_POLICY, "Welfare")
    for title, published, key, tolerance, measure in (
        ("output", output, "output_index", _OUTPUT_TOLERANCE, "Output"),
        ("deaths (%)", deaths, "deaths_pct", ROUNDING / 2, "Deaths"),
    ):
        yield number(topic, f"No policy: {title}", published, none[key], tolerance, _NO_POLICY, measure=measure)


def _gains(
    topic: str,
    name: str,
    table: Printed,
    printed: Sequence[float],
    ours: Mapping[str, Any],
    none: Mapping[str, Any],
    reason: Reason,
) -> Iterator[Figure]:
    for at, key, measure, leeway in ((0, "welfare_pct", "Welfare", None), (1, "output_index", "Output", 0.1)):
        title, levels = f"{name}: gain in {measure.lower()} (points)", Levels(printed[at], ours[key], measure)
        gains = printed[at] - table.no_policy[at], ours[key] - none[key]
        yield gain(
            topic, title, *gains, ROUNDING, reason, levels=levels, measure=f"Gain in {measure.lower()}", leeway=leeway
        )
    # As a share, so that a toll of 0.4% is not lost in the rounding of one of 1.9%.
    deaths, without = printed[2], table.no_policy[2]
    rounding = round(100 * ROUNDING / 2 * (without + deaths) / without**2, 1)
    averted = round(100 * (1 - deaths / without), 1), 100 * (1 - ours["deaths_pct"] / none["deaths_pct"])
    levels = Levels(deaths, ours["deaths_pct"], "Deaths")
    yield gain(
        topic, f"{name}: deaths averted (%)", *averted, rounding, reason, levels=levels, measure="Deaths averted"
    )


def _searched(lab: Lab, table: Printed, ours: Entries) -> Iterator[Figure]:
    topic, search = f"October: {table.title}, searched", {"max_outside_hours": 10, "lockdown_months": 4}
    scenario = _scenario(table) | {
        "search": search | {"funding": table.funding, "max_tax_pct": _HIGHEST_TAX_PCT},
        "policies": {},
    }
    best = lab.optimize(scenario).summary["best"]
    for name, found, key, title in (
        (OPTIMUM, best["pareto"], "welfare_pct", "welfare"),
        (MOST_OUTPUT, best["output"], "output_index", "output"),
    ):
        row, settings, lockdown = table.rows[name], found["settings"], "lockdown" in found["policy"]
        reason = _why_elsewhere(name, title, found[key], ours[name][key], ours[name]["details"]["tax_pct"])
        hours = number(topic, f"{name}: threshold, halved (hours)", row.max_hours / 2, settings["max_hours"], 1, reason)
        # The tolerance is one step of the slides' grid, which is $150 and 2 months.
        own = [
            number(topic, f"{name}: amount, halved ($ a week)", row.per_week / 2, settings["per_week"], 75, reason),
            number(topic, f"{name}: months", row.months, settings["months"], 2, reason),
            # A threshold of 0 says only that claimants may not work.
            *counted_as("result" if row.max_hours else "claim", [hours]),
            claim(
                topic,
                f"{name}: lockdown",
                _YES_OR_NO[row.lockdown],
                _YES_OR_NO[lockdown],
                lockdown == row.lockdown,
                reason,
            ),
        ]
        # Near its best the objective is flat, so it is steady where the settings are not.
        yield from (replace(each, held=Held(found[key], 0.1)) for each in own)


def _why_elsewhere(name: str, objective: str, found: float, printed: float, tax_pct: float) -> Reason:
    """`printed` and `tax_pct` are our model's, under the slide's policy."""
    scores = f"In our model “{name}” has {objective} of {found:.2f} as we find it, and {printed:.2f} as printed."
    if tax_pct > _HIGHEST_TAX_PCT:
        return f"The slide's policy needs a tax of {tax_pct:.0f}%, and we search up to {_HIGHEST_TAX_PCT}%. {scores}"
    if abs(found - printed) <= _FLAT:
        return f"The objective is flat near its best, and our search is finer than the slides' grid. {scores}"
    return Unknown(scores)
