"""Make the table of countries' inequality, savings and work that ships with the package.

    python scripts/make_economy_table.py FOLDER

FOLDER holds the files named below. src/epimacro/data/tables/NOTICE.md says where they come from.
"""

import sys
from pathlib import Path

import pandas as pd

TABLES = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables"

HOSPITALITY = "D55T56"  # ISIC's accommodation and food services


def hospitality_shares(folder: Path) -> "pd.Series[float]":
    sector = pd.read_csv(folder / "industries/sectors.csv", index_col="isic").loc[HOSPITALITY, "sector"]
    industries = pd.read_csv(folder / "industries/industries_by_country.csv")
    value_added = industries.pivot(index="iso3", columns="sector", values="value_added_usd_m").dropna(how="all")
    return value_added[sector] / value_added.sum(axis=1)


def economies(folder: Path) -> pd.DataFrame:
    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, index_col="iso3")

    surveys = read("inequality/income_distribution.csv")
    deciles = surveys.filter(like="decile").dropna()
    funds = read("inequality/emergency_funds_2017.csv")
    at_home = read("telework/home_working_by_country.csv")[["home_low", "home_high"]].mean(axis=1)
    table = pd.DataFrame(
        {
            "gini": surveys["gini"],
            "survey": surveys["measure"],
            "survey_year": surveys["year"].astype("Int64"),
            "decile_shares": deciles.apply(lambda row: " ".join(f"{share:g}" for share in row), axis=1),
            "no_buffer": funds["cannot"],
            "no_buffer_poorest40": funds["cannot_poorest40"],
            "home_working": (at_home / at_home["USA"]).round(3),
            "self_employed": (read("economy/work_and_capital_2019.csv")["self_employed_pct"] / 100).round(4),
            "hospitality": hospitality_shares(folder).round(4),
        }
    )
    return table.reindex(pd.read_csv(TABLES / "countries.csv", keep_default_na=False)["code"])


if __name__ == "__main__":
    economies(Path(sys.argv[1])).to_csv(TABLES / "economies.csv")
