"""The report of `epimacro sweep`."""

from collections.abc import Mapping
from typing import Final, Literal

import pandas as pd
import xarray as xr

from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.models.registry import model_for
from epimacro.notes import texts
from epimacro.results.run import POLICY
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies import tables as common
from epimacro.studies.briefing.words import lower
from epimacro.studies.sweep.answer import answer, is_mixed
from epimacro.studies.sweep.bands import BAND, band_charts, interval_charts
from epimacro.studies.sweep.documents import AcrossPoints, SweepRecord, SweepSummary
from epimacro.studies.sweep.index_report import index_exhibits
from epimacro.studies.sweep.notes import failure_notes
from epimacro.treasury.across import ranges_section

Policies = Mapping[str, AcrossPoints]

_SHORT = ("5th", "median", "95th")
_PERCENTILES: tuple[Literal["p5", "median", "p95"], ...] = ("p5", "median", "p95")
_SPREAD_OF: Final = ("deaths", "deaths_pct", "output_index", "welfare_pct", "gain_pct", "support_pct")
_FIRST = {"welfare": "Best welfare (%)", "output": "Most output (%)", "deaths": "Fewest deaths (%)"}
_MOST_FAILURES, _MOST_RESPONSES, _MOST_VALUES, _MOST_PRINTED = 20, 8, 25, 24


def sweep_document(record: SweepRecord, scenario: AnyScenario) -> Document:
    summary = record.summary
    policies = summary["policies"]
    # Results saved before `idle_settings` existed leave failures out of their notes.
    notes = summary["notes"] + ([] if "idle_settings" in summary else texts(failure_notes(summary)))
    uncertain = model_for(scenario.preset).uncertain(scenario.parameters)
    titles = {f"parameters.{each.name}": f"the {lower(each.title)}" for each in uncertain}
    varied = pd.DataFrame(list(record.context["varied"].items()), columns=["Setting", "Values"])
    return Document(
        title="How sure is the answer?",
        subtitle=common.subtitle(scenario),
        answer=answer(summary, titles),
        headline=_rankings(policies),
        notes=notes,
        sections=[
            Section(
                "The range of outcomes",
                [
                    *_by_grid(record),
                    *interval_charts(record.data, summary),
                    _ranges(summary),
                    *band_charts(record.data, summary),
                ],
            ),
            *ranges_section(record.data, summary),
            *_responses(record),
            *_importance(summary),
            Section(
                "The sweep",
                [
                    Table("varied", "What was varied", varied),
                    common.descriptions_table(scenario),
                    *_failures(record.data),
                ],
                ["The policies, and the assumptions below, are described as they stand before anything is varied."],
            ),
            common.assumptions_section(record, scenario),
        ],
    )


def _rankings(policies: Policies) -> Table:
    rows = [
        {POLICY: name}
        | {_FIRST[objective]: share for objective, share in each["first_pct"].items()}
        | {"Everyone gains (%)": each["pareto_pct"], "Failed": each["failed"]}
        for name, each in policies.items()
    ]
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    caption = "The share of points at which each policy ranks first (ties are split) or leaves everyone better off."
    if len({None in each["first_pct"].values() for each in policies.values()}) > 1:
        caption += " A variant of the world is nobody's choice, so it is not ranked."
    return Table(
        "rankings",
        "How often each policy wins",
        frame,
        dict.fromkeys(frame.columns[1:], ",.0f"),
        caption,
        unit="points",
    )


def _ranges(summary: SweepSummary) -> Table:
    policies, caption = summary["policies"], "These pool the grid with the draws." * is_mixed(summary)
    rows = {
        (name, title): {measure: spread[key] for measure in _SPREAD_OF if (spread := each[measure])}
        for name, each in policies.items()
        for key, title in zip(_PERCENTILES, BAND, strict=True)
    }
    frame = pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(list(rows), names=["policy", "across points"]))
    return common.measures_table("ranges", "Each measure's range", frame, {}, caption)


def _by_grid(record: SweepRecord) -> list[Table]:
    """What the tables before pool, for each value of the grids."""
    rows = []
    for each in record.summary.get("by_grid", ()):
        for name, own in each["policies"].items():
            row = {**each["settings"], POLICY: name, _FIRST["welfare"]: own["first_pct"].get("welfare")}
            row["Everyone gains (%)"] = own["pareto_pct"]
            for title, spread in (("Lives saved", own["lives_saved"]), ("Gain", own["gain_pct"])):
                row |= {
                    f"{title}: {word}": spread and spread[key] for key, word in zip(_PERCENTILES, _SHORT, strict=True)
                }
            rows.append(row)
    if not rows:
        return []
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    formats = {name: "+.2f" if name.startswith("Gain") else ",.0f" for name in frame if name not in each["settings"]}
    caption = "Across the draws alone. The first two figures are shares of them, and the rest are percentiles."
    units = {f"Lives saved: {word}": "people" for word in _SHORT}
    units |= {f"Gain: {word}": common.UNITS["Gain (%)"] for word in _SHORT}
    is_short = len(frame) <= _MOST_PRINTED
    return [Table("by-grid", "At each value of the grid", frame, formats, caption, not is_short, is_short, units)]


def _responses(record: SweepRecord) -> list[Section]:
    """Each measure against each numeric setting, averaged over the other settings."""
    data, charts = record.data, []
    titles = {name: common.MEASURES[name][0] for name in ("deaths_pct", "output_index", "gain_pct")}
    numeric = [name for name in record.summary["settings"] if data[name].dtype.kind == "f"]
    frame = data[list(titles)].to_dataframe().reset_index().rename(columns=titles | {"policy": POLICY})
    frame[POLICY] = pd.Categorical(frame[POLICY], data["policy"].values)
    for number, setting in enumerate(numeric[:_MOST_RESPONSES], start=1):
        if (count := frame[setting].nunique()) > _MOST_VALUES:
            classes = pd.qcut(frame[setting], min(int(count**0.5), _MOST_VALUES), duplicates="drop")
            frame[setting] = frame.groupby(classes, observed=True)[setting].transform("mean")
        means = frame.groupby([POLICY, setting], observed=True)[list(titles.values())].mean().reset_index()
        long = means.melt([POLICY, setting], var_name="Measure", value_name="Value").dropna()
        if count > 1:
            charts.append(
                Chart(
                    f"response-{number}",
                    setting,
                    long,
                    setting,
                    "Value",
                    color=POLICY,
                    panel="Measure",
                    own_scales=True,
                )
            )
    text = "Each line is the mean over the other settings. With few draws, its wiggles are noise."
    return [Section("What each setting does", charts, [text] * (len(record.summary["settings"]) > 1))] if charts else []


def _effects(policies: Policies) -> pd.DataFrame:
    rows = [
        (name, common.MEASURES[measure][0], setting, share)
        for name, each in policies.items()
        for measure, shares in each["importance_pct"].items()
        for setting, share in shares.items()
        if share is not None
    ]
    frame = pd.DataFrame(rows, columns=[POLICY, "Measure", "Setting", "Explained (%)"])
    return frame.astype({POLICY: pd.CategoricalDtype(list(policies)), "Explained (%)": float})


def _importance(summary: SweepSummary) -> list[Section]:
    effects = _effects(summary["policies"])
    if effects["Setting"].nunique() < 2:
        return []
    caption = (
        "The share of each measure's variance across points that a setting explains alone. What the bars leave "
        "of 100% comes from settings acting together. With few draws, a few percent is noise."
    )
    title = "Variance explained by each setting"
    chart = Chart(
        "importance", title, effects, "Explained (%)", "Setting", "bar", POLICY, panel="Measure", caption=caption
    )
    return [Section("Which settings matter most", [*index_exhibits(summary), chart])]


def _failures(data: xr.Dataset) -> list[Table]:
    errors = data["error"].to_series()
    errors = errors[errors != ""].reset_index().drop_duplicates(["point", "error"])
    frame = errors.head(_MOST_FAILURES).set_axis(["Point", POLICY, "Cause"], axis="columns")
    return (
        [Table("failures", "Points with no solution", frame, caption="summary.csv has them all.")] if len(frame) else []
    )
