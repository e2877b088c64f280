"""Make the tables of 2020-21 that ship with the package: the weekly record, and real GDP against its trend.

    python scripts/make_pandemic_tables.py cases_deaths_daily.csv.gz stringency_spells.csv measures_spells.csv \
        real_gdp_quarterly.csv

Deaths are cumulative, by `iso3` and `date`. A spell has a `start` and an `end`, both included. GDP is by `iso3` and
`quarter`. src/epimacro/data/tables/NOTICE.md says where the inputs come from.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from epimacro.data.countries import countries
from epimacro.data.gdp import QUARTERS
from epimacro.data.pandemic import FIRST_SUNDAY, LAST_SUNDAY

TABLES = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables"
SUNDAYS = pd.date_range(FIRST_SUNDAY, LAST_SUNDAY, freq="W-SUN")
TOP_SCHOOL_LEVEL = 3

DOUBTS = {
    "its growth in 2020 differs from the World Bank's yearly figure by 2 points or more": "ARE BOL CMR EGY GHA NGA",
    "its second quarter of 2020 was later revised by more than 2 points": "ALB BGR ECU MLT",
    "it rises by 6% in the second quarter of 2020": "MNG",
    "it swings by up to 12% a quarter in ordinary years": "IRL",
}


def weekly_means(spells: pd.DataFrame, column: str) -> pd.Series:
    days = pd.date_range(spells["start"].min(), spells["end"].max())
    if days[-1] < SUNDAYS[-1]:
        raise ValueError(f"the spells of {spells['iso3'].iloc[0]} end early")
    daily = pd.Series(spells[column].to_numpy(), pd.to_datetime(spells["start"])).reindex(days, method="ffill")
    return daily.resample("W-SUN").mean().reindex(SUNDAYS, fill_value=0)


def record(deaths: pd.DataFrame, stringency: pd.DataFrame, measures: pd.DataFrame) -> pd.DataFrame:
    """One row for each country that the package knows and that is in all three sources."""
    totals = deaths.pivot(index="date", columns="iso3", values="deaths").reindex(SUNDAYS, fill_value=0)
    new = totals.diff().fillna(0)
    schools = measures[measures["indicator"] == "C1"]
    rows = []
    for code in sorted(set(countries()) & set(totals) & set(stringency["iso3"]) & set(schools["iso3"])):
        weeks = {
            "deaths": new[code],
            "stringency": weekly_means(stringency[stringency["iso3"] == code], "stringency").round(1),
            "schools": (weekly_means(schools[schools["iso3"] == code], "level") / TOP_SCHOOL_LEVEL).round(2),
        }
        rows.append({"code": code} | {name: " ".join(f"{x:g}" for x in values) for name, values in weeks.items()})
    return pd.DataFrame(rows)


def against_trend(gdp: pd.DataFrame) -> pd.DataFrame:
    """Each quarter over 2019Q4 carried forward at the slope of a line through log GDP from 2015Q1 to 2019Q4."""
    logs = np.log(gdp.pivot(index="quarter", columns="iso3", values="real_gdp"))
    before = logs.loc["2015Q1":"2019Q4"]
    growth = np.polyfit(np.arange(len(before)), before, 1)[0]
    trend = before.iloc[-1].to_numpy() + np.outer(np.arange(1, len(QUARTERS) + 1), growth)
    index = (100 * np.exp(logs.loc[list(QUARTERS)] - trend)).T.round(2)
    doubts = {code: doubt for doubt, codes in DOUBTS.items() for code in codes.split()}
    return index.assign(doubt=index.index.map(doubts))[index.index.isin(countries())].rename_axis("code")


if __name__ == "__main__":
    deaths = pd.read_csv(sys.argv[1], parse_dates=["date"])
    stringency, measures, gdp = map(pd.read_csv, sys.argv[2:5])
    record(deaths, stringency, measures).to_csv(TABLES / "pandemic.csv", index=False, lineterminator="\n")
    against_trend(gdp).to_csv(TABLES / "gdp.csv", lineterminator="\n")
