"""Which countries are run, which are scored, and what stands in for a figure that one lacks."""

import datetime as dt
from collections.abc import Iterable
from statistics import median

from epimacro.data.accounts import accounts_of
from epimacro.data.countries import Country, countries, country_named
from epimacro.data.gdp import QUARTERS as RECORDED_QUARTERS
from epimacro.data.gdp import real_gdp_of
from epimacro.data.pandemic import record_of, recorded_countries
from epimacro.errors import InputError, shorten
from epimacro.scenario.resolve import resolve

PRESET = "planning"
END = dt.date(2021, 3, 28)
QUARTERS, WORST_QUARTER = RECORDED_QUARTERS[:5], "2020Q2"
USUAL = ("USA", "GBR", "DEU", "FRA", "ITA", "ESP", "SWE", "JPN", "KOR", "BRA", "IND", "ZAF")
RICH_FROM = 25_000
"""GDP a head in 2019, in dollars at market rates."""


def chosen(named: str | Iterable[str] | None, everywhere: bool, scored: bool) -> list[str]:
    if everywhere + scored + (named is not None) > 1:
        raise InputError("--country, --scored and --all each choose the countries. Give only one.", field=["country"])
    if everywhere or scored:
        return sorted(scored_countries() if scored else recorded_countries(), key=lambda code: countries()[code].name)
    if named is None:
        return list(USUAL)
    names = [named] if isinstance(named, str) else list(named) if isinstance(named, Iterable) else []
    if not names:
        raise InputError(
            f"countries = {shorten(named)} must be a country's name, or a list of some.", field=["country"]
        )
    found = {country.code: country for country in map(country_named, names)}
    for code, country in found.items():
        if record_of(code) is None:
            raise InputError(
                f"country = '{country.name}' has no record of deaths and restrictions in 2020-21. "
                f"With a file of its deaths, `epimacro fit {PRESET} --deaths FILE` can fit it.",
                field=["country"],
            )
    return list(found)


def scored_countries() -> list[str]:
    return [code for code in recorded_countries() if real_gdp_of(code) and not why_unscored(code)]


def why_unscored(code: str) -> str | None:
    """Of a country that has GDP data. The reasons do not depend on how the model does."""
    if (gdp := real_gdp_of(code)) and gdp.doubt:
        return gdp.doubt
    if missing := countries()[code].missing:
        return f"the data lack {' and '.join(missing)}"
    return None


def is_rich(country: Country) -> bool:
    accounts = accounts_of(country.code)
    return accounts is not None and accounts.gdp / accounts.per_us_dollar / country.people() >= RICH_FROM


def deaths_to(code: str, end: dt.date) -> int:
    record = record_of(code)
    return sum(new for day, new in zip(record.sundays, record.deaths, strict=True) if day <= end) if record else 0


def stand_ins(country: Country) -> dict[str, object]:
    """Overrides for missing figures. Money only sets the units, since the value of life is in proportion to it."""
    figures: dict[str, object] = {}
    if country.beds_per_1000 is None:
        figures["beds_per_1000"] = median(each.beds_per_1000 for each in countries().values() if each.beds_per_1000)
    if country.consumption_per_head is None:
        usual = resolve(PRESET).parameters
        figures |= {"consumption_per_week": usual.consumption_per_week, "value_of_life": usual.value_of_life}
    return {f"parameters.{name}": value for name, value in figures.items()}
