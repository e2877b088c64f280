"""The paper's eight figures. Those of the model stop with the first wave, but for Figure 7."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from epimacro.data.shipped import shipped_rows
from epimacro.exhibits import Chart
from epimacro.models.incomes.published.numbers import SHARES, Experiments, Run, by_gini, first_wave
from epimacro.models.incomes.settings.parameters import GROUPS
from epimacro.models.published import Picture
from epimacro.models.redrawing import Lines, panels

_TRACKER = (
    "the Opportunity Insights tracker's files of spending and employment, which do not ship. Give them to "
    "`epimacro evidence --spending FILE --employment FILE`."
)
_SHARE, _MORTALITY = "High-income share of income (%)", "Deaths so far (% of the group)"
_FIRST_WAVE_SAMPLE = "2020-06-30"


def figures(solved: Experiments, evidence: Mapping[str, Chart]) -> Iterator[Picture]:
    run = solved.run
    scatters = [
        replace(evidence[f"correlation-{sample}"], title=title, caption=f"Each dot is a state. {caption}")
        for sample, title, caption in (
            ("full", "A, full sample", "On the right, income, age and the urban share are removed from both axes."),
            ("first-wave", "B, first wave", "Sources: CDC, US Census Bureau and Bureau of Economic Analysis."),
        )
    ]
    physicians = "The partial correlations lack one control, physicians per 1,000: `epimacro evidence --states FILE`."
    inequality = {_SHARE: {"High-income": _path(run, "income_share_pct")}, _MORTALITY: _groups(run)}
    drawn: list[tuple[str, list[Chart], str]] = [
        ("New deaths per million", [_new_deaths(run)], ""),
        ("Raw and Partial Correlations", scatters, physicians),
        ("Spending and Employment by Income", [], f"It needs {_TRACKER}"),
        ("Spending, Employment and Deaths", [_recession(run)], f"Two panels' data need {_TRACKER}"),
        ("Income Inequality and Deaths", [panels(inequality)], ""),
        ("Effects of Mortality Rate on Deaths", [_equal_fatality(solved)], ""),
        ("Inequality in Life and Death", [_against_gini(solved)], ""),
        ("Sensitivity of Income Inequality and Deaths", [_policies(run)], ""),
    ]
    for number, (title, charts, needs) in enumerate(drawn, start=1):
        yield Picture(f"figure-{number}", f"Figure {number}", title, charts, needs)


def _path(run: Run, variable: str, policy: str = "baseline", **place: str) -> "pd.Series[float]":
    path: pd.Series[float] = first_wave(run, variable, policy).sel(place).to_series()
    return path


def _groups(run: Run, variable: str = "group_cumulative_deaths_pct") -> dict[str, "pd.Series[float]"]:
    return {group.capitalize(): _path(run, variable, group=group) for group in reversed(GROUPS)}


def _us_deaths() -> "pd.Series[float]":
    rows = shipped_rows("us_deaths.csv")
    return pd.Series([float(row["cumulative_deaths"]) for row in rows], pd.DatetimeIndex([row["date"] for row in rows]))


def _new_deaths(run: Run) -> Chart:
    weekly = 1e6 * _us_deaths().diff() / run.summary["population"]
    # The two lines share a week, so that they join.
    first = weekly.loc[:_FIRST_WAVE_SAMPLE]
    lines = {"First-wave sample": first, "Rest of the full sample": weekly.loc[first.index[-1] :]}
    return panels({"US deaths a week, per million": lines}, "Source: CDC.")


def _recession(run: Run) -> Chart:
    def modelled(variable: str) -> Lines:
        return {(group, "Model"): path for group, path in _groups(run, variable).items()}

    deaths = _path(run, "cumulative_deaths_pct") / 100 * run.summary["population"]
    everyone = {("Everyone", "Model"): deaths / 1000, ("Everyone", "Data"): _us_deaths().loc[: deaths.index[-1]] / 1000}
    drawn = {
        "Spending (% change)": modelled("group_spending_pct"),
        "Employment (% change in hours)": modelled("group_hours_pct"),
        "Deaths so far (thousands)": everyone,
    }
    return panels(drawn, "Data: CDC.")


def _equal_fatality(solved: Experiments) -> Chart:
    worlds = {"Benchmark": solved.run, "Equal fatality": solved.equal_fatality}
    lines = {(group, name): path for name, run in worlds.items() for group, path in _groups(run).items()}
    return panels(
        {_MORTALITY: lines},
        "With equal fatality, both groups have the high-income rate, so the high-income lines all but coincide.",
    )


def _against_gini(solved: Experiments) -> Chart:
    ginis, _, deaths = by_gini(solved.by_share)
    totals = {"Everyone": deaths.sum(axis=1), **dict(zip(map(str.capitalize, GROUPS), deaths.T, strict=True))}
    drawn = {f"{name}: deaths per million people": {"": pd.Series(each, ginis)} for name, each in totals.items()}
    caption = (
        f"The Gini falls as the high-income share of people rises from {SHARES[0]:.0%} to {SHARES[-1]:.0%}. Deaths are "
        "to the end of the epidemic, and each group's are per million of the whole population."
    )
    return panels(drawn, caption, x="Gini coefficient before the epidemic")


def _policies(run: Run) -> Chart:
    names = {"baseline": "Benchmark", "no-transfers": "No transfers", "no-containment": "No containment"}

    def lines(variable: str, **place: str) -> Lines:
        return {name: _path(run, variable, policy, **place) for policy, name in names.items()}

    deaths = {
        f"{group.capitalize()} deaths (% of the group)": lines("group_cumulative_deaths_pct", group=group)
        for group in GROUPS
    }
    return panels({_SHARE: lines("income_share_pct"), **deaths})
