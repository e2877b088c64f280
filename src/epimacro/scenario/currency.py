"""A scenario's currency: the data's for its country, with `[money]` laid over them."""

from dataclasses import dataclass, replace
from math import isclose
from typing import TypeVar

from epimacro.data.accounts import PRICE_YEAR, accounts_of
from epimacro.data.countries import Country, country_named
from epimacro.errors import InputError
from epimacro.scenario.inherited import Inherited
from epimacro.settings.checking import checked
from epimacro.settings.describe import Kind
from epimacro.settings.fields import Settings
from epimacro.settings.money import Currency, Money, converted, is_money
from epimacro.settings.tables import Table

SettingsT = TypeVar("SettingsT", bound=Settings)

_OWN_GDP = "The scenario sets that"
_PLAUSIBLE_GDP = (1e-4, 50)
"""A typed GDP over the country's in 2019, at the same prices. Beyond this it is in millions, or another currency."""


def country_of(inherited: Inherited) -> Country | None:
    """The one that was asked for, or else the one that a paper describes."""
    if inherited.place and inherited.place.moved:
        return inherited.place.country
    return country_named(inherited.preset.home) if inherited.model.paper else None


def currency_of(inherited: Inherited, money: Money) -> Currency | None:
    country = country_of(inherited)
    accounts = accounts_of(country.code) if country else None
    if accounts is None or money.currency not in (None, accounts.currency):
        return _own_currency(money, country, accounts.currency if accounts else None)
    if money.year not in (None, PRICE_YEAR) and not (money.price_level or (money.per_dollar and money.gdp)):
        raise InputError(
            f"money.year = {money.year} needs money.price_level: consumer prices in {money.year} as a multiple of "
            f"those in {PRICE_YEAR}, such as 1.3. Without it, payments and GDP would be in different years' prices.",
            field=("money", "price_level"),
        )

    # A paper's dollars are those of its own day. A country's inputs are at purchasing-power parity.
    at_parity = bool(inherited.place and inherited.place.moved)
    rate, prices = accounts.per_model_dollar if at_parity else accounts.per_us_dollar, money.price_level or 1
    per_dollar = money.per_dollar or rate * prices
    usual = accounts.gdp * (money.price_level or per_dollar / rate)
    low, high = (usual * multiple for multiple in _PLAUSIBLE_GDP)
    if money.gdp and not low <= money.gdp <= high:
        raise InputError(
            f"money.gdp = {money.gdp:.4g} is far from the {usual:.3g} {accounts.currency} that {PRICE_YEAR}'s GDP "
            f"comes to at these prices. Give it in units, not millions: from {low:.2g} to {high:.2g}.",
            field=("money", "gdp"),
        )
    source = f"That is {PRICE_YEAR}'s, from the Penn World Table" + f", at prices {prices:g} times as high" * (
        prices != 1
    )
    dollars = "2017 US dollars at purchasing-power parity" if at_parity else "the paper's US dollars"
    basis = f"{_OWN_GDP if money.gdp else source}. Amounts marked $ are in {dollars}."
    gdp, typed = money.gdp or accounts.gdp * prices, money.amounts_in == "local"
    return Currency(accounts.currency, money.year or PRICE_YEAR, per_dollar, gdp, typed, basis)


def _own_currency(money: Money, country: Country | None, known: str | None) -> Currency | None:
    if money == Money():
        return None
    if money.currency and money.per_dollar and money.year:
        basis = "The scenario sets the currency and its rate."
        return Currency(money.currency, money.year, money.per_dollar, money.gdp, money.amounts_in == "local", basis)
    missing = [name for name in ("currency", "per_dollar", "year") if getattr(money, name) is None]
    cause = "the scenario has no country"
    if country:
        cause = f"the data for {country.name} " + (
            f"are in {known}, not {money.currency}" if known else "have no currency"
        )
    needed = ", ".join(f"money.{name}" for name in missing)
    raise InputError(f"[money] needs {needed}, because {cause}.", field=("money", missing[0]))


def for_region(
    currency: Currency | None, money: Money, inherited: Inherited, population: float | None
) -> Currency | None:
    """A scenario with its own `population` keeps the country's GDP a head, unless it gives its own GDP too."""
    moved = inherited.place and inherited.place.moved
    usual = (inherited.local_values if moved else inherited.parameters()).get("population")
    if not (currency and currency.gdp and population and usual) or money.gdp or population == usual:
        return currency
    share = population / usual
    basis = f"{currency.basis} GDP is scaled to the scenario's population, which is {share:.3g} times the country's."
    return replace(currency, gdp=share * currency.gdp, share=share, basis=basis)


@dataclass(frozen=True)
class Exchange:
    """Checks tables that may be typed in local currency, and gives them in dollars."""

    currency: Currency | None

    def as_typed(self, values: Table, table: type[Settings]) -> Table:
        return self.currency.as_typed(values, table) if self.currency else values

    def checked(
        self, table: type[SettingsT], values: object, where: str | tuple[str, ...], inherited: Table | None = None
    ) -> SettingsT:
        """An amount that was converted from `inherited` comes back as exactly that."""
        if not (self.currency and self.currency.typed):
            return checked(table, values, where)
        in_dollars = _snapped(converted(values, Kind(table, ()), self.currency.to_dollars), inherited)
        try:
            return checked(table, in_dollars, where)
        except InputError as error:
            kind: Kind | None = Kind(table, ())
            for key in error.field[1 if isinstance(where, str) else len(where) :]:
                kind = kind and kind.child(key)
            if not is_money(kind):
                raise
            rate = f"{self.currency.code} {self.currency.per_dollar:,.6g}"
            raise InputError(f"{error} Those figures are in dollars, at {rate} to one.", field=error.field) from None


def _snapped(value: object, inherited: object) -> object:
    if isinstance(value, dict) and isinstance(inherited, dict):
        return {key: _snapped(each, inherited.get(key)) for key, each in value.items()}
    close = isinstance(value, float) and isinstance(inherited, int | float) and isclose(value, inherited, rel_tol=1e-15)
    return inherited if close else value
