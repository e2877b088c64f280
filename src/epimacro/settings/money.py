"""Amounts of money, which a country rescales where a preset supplied them."""

from typing import Annotated, Any

from pydantic import Field

from epimacro.settings.describe import Kind
from epimacro.settings.fields import Number


class _Money:
    pass


Dollars = Annotated[Number, Field(ge=0, le=1_000_000), _Money]


def rescaled(value: Any, kind: Kind | None, factor: float) -> Any:
    """A table's amounts of `Dollars` times `factor`, to three significant digits."""
    if kind is None:
        return value
    if isinstance(value, dict):
        return {key: rescaled(each, kind.child(key), factor) for key, each in value.items()}
    if isinstance(value, list):
        return [rescaled(each, kind.child(0), factor) for each in value]
    return float(f"{value * factor:.3g}") if _Money in kind.constraints and factor != 1 else value


def dollars(amount: float) -> str:
    return f"${amount:,.0f}" if amount >= 100 or amount == int(amount) else f"${amount:.2f}"
