"""A treasury's figures across the points of a sweep, and across models."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from epimacro.exhibits import Section, Table
from epimacro.results.documents import LocalMoney, RunSummary
from epimacro.results.run import POLICY
from epimacro.treasury.exhibits import SECTION, scale_of

_FIGURES = {
    "gdp_lost": "GDP lost",
    "fiscal_cost": "Fiscal cost",
    "life_years_lost": "Years of life lost",
    "cost_per_life_saved": "GDP for each life saved",
    "bill_total": "The whole bill",
}
_PERCENTILES = {"5th percentile": 0.05, "Median": 0.5, "95th percentile": 0.95}


def ranges_section(data: xr.Dataset, money: LocalMoney) -> list[Section]:
    """`data` has each figure by point and policy, unless it was saved before they existed."""
    rows = []
    for name, title in _FIGURES.items():
        if name in data and data[name].notnull().any():
            ranges = pd.DataFrame(data[name].to_pandas()).quantile(list(_PERCENTILES.values())).T.dropna()
            heading, size = _heading(name, title, ranges[0.5], money)
            rows += [(heading, policy, *(values / size)) for policy, values in ranges.iterrows()]
    if not rows:
        return []
    frame = pd.DataFrame(rows, columns=["Measure", POLICY, *_PERCENTILES])
    caption = "The cost of each life counts only the points at which the policy saves lives."
    title = f"Across the sweep{_at_prices(money)}"
    return [Section(SECTION, [Table("treasury-ranges", title, frame, dict.fromkeys(_PERCENTILES, ",.1f"), caption)])]


def models_section(runs: Mapping[str, RunSummary]) -> list[Section]:
    """One run for each model, all of the same country."""
    details = {(model, name): each["details"] for model, run in runs.items() for name, each in run["policies"].items()}
    figures = pd.DataFrame(list(details.values()), list(details), list(_FIGURES)[:4], float)
    money, columns = next(iter(runs.values())), {}
    for name, values in figures.items():
        if values.fillna(0).any():
            heading, size = _heading(str(name), _FIGURES[str(name)], values, money)
            columns[heading] = values.to_numpy() / size
    if not columns:
        return []
    frame = pd.DataFrame(list(details), columns=["Model", POLICY]).assign(**columns)
    caption = (
        "GDP lost is against no epidemic, and its cost for each life against no policy. The models cover different "
        "ages, and one with no ages gives no years of life."
    )
    table = Table(
        "treasury-models", f"In each model{_at_prices(money)}", frame, dict.fromkeys(columns, ",.1f"), caption
    )
    return [Section(SECTION, [table])]


def _heading(name: str, title: str, values: "pd.Series[float]", money: LocalMoney) -> tuple[str, float]:
    size, word = scale_of(values.abs().max())
    unit = word.strip() if name == "life_years_lost" else f"{money.get('local_currency')}{word}"
    return f"{title} ({unit})" if unit else title, size


def _at_prices(money: LocalMoney) -> str:
    prices = money.get("local_prices")
    return f", at {prices['year']} prices" if prices else ""
