"""The October slides' charts of many policies: subsidies for not working, with and without a lockdown."""

from dataclasses import replace

import pandas as pd

from epimacro.exhibits import Chart
from epimacro.models.lifecycle.published.printed_policies import Row
from epimacro.models.published import Lab
from epimacro.models.redrawing import panels
from epimacro.settings.search import FULL_SUPPORT_PCT

MEASURES = {
    "welfare_pct": "Welfare (% of consumption)",
    "output_index": "Two-year output (no epidemic = 100)",
    "deaths_pct": "Deaths (%)",
    "support_pct": "Support (%)",
}
_AMOUNTS, _MONTHS = (0, 300, 450, 600, 900, 1050), (6, 12, 18)
_AMOUNT = "Subsidy as the slides print it ($ a week)"
_GRID = "The subsidy is for not working at all, and the model pays half the printed amount. The grid is our choice."


def charts(lab: Lab) -> dict[str, tuple[str, Chart]]:
    """Each slide's title and chart, by name."""
    grid = _solved(lab)
    by_length = {f"{months} months": own for months, own in grid[~grid["lockdown"]].groupby("months")}
    longest = grid[grid["months"] == _MONTHS[-1]]
    by_lockdown = {"No lockdown": longest[~longest["lockdown"]], "Lockdown": longest[longest["lockdown"]]}
    lasting = f"{_GRID} The subsidy lasts {_MONTHS[-1]} months."
    return {
        "subsidy-welfare": ("Larger and longer subsidies improve welfare", _lines(by_length, _GRID, "welfare_pct")),
        "subsidy-deaths-output": (
            "Larger and longer subsidies lead to less deaths and possibly lower output",
            _lines(by_length, _GRID, "deaths_pct", "output_index"),
        ),
        "lockdown-welfare": (
            "Lockdowns slightly improve average welfare, and are not fully supported",
            _lines(by_lockdown, lasting, "welfare_pct", "support_pct"),
        ),
        "lockdown-output": ("Lockdowns steeply reduce output", _lines(by_lockdown, lasting, "output_index")),
        "lives-output": ("Not necessarily a trade-off between lives and output", _scatter(grid, "output_index")),
        "lives-welfare": ("No trade-off between lives and welfare", _scatter(grid, "welfare_pct")),
    }


def _solved(lab: Lab) -> pd.DataFrame:
    """A row for each policy, indexed by its amount."""
    lengths = [*((months, False) for months in _MONTHS), (_MONTHS[-1], True)]
    rows, policies = [], {}
    for months, lockdown in lengths:
        for amount in _AMOUNTS:
            policy = Row(amount, months, 0, lockdown, (0, 0, 0)).policy()
            name = f"${amount} for {months} months" + (" with a lockdown" if lockdown else "")
            if amount:
                policies[name] = policy
            elif lockdown:
                policies[name := "lockdown"] = {"lockdown": policy["lockdown"]}
            rows.append((amount, months, lockdown, name if name in policies else "none"))
    ours = lab.run({"preset": "hur-october", "policies": policies}).policies
    grid = pd.DataFrame(rows, columns=["amount", "months", "lockdown", "name"]).set_index("amount")
    return grid.assign(**{key: [ours[name][key] for name in grid["name"]] for key in MEASURES})


def _lines(lines: dict[str, pd.DataFrame], caption: str, *keys: str) -> Chart:
    return panels({MEASURES[key]: {name: own[key] for name, own in lines.items()} for key in keys}, caption, x=_AMOUNT)


def _scatter(grid: pd.DataFrame, key: str) -> Chart:
    grid = grid.drop_duplicates("name")
    supported = (grid["support_pct"] >= FULL_SUPPORT_PCT).map({True: "full support", False: "some lose"})
    frame = pd.DataFrame(
        {
            "Policy": grid["name"],
            "Kind": grid["lockdown"].map({False: "No lockdown, ", True: "Lockdown, "}) + supported,
            "Label": grid["name"].map({"none": "No mitigation", "lockdown": "Lockdown alone"}).fillna(""),
            **{MEASURES[each]: grid[each] for each in ("deaths_pct", key)},
        }
    )
    chart = Chart("", "", frame, MEASURES["deaths_pct"], MEASURES[key], "point", color="Kind", label="Label")
    return replace(chart, caption=f"Each dot is one of the policies above. {_GRID}")
