"""Make the tables of US states and US deaths that ship with the package.

    python scripts/make_us_tables.py state_covariates.csv CDC_DEATHS_BY_STATE.csv

src/epimacro/data/tables/NOTICE.md says where each column comes from. Only public-domain columns are kept.
"""

import sys
from pathlib import Path

import pandas as pd

import epimacro

TABLES = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables"

COLUMNS = {
    "state": "state",
    "abbr": "abbr",
    "population_2019": "population",
    "gini": "gini",
    "real_income_per_capita": "real_income_per_capita",
    "pct_65_plus": "pct_65_plus",
    "pct_urban": "pct_urban",
    "deaths_cdc_2020_06_30": "deaths_2020_06_30",
    "deaths_cdc_2021_06_13": "deaths_2021_06_13",
}

if __name__ == "__main__":
    states = pd.read_csv(sys.argv[1], dtype=str)
    states[list(COLUMNS)].rename(columns=COLUMNS).to_csv(TABLES / "states.csv", index=False, lineterminator="\n")
    deaths = epimacro.read_deaths(sys.argv[2]).cumulative.loc[:"2021-06-13"].resample("W-SUN").last()
    deaths.astype(int).to_csv(TABLES / "us_deaths.csv", lineterminator="\n")
