"""A brief's one table: what each option costs, in lives and in a treasury's units."""

from collections.abc import Callable, Sequence

import pandas as pd

from epimacro.exhibits import ROUNDED, SIGNED, Table
from epimacro.settings.search import is_pareto_improvement
from epimacro.studies.briefing.options import Option, Options
from epimacro.wording import counted, listed

OPTION = "Option"
_FEW_LIVES = 0.02
"""Of the deaths with no policy. A cost for each of fewer lives would be mostly noise."""
_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"), (1e3, " thousand"))

Column = tuple[str, str, Callable[[Option], float | None], str]


def costs_table(options: Options, shown: Sequence[Option]) -> Table:
    def figure(name: str) -> Callable[[Option], float | None]:
        return lambda option: options.figure(option, name)

    def in_money(title: str, amount: Callable[[Option], float | None], typical: float) -> Column:
        size, word = next(((size, word) for size, word in _SCALES if typical >= 10 * size), (1, ""))
        return title, f"{options.code}{word}", lambda each: (value := amount(each)) and value / size, ROUNDED

    def each_life(option: Option) -> float | None:
        saved, lost = options.lives_saved(option), options.extra(option, "gdp_lost")
        is_clear = saved >= max(_FEW_LIVES * options.baseline.entry["deaths"], 1)
        return lost / saved if lost and lost > 0 and is_clear and not option.is_variant else None

    def against_none(measure: Callable[[Option], float | None]) -> Callable[[Option], float | None]:
        return lambda option: None if option is options.baseline else measure(option)

    largest = max(abs(options.figure(each, name) or 0) for each in shown for name in ("gdp_lost", "fiscal_cost"))
    pays = any(options.figure(each, "fiscal_cost") for each in shown)
    columns: list[Column] = [
        ("Deaths", "people", lambda option: round(option.entry["deaths"]), ROUNDED),
        ("Years of life lost", "years", figure("life_years_lost"), ROUNDED),
        in_money("GDP lost", figure("gdp_lost"), largest),
        ("GDP lost ", "% of a year's", figure("gdp_lost_pct"), ROUNDED),
        *[in_money("Fiscal cost", figure("fiscal_cost"), largest)] * pays,
        *[("Fiscal cost ", "% of a year's GDP", figure("fiscal_cost_pct_gdp"), ROUNDED)] * pays,
        in_money("GDP for each life saved", each_life, min(filter(None, map(each_life, shown)), default=0)),
        ("Gain", "% of lifelong consumption", against_none(lambda option: option.entry["gain_pct"]), SIGNED),
        ("Support", "% of people", against_none(_support), ".0f"),
    ]
    values = pd.DataFrame({title: [value(each) for each in shown] for title, _, value, _ in columns}, dtype=float)
    values = values.dropna(axis="columns", how="all")
    prices = options.summary.get("local_prices")
    year = prices["year"] if prices else options.currency.year if options.currency else None
    at_prices = f", at {year} prices" if year and {"GDP lost", "Fiscal cost"} & set(values) else ""
    return Table(
        "brief-costs",
        f"What each option costs{at_prices}",
        pd.concat([pd.DataFrame({OPTION: [each.label for each in shown]}), values], axis="columns"),
        {title: style for title, _, _, style in columns},
        " ".join(filter(None, _caption(options, shown, list(values)))),
        units={title: unit for title, unit, _, _ in columns},
    )


def _support(option: Option) -> float | None:
    """100 only if nobody loses."""
    support = option.entry["support_pct"]
    return support if support is None or is_pareto_improvement(option.entry) else min(support, 99)


def _caption(options: Options, shown: Sequence[Option], columns: Sequence[str]) -> list[str]:
    but = options.not_counting
    meanings = {
        "Gain": "Gain is the rise in welfare (lives and living standards together) over no policy, as the lifelong "
        "change in consumption that people would value as much.",
        "Support": f"Support is the share who are no worse off than with no policy{but}; it is no opinion poll.",
        "GDP lost ": f"GDP lost is against no epidemic, over the first {options.period}.",
        "Fiscal cost": "Fiscal cost is what the policy pays out, not the tax lost; do not add it to GDP lost.",
        "GDP for each life saved": "An option that saves few lives, or loses no further GDP, has no cost for each.",
    }
    hidden = len(options.every) - len(shown)
    is_older = "fiscal_cost" not in options.baseline.entry["details"]
    pays_nothing = len(shown) > 1 and all(options.figure(each, "fiscal_cost") == 0 for each in shown)
    is_unknown = not is_older and any(options.figure(each, "fiscal_cost") is None for each in shown[1:])
    has_fiscal_cost = any(column.startswith("Fiscal cost") for column in columns)
    what_ifs = [each.quoted for each in shown if each.is_variant]
    are = "are what-ifs, not choices" if what_ifs[1:] else "is a what-if, not a choice"
    return [
        f"{listed(what_ifs)} {are}." if what_ifs else "",
        *(text for column, text in meanings.items() if column in columns),
        "Nothing is paid out, so there is no fiscal cost but the tax lost, which is not counted." * pays_nothing,
        "There is no figure for the fiscal cost, which need not be zero." * (is_unknown and not has_fiscal_cost),
        "These results were saved without their fiscal cost." * is_older,
        f"The full report has {counted(hidden, 'more option', 'more options')}." * bool(hidden),
    ]
