"""Make the country and pathogen tables that ship with the package.

    python scripts/make_country_tables.py country_inputs.csv sevenpathogens.csv

src/epimacro/data/tables/NOTICE.md says where the two inputs come from. Needs pycountry, for ISO names.
"""

import sys
from pathlib import Path

import pandas as pd
import pycountry

TABLES = Path(__file__).parent.parent / "src" / "epimacro" / "data" / "tables"

PATHOGENS = {
    "covid-19": "SARS-CoV-2 pre-alpha",
    "covid-19-delta": "SARS-CoV-2 delta",
    "covid-19-omicron": "SARS-CoV-2 omicron",
    "sars": "SARS-CoV-1",
    "influenza-1918": "Influenza 1918",
    "influenza-1957": "Influenza 1957",
    "influenza-2009": "Influenza 2009",
}

# Davies et al. (2020) for covid-19, and assumed for the other coronaviruses.
CORONAVIRUS_CHILD_SUSCEPTIBILITY = 0.5

EVERYDAY_NAMES = {
    "ARE": ["UAE"],
    "BRN": ["Brunei"],
    "CIV": ["Ivory Coast"],
    "COD": ["DR Congo", "DRC", "Democratic Republic of the Congo"],
    "CPV": ["Cape Verde"],
    "CZE": ["Czech Republic"],
    "GBR": ["UK", "Britain", "Great Britain"],
    "KOR": ["Korea", "Korea, South"],
    "MAC": ["Macau"],
    "MKD": ["Macedonia"],
    "MMR": ["Burma"],
    "PSE": ["Palestine"],
    "RUS": ["Russia"],
    "SWZ": ["Swaziland"],
    "TUR": ["Turkey"],
}

# The Penn World Table's 272 dollars a head reflects hyperinflation, not living standards.
UNUSABLE_INCOME = ["VEN"]


def names_of(code: str, un_name: str) -> list[str]:
    """The name to show comes first."""
    iso = pycountry.countries.get(alpha_3=code)
    shown = getattr(iso, "common_name", un_name if "," in iso.name else iso.name)
    others = [iso.alpha_2, iso.name, getattr(iso, "official_name", shown), un_name, *EVERYDAY_NAMES.get(code, [])]
    return list(dict.fromkeys([shown, *others]))


def countries(source: pd.DataFrame) -> pd.DataFrame:
    people = (1000 * source.filter(like="pop_k_")).round().astype(int)
    usable = ~source["iso3"].isin(UNUSABLE_INCOME)
    return pd.DataFrame(
        {
            "code": source["iso3"],
            "names": ["|".join(names_of(*row)) for row in zip(source["iso3"], source["name"], strict=True)],
            "beds_per_1000": source["hospital_beds_per_1000"],
            "beds_year": source["hospital_beds_year"].astype("Int64"),
            "consumption_per_head": source["household_consumption_per_head_2019"].where(usable).astype("Int64"),
            "people_by_age": [" ".join(map(str, row)) for row in people.to_numpy()],
        }
    )


def pathogens(source: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name, column in PATHOGENS.items():
        values = source[column]
        infectious_days = values["ps"] * values["Tsr"] + (1 - values["ps"]) * values["Tay"]
        rows.append(
            {
                "name": name,
                "r0": values["R0"],
                # An infection lasts until it can no longer be passed on, and so includes the latent days.
                "infection_days": round(values["Tlat"] + infectious_days, 2),
                "latent_days": values["Tlat"],
                "hospital_days": values["Threc"],
                "child_susceptibility": CORONAVIRUS_CHILD_SUSCEPTIBILITY if column.startswith("SARS") else 1,
                "fatality": " ".join(f"{each:g}" for each in values.filter(like="ifr")),
                "hospitalisation": " ".join(f"{each:g}" for each in values.filter(like="ihr")),
            }
        )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    countries(pd.read_csv(sys.argv[1])).to_csv(TABLES / "countries.csv", index=False)
    pathogens(pd.read_csv(sys.argv[2], index_col=0)).to_csv(TABLES / "pathogens.csv", index=False)
