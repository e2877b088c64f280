"""From a model's own units to a treasury's: what is added to each policy's `details`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogen_from
from epimacro.notes import Note
from epimacro.results.documents import BillLine, LocalMoney, PolicyEntry
from epimacro.results.outcome import Outcome, Overview
from epimacro.settings.money import Currency, Money
from epimacro.settings.scenario import Scenario
from epimacro.treasury.ledger import Ledger, has_output, ledger_of, output_lost
from epimacro.treasury.lives import LifeTable
from epimacro.wording import lives_are_saved, money

Details = dict[str, float | None]

_PAPERS_DISEASE = "covid-19"
_COVERED = (0.2, 1.2)
"""The shares of a country's people that a model of it may cover. Adults are 30% of the youngest countries."""

_NOTABLE_LATER_LOSS = 0.1


class Treasury:
    """A scenario's currency and life table, ready to apply to any outcome of its model."""

    def __init__(self, scenario: Scenario[Any, Any], overview: Overview) -> None:
        self._overview, self._country = overview, countries().get(scenario.country or "")
        self.currency: Currency | None = scenario.currency
        own_gdp = getattr(scenario.studies.get("money", Money()), "gdp", None)
        if self.currency and self._country and not own_gdp:
            covered = overview.population / (self.currency.share * self._country.people())
            if not _COVERED[0] <= covered <= _COVERED[1]:
                self.currency = replace(self.currency, gdp=None)
        self._years_lost = None
        if self._country and overview.group_ages:
            table = LifeTable(self._country, pathogen_from(scenario.place.get("pathogen", _PAPERS_DISEASE)).fatality)
            self._years_lost = cache(table.years_lost_by_a_death)

    def add_to(
        self, entries: Mapping[str, PolicyEntry], outcomes: Mapping[str, Outcome], baseline: Outcome | None
    ) -> None:
        """Add the figures to the `details` of each entry. `outcomes` has the same names."""
        without = ledger_of(baseline, self._overview) if baseline else None
        for name, entry in entries.items():
            entry["details"].update(self.details(ledger_of(outcomes[name], self._overview), without))

    def details(self, ledger: Ledger, baseline: Ledger | None, usual: "Treasury | None" = None) -> Details:
        """`baseline` is no policy, in the `usual` world if this is a variant's. What cannot be had is None."""
        own, without = self._totals(ledger), (usual or self)._totals(baseline) if baseline else {}
        lives = years = None
        if baseline and lives_are_saved(baseline["deaths"], ledger["deaths"]):
            lives, years = baseline["deaths"] - ledger["deaths"], _less(without, own, "life_years_lost")
        output, fiscal = _less(own, without, "gdp_lost"), _less(own, without, "fiscal_cost")
        return {
            **own,
            "cost_per_life_saved": _ratio(output, lives),
            "cost_per_life_year_saved": _ratio(output, years),
            "fiscal_cost_per_life_saved": _ratio(fiscal, lives),
            "fiscal_cost_per_life_year_saved": _ratio(fiscal, years),
            **self._bill(ledger),
        }

    def _gdp(self, ledger: Ledger) -> float | None:
        """A sweep may vary the population, at the same GDP a head."""
        gdp = self.currency.gdp if self.currency else None
        return _product(gdp, ledger["population"] / self._overview.population)

    def _totals(self, ledger: Ledger) -> Details:
        gdp, years = self._gdp(ledger), None
        paid = _product(ledger["payments"], self.currency.per_dollar if self.currency else None)
        if self._years_lost and ledger["deaths_by_age"]:
            years = sum(deaths * self._years_lost(first, end) for first, end, deaths in ledger["deaths_by_age"])
        return {
            "gdp_lost_pct": ledger["output_lost_pct"],
            "gdp_lost": _product(ledger["output_lost_pct"], _product(gdp, 0.01)),
            "fiscal_cost": paid,
            "fiscal_cost_pct_gdp": _ratio(_product(paid, 100), gdp),
            "life_years_lost": years,
        }

    def _bill(self, ledger: Ledger) -> Details:
        gdp, lines = self._gdp(ledger), Details()
        for name, (dollars, gdp_pct) in ledger["bill"].items():
            known = self.currency and (gdp or not gdp_pct)
            local = dollars * self.currency.per_dollar + gdp_pct / 100 * (gdp or 0) if self.currency else None
            lines[f"bill_{name}"] = local if known else None
        amounts = [amount for amount in lines.values() if amount is not None]
        return lines | {"bill_total": sum(amounts) if len(amounts) == len(lines) else None} if lines else {}

    def opening(self) -> LocalMoney:
        """The keys of a summary that say what its local amounts are in."""
        if not (currency := self.currency):
            return {"local_currency": None, "local_prices": None}
        return {
            "local_currency": currency.code,
            "local_prices": {"year": currency.year, "gdp": currency.gdp, "per_dollar": currency.per_dollar},
        }

    def bill_lines(self, outcomes: Mapping[str, Outcome]) -> list[BillLine]:
        """The bill's headings, each with the value put on it in local money."""
        if not (currency := self.currency):
            return []
        lines = {line.name: line for outcome in reversed(list(outcomes.values())) for line in outcome.bill}
        return [
            {
                "name": name,
                "title": line.title,
                "valued": line.valued.replace("{price}", money(line.price * currency.per_dollar, currency.code)),
            }
            for name, line in lines.items()
        ]

    def notes(self) -> Iterator[Note]:
        """Why a country's amounts are missing."""
        if self._country and not self.currency:
            yield Note(
                f"The data have no currency or GDP for {self._country.name}, so no result is given in its money. "
                "To get them, set currency, year, per_dollar and gdp in [money].",
                field=("money",),
            )
        elif self.currency and not self.currency.gdp:
            text = "There is no figure for the GDP of these people, so none is lost in money. Set money.gdp and year."
            yield Note(text, field=("money", "gdp"))


def uncounted_output(outcome: Outcome, overview: Overview) -> Iterator[Note]:
    """Deaths are counted over the whole run, and lost output only within output_days."""
    if not has_output(outcome):
        return
    days, field = overview.output_days, ("parameters", "output_days")
    within, later, run_days = output_lost(outcome, days)
    if run_days < days:
        yield Note(f"The run ends after {run_days:,} days, so GDP lost counts no more than those.", "caveat", field)
    elif later > _NOTABLE_LATER_LOSS * max(abs(within), 1):
        yield Note(
            f"Output and GDP lost cover the first {days:,} days, and leave out a further {later:.1f}% of a year's GDP "
            "that is lost later, while deaths cover the whole run. Raise parameters.output_days to count it.",
            "caveat",
            field,
        )


def _product(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else one * other


def _ratio(amount: float | None, count: float | None) -> float | None:
    return None if amount is None or count is None or count <= 0 else amount / count


def _less(one: Details, other: Details, name: str) -> float | None:
    first, second = one.get(name), other.get(name)
    return None if first is None or second is None else first - second
