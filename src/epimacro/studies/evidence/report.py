"""The report of `epimacro evidence`."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.results.record import Record
from epimacro.studies.evidence.documents import (
    Coefficient,
    Described,
    EvidenceContext,
    EvidenceSummary,
    Regression,
    SampleEntry,
)
from epimacro.studies.evidence.recession_report import recession_answer, recession_sections, series_of
from epimacro.wording import listed

_TITLES = {
    "gini": "Gini coefficient",
    "real_income_per_capita": "Real income per head",
    "pct_65_plus": "Aged 65 or older (%)",
    "pct_urban": "Urban (%)",
    "physicians_per_1000": "Physicians per 1,000",
    "constant": "Constant",
    "full": "To June 2021",
    "first-wave": "To June 2020",
}
_FIT = {"r_squared": "R²", "raw_correlation": "Raw correlation", "partial_correlation": "Partial correlation"}
_SOURCES = (
    "Deaths: US Centers for Disease Control and Prevention, with New York City added to New York.",
    "Gini coefficient (2019), population (2019), age (2019) and urban share (2010): US Census Bureau.",
    "Real income per head (2019, adjusted for regional prices): US Bureau of Economic Analysis.",
    "The paper uses income in the fourth quarter and survey estimates of age, so its figures differ a little.",
)


def _title(name: str) -> str:
    return _TITLES.get(name, name)


def evidence_document(record: Record[EvidenceSummary, EvidenceContext]) -> Document:
    summary, context = record.summary, record.context
    sections = [
        Section("Inequality and deaths", [_scatter(name, summary, context) for name in summary["samples"]]),
        Section("The data", [_variables_table(summary), *_deaths_chart(context)], points=_sources(summary)),
        *recession_sections(summary, context["paths"]),
    ]
    return Document(
        "Inequality in life and death: the evidence",
        "After section 3 of Eichenbaum, Rebelo and Trabandt (2021), Inequality in Life and Death.",
        [*_answer(summary, "us_deaths" in context), *recession_answer(summary)],
        _regression_table(summary["samples"]),
        summary["notes"],
        sections,
    )


def _sources(summary: EvidenceSummary) -> list[str]:
    return [f"All figures are from {summary['file']}."] if summary["file"] else list(_SOURCES)


def _answer(summary: EvidenceSummary, states: bool) -> list[str]:
    effects = []
    for name, sample in summary["samples"].items():
        gini = sample["coefficients"]["gini"]
        period = _title(name).replace("To", "to") if sample["published"] else f"in {name}"
        doubt = "" if gini["p_value"] < 0.05 else ", not significant at 5%"
        effects.append(
            f"{abs(gini['estimate']):.1f}% {'more' if gini['estimate'] > 0 else 'fewer'} deaths per million {period} "
            f"(standard error {gini['standard_error']:.1f}{doubt})"
        )
    held = ", other things equal," if len(summary["variables"]) > 1 else ""
    return [
        f"Across {summary['regions']:,} {'US states' if states else 'regions'}, a Gini coefficient that is 1% "
        f"higher goes{held} with {listed(effects)}.",
        "This is a correlation, and does not show that inequality caused the deaths.",
    ]


def _coefficient(entry: Coefficient | None) -> str | None:
    if entry is None:
        return None
    stars = entry["stars"] if "stars" in entry else sum(entry["p_value"] < level for level in (0.1, 0.05, 0.01))
    return f"{entry['estimate']:.2f}{'*' * stars} ({entry['standard_error']:.2f})".replace("-", "−")


def _regression_table(samples: Mapping[str, SampleEntry]) -> Table:
    columns: dict[str, Regression] = {}
    for name, sample in samples.items():
        columns[_title(name)] = sample
        if sample["published"]:
            columns[f"Published, {_title(name)[3:]}"] = sample["published"]
    terms = dict.fromkeys(term for each in columns.values() for term in each["coefficients"])
    rows = [
        [_title(term), *(_coefficient(each["coefficients"].get(term)) for each in columns.values())]
        for term in sorted(terms, key=lambda term: term == "constant")
    ]
    rows += [
        [title, *(f"{dict(each)[key]:.2f}".replace("-", "−") for each in columns.values())]
        for key, title in _FIT.items()
    ]
    caption = (
        "Least squares of log deaths per million on the log of each variable, with robust (HC1) standard errors in "
        "brackets. *** p < 0.01, ** p < 0.05, * p < 0.1. Correlations are of log deaths with the log Gini; the "
        "partial one is after removing the controls from both."
    )
    return Table("regressions", "Regressions", pd.DataFrame(rows, columns=["Variable", *columns]), caption=caption)


def _variables_table(summary: EvidenceSummary) -> Table:
    entries: dict[str, tuple[Described, Described | None]] = {
        _title(name): (each, each["published"]) for name, each in summary["variables"].items()
    }
    for name, sample in summary["samples"].items():
        period = _title(name).replace("To", "to") if sample["published"] else name
        stated = sample["published"]["deaths_per_million"] if sample["published"] else None
        entries[f"Deaths per million, {period}"] = (sample["deaths_per_million"], stated)
    table = pd.DataFrame({"Variable": list(entries)})
    for key, title in {"mean": "Mean", "standard_error": "Standard error", "log_sd_pct": "Spread (%)"}.items():
        table[title] = [dict(ours)[key] for ours, _ in entries.values()]
        table[f"Published {title.lower()}"] = [
            dict(stated)[key] if stated else math.nan for _, stated in entries.values()
        ]
    table = table.dropna(axis="columns", how="all")
    caption = "The Gini is out of 100. The standard error is of the mean. Spread is the standard deviation of the log."
    if "full" in summary["samples"]:
        caption += " The published spread of deaths to June 2021 cannot be reproduced from the CDC's figures."
    return Table(
        "variables",
        "Summary statistics",
        table,
        dict.fromkeys(table.columns[1:], ",.1f"),
        caption,
        unit="in each row's unit",
    )


def _scatter(name: str, summary: EvidenceSummary, context: EvidenceContext) -> Chart:
    sample, points = summary["samples"][name], context["points"][name]
    x, y = "Log Gini, from its mean", "Log deaths per million, from its mean"
    panels = []
    for kind, suffix in (("raw", ""), ("partial", "_left")):
        gini, deaths = (np.array(points[each + suffix]) - np.mean(points[each + suffix]) for each in ("gini", "deaths"))
        title = f"{kind.capitalize()} correlation: {dict(sample)[f'{kind}_correlation']:.2f}"
        if sample["published"]:
            title += f" (published {dict(sample['published'])[f'{kind}_correlation']:.2f})"
        fitted = gini * (gini @ deaths) / (gini @ gini)
        panels.append(
            pd.DataFrame({"Region": context["regions"], "Panel": title, x: gini, "Fitted": fitted, y: deaths})
        )
    number = list(summary["samples"]).index(name) + 1
    return Chart(
        f"correlation-{name if sample['published'] else number}",
        f"Deaths {_title(name).replace('To', 'to')}" if sample["published"] else name,
        pd.concat(panels).rename(columns={"Fitted": y, y: "Observed"}),
        x,
        y,
        panel="Panel",
        dots="Observed",
        caption="Each dot is a region, and the line is least squares. On the right, the controls are removed from "
        "both axes, so the slope is the regression's coefficient on the Gini.",
    )


def _deaths_chart(context: EvidenceContext) -> list[Chart]:
    if "us_deaths" not in context:
        return []
    weekly = series_of(context["us_deaths"]).diff().dropna()
    frame = pd.DataFrame({"Week ending": weekly.index, "Deaths a week": weekly.to_numpy()})
    caption = "The first-wave sample ends on 30 June 2020, and the full sample on 13 June 2021. Source: CDC."
    return [Chart("us-deaths", "US deaths from COVID-19", frame, "Week ending", "Deaths a week", caption=caption)]
