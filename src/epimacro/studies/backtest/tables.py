"""A backtest's tables."""

from collections.abc import Mapping

import pandas as pd

from epimacro.exhibits import Table
from epimacro.studies.backtest.documents import Distribution, Score
from epimacro.studies.backtest.places import QUARTERS, RICH_FROM, WORST_QUARTER
from epimacro.studies.backtest.scores import CLOSE_SCATTER, MANY_DEATHS, Countries, misses, misses_of_a_constant
from epimacro.studies.evidence.recession_report import GROUPS

_WORST = 8
_MEASURES = {
    "gdp_2020q2": ("Mean miss in GDP, 2020Q2 (points)", "A constant"),
    "gdp_five_quarters": ("Mean miss in GDP, five quarters (points)", "A constant for each quarter"),
    "unscored_gdp_2020q2": ("Mean miss in unscored GDP, 2020Q2 (points)", "A constant"),
    "unscored_gdp_five_quarters": ("Mean miss in unscored GDP, five quarters (points)", "A constant for each quarter"),
    "forecast_rich": ("Forecast error over the naive one's, rich countries", "A damped trend"),
    "forecast_others": ("Forecast error over the naive one's, other countries", "A damped trend"),
    "band_coverage_pct": ("Weeks within the forecasts' 90% bands (%)", "The stated share"),
    "close_fits_pct": (f"Fits with a scatter of {CLOSE_SCATTER:.0%} or less (%)", "None: a check of sanity"),
    "median_r0": ("Median fitted R0", "None: a check of sanity"),
}


def gdp_frame(countries: Countries) -> pd.DataFrame:
    rows = {(code, quarter): pair for code, each in countries.items() for quarter, pair in each["gdp"].items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=["country", "quarter"])
    return pd.DataFrame(list(rows.values()), index, dtype=float)


def countries_frame(countries: Countries) -> pd.DataFrame:
    gdp, figures = gdp_frame(countries), ["scatter", "r0", "contact_cut", "forecast_ratio", "trend_ratio"]
    miss = (gdp["model"] - gdp["data"]).unstack()
    frame = pd.DataFrame(list(countries.values()), pd.Index(list(countries), name="country"))
    frame = frame[["name", "rich", "scored", "deaths", *figures]].astype(dict.fromkeys(figures, float))
    return frame.assign(miss_2020q2=miss[WORST_QUARTER], mean_miss=miss.abs().mean(axis=1))


def scores_table(scores: Mapping[str, Score]) -> Table:
    rows = [
        (_MEASURES[name][0], each["countries"], each["model"], each.get("benchmark"), _MEASURES[name][1])
        for name, each in scores.items()
    ]
    frame = pd.DataFrame(rows, columns=["Measure", "Countries", "Model", "Benchmark", "The benchmark is"])
    sentences = {
        "gdp_2020q2": "The constant is the mean of all the other scored countries, and so is known only afterwards.",
        "unscored_gdp_2020q2": "Unscored GDP played no part in tuning, but most of it is unreliable.",
        "band_coverage_pct": (
            "Forecasts are of deaths 1 to 4 weeks ahead, and the naive one repeats the last week. Rich means GDP of "
            f"${RICH_FROM:,} a head or more in 2019."
        ),
        "close_fits_pct": f"Scatter is counted in countries with {MANY_DEATHS} deaths or more.",
    }
    caption = " ".join(text for name, text in sentences.items() if name in scores)
    formats = {"Model": ".2f", "Benchmark": ".2f"}
    return Table("scores", "Scores", frame.astype(dict.fromkeys(formats, float)), formats | {"Countries": "d"}, caption)


def quarters_table(countries: Countries, scored: list[str]) -> Table:
    gdp, miss = gdp_frame(countries).loc[scored].groupby("quarter").mean(), misses(countries, scored)
    figures = {
        "Model's loss (%)": 100 - gdp["model"].to_numpy(),
        "Real loss (%)": 100 - gdp["data"].to_numpy(),
        "Model's miss (points)": abs(miss).mean(axis=0),
        "A constant's miss (points)": abs(misses_of_a_constant(scored)).mean(axis=0),
    }
    frame, caption = pd.DataFrame({"Quarter": QUARTERS} | figures), "Means over the scored countries."
    return Table("quarters", "Each quarter", frame, dict.fromkeys(figures, ".1f"), caption)


def worst_table(countries: Countries, scored: list[str]) -> Table:
    gdp = gdp_frame(countries).loc[scored]
    miss = gdp["model"] - gdp["data"]
    worst = miss.abs().sort_values(ascending=False, kind="stable").groupby("country").head(1).index[:_WORST]
    rows = [
        (countries[code]["name"], quarter, *(100 - gdp.loc[code, quarter]), miss[code, quarter])
        for code, quarter in worst
    ]
    frame = pd.DataFrame(rows, columns=["Country", "Quarter", "Model's loss (%)", "Real loss (%)", "Miss (points)"])
    caption = "Each scored country's worst quarter. A miss above 0 means that GDP fell further than the model's output."
    formats = {"Model's loss (%)": ".1f", "Real loss (%)": ".1f", "Miss (points)": "+.1f"}
    return Table("worst-misses", "The worst misses", frame, formats, caption)


def countries_table(countries: Countries) -> Table:
    frame, worst = countries_frame(countries), gdp_frame(countries).xs(WORST_QUARTER, level="quarter")
    columns = {
        "Deaths (people)": (frame["deaths"], ",d"),
        "Scatter (%)": (100 * frame["scatter"], ".0f"),
        "R0": (frame["r0"], ".2f"),
        "Model's 2020Q2 loss (%)": (100 - worst["model"], ".1f"),
        "Real 2020Q2 loss (%)": (100 - worst["data"], ".1f"),
        "Mean miss in five quarters (points)": (frame["mean_miss"], ".1f"),
    }
    if frame["forecast_ratio"].notna().any():
        columns["Forecast error (naive = 1)"] = frame["forecast_ratio"], ".2f"
        columns["A damped trend's (naive = 1)"] = frame["trend_ratio"], ".2f"
    data = pd.DataFrame({"Country": frame["name"]} | {title: values for title, (values, _) in columns.items()})
    formats = {title: style for title, (_, style) in columns.items()}
    return Table("countries", "Each country", data.reset_index(drop=True), formats, printed=True)


def distribution_table(distribution: Distribution) -> Table:
    rows = [
        (measure.capitalize(), GROUPS[group], *each["trough"].values(), *each["year"].values())
        for measure, groups in distribution.items()
        for group, each in groups.items()
    ]
    titles = ["Model's trough (%)", "Real trough (%)", "Model's year (%)", "Real year (%)"]
    frame = pd.DataFrame(rows, columns=["Measure", "Group", *titles]).astype(dict.fromkeys(titles, float))
    caption = "The trough is the lowest week to 30 June 2020, and the year the mean from April 2020 to March 2021."
    has_data, formats = bool(frame[titles[1]].notna().any()), dict.fromkeys(titles, ".0f")
    return Table("us-losses", "American losses by group", frame, formats, caption, printed=has_data)
