"""The tables and sections that the reports of several commands share."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from epimacro.data.countries import country_named
from epimacro.data.pathogens import pathogen_from
from epimacro.exhibits import Section, Table
from epimacro.models.registry import AnyModel, model_for
from epimacro.results.documents import Opening, PolicyEntry, RunContext
from epimacro.results.record import Record
from epimacro.results.run import POLICY
from epimacro.results.tidy import group_table, summary_table
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import inline
from epimacro.settings.describe import fields_of
from epimacro.settings.tables import plain
from epimacro.studies.variant_wording import counts_differ, description
from epimacro.treasury.exhibits import Accounts

Policies = Mapping[str, PolicyEntry]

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

UNITS = {
    "Deaths": "people",
    "Deaths (%)": "% of people",
    "Ever infected (%)": "% of people",
    "Peak infected (%)": "% of people",
    "Output": "no epidemic = 100",
    "Welfare (%)": "% of lifelong consumption",
    "Gain (%)": "% of lifelong consumption",
    "Support (%)": "% of people",
}
"""By column title."""
_UNITS_BY_ENDING = {"_pct": "%", "_index": "no epidemic = 100", "_days": "days", "_per_person": "number"}

_MEANINGS = {
    "output_index": "Output is the mean over the first {days:,} days, with no epidemic = 100.",
    "welfare_pct": "Welfare is the lifelong change in consumption worth as much as the epidemic and the policy.",
    "gain_pct": "Gain is the same, against no policy.",
    "support_pct": "Support is the share of people who are no worse off than with no policy.",
}


def measures_table(name: str, title: str, frame: pd.DataFrame, details: Mapping[str, str], caption: str) -> Table:
    columns = MEASURES | {key: (heading, ",.1f") for key, heading in details.items()}
    shown = frame.reindex(columns=list(columns)).dropna(axis="columns", how="all")
    shown = shown.rename(columns={key: heading for key, (heading, _) in columns.items()})
    shown = shown.rename_axis([str(level).capitalize() for level in shown.index.names]).reset_index()
    own = {
        heading: unit
        for key, heading in details.items()
        for ending, unit in _UNITS_BY_ENDING.items()
        if key.endswith(ending) and not heading.endswith(")")
    }
    return Table(name, title, shown, dict(columns.values()), caption, units=UNITS | own)


def policy_table(policies: Policies, model: AnyModel, output_days: int) -> Table:
    frame = summary_table(policies).drop(columns="ever_infected_pct")
    meanings = [text.format(days=output_days) for key, text in _MEANINGS.items() if frame[key].notna().any()]
    return measures_table("policies", "Policies", frame, model.headline_details, " ".join(meanings))


def groups_table(policies: Policies) -> Table:
    caption = "Percentages are of each group's own size at the start."
    return measures_table("groups", "Results by group", group_table(policies), {}, caption)


def descriptions_table(scenario: AnyScenario) -> Table:
    rows = [(name, description(scenario, name)) for name in scenario.policies]
    return Table("policy-descriptions", "What each policy does", pd.DataFrame(rows, columns=[POLICY, "What it does"]))


def accounts(record: Record[Any, Any], scenario: AnyScenario, policies: Mapping[str, PolicyEntry]) -> Accounts:
    """These policies, the baseline first, in a treasury's units."""
    basis, covers = scenario.currency.basis if scenario.currency else "", model_for(scenario.preset).covers
    unlike = [name for name in scenario.variants if name in policies and counts_differ(scenario, name)]
    return Accounts(record.summary, policies, covers, basis, record.context.get("bill", ()), unlike)


def subtitle(scenario: AnyScenario) -> str:
    model, place = model_for(scenario.preset), scenario.place
    where = [country_named(place["country"]).name] if "country" in place else []
    what = [pathogen_from(place["pathogen"]).name] if "pathogen" in place else []
    opening = f"{', '.join(where + what)}. " if where or what else ""
    return f"{opening}Preset {scenario.preset}, in the {model.full_title}."


def assumptions_section(record: Record[Opening, RunContext], scenario: AnyScenario) -> Section:
    titles, sources = record.context["calibration"], record.context["sources"]
    derived = [(titles[name], value) for name, value in record.summary["calibration"].items()]
    values = plain(scenario.parameters)
    rows = [
        (name, _as_typed(values[name]), field.description, _source(name, sources, isinstance(values[name], dict)))
        for field in fields_of(type(scenario.parameters))
        if len(field.path) == 1 and (name := field.path[0]) in values
    ]
    settings = pd.DataFrame(rows, columns=["Parameter", "Value", "Meaning", "Source"])
    changed, kept = settings[settings["Source"] != ""], settings[settings["Source"] == ""].drop(columns="Source")
    points = list(record.context["assumptions"])
    if scenario.place:
        model = model_for(scenario.preset)
        home = country_named(model.presets[scenario.preset].home).name
        origin = (
            f"was set for the paper's country ({home}) and its epidemic" if model.paper else "is the same everywhere"
        )
        points.append(
            f"Only the inputs in the first table below come from data on this country or disease. Every other "
            f"parameter keeps the preset's value, which {origin}."
        )
    tables = [
        Table("inputs", "Inputs and their sources", changed.drop(columns="Meaning")),
        Table("parameters", "Parameters that keep the preset's value", kept, folded=True),
        Table(
            "calibration",
            "Derived by calibration",
            pd.DataFrame(derived, columns=["Quantity", "Value"]),
            folded=True,
            unit="in each row's unit",
        ),
    ]
    return Section("Assumptions", [table for table in tables if len(table.data)], points=points)


def _source(name: str, sources: Mapping[str, str], is_table: bool) -> str:
    within = {key.removeprefix(f"{name}."): text for key, text in sources.items() if f"{key}.".startswith(f"{name}.")}
    return ". ".join(f"{key}: {text}" if is_table and key != name else text for key, text in within.items())


def _as_typed(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_as_typed(each)}" for key, each in value.items())
    if isinstance(value, list):
        return ("; " if any(isinstance(each, dict | list) for each in value) else ", ").join(map(_as_typed, value))
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return value if isinstance(value, str) else inline(value)


def checks_section(record: Record[Opening, RunContext], policies: Policies) -> Section:
    solvers = [entry["solver"] for entry in policies.values()]
    rows = [
        (check["title"], max(solver.get("checks", {}).get(name, 0) for solver in solvers), check["limit"])
        for name, check in record.context["checks"].items()
    ]
    table = Table(
        "checks",
        "Largest error across policies",
        pd.DataFrame(rows, columns=["Check", "Found", "Limit"]),
        {"Found": ".1e", "Limit": ".0e"},
        unit="error, in each check's own measure",
    )
    text = f"Every policy passed all {len(rows)} checks. A solve that fails one gives an error, never a number."
    return Section("Solver checks", [table], [text])
