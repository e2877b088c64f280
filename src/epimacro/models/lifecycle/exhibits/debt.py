"""The debt that a policy runs up, and who repays it."""

from typing import Any

import pandas as pd

from epimacro.exhibits import Chart, Table
from epimacro.results.run import POLICY, Solved, label

_YEARS = "Years since the outbreak"


def debt_exhibits(solved: Solved[Any, Any]) -> list[Chart | Table]:
    """Nothing unless a policy borrows. Amounts are a percent of the country's real GDP, if that is known."""
    borrowers = {name: entry["details"] for name, entry in solved.policies.items() if "peak_debt" in entry["details"]}
    if not borrowers:
        return []
    currency = solved.scenario.currency
    if currency and currency.gdp:
        unit, per_dollar = "% of GDP", 100 * currency.per_dollar / currency.gdp
    else:
        unit, per_dollar = "$ billion", 1e-9
    frame = solved.frame("debt")
    frame = frame[frame[POLICY].isin(borrowers)].rename(columns={"Debt year": _YEARS})
    frame[f"Debt ({unit})"] = per_dollar * frame.pop(label(solved.data["debt"]))
    rate = solved.summary["calibration"]["interest_rate_pct"]
    caption = f"It bears the model's own real interest rate, {rate:.1f}% a year, with no risk of default."
    chart = Chart("debt", "The policy's debt", frame, _YEARS, f"Debt ({unit})", color=POLICY, caption=caption)
    columns = {
        f"Peak debt ({unit})": ([per_dollar * each["peak_debt"] for each in borrowers.values()], ",.1f"),
        "Years to repay": ([solved.scenario.policies[name].debt_years for name in borrowers], "g"),
        "Tax on consumption (%)": ([each["tax_pct"] for each in borrowers.values()], ".2f"),
        "On later generations (%)": ([each["later_entrants_pct"] for each in borrowers.values()], ".0f"),
    }
    table = Table(
        "debt-and-who-repays",
        "Who repays the debt",
        pd.DataFrame({POLICY: list(borrowers)} | {title: values for title, (values, _) in columns.items()}),
        {title: style for title, (_, style) in columns.items()},
        "The last column is the share of that tax, in present value, paid by people now under 25 or not yet born.",
        unit="years",
    )
    return [chart, table]
