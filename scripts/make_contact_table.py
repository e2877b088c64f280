"""Make the table of contacts between age groups that ships with the package.

    python scripts/make_contact_table.py prem2017.csv.gz

The input has a row for each country (iso3), setting and five-year band, and a column `with_*` for each band met.
src/epimacro/data/tables/NOTICE.md says where it comes from.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from epimacro.data.contacts import FIRST_AGES, SETTINGS
from epimacro.data.countries import BAND_YEARS, countries

TABLE = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables" / "contacts.csv"


def merged(matrix: np.ndarray, people_by_band: tuple[int, ...]) -> np.ndarray:
    """Total contacts are made symmetric, added up within groups, and divided by each group's size."""
    bands = len(matrix)
    people = np.array([*people_by_band[: bands - 1], sum(people_by_band[bands - 1 :])], dtype=float)
    totals = people[:, None] * matrix
    groups = np.eye(len(FIRST_AGES))[np.searchsorted(FIRST_AGES, BAND_YEARS * np.arange(bands), side="right") - 1]
    return groups.T @ (totals + totals.T) / 2 @ groups / (people @ groups)[:, None]


def contacts(source: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for code, own in source[source["iso3"].isin(countries())].groupby("iso3"):
        row = {"code": code}
        for setting in SETTINGS:
            matrix = own[own["setting"] == setting].filter(like="with_").to_numpy()
            row[setting] = " ".join(
                f"{each:.3g}" for each in merged(matrix, countries()[code].people_by_band).round(4).flat
            )
        rows.append(row)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    contacts(pd.read_csv(sys.argv[1])).to_csv(TABLE, index=False)
