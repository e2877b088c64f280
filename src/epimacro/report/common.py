"""The tables and sections that the reports of several commands share."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from epimacro.exhibits import Section, Table
from epimacro.models.registry import AnyModel
from epimacro.results.record import Record
from epimacro.results.run import POLICY
from epimacro.results.tidy import group_table, summary_table
from epimacro.scenario.describe import fields_of
from epimacro.scenario.fields import BasePolicy, Settings
from epimacro.scenario.writing import inline, plain

Policies = Mapping[str, Mapping[str, Any]]

MEASURES = {
    "deaths": ("Deaths", ",.0f"),
    "deaths_pct": ("Deaths (%)", "#.3g"),
    "ever_infected_pct": ("Ever infected (%)", ".1f"),
    "peak_infected_pct": ("Peak infected (%)", ".2f"),
    "output_index": ("Output", ".1f"),
    "welfare_pct": ("Welfare (%)", ".2f"),
    "gain_pct": ("Gain (%)", "+.2f"),
    "support_pct": ("Support (%)", ".1f"),
}
"""Each measure's column title and number format."""

_MEANINGS = {
    "output_index": "Output is the mean over the first {days:,} days, with no epidemic = 100.",
    "welfare_pct": "Welfare is the lifelong change in consumption worth as much as the epidemic and the policy.",
    "gain_pct": "Gain is the same, against no policy.",
    "support_pct": "Support is the share of people who are no worse off than with no policy.",
}


def _measures_table(name: str, title: str, frame: pd.DataFrame, details: Mapping[str, str], caption: str) -> Table:
    columns = MEASURES | {key: (heading, ",.1f") for key, heading in details.items()}
    shown = frame.reindex(columns=list(columns)).dropna(axis="columns", how="all")
    shown = shown.rename(columns={key: heading for key, (heading, _) in columns.items()})
    shown = shown.rename_axis([str(level).capitalize() for level in shown.index.names]).reset_index()
    return Table(name, title, shown, dict(columns.values()), caption)


def policy_table(policies: Policies, model: AnyModel, output_days: int) -> Table:
    frame = summary_table(policies).drop(columns="ever_infected_pct")
    meanings = [text.format(days=output_days) for key, text in _MEANINGS.items() if frame[key].notna().any()]
    return _measures_table("policies", "Policies", frame, model.headline_details, " ".join(meanings))


def groups_table(policies: Policies) -> Table:
    caption = "Percentages are of each group's own size at the start."
    return _measures_table("groups", "Results by group", group_table(policies), {}, caption)


def descriptions_table(policies: Mapping[str, BasePolicy]) -> Table:
    rows = [(name, policy.describe()) for name, policy in policies.items()]
    return Table("policy-descriptions", "What each policy does", pd.DataFrame(rows, columns=[POLICY, "What it does"]))


def assumptions_section(record: Record, parameters: Settings) -> Section:
    titles = record.context["calibration"]
    derived = [(titles[name], value) for name, value in record.summary["calibration"].items()]
    values = plain(parameters)
    settings = [
        (name, _as_typed(values[name]), field.description)
        for field in fields_of(type(parameters))
        if len(field.path) == 1 and (name := field.path[0]) in values
    ]
    tables = [
        Table(
            "parameters", "Parameters", pd.DataFrame(settings, columns=["Parameter", "Value", "Meaning"]), folded=True
        ),
        Table(
            "calibration", "Derived by calibration", pd.DataFrame(derived, columns=["Quantity", "Value"]), folded=True
        ),
    ]
    return Section("Assumptions", [table for table in tables if len(table.data)], points=record.context["assumptions"])


def _as_typed(value: Any) -> str:
    return f"{value:,.8g}" if isinstance(value, float) else " ".join(inline(value).split())


def checks_section(record: Record, policies: Policies) -> Section:
    solvers = [entry["solver"] for entry in policies.values()]
    rows = [
        (check["title"], max(solver["checks"].get(name, 0) for solver in solvers), check["limit"])
        for name, check in record.context["checks"].items()
    ]
    table = Table(
        "checks",
        "Largest error across policies",
        pd.DataFrame(rows, columns=["Check", "Found", "Limit"]),
        {"Found": ".1e", "Limit": ".0e"},
    )
    text = f"Every policy passed all {len(rows)} checks. A solve that fails one gives an error, never a number."
    return Section("Solver checks", [table], [text])
