"""Each country's inequality, savings and work. A figure that the data lack is filled in, and says so."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from epimacro.data.countries import Country, countries
from epimacro.data.shipped import shipped_rows
from epimacro.notes import Note

Survey = Literal["income", "consumption"]

_USUAL_HOSPITALITY = 0.028


@dataclass(frozen=True)
class Statistic:
    """One figure for one country.

    Args:
        value: A share or a ratio, never a percentage.
        source: Who published it, or how it was filled in.
        assumption: What to tell the reader, if it was filled in.
    """

    value: float
    source: str
    assumption: str | None = None

    @property
    def filled(self) -> bool:
        return self.assumption is not None

    def notes(self, *field: str) -> list[Note]:
        """The note that must stand beside any answer that uses this figure, as the setting `field`."""
        return [Note(self.assumption, "assumed", field)] if self.assumption else []


@dataclass(frozen=True)
class CountryEconomy:
    """What a country's households are matched to, and compared with.

    Args:
        gini: Of whatever `survey` measures, a head, after taxes and transfers.
        survey: What the survey measures. A Gini that was filled in is of income.
        decile_shares: Each tenth's share of the same, poorest first. They are never filled in.
        no_buffer: The share of adults who could not raise a twentieth of yearly income a head within a month.
        no_buffer_poorest40: The same among the poorest 40%. It is never filled in.
        home_working: The share of workers who can work at home, over that of the United States.
        self_employed: Their share of all workers.
        hospitality: Accommodation and food services' share of value added.
    """

    gini: Statistic
    survey: Survey
    decile_shares: tuple[float, ...] | None
    no_buffer: Statistic
    no_buffer_poorest40: float | None
    home_working: Statistic
    self_employed: Statistic
    hospitality: Statistic


# Regressions across countries on x, the log of consumption a head over that of the United States.
_REGRESSIONS: dict[str, Callable[[float], float]] = {
    "gini": lambda x: 0.316 - 0.046 * x,
    "no_buffer": lambda x: 0.264 - 0.084 * x,
    "home_working": lambda x: min(max(0.98 + 0.25 * x, 0.05), 1),
    "self_employed": lambda x: 1 / (1 + math.exp(2.69 + 1.17 * x)),
}


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in shipped_rows("economies.csv")}


def economy_of(country: Country) -> CountryEconomy:
    """The figures for `country`, with any that the data lack predicted from its consumption a head."""
    row = _rows()[country.code]
    known = [each.consumption_per_head for each in countries().values() if each.consumption_per_head]
    consumption = country.consumption_per_head or statistics.median(known)
    x = math.log(consumption / (countries()["USA"].consumption_per_head or math.nan))
    basis = "as its consumption a head predicts" if country.consumption_per_head else "as in a middle-income country"

    def statistic(column: str, source: str, what: str, form: str) -> Statistic:
        if row[column]:
            return Statistic(float(row[column]), source)
        if column in _REGRESSIONS:
            value, how = round(_REGRESSIONS[column](x), 3), basis
        else:
            value, how = _USUAL_HOSPITALITY, "as in a typical country"
        told = f"{country.name} has no figure for {what}, so it is taken to be {form.format(value)}, {how}."
        return Statistic(value, f"No data: {how}", told)

    survey: Survey = "consumption" if row["survey"] == "consumption" else "income"
    return CountryEconomy(
        statistic("gini", f"World Bank, survey of {survey} in {row['survey_year']}", "the Gini of income", "{:.2f}"),
        survey,
        tuple(map(float, row["decile_shares"].split())) or None,
        statistic("no_buffer", "World Bank, Global Findex 2017", "the share of adults with no buffer", "{:.0%}"),
        float(row["no_buffer_poorest40"]) if row["no_buffer_poorest40"] else None,
        statistic("home_working", "Jameel Institute", "home working", "{:.0%} of that in the United States"),
        statistic("self_employed", "ILO, 2019", "the share of workers who are self-employed", "{:.0%}"),
        statistic("hospitality", "OECD input-output tables, 2018", "hospitality's share of the economy", "{:.1%}"),
    )
