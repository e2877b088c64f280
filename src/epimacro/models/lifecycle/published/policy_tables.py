"""The October slides' table of policies, its eight robustness checks, and the searches behind them.

The slides' amounts and hours thresholds behave as if they were per two-week period, so they are halved.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from epimacro.models.lifecycle.published.october import UNSTATED_TIMELINE
from epimacro.models.lifecycle.published.welfare_table import TOLERANCES
from epimacro.models.lifecycle.settings.presets import PRESETS
from epimacro.models.published import Figure, Lab, claim, number
from epimacro.settings.search import FULL_SUPPORT_PCT

_MEASURES = {"welfare_pct": "welfare (%)", "output_index": "output", "deaths_pct": "deaths (%)"}
_YES_OR_NO = {True: "yes", False: "no"}
_OCTOBER = PRESETS["hur-october"].policies["us-policy"]

_AS_PRINTED = "The printed amounts do not give the printed results. Half of them do, as the table above shows."
_SUPPORT = "Some people lose from it in our solution."
_FLAT = "Our search is finer than the slides' grid and keeps the tax to 30%, and the objective is flat near its best."


class _Row(NamedTuple):
    """As printed."""

    per_week: float
    months: float
    max_hours: float
    lockdown: bool
    results: tuple[float, float, float]

    def policy(self, scale: float, funding: str) -> dict[str, object]:
        subsidy = {"per_week": scale * self.per_week, "max_hours": scale * self.max_hours, "months": self.months}
        is_us_policy = self.months == _OCTOBER["subsidy"]["months"]
        subsidy["fade_months"] = _OCTOBER["subsidy"]["fade_months"] if is_us_policy else 2
        return {"subsidy": subsidy, "lockdown": _OCTOBER["lockdown"] if self.lockdown else None, "funding": funding}


@dataclass(frozen=True)
class _Table:
    title: str
    parameters: Mapping[str, float]
    optimum: _Row
    most_output: _Row
    us_policy: tuple[float, float, float]
    no_policy: tuple[float, float, float]
    funding: str = "consumption"
    reason: str | None = None
    """Why any of its figures may differ."""
    is_target: bool = True
    scale: float = 0.5

    @property
    def rows(self) -> dict[str, _Row]:
        us_policy = _Row(600, 4, 10, True, self.us_policy)
        return {"Constrained optimum": self.optimum, "Most output": self.most_output, "US policy": us_policy}


def _subsidy(per_week: float, months: float, *results: float) -> _Row:
    welfare, output, deaths = results
    return _Row(per_week, months, 0, False, (welfare, output, deaths))


_MAIN = _Table(
    "policy configurations",
    {},
    _subsidy(900, 18, -14.4, 85.7, 1.2),
    _subsidy(450, 16, -17.0, 95.7, 1.5),
    (-17.2, 87.9, 1.5),
    (-19.6, 90.2, 1.9),
)
_LOWER_VALUE = _Table(
    "a lower value of life",
    {"value_of_life": 11_500_000 * 6208 / 7475},
    _subsidy(750, 22, -13.7, 89.5, 1.4),
    _subsidy(450, 14, -15.5, 96.1, 1.6),
    (-15.6, 88.5, 1.6),
    (-17.7, 91.4, 2.0),
)
_EARLIER_VACCINE = _Table(
    "an earlier vaccine",
    {"vaccine_months": 12},
    _Row(1500, 10, 5, True, (-8.0, 77.6, 0.5)),
    _subsidy(450, 12, -15.2, 96.5, 1.3),
    (-15.3, 88.5, 1.3),
    (-18.5, 90.4, 1.7),
    reason="The table's no-policy row fits a vaccine 12 weeks later than its printed date, as the next table shows.",
)
_ROBUSTNESS = [
    _LOWER_VALUE,
    _Table(
        "a smaller cost of sickness",
        {"sickness_cost": 0.3},
        _subsidy(750, 22, -15.0, 89.5, 1.3),
        _subsidy(450, 14, -17.0, 95.8, 1.6),
        (-17.1, 88.1, 1.5),
        (-19.4, 90.6, 1.9),
    ),
    _Table(
        "a smaller loss of earnings when sick",
        {"sick_efficiency": 0.7},
        _subsidy(750, 22, -15.6, 86.8, 1.3),
        _subsidy(600, 10, -17.6, 91.4, 1.6),
        (-17.8, 86.1, 1.6),
        (-19.8, 89.5, 1.9),
    ),
    _Table(
        "more hospital capacity",
        {"treatable_share": 0.015},
        _subsidy(900, 18, -13.3, 85.7, 1.0),
        _subsidy(450, 14, -16.1, 96.0, 1.4),
        (-16.0, 88.4, 1.4),
        (-18.6, 90.1, 1.7),
    ),
    _EARLIER_VACCINE,
    replace(
        _EARLIER_VACCINE,
        title="an earlier vaccine, 12 weeks after the printed date",
        parameters={"vaccine_months": 14.77},
        reason=None,
    ),
    replace(
        _LOWER_VALUE,
        title="a tax on consumption and earnings",
        parameters={},
        funding="both",
        is_target=False,
        reason="No target: the slide repeats the table for a lower value of life, even the row that no tax can change.",
    ),
    _Table(
        "home consumption",
        {"home_consumption_share": 0.25},
        _subsidy(900, 22, -10.3, 83.2, 0.7),
        _subsidy(450, 22, -11.2, 95.9, 0.8),
        (-12.6, 88.1, 1.0),
        (-14.8, 90.1, 1.2),
        is_target=False,
        reason="No target: the slides do not define it. Here a quarter of consumption, our choice, carries no risk.",
    ),
    _Table(
        "transmission through the economy alone",
        {"consumption_transmission_share": 0.5, "work_transmission_share": 0.5},
        _subsidy(1050, 18, -2.9, 81.2, 0.1),
        _subsidy(450, 22, -5.1, 97.1, 0.3),
        (-6.7, 87.5, 0.4),
        (-8.7, 91.0, 0.5),
    ),
]

_UNKNOWN = "Cause not known. The slides do not say how their searched policies fade; ours take two months."
_DIFFERING = {
    "policy configurations": ["US policy: output"],
    "a lower value of life": ["US policy: output"],
    "a smaller cost of sickness": ["US policy: welfare (%)", "US policy: output"],
    "a smaller loss of earnings when sick": [
        "Most output: welfare (%)",
        "Most output: output",
        "Most output: support",
        "Most output: threshold, halved (hours)",
        "US policy: output",
    ],
    "more hospital capacity": ["US policy: output"],
    "an earlier vaccine, 12 weeks after the printed date": [
        "Constrained optimum: output",
        "US policy: welfare (%)",
        "US policy: deaths (%)",
    ],
    "transmission through the economy alone": ["US policy: welfare (%)"],
}
"""The other figures that are known to differ, by table."""


def figures(lab: Lab) -> Iterator[Figure]:
    as_printed = replace(_MAIN, title="policy configurations, with amounts as printed", scale=1, reason=_AS_PRINTED)
    for table in (_MAIN, as_printed, *_ROBUSTNESS):
        scenario = {"preset": "hur-october", "parameters": table.parameters}
        policies = {name: row.policy(table.scale, table.funding) for name, row in table.rows.items()}
        ours = lab.run(scenario | {"policies": policies}).policies
        found = list(_rows(table, ours))
        if table is _MAIN or (lab.full and table is not as_printed):
            found += _support(table, ours)
        if lab.full and table is not as_printed:
            search = {"funding": table.funding, "max_outside_hours": 10, "lockdown_months": 4}
            found += _searched(table, lab.optimize(scenario | {"search": search, "policies": {}}).summary["best"])
        for figure in found:
            known = None
            if figure.name in _DIFFERING.get(table.title, ()):
                known = UNSTATED_TIMELINE if figure.name.startswith("US policy") else _UNKNOWN
            yield replace(
                figure, matches=figure.matches and table.is_target, reason=table.reason or figure.reason or known
            )


def _rows(table: _Table, ours: Mapping[str, Mapping[str, Any]]) -> Iterator[Figure]:
    printed = {name: row.results for name, row in table.rows.items()} | {"No policy": table.no_policy}
    for name, results in printed.items():
        entry = ours["none" if name == "No policy" else name]
        for (measure, title), published in zip(_MEASURES.items(), results, strict=True):
            yield number(f"October: {table.title}", f"{name}: {title}", published, entry[measure], TOLERANCES[measure])


def _support(table: _Table, ours: Mapping[str, Mapping[str, Any]]) -> Iterator[Figure]:
    for name in ("Constrained optimum", "Most output"):
        support = ours[name]["support_pct"]
        reason = _SUPPORT if name == "Constrained optimum" else None
        yield claim(
            f"October: {table.title}",
            f"{name}: support",
            "full",
            f"{support:.1f}%",
            support >= FULL_SUPPORT_PCT,
            reason,
        )


def _searched(table: _Table, best: Mapping[str, Mapping[str, Any]]) -> Iterator[Figure]:
    topic = f"October: {table.title}, searched"
    for name, row, found in (
        ("Constrained optimum", table.optimum, best["pareto"]),
        ("Most output", table.most_output, best["output"]),
    ):
        settings, lockdown = found["settings"], "lockdown" in found["policy"]
        # One step of the slides' grid, which is $150 and 2 months, and 5 hours.
        yield number(topic, f"{name}: amount, halved ($ a week)", row.per_week / 2, settings["per_week"], 75, _FLAT)
        yield number(topic, f"{name}: months", row.months, settings["months"], 2, _FLAT)
        yield number(topic, f"{name}: threshold, halved (hours)", row.max_hours / 2, settings["max_hours"], 2.5)
        yield claim(
            topic, f"{name}: lockdown", _YES_OR_NO[row.lockdown], _YES_OR_NO[lockdown], lockdown == row.lockdown
        )
