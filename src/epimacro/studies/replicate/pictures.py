"""The redrawn figures as saved results hold them, so that a report needs no solve."""

from dataclasses import fields, replace
from string import ascii_lowercase
from typing import Any

import pandas as pd

from epimacro.exhibits import Chart
from epimacro.models.published import Picture
from epimacro.studies.replicate.documents import ChartEntry


def named_charts(paper: str, picture: Picture) -> list[Chart]:
    """Under the paper's own number. Where one figure takes several charts, their names end in letters."""
    several = len(picture.charts) > 1
    return [
        replace(
            chart,
            name=f"{paper}-{picture.name}" + (f"-{letter}" if several else ""),
            title=f"{picture.number}: {picture.title}" + (f" ({chart.title})" if chart.title else ""),
        )
        for letter, chart in zip(ascii_lowercase, picture.charts, strict=False)
    ]


def stored(chart: Chart) -> ChartEntry:
    plain = Chart(chart.name, chart.title, chart.data, chart.x, chart.y)
    kept = {
        each.name: getattr(chart, each.name)
        for each in fields(chart)
        if each.name != "data" and getattr(chart, each.name) != getattr(plain, each.name)
    }
    return {
        "fields": {"name": chart.name, "title": chart.title, "x": chart.x, "y": chart.y} | kept,
        "columns": {str(name): _listed(column) for name, column in chart.data.items()},
        "dates": [str(name) for name, column in chart.data.items() if column.dtype.kind == "M"],
    }


def _listed(column: pd.Series) -> list[object]:
    if column.dtype.kind == "M":
        return list(column.dt.strftime("%Y-%m-%d"))
    if column.dtype.kind in "fiu":
        return [None if pd.isna(value) else float(f"{value:.6g}") for value in column]
    return [str(value) for value in column]


def restored(entry: ChartEntry) -> Chart:
    frame = pd.DataFrame(entry["columns"])
    for name in entry["dates"]:
        frame[name] = pd.to_datetime(frame[name])
    settings: dict[str, Any] = entry["fields"]
    return Chart(data=frame, **settings)
