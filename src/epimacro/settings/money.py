"""Amounts of money. Models count in dollars; a scenario may be typed, and its results read, in a country's own."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf, isfinite, nextafter
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from epimacro.settings.describe import Kind
from epimacro.settings.fields import Number, Settings, Whole


class _Money:
    pass


Amount = Annotated[Number, _Money]
"""A number of dollars, for a field that states its own bounds."""

Dollars = Annotated[Number, Field(ge=0, le=1_000_000), _Money]


def _currency_code(code: str) -> str:
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise ValueError('must be a code of three letters, such as "BRL"')
    return code.upper()


class Money(Settings):
    """The currency and prices of the results, and of the amounts that you type. By default, the country's in 2019."""

    amounts_in: Literal["dollars", "local"] = "dollars"
    """What every amount of money in this scenario is typed in: dollars, or local currency at this table's prices."""
    year: Annotated[Whole, Field(ge=1900, le=2200)] | None = None
    """The year whose prices the rest of this table is in."""
    price_level: Annotated[Number, Field(ge=1e-6, le=1e9)] | None = None
    """Consumer prices in that year, as a multiple of those in 2019: 1.3 if they are 30% higher."""
    gdp: Annotated[Number, Field(ge=1e6, le=1e24)] | None = None
    """That year's GDP, in units of the currency and not in millions. By default, 2019's times price_level."""
    currency: Annotated[str, AfterValidator(_currency_code)] | None = None
    """The currency's code, where the data have none or it has changed since 2019. It needs per_dollar."""
    per_dollar: Annotated[Number, Field(ge=1e-6, le=1e12)] | None = None
    """Units of the currency that buy what a dollar bought in the US in 2017, in place of what price_level gives."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        dated = [name for name in ("price_level", "gdp", "per_dollar") if getattr(self, name) is not None]
        if dated and self.year is None:
            raise ValueError(f"has {' and '.join(dated)} but no year; add the year whose prices you mean")
        return self

    def idle(self) -> Iterator[tuple[str, str]]:
        if self.per_dollar is not None and self.gdp is not None:
            yield "price_level", "per_dollar and gdp replace it"


@dataclass(frozen=True)
class Currency:
    """A country's money, at one year's prices."""

    code: str
    year: int
    per_dollar: float
    """Its units in one of the model's dollars."""
    gdp: float | None
    """A year's, for the people whom the scenario stands for."""
    typed: bool = False
    """Whether the scenario's amounts are typed in it."""
    basis: str = ""
    """Where these figures came from, in sentences."""
    share: float = 1
    """The share of the country for which `gdp` stands."""

    def to_dollars(self, amount: float) -> float:
        return amount / self.per_dollar

    def from_dollars(self, amount: float) -> float:
        """A number that converts back to exactly `amount`, if any does: the one that was typed, if it was short."""
        local = amount * self.per_dollar
        tried = float(f"{local:.12g}"), local, nextafter(local, 0), nextafter(local, inf)
        return next((each for each in tried if self.to_dollars(each) == amount), local)

    def as_typed(self, value: object, table: type[Settings]) -> Any:
        """The plain values of a `table` of settings, as this scenario would spell them."""
        return converted(value, Kind(table, ()), self.from_dollars) if self.typed else value


def converted(value: Any, kind: Kind | None, convert: Callable[[float], float]) -> Any:
    """A table, list or number of this kind, with `convert` applied to each amount of money in it."""
    if kind is None:
        return value
    if isinstance(value, dict):
        return {key: converted(each, kind.child(key), convert) for key, each in value.items()}
    if isinstance(value, list):
        return [converted(each, kind.child(0), convert) for each in value]
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
    return convert(value) if is_number and is_money(kind) else value


def is_money(kind: Kind | None) -> bool:
    """A range of amounts counts, because one number may stand for it."""
    return kind is not None and (_Money in kind.constraints or (not kind.table and is_money(kind.child(0))))


def rescaled(value: object, kind: Kind | None, factor: float) -> Any:
    """A table's amounts times `factor`, to three significant digits."""
    return value if factor == 1 else converted(value, kind, lambda amount: float(f"{amount * factor:.3g}"))


_SHOWN: ContextVar[Currency | None] = ContextVar("currency", default=None)


@contextmanager
def shown_in(currency: Currency | None) -> Iterator[None]:
    """Within this, `dollars` gives local amounts too, so that no model's descriptions need know of currencies."""
    token = _SHOWN.set(currency)
    try:
        yield
    finally:
        _SHOWN.reset(token)


def dollars(amount: float) -> str:
    """An amount of the model's dollars in words, and in the scenario's own currency where that is known."""
    currency, text = _SHOWN.get(), f"${_figure(amount)}"
    if currency is None or not isfinite(amount):
        return text
    local = f"{currency.code} {_figure(currency.from_dollars(amount))}"
    if currency.typed:
        return local
    return text if currency.code == "USD" and abs(currency.per_dollar - 1) < 0.01 else f"{text} ({local})"


def _figure(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 or amount == int(amount) else f"{amount:.2f}"
