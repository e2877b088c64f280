"""The August paper's five figures and the October slides' charts, which have titles and no numbers."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from epimacro.exhibits import Chart
from epimacro.models.lifecycle.published import policy_space
from epimacro.models.lifecycle.published.welfare_table import Run
from epimacro.models.published import Lab, Picture
from epimacro.models.redrawing import Lines, panels

_AGGREGATES = {
    "reproduction_number": "(a) Reproduction number",
    "infected_pct": "(b) Current infections (%)",
    "cumulative_deaths_pct": "(c) Cumulative deaths (%)",
    "consumption_index": "(d) Consumption (no epidemic = 100)",
    "outside_hours": "(e) Outside hours a week per worker",
    "output_index": "(f) Output (no epidemic = 100)",
}
_NAMES = {"none": "No mitigation", "subsidy": "Subsidy", "lockdown": "Lockdown"}
_HOUSEHOLDS = (
    "Choices of the susceptible. Consumption is an index with no epidemic = 100, and hours are per week. Wages are at "
    "the 10th and 90th percentiles, and wealth at the 25th and 75th. The old have no wage, so their lines coincide in "
    "pairs."
)
_HALVED = "The subsidy is half the slides' amount and threshold, and the timelines are our choice."


def august(solved: Run, plain: Run) -> Iterator[Picture]:
    trade_offs = [_trade_off(solved, "welfare_pct", "welfare"), _trade_off(solved, "output_index", "output")]
    drawn = {
        "Endogenous vs. exogenous transmission (no mitigation)": [_private_mitigation(solved, plain)],
        "Response to pandemic (no mitigation)": [_responses(solved, "none")],
        "Disease transmission (with and without mitigation)": [_by_policy(solved)],
        "Response to pandemic (with and without mitigation)": [_responses(solved, "subsidy")],
        "Welfare and lives": trade_offs,
    }
    for number, (title, charts) in enumerate(drawn.items(), start=1):
        yield Picture(f"figure-{number}", f"Figure {number}", title, charts)


def october(lab: Lab, solved: Run, plain: Run) -> Iterator[Picture]:
    # The plain epidemic is the same in both versions, but for its first date.
    plain = replace(plain, data=plain.data.assign_coords(date=solved.data["date"].values))
    needs = "A diagram of dates, with no series: the virus arrives in March 2020, and the vaccine two years later."
    yield Picture("slide-dates", "October slide", "Timeline (without mitigation policy)", needs=needs)
    drawn = {
        "private-mitigation": ("Private mitigation is large", _private_mitigation(solved, plain)),
        "response": (
            "Reduction in economic activities is broad-based, but smallest for young low wage/wealth workers",
            _responses(solved, "none"),
        ),
        "timeline": ("Timeline (with mitigation policies)", _timeline(solved)),
        "policies": ("With and without mitigation policies", _by_policy(solved, _HALVED)),
        "response-subsidy": ("Response to pandemic (subsidy)", _responses(solved, "subsidy")),
        **policy_space.charts(lab),
        "response-lockdown": ("Response to pandemic (lockdown)", _responses(solved, "lockdown")),
    }
    for name, (title, chart) in drawn.items():
        yield Picture(f"slide-{name}", "October slide", title, [chart])


def _path(solved: Run, variable: str, policy: str, **place: str) -> "pd.Series[float]":
    """Until the vaccine."""
    return solved.data[variable].sel({"policy": policy, **place}).to_series().iloc[:-1]


def _aggregates(lines: Mapping[str, tuple[Run, str]], caption: str) -> Chart:
    drawn = {
        title: {name: _path(solved, variable, policy) for name, (solved, policy) in lines.items()}
        for variable, title in _AGGREGATES.items()
    }
    return panels(drawn, caption)


def _private_mitigation(solved: Run, plain: Run) -> Chart:
    caption = (
        "In SIR, consumption and work carry no risk of infection. Both have an R0 of 2.2, but in both the susceptible "
        "do what work they can at home from the first day, which lowers the reproduction number in SIR Macro alone."
    )
    return _aggregates({"SIR Macro": (solved, "none"), "SIR": (plain, "none")}, caption)


def _by_policy(solved: Run, caption: str = "") -> Chart:
    return _aggregates({name: (solved, policy) for policy, name in _NAMES.items()}, caption)


def _responses(solved: Run, policy: str) -> Chart:
    """Under a policy, the choices with none are drawn too."""

    def lines(variable: str, dimension: str, **place: str) -> Lines:
        paths = {
            (str(label).capitalize(), _NAMES[each]): _path(solved, variable, each, **place, **{dimension: label})
            for each in dict.fromkeys([policy, "none"])
            for label in solved.data[dimension].values
        }
        return {label: path for (label, _), path in paths.items()} if policy == "none" else paths

    drawn = {
        f"({letter}) {title}, {age}": lines(variable, "household", group=age)
        for letters, title, variable in (
            ("abc", "Consumption", "household_consumption_index"),
            ("de", "Outside hours", "household_outside_hours"),
        )
        for letter, age in zip(letters, ("young", "middle", "old"), strict=False)
    }
    return panels(drawn | {"(f) Current infections by age (%)": lines("group_infected_pct", "group")}, _HOUSEHOLDS)


def _timeline(solved: Run) -> Chart:
    drawn = {
        title: {"": _path(solved, variable, policy)}
        for title, variable, policy in (
            ("Subsidy ($ a week)", "subsidy_per_week", "subsidy"),
            ("Consumption tax that pays for it (%)", "tax_pct", "subsidy"),
            ("Lockdown: cap on outside hours a week", "max_outside_hours", "lockdown"),
        )
    }
    return replace(panels(drawn, _HALVED), mark="step")


def _trade_off(solved: Run, key: str, title: str) -> Chart:
    y = policy_space.MEASURES[key]
    rows = [(_NAMES[name], entry["deaths"] / 1e6, entry[key]) for name, entry in solved.policies.items()]
    frame = pd.DataFrame(rows, columns=["Policy", "Deaths (million)", y])
    caption = "The axes are inferred from the paper's text, which sets lives against both welfare and output."
    return Chart("", title, frame, "Deaths (million)", y, "point", label="Policy", caption=caption)
