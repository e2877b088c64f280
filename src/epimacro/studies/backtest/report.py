"""A backtest as a document."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from epimacro.data.gdp import GDP_SOURCE
from epimacro.data.pandemic import DEATHS_SOURCE, POLICY_SOURCE
from epimacro.exhibits import Chart, Document, Section
from epimacro.studies.backtest import tables
from epimacro.studies.backtest.answer import answer
from epimacro.studies.backtest.documents import BacktestContext, BacktestSummary, Distribution, GroupPaths, Weeks
from epimacro.studies.backtest.places import WORST_QUARTER
from epimacro.studies.backtest.scores import Countries, with_scored_gdp
from epimacro.studies.evidence.recession_report import CREDITS, GROUPS, series_of
from epimacro.wording import counted

_FEWEST_TO_PLOT, _MOST_LARGE_PANELS, _NAMED = 3, 6, 4
_INDEX = "No epidemic = 100"


def backtest_document(summary: BacktestSummary, context: BacktestContext) -> Document:
    countries, end = summary["countries"], dt.date.fromisoformat(summary["to"])
    subtitle = (
        f"Preset {summary['preset']}, fitted to the weekly deaths of {counted(len(countries), 'country', 'countries')} "
        f"up to {end.day} {end:%B %Y}, under the restrictions and school closing that were in force."
    )
    sections = [
        *_across_countries(countries),
        Section("Output and real GDP", [_gdp_panels(countries), tables.countries_table(countries)]),
        *_who_lost(summary["distribution"], context["distribution"]),
        Section("Deaths", [*_forecasts(countries), _deaths_panels(countries, context["weeks"])]),
    ]
    headline = tables.scores_table(summary["scores"])
    return Document("The model against 2020", subtitle, answer(summary), headline, summary["notes"], sections)


def _across_countries(countries: Countries) -> Iterator[Section]:
    if len(scored := with_scored_gdp(countries)) < _FEWEST_TO_PLOT:
        return
    loss = 100 - tables.gdp_frame(countries).xs(WORST_QUARTER, level="quarter").loc[scored]
    names = pd.Series({code: countries[code]["name"] for code in scored})
    worst = (loss["model"] - loss["data"]).abs().nlargest(_NAMED).index
    x, y = "Real loss of GDP (%)", "The model's loss of output (%)"
    frame = pd.DataFrame(
        {
            "Country": names,
            x: loss["data"],
            y: loss["model"],
            "Among the worst": names.where(names.index.isin(worst), ""),
        }
    )
    caption = "One dot for each scored country. Under the line, the recession was deeper than the model's."
    title = f"The loss in {WORST_QUARTER}"
    chart = Chart(
        "across-countries", title, frame, x, y, "point", label="Among the worst", diagonal=True, caption=caption
    )
    exhibits = chart, tables.worst_table(countries, scored), tables.quarters_table(countries, scored)
    yield Section("Across countries", exhibits)


def _gdp_panels(countries: Countries) -> Chart:
    rows = [
        (each["name"], quarter[2:], source, value)
        for each in countries.values()
        for source, key in (("Model", "model"), ("Real GDP", "data"))
        for quarter, pair in each["gdp"].items()
        if (value := dict(pair)[key]) is not None
    ]
    frame = pd.DataFrame(rows, columns=["Country", "Quarter", "Source", _INDEX])
    caption = f"Real GDP is against 2019Q4, carried forward at the trend growth of 2015-19. Source: {GDP_SOURCE}."
    return Chart(
        "gdp",
        "Each quarter of 2020 and the first of 2021",
        frame,
        "Quarter",
        _INDEX,
        color="Source",
        panel="Country",
        small=len(countries) > _MOST_LARGE_PANELS,
        caption=caption,
    )


def _deaths_panels(countries: Countries, weeks: Mapping[str, Weeks]) -> Chart:
    frame = pd.concat(
        pd.DataFrame(
            {
                "Country": countries[code]["name"],
                "Week ending": pd.DatetimeIndex(each["dates"]),
                "Deaths a week": each["model"],
                "Reported": np.maximum(each["reported"], 0),
            }
        )
        for code, each in weeks.items()
    )
    caption = (
        "Lines are the fit, and dots are reported. The fit is close because an unexplained factor takes up what "
        f"policy and behaviour do not. Deaths: {DEATHS_SOURCE}. Policy: {POLICY_SOURCE}."
    )
    return Chart(
        "deaths",
        "Weekly deaths, to which the model was fitted",
        frame,
        "Week ending",
        "Deaths a week",
        panel="Country",
        own_scales=True,
        dots="Reported",
        small=len(countries) > _MOST_LARGE_PANELS,
        caption=caption,
    )


def _forecasts(countries: Countries) -> Iterator[Chart]:
    frame = tables.countries_frame(countries).dropna(subset="forecast_ratio")
    if len(frame) < _FEWEST_TO_PLOT:
        return
    x, y = "A damped trend's error (naive = 1)", "The model's error (naive = 1)"
    is_named = frame.index.isin(frame["forecast_ratio"].nlargest(_NAMED).index)
    data = pd.DataFrame(
        {
            "Country": frame["name"],
            "Income": np.where(frame["rich"], "Rich countries", "Others"),
            x: frame["trend_ratio"],
            y: frame["forecast_ratio"],
            "Among the worst": frame["name"].where(is_named, ""),
        }
    )
    yield Chart(
        "forecasts",
        "Forecasts of deaths 1 to 4 weeks ahead",
        data,
        x,
        y,
        "point",
        color="Income",
        label="Among the worst",
        diagonal=True,
        rules={"Repeating the last week": 1},
        caption="Under the sloping line, the model beat a damped trend.",
    )


def _who_lost(distribution: Distribution | None, paths: Mapping[str, GroupPaths]) -> Iterator[Section]:
    if not distribution:
        return
    text = [
        "Employment in the model is hours worked, by quartile of the wage. Its spenders are ranked by their wage or, "
        "if retired, by their wealth. Changes are from no epidemic in the model, and from January 2020 in the data.",
        "The model's people foresee the whole pandemic from January, so the low-paid work and save ahead of it, as "
        "nobody did. They also get none of the cheques and extra unemployment benefits of 2020.",
    ]
    if not paths["Data"]:
        text.append("To set the Opportunity Insights tracker's data beside these, give --employment and --spending.")
    charts = [_groups_chart(measure, paths) for measure in distribution]
    yield Section("Who lost in the United States", [*charts, tables.distribution_table(distribution)], text)


def _groups_chart(measure: str, paths: Mapping[str, GroupPaths]) -> Chart:
    x, y = "Week ending", "Change (%)"
    frame = pd.concat(
        series_of(path).rename_axis(x).reset_index(name=y).assign(Group=GROUPS[group], Source=source)
        for source, measures in paths.items()
        for group, path in measures.get(measure, {}).items()
    )
    caption = CREDITS[measure] if measure in paths["Data"] else ""
    return Chart(f"us-{measure}", measure.capitalize(), frame, x, y, color="Source", panel="Group", caption=caption)
