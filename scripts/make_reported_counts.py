"""Make the Korean and UK counts that the occupations model's reports draw.

    python scripts/make_reported_counts.py time_series_covid19_confirmed_global.csv \
        time_series_covid19_deaths_global.csv time_series_covid19_recovered_global.csv

src/epimacro/models/occupations/NOTICE.md says where the three inputs come from.
"""

import sys
from pathlib import Path

import pandas as pd

TARGET = Path(__file__).parent.parent / "src" / "epimacro" / "models" / "occupations" / "reported_counts.csv"
COUNTRIES = {"KOR": "Korea, South", "GBR": "United Kingdom"}
LAST_DAY = "2020-11-30"


def national(path: str, country: str) -> pd.Series:
    """The row with no province, which leaves out the UK's overseas territories and Crown dependencies."""
    table = pd.read_csv(path)
    (row,) = table.index[(table["Country/Region"] == country) & table["Province/State"].isna()]
    counts = table.iloc[row, 4:].astype(int)
    # A count that returns to 0 is no longer reported.
    counts = counts.astype("Int64").mask((counts == 0) & (counts.cummax() > 0))
    return counts.set_axis(pd.to_datetime(counts.index, format="%m/%d/%y"))[:LAST_DAY]


if __name__ == "__main__":
    files = dict(zip(("cases", "deaths", "recoveries"), sys.argv[1:], strict=True))
    columns = {
        f"{code}_{count}": national(path, name) for code, name in COUNTRIES.items() for count, path in files.items()
    }
    pd.DataFrame(columns).to_csv(TARGET, index_label="date", lineterminator="\n")
