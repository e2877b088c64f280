"""Numbers and names as they read in a sentence."""

from collections.abc import Iterable


def people(count: float) -> str:
    """To three significant digits."""
    rounded = float(f"{abs(count):.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return f"{rounded / size:.3g} {word}"
    return f"{rounded:,.0f}"


def two_digits(value: float) -> float:
    """All that a model knows of a number."""
    return float(f"{value:.2g}")


def about(value: float) -> str:
    """Its size to two significant digits: 4.1 million, 360,000, 3.0 or 0.12."""
    size = two_digits(abs(value))
    for unit, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size >= unit:
            return f"{size / unit:,.{int(size < 10 * unit)}f} {word}"
    return f"{size:,.0f}" if size >= 10 else f"{size:.1f}" if size >= 1 else f"{size:.2f}" if size >= 0.005 else "0"


def money(amount: float, currency: str) -> str:
    """To three significant digits, after the currency's code."""
    rounded = float(f"{abs(amount):.3g}")
    size = f"{rounded / 1e12:,g} trillion" if rounded >= 1e12 else people(rounded) if rounded >= 100 else f"{rounded:g}"
    return f"{'-' if amount < 0 else ''}{currency} {size}"


def lives_are_saved(deaths_without: float, deaths: float) -> bool:
    """Whether a fall in deaths is more than rounding and a solver's error."""
    return deaths_without - deaths >= max(0.5, 1e-5 * deaths_without)


def percent(value: float) -> str:
    size = abs(value)
    if size == 0:
        return "0%"
    return f"{size:.1f}%" if size >= 0.95 else f"{size:.2g}%" if size >= 0.001 else "under 0.001%"


def span(days: float) -> str:
    years = days / 365
    if years > 0.5 and abs(years - round(years)) < 0.01:
        return "year" if round(years) == 1 else f"{round(years)} years"
    return counted(round(days), "day", "days")


def quoted(name: str) -> str:
    return f"“{name}”"


def listed(items: Iterable[str]) -> str:
    *rest, last = items
    return f"{', '.join(rest)} and {last}" if rest else last


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
