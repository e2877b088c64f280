"""The report of `epimacro sweep`."""

import warnings
from collections.abc import Mapping
from typing import Final, Literal

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.notes import texts
from epimacro.results.charts import last_date_shown
from epimacro.results.run import POLICY, label, tidy
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE
from epimacro.studies import tables as common
from epimacro.studies.sweep.documents import AcrossPoints, SweepRecord, SweepSummary
from epimacro.studies.sweep.notes import failure_notes
from epimacro.treasury.across import ranges_section
from epimacro.wording import counted, listed, people, quoted

Policies = Mapping[str, AcrossPoints]

_BAND = {"5th percentile": 5, "median": 50, "95th percentile": 95}
_PERCENTILES: tuple[Literal["p5", "median", "p95"], ...] = ("p5", "median", "p95")
_SPREAD_OF: Final = ("deaths", "deaths_pct", "output_index", "welfare_pct", "gain_pct", "support_pct")
_PATHS = {
    "infected_pct_path": "Current infections",
    "cumulative_deaths_pct_path": "Deaths",
    "output_index_path": "Output",
}
_FIRST = {"welfare": "Best welfare (%)", "output": "Most output (%)", "deaths": "Fewest deaths (%)"}
_SUPERLATIVES = {"welfare": "the highest welfare", "output": "the most output", "deaths": "the fewest deaths"}
_MOST_FAILURES, _MOST_RESPONSES, _MOST_VALUES = 20, 8, 25


def bands(data: xr.Dataset) -> xr.Dataset:
    """Percentiles of each path across points, on the dates that at least half of them reach."""
    result = xr.Dataset(coords={"policy": data["policy"], "date": data["date"], "percentile": list(_BAND)})
    for name in _PATHS:
        paths = data[name].values
        reached = np.isfinite(paths).sum(axis=0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # A date that no point reaches.
            values = np.nanpercentile(paths, list(_BAND.values()), axis=0)
        values[:, 2 * reached < reached.max(axis=1, keepdims=True)] = np.nan
        result[name] = ("percentile", "policy", "date"), values, data[name].attrs
    return result


def sweep_document(record: SweepRecord, scenario: AnyScenario) -> Document:
    summary = record.summary
    policies = summary["policies"]
    # Results saved before `idle_settings` existed leave failures out of their notes.
    notes = summary["notes"] + ([] if "idle_settings" in summary else texts(failure_notes(summary)))
    varied = pd.DataFrame(list(record.context["varied"].items()), columns=["Setting", "Values"])
    return Document(
        title="How sure is the answer?",
        subtitle=common.subtitle(scenario),
        answer=_answer(summary),
        headline=_rankings(policies),
        notes=notes,
        sections=[
            Section("The range of outcomes", [_ranges(policies), *_band_charts(record.data, summary["output_days"])]),
            *ranges_section(record.data, summary),
            *_responses(record),
            *_importance(policies),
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


def _answer(summary: SweepSummary) -> list[str]:
    policies, sentences = summary["policies"], []
    if deaths := policies[BASELINE]["deaths"]:
        low, high = people(deaths["p5"]), people(deaths["p95"])
        most = "nine points in ten lie between" if summary["points"] >= 20 else "the 5th and 95th percentiles are"
        spread = "" if low == high else f"; {most} {low} and {high}"
        solved = counted(summary["points"] - policies[BASELINE]["failed"], "point", "points")
        sentences.append(
            f"Across {solved}{' with a solution' * bool(policies[BASELINE]['failed'])}, the epidemic kills a median of "
            f"{people(deaths['median'])} people with no policy{spread}."
        )
    if len(policies) > 1 and summary["failed"] < summary["points"]:
        for objective in policies[BASELINE]["first_pct"]:
            wins = {name: each["first_pct"][objective] or 0 for name, each in policies.items()}
            first, second, *_ = sorted(wins, key=lambda name: -wins[name])
            rival = f", and {quoted(second)} at {wins[second]:.0f}%" if round(wins[second]) else ""
            sentences.append(f"{quoted(first)} has {_SUPERLATIVES[objective]} at {wins[first]:.0f}% of points{rival}.")
        shares = [
            f"{quoted(name)} at {each['pareto_pct']:.0f}%" for name, each in policies.items() if each["pareto_pct"]
        ]
        if policies[BASELINE]["pareto_pct"] is not None:
            sentences.append(
                f"Everyone is better off under {listed(shares)} of points."
                if shares
                else "No policy ever leaves everyone better off."
            )
    effects = _effects(policies)
    for measure, subject in {"deaths_pct": "deaths", "gain_pct": "the policies' gains"}.items():
        explained = (
            effects[effects["Measure"] == common.MEASURES[measure][0]].groupby("Setting")["Explained (%)"].mean()
        )
        if len(explained) > 1:
            sentences.append(
                f"For {subject}, {explained.idxmax()} matters most: "
                f"it explains {explained.max():.0f}% of their variance."
            )
    return sentences


def _rankings(policies: Policies) -> Table:
    rows = [
        {POLICY: name}
        | {_FIRST[objective]: share for objective, share in each["first_pct"].items()}
        | {"Everyone gains (%)": each["pareto_pct"], "Failed": each["failed"]}
        for name, each in policies.items()
    ]
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    caption = "The share of points at which each policy ranks first (ties are split) or leaves everyone better off."
    return Table("rankings", "How often each policy wins", frame, dict.fromkeys(frame.columns[1:], ",.0f"), caption)


def _ranges(policies: Policies) -> Table:
    rows = {
        (name, title): {measure: spread[key] for measure in _SPREAD_OF if (spread := each[measure])}
        for name, each in policies.items()
        for key, title in zip(_PERCENTILES, _BAND, strict=True)
    }
    frame = pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(list(rows), names=["policy", "across points"]))
    return common.measures_table("ranges", "Each measure's range", frame, {}, "")


def _band_charts(data: xr.Dataset, output_days: int) -> list[Chart]:
    charts, percentiles = [], bands(data)
    low, middle, high = _BAND
    end = last_date_shown(percentiles["infected_pct_path"].sel(percentile=high), output_days)
    percentiles = percentiles.sel(date=slice(None, end))
    for name, title in _PATHS.items():
        column = label(data[name])
        frame = tidy(percentiles[[name]]).pivot(index=[POLICY, "Date"], columns="Percentile", values=column)
        frame = frame.rename(columns=str).rename(columns={middle: column}).reset_index()
        caption = "The median across points, in a band from the 5th to the 95th percentile."
        charts.append(
            Chart(
                name.replace("_", "-"),
                title,
                frame,
                "Date",
                column,
                color=POLICY,
                panel=POLICY,
                band=(low, high),
                caption=caption,
            )
        )
    return charts


def _responses(record: SweepRecord) -> list[Section]:
    """Each measure against each numeric setting, averaged over the other settings."""
    data, charts = record.data, []
    titles = {name: common.MEASURES[name][0] for name in ("deaths_pct", "output_index", "gain_pct")}
    numeric = [name for name in record.summary["settings"] if data[name].dtype.kind == "f"]
    for number, setting in enumerate(numeric[:_MOST_RESPONSES], start=1):
        frame = data[list(titles)].to_dataframe().reset_index().rename(columns=titles | {"policy": POLICY})
        frame[POLICY] = pd.Categorical(frame[POLICY], data["policy"].values)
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


def _importance(policies: Policies) -> list[Section]:
    effects = _effects(policies)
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
    return [Section("Which settings matter most", [chart])]


def _failures(data: xr.Dataset) -> list[Table]:
    errors = data["error"].to_series()
    errors = errors[errors != ""].reset_index().drop_duplicates(["point", "error"])
    frame = errors.head(_MOST_FAILURES).set_axis(["Point", POLICY, "Cause"], axis="columns")
    return (
        [Table("failures", "Points with no solution", frame, caption="summary.csv has them all.")] if len(frame) else []
    )
