"""A chart as a Vega-Lite specification: one definition for the page, notebooks, PDF, SVG and PNG.

The specifications are plain dictionaries, which spares every run the import of Altair and its validation.
"""

import json
import re
import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import pandas as pd

from epimacro.exhibits import NO_POLICY, Chart
from epimacro.report.labels import label_offsets
from epimacro.report.vega_text import safe_text, safe_title, with_safe_text
from epimacro.results.run import POLICY
from epimacro.settings.fields import BASELINE

Spec = dict[str, Any]

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#B8A900")
_GREY, _PALE = "#6b7280", "#c3c8d0"
_BASELINES = (BASELINE, NO_POLICY)
_DASHES = ([1, 0], [7, 3], [2, 2], [9, 3, 2, 3])
_FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
_UNTITLED = "Value"
"""A column of mixed measures, whose panels carry the titles."""
_FULL_WIDTH, _HALF_WIDTH = 920, 410

_MIDNIGHT = re.compile(r'(:"\d{4}-\d\d-\d\d)T00:00:00\.000"')

_CONFIG: Spec = {
    "font": _FONT,
    "background": "white",
    "view": {"stroke": None},
    "axis": {
        "gridColor": "#eceef1",
        "domainColor": "#b6bcc6",
        "tickColor": "#b6bcc6",
        "labelColor": "#444b55",
        "labelFontSize": 11,
        "labelLimit": 240,
        "titleColor": "#444b55",
        "titleFontSize": 11,
        "titleFontWeight": "normal",
    },
    "legend": {"orient": "top", "labelFontSize": 12, "labelLimit": 260, "symbolStrokeWidth": 2.5, "offset": 10},
    "header": {"labelFontSize": 12, "labelFontWeight": "bold"},
    "line": {"strokeWidth": 2},
    "title": {"anchor": "start", "fontSize": 14, "subtitleFontSize": 10, "subtitleColor": _GREY, "offset": 10},
}


def is_wide(chart: Chart) -> bool:
    return chart.panel is not None or chart.mark == "point"


def interactive(chart: Chart) -> Spec:
    """With tooltips, and without a title: the page supplies that."""
    return _Drawing(chart).spec(hover=True)


def standalone(chart: Chart, notes: Sequence[str], hover: bool = False) -> Spec:
    """With its title, caption and notes, so that it can travel alone."""
    width = 170 if is_wide(chart) else 95
    small_print = [safe_text(line) for text in (chart.caption, *notes) for line in textwrap.wrap(text, width)]
    return _Drawing(chart, has_selections=False).spec(hover) | {
        "title": {"text": safe_text(chart.title), "subtitle": small_print},
        "padding": 12,
    }


def in_print(chart: Chart, width: int, height: int) -> Spec:
    """Of exactly this size, and with no title or legend: a brief sets those as text."""
    drawing = _Drawing(chart, has_legend=False)
    fitted = {"width": width, "height": height, "padding": 2, "autosize": {"type": "fit", "contains": "padding"}}
    axes = {"axis": _CONFIG["axis"] | {"labelLimit": width // 3, "titleLimit": width}}
    return drawing.spec(hover=False) | fitted | {"config": _CONFIG | axes}


def colours(chart: Chart) -> dict[str, str]:
    """What its legend would hold."""
    scale = _Drawing(chart)._colour(chart.color)["scale"] if chart.color else {"domain": [], "range": []}
    return dict(zip(scale["domain"], scale["range"], strict=True))


class _Drawing:
    def __init__(self, chart: Chart, has_legend: bool = True, has_selections: bool = True) -> None:
        self.has_selections = has_selections
        self.chart, self.data, self.has_legend = chart, with_safe_text(chart.data), has_legend
        # Vega-Lite reads dots and brackets in a field's name as paths, so fields get plain names.
        self.keys = {column: f"f{index}" for index, column in enumerate(self.data.columns)}
        self.horizontal = chart.mark == "bar" and self._type(chart.y) == "nominal"

    def spec(self, hover: bool) -> Spec:
        chart = self.chart
        panels = len(self._present(chart.panel)) if chart.panel else 1
        columns = 6 if chart.small else 2 if panels == 4 else min(panels, 3)
        width = _FULL_WIDTH // columns - (125 if self.horizontal else 40) if is_wide(chart) else _HALF_WIDTH
        height = 320 if chart.mark == "point" and not chart.panel else 190 if chart.panel else 220
        if chart.small:
            width, height = width + 12, 100
        if self.horizontal:
            bars = len(self._present(chart.color)) if chart.color else 1
            height = max(height, min(self.data[chart.y].nunique(), 4 if chart.panel else 40) * (8 * bars + 14))
        view: Spec = {"layer": self._layers(hover, width, height), "width": width, "height": height}
        if chart.panel:
            facet = self._field(chart.panel) | {"title": None, "sort": self._present(chart.panel)}
            facet["header"] = {"labelLimit": width + 20}
            view = {"facet": facet, "columns": columns, "spacing": 24, "spec": view}
            if chart.own_scales:
                view["resolve"] = {
                    "scale": dict.fromkeys(("x", "y", "yOffset") if self.horizontal else ("y",), "independent")
                }
            if chart.small:
                view["resolve"] = view.get("resolve", {}) | {"axis": {"x": "independent"}}
        return {
            "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
            "config": _CONFIG,
            "description": safe_text(chart.title),
            "datasets": {"rows": self._rows(self.data)},
            "data": {"name": "rows"},
            **view,
        }

    def _layers(self, hover: bool, width: float, height: float) -> list[Spec]:
        chart = self.chart
        place = {"x": self._axis(chart.x, "x"), "y": self._axis(chart.y, "y")}
        colour = {"color": self._colour(chart.color)} if chart.color else {}
        tooltip = {"tooltip": [self._tooltip(column) for column in self.data.columns]}
        layers = self._shading()
        if chart.diagonal:
            both = self.data[[chart.x, chart.y]].to_numpy()
            ends = self._rows(pd.DataFrame({axis: [both.min(), both.max()] for axis in (chart.x, chart.y)}))
            line = {"type": "line", "color": _PALE, "strokeWidth": 1}
            layers.append({"data": {"values": ends}, "mark": line, "encoding": place})
        if chart.band:
            bottom, top = (self.keys[column] for column in chart.band)
            mark = (
                {"type": "rule", "opacity": 0.7, "strokeWidth": 1.5}
                if chart.mark == "point"
                else {"type": "area", "opacity": 0.18}
            )
            span = {"y": place["y"] | {"field": bottom}, "y2": {"field": top}}
            layers.append({"mark": mark | {"color": _COLOURS[0]}, "encoding": place | span | colour})
        layers.append({"mark": self._mark(), "encoding": place | colour | tooltip | self._grouping()})
        if chart.dots:
            mark = {"type": "circle", "size": 16, "color": "black", "opacity": 0.6}
            layers.append(
                {"mark": mark, "encoding": place | tooltip | {"y": place["y"] | {"field": self.keys[chart.dots]}}}
            )
        if chart.label:
            layers += self._labels(chart.label, place, tooltip, width, height)
        layers += [layer for name, level in chart.rules.items() for layer in _rule(name, level)]
        if hover and chart.mark in ("line", "step"):
            layers.append((_hover if self.has_selections else _unseen_dots)(place | colour | tooltip))
        return layers

    def _shading(self) -> list[Spec]:
        """A layer for each policy. It starts from the chart's own rows, so that it stays in that policy's panel."""
        layers, chart = [], self.chart
        colours = self._colour(POLICY)["scale"] if chart.spans else {}
        for policy in dict.fromkeys(each.policy for each in chart.spans):
            own = [each for each in chart.spans if each.policy == policy]
            edges = {key: [getattr(each, key).value // 10**6 for each in own] for key in ("start", "end")}
            transform = [
                {"filter": {"field": self.keys[POLICY], "equal": safe_text(policy)}},
                {"aggregate": [{"op": "count", "as": "rows"}], "groupby": [self.keys[POLICY]]},
                *({"calculate": json.dumps(times), "as": key} for key, times in edges.items()),
                {"flatten": list(edges)},
            ]
            colour = colours["range"][colours["domain"].index(safe_text(policy))]
            mark = {"type": "rect", "color": colour, "opacity": 0.12, "aria": False}
            encoding = {"x": self._axis(chart.x, "x") | {"field": "start"}, "x2": {"field": "end"}}
            layers.append({"transform": transform, "mark": mark, "encoding": encoding})
        return layers

    def _mark(self) -> Spec:
        marks: dict[str, Spec] = {
            "line": {"type": "line"},
            "step": {"type": "line", "interpolate": "step-after"},
            "bar": {"type": "bar"},
            "area": {"type": "area"},
            "point": {"type": "circle", "size": 40, "opacity": 0.7},
        }
        return marks[self.chart.mark] | {"color": _COLOURS[0]}

    def _grouping(self) -> Spec:
        chart = self.chart
        if chart.mark == "bar" and chart.color and chart.color not in (chart.x, chart.y):
            offset = self._field(chart.color) | {"sort": self._present(chart.color)}
            return {"yOffset" if self.horizontal else "xOffset": offset}
        crowded = chart.color and len(self._present(chart.color)) > len(_COLOURS)
        if chart.mark in ("line", "step") and (column := chart.dash or (crowded and chart.color)):
            values = self._present(column)
            period = len(_COLOURS) if crowded and column == chart.color else 1
            dashes = [_DASHES[index // period % len(_DASHES)] for index in range(len(values))]
            scale = {"domain": values, "range": dashes}
            return {"strokeDash": self._field(column) | {"scale": scale, "legend": self._legend(values)}}
        return {}

    def _labels(self, column: str, place: Spec, tooltip: Spec, width: float, height: float) -> list[Spec]:
        chart, named = self.chart, self.data[self.data[column].fillna("") != ""]
        ring = {"type": "point", "size": 110, "color": "black", "opacity": 1, "aria": False}
        layers = [{"transform": [{"filter": f"datum.{self.keys[column]}"}], "mark": ring, "encoding": place | tooltip}]

        def pixels(axis: str, extent: Sequence[str], length: float) -> Any:
            if self._type(axis) != "quantitative":
                return [length / 2] * len(named)
            low, high = self.data[list(extent)].min(axis=None), self.data[list(extent)].max(axis=None)
            return length * (named[axis] - low) / ((high - low) or 1)

        both = [chart.x, chart.y] * chart.diagonal
        across = pixels(chart.x, [chart.x, *both], width)
        up = pixels(chart.y, [chart.y, *both, *(chart.band or ())], height)
        offsets = label_offsets(list(zip(across, up, strict=True)), list(named[column]), width, height)
        rows = [row | {"dx": dx, "dy": -dy} for row, (dx, dy) in zip(self._rows(named), offsets, strict=True)]
        shifted = {"data": {"values": rows}}
        leader = {"type": "rule", "color": "black", "x2Offset": {"expr": "datum.dx"}, "y2Offset": {"expr": "datum.dy"}}
        ends = {"x2": {"field": place["x"]["field"]}, "y2": {"field": place["y"]["field"]}}
        text: Spec = {
            "type": "text",
            "dx": {"expr": "1.2 * datum.dx"},
            "dy": {"expr": "datum.dy"},
            "fontWeight": "bold",
        }
        text["align"] = {"expr": "datum.dx > 0 ? 'left' : 'right'"}
        words = place | {"text": {"field": self.keys[column]}}
        return [
            *layers,
            shifted | {"mark": leader | {"strokeWidth": 0.7}, "encoding": place | ends},
            shifted | {"mark": text | {"stroke": "white", "strokeWidth": 3}, "encoding": words},
            shifted | {"mark": text, "encoding": words},
        ]

    def _rows(self, frame: pd.DataFrame) -> list[Spec]:
        rows = frame.rename(columns=self.keys).to_json(orient="records", date_format="iso", double_precision=8)
        return json.loads(_MIDNIGHT.sub(r'\1"', rows))

    def _type(self, column: str) -> str:
        kind = self.data[column].dtype.kind
        return "temporal" if kind == "M" else "quantitative" if kind in "fiu" else "nominal"

    def _field(self, column: str) -> Spec:
        return {"field": self.keys[column], "type": self._type(column), "title": safe_title(column)}

    def _axis(self, column: str, channel: str) -> Spec:
        field, values = self._field(column), self.data[column]
        if field["type"] == "temporal":
            short = values.max() - values.min() < pd.Timedelta(days=200)
            axis: Spec = {"format": "%-d %b %Y" if short else "%b %Y", "tickCount": 5, "grid": False}
            axis |= {"labelOverlap": True, "labelSeparation": 8}
            return field | {"title": None, "scale": {"type": "utc"}, "axis": axis}
        if field["type"] == "nominal":
            axis = {"labelAngle": 0, "ticks": False} | ({"labelOverlap": True} if self.chart.small else {})
            return field | {"title": None, "sort": self._present(column), "axis": axis}
        if channel == "y" and self.chart.log_y:
            return field | {"scale": {"type": "log"}, "axis": {"tickCount": 5, "grid": False}}
        # Bars start at zero. So does a line that is small somewhere, or the eye would misjudge it.
        small_somewhere = 0 <= values.min() < 0.3 * values.max() and self.chart.mark != "point"
        from_zero = self.chart.mark in ("bar", "area", "step") or (small_somewhere and not self.chart.own_scales)
        if column == _UNTITLED:
            field["title"] = None
        return field | {"scale": {"zero": bool(from_zero)}, "axis": {"tickCount": 6}}

    def _tooltip(self, column: str) -> Spec:
        field = self._field(column)
        if field["type"] == "temporal":
            return field | {"timeUnit": "utcyearmonthdate", "format": "%-d %b %Y"}
        # Without a format, Vega-Lite looks for the nearest point's text in the wrong place.
        return field | {"format": ",.4~r" if field["type"] == "quantitative" else ""}

    def _categories(self, column: str) -> list[Any]:
        values = self.data[column]
        return (values.cat.categories if isinstance(values.dtype, pd.CategoricalDtype) else values.unique()).tolist()

    def _present(self, column: str) -> list[Any]:
        present = set(self.data[column])
        return [value for value in self._categories(column) if value in present]

    def _colour(self, column: str) -> Spec:
        """A value keeps its colour in every chart, whichever other values are shown."""
        others = [value for value in self._categories(column) if value not in _BASELINES]
        colours = dict.fromkeys(_BASELINES, _GREY) | dict(zip(others, cycle(_COLOURS)))
        colours |= dict.fromkeys(map(safe_text, self.chart.muted), _PALE)
        values = self._present(column)
        scale = {"domain": values, "range": [colours[value] for value in values]}
        legend = None if column == self.chart.panel else self._legend(values)
        return self._field(column) | {"type": "nominal", "scale": scale, "legend": legend}

    def _legend(self, values: list[Any]) -> Spec | None:
        if not self.has_legend:
            return None
        entry = 45 + 6.5 * min(max((len(str(value)) for value in values), default=0), 40)
        columns = max(int((_FULL_WIDTH if is_wide(self.chart) else _HALF_WIDTH + 50) // entry), 1)
        lines = {"symbolType": "stroke", "symbolSize": 300} if self.chart.mark in ("line", "step") else {}
        return {"title": None, "columns": columns, "symbolOpacity": 1, **lines}


def _rule(name: str, level: float) -> list[Spec]:
    once = {"transform": [{"aggregate": [{"op": "count", "as": "rows"}]}], "encoding": {"y": {"datum": level}}}
    text = {
        "type": "text",
        "text": safe_text(name),
        "x": "width",
        "align": "right",
        "dy": -6,
        "fontSize": 10,
        "color": _GREY,
    }
    return [once | {"mark": {"type": "rule", "color": _GREY, "strokeDash": [3, 3]}}, once | {"mark": text}]


def _unseen_dots(encoding: Spec) -> Spec:
    """Tooltips without a selection, which Altair would move to every layer, where Vega refuses it."""
    return {"mark": {"type": "circle", "size": 120, "opacity": 0, "aria": False}, "encoding": encoding}


def _hover(encoding: Spec) -> Spec:
    """A dot, with a tooltip, on the point nearest to the pointer."""
    nearest = {"type": "point", "nearest": True, "on": "pointerover", "clear": "pointerout"}
    shown = {"condition": {"param": "hover", "empty": False, "value": 1}, "value": 0}
    return {
        "mark": {"type": "point", "size": 40, "filled": False, "color": _COLOURS[0], "aria": False},
        "params": [{"name": "hover", "select": nearest}],
        "encoding": encoding | {"opacity": shown},
    }
