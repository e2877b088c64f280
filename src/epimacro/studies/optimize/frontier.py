"""Every policy tried, as deaths against output, welfare and economic cost."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epimacro.exhibits import Chart, Section
from epimacro.results.tidy import measures_of
from epimacro.settings.search import is_pareto_improvement
from epimacro.studies.optimize.documents import BestEntry, SearchSummary, SolvedTrial, solved_among

NUMBER = "Policy number"
"""The column that gives a point's place among the policies evaluated, from 1. It is text, so it is never rounded."""

_DEATHS, _KIND, _NAME = "Deaths (% of people)", "Kind", "Name"
_KINDS = ("everyone better off", "some lose, or nobody gains", "breaks a constraint", "in the scenario")
_AGAINST = {
    "output_index": ("output", "Output (no epidemic = 100)"),
    "welfare_pct": ("welfare", "Welfare (% of lifelong consumption)"),
}
# A model that knows how cost is spread over households gives these three details.
_COST = {
    "economic_cost_pct": "Economic cost (% of lifelong consumption)",
    "economic_cost_p10_pct": "10th percentile",
    "economic_cost_p90_pct": "90th percentile",
}
_MOST_POINTS, _MOST_BARS = 1200, 30


def frontier_section(summary: SearchSummary, best: Mapping[str, BestEntry], peaks: Mapping[str, BestEntry]) -> Section:
    points, charts = _points(summary, best, peaks), []
    described = [_DEATHS, _KIND, _NAME, "Settings", NUMBER]
    for measure, (name, title) in _AGAINST.items():
        if points[measure].notna().all():
            frame = points[[*described, measure]].rename(columns={measure: title})
            charts.append(
                Chart(
                    f"frontier-{name}",
                    f"Deaths against {name}",
                    frame,
                    _DEATHS,
                    title,
                    "point",
                    _KIND,
                    _KINDS[2:3],
                    label=_NAME,
                )
            )
    if _COST.keys() <= set(points):
        cost, *band = _COST.values()
        frame = _efficient(points)[[*described, *_COST]].rename(columns=_COST)
        caption = (
            "Economic cost is what someone who escapes infection loses, through earnings, taxes and forgone "
            "consumption. Dots are the mean, and bars run from the 10th to the 90th percentile of households. Shown "
            "are the named policies and those for which no other has both fewer deaths and a lower cost."
        )
        title = "Deaths against economic cost"
        charts.append(
            Chart(
                "frontier-cost",
                title,
                frame,
                _DEATHS,
                cost,
                "point",
                _KIND,
                _KINDS[2:3],
                band=(band[0], band[1]),
                label=_NAME,
                caption=caption,
            )
        )
    text = "Each dot is a policy. Ringed ones are the best, and the scenario's own."
    if any(each.get("screened") for each in summary["evaluated"]):
        text += " Most of the others are estimates, from a coarser grid."
    return Section("The frontier", charts, [text])


def _points(summary: SearchSummary, best: Mapping[str, BestEntry], peaks: Mapping[str, BestEntry]) -> pd.DataFrame:
    def kind(entry: SolvedTrial) -> str:
        return _KINDS[2 if not entry["feasible"] else 0 if is_pareto_improvement(entry) else 1]

    rows = [
        measures_of(entry) | {_KIND: _KINDS[3], _NAME: name, "Settings": "", NUMBER: ""}
        for name, entry in summary["policies"].items()
    ]
    solved = solved_among(summary["evaluated"]).items()
    every = -(-len(solved) // _MOST_POINTS)
    for number, (place, entry) in enumerate(solved):
        wins = [name for name, winner in best.items() if winner["policy"] == entry["policy"]]
        tops = [name for name, peak in peaks.items() if peak["policy"] == entry["policy"]]
        if wins or tops or number % every == 0:
            settings = ", ".join(f"{name} = {value:g}" for name, value in entry["settings"].items())
            name = f"best: {', '.join(wins)}" if wins else ", ".join(tops)
            rows.append(
                measures_of(entry) | {_KIND: kind(entry), _NAME: name, "Settings": settings, NUMBER: str(place)}
            )
    frame = pd.DataFrame(rows).rename(columns={"deaths_pct": _DEATHS})
    frame[_KIND] = pd.Categorical(frame[_KIND], _KINDS)
    if frame["support_pct"].isna().all():
        frame[_KIND] = frame[_KIND].cat.rename_categories({_KINDS[1]: "meets the constraints"})
    return frame.sort_values(_KIND, ascending=False, kind="stable")


def _efficient(points: pd.DataFrame) -> pd.DataFrame:
    ordered = points.sort_values([_DEATHS, "economic_cost_pct"])
    frontier = ordered[ordered["economic_cost_pct"] <= ordered["economic_cost_pct"].cummin()]
    bins = np.linspace(frontier[_DEATHS].min(), frontier[_DEATHS].max(), _MOST_BARS)
    thinned = frontier.groupby(np.digitize(frontier[_DEATHS], bins)).head(1)
    return points[points.index.isin(thinned.index) | (points[_NAME] != "")]
