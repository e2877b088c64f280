"""The cases, recoveries and deaths that Korea and the UK reported in 2020. NOTICE.md credits their source."""

from importlib.resources import files

import pandas as pd

CREDIT = "JHU CSSE COVID-19 Data (CC BY 4.0)"
COUNTRY_NAMES = {"KOR": "Korea", "GBR": "the UK"}


def reported(country: str, count: str) -> pd.Series:
    """Cumulative "cases", "recoveries" or "deaths", by date. The UK's recoveries are missing after 12 April."""
    with files(__package__).joinpath("reported_counts.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, index_col="date", parse_dates=True)[f"{country}_{count}"]
