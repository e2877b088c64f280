"""Make the table of currencies, GDP and life expectancy that ships with the package.

    python scripts/make_treasury_table.py currencies.csv life_expectancy.csv

src/epimacro/data/tables/NOTICE.md says where the two inputs come from.
"""

import sys
from pathlib import Path

import pandas as pd

TABLES = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables"

# Hyperinflation leaves no meaning in a year's mean prices.
UNUSABLE_PRICES = ["VEN"]


def treasury(currencies: pd.DataFrame, lives: pd.DataFrame) -> pd.DataFrame:
    """One row for each country that the package knows."""
    money = currencies.set_index("iso3").drop(UNUSABLE_PRICES, errors="ignore").dropna()
    years = lives.sort_values("age").groupby("iso3")["years_left"].agg(lambda left: " ".join(f"{x:.1f}" for x in left))
    codes = pd.read_csv(TABLES / "countries.csv", keep_default_na=False)["code"]
    return money.reindex(codes).assign(years_left=years).rename_axis("code")


if __name__ == "__main__":
    table = treasury(pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2]))
    table.to_csv(TABLES / "treasury.csv", float_format="%.6g")
