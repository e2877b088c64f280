"""The part of the evidence report on spending and employment."""

from collections.abc import Mapping
from typing import Literal

import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.studies.evidence.documents import EvidenceSummary, MeasureEntry, Path, Paths

Measure = Literal["spending", "employment"]

_MEASURES: tuple[Measure, ...] = ("spending", "employment")
GROUPS = {
    "bottom-quartile": "Bottom quartile",
    "middle": "Middle half",
    "top-quartile": "Top quartile",
    "low-income": "Low income",
    "high-income": "High income",
}
_CHANGE = "Change from January 2020 (%)"
_TRACKER = "Opportunity Insights Economic Tracker (Chetty, Friedman, Hendren, Stepner and team, 2020)"
CREDITS = {
    "spending": f"Card spending by the income of the ZIP code. Source: Affinity Solutions, through the {_TRACKER}.",
    "employment": f"Employment by wage. Source: Paychex, Intuit and other providers, through the {_TRACKER}.",
}


def series_of(path: Mapping[str, float]) -> pd.Series:
    return pd.Series(list(path.values()), pd.DatetimeIndex(list(path)), float)


def _lines(paths: Mapping[str, Path], column: str, value: str) -> pd.DataFrame:
    frames = [
        pd.DataFrame({"Date": pd.DatetimeIndex(list(path)), column: GROUPS.get(name, name), value: path.values()})
        for name, path in paths.items()
    ]
    return pd.concat(frames)


def _given(summary: EvidenceSummary) -> dict[Measure, MeasureEntry]:
    return {measure: entry for measure in _MEASURES if (entry := summary[measure])}


def recession_answer(summary: EvidenceSummary) -> list[str]:
    sentences = []
    for measure, found in _given(summary).items():
        bottom, top = (-found["groups"][group]["peak_to_trough_pct"] for group in ("bottom-quartile", "top-quartile"))
        sentences.append(
            f"In the first wave, {measure} fell from peak to trough by {bottom:.0f}% in the bottom income quartile "
            f"and by {top:.0f}% in the top."
        )
    return sentences


def recession_sections(summary: EvidenceSummary, paths: Paths) -> list[Section]:
    if not (given := _given(summary)):
        return []
    observed = [
        Chart(
            measure,
            measure.capitalize(),
            _lines(paths[measure]["quartiles"], "Group", _CHANGE),
            "Date",
            _CHANGE,
            color="Group",
            caption=CREDITS[measure],
        )
        for measure in given
    ]
    modelled = [_model_chart(measure, paths[measure]["model"]) for measure in given]
    deaths = _lines(paths["deaths"], "Source", "Deaths so far")
    modelled.append(
        Chart("model-deaths", "Deaths", deaths, "Date", "Deaths so far", dash="Source", caption="Data: CDC.")
    )
    text = (
        "The model is the paper's, with its containment and transfers. Its high-income group is the top quartile, and "
        "its low-income group the other three, weighted equally. Employment in the model is hours worked."
    )
    return [
        Section("Spending and employment by income", [_falls_table(given), *observed]),
        Section("The model over the data", [*modelled, _model_table(given)], [text]),
    ]


def _model_chart(measure: str, sources: Mapping[str, Mapping[str, Path]]) -> Chart:
    frame = pd.concat(_lines(groups, "Group", _CHANGE).assign(Source=source) for source, groups in sources.items())
    return Chart(f"model-{measure}", measure.capitalize(), frame, "Date", _CHANGE, color="Group", dash="Source")


def _falls_table(given: Mapping[Measure, MeasureEntry]) -> Table:
    columns = {"peak_to_trough_pct": "Peak to trough (%)", "published_pct": "Published (%)", "trough_pct": "Trough (%)"}
    rows = [
        {"Measure": measure.capitalize(), "Group": GROUPS[group]}
        | {title: dict(fall)[key] for key, title in columns.items()}
        | {"Week ending": fall["trough_date"]}
        for measure, found in given.items()
        for group, fall in found["groups"].items()
    ]
    caption = (
        "Means of weeks from Monday to Sunday, to 30 June 2020. The trough is against January 2020, and peak to "
        "trough against the highest week before it. The tracker has been revised since the paper."
    )
    formats = dict.fromkeys(columns.values(), ".1f") | {"Published (%)": ".0f"}
    return Table(
        "falls", "Falls in the first wave", pd.DataFrame(rows).astype(dict.fromkeys(formats, float)), formats, caption
    )


def _model_table(given: Mapping[Measure, MeasureEntry]) -> Table:
    rows = [
        (measure.capitalize(), GROUPS[group], each["data"]["trough_pct"], each["model"]["trough_pct"])
        for measure, found in given.items()
        for group, each in found["model"].items()
    ]
    frame = pd.DataFrame(rows, columns=["Measure", "Group", "Data (%)", "Model (%)"])
    return Table("model-troughs", "First-wave troughs", frame, {"Data (%)": ".1f", "Model (%)": ".1f"})
