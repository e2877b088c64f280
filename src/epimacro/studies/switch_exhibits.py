"""What a report shows of policies with triggers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from epimacro.exhibits import Chart, Code, Section, Span, Table
from epimacro.policy.instrument import instruments_of
from epimacro.results.charts import over_time, while_it_lasts
from epimacro.results.documents import PolicyEntry
from epimacro.results.run import POLICY, Solved
from epimacro.scenario.writing import policy_block
from epimacro.settings.fields import BASELINE, BasePolicy

_SHADING = "Shading marks the weeks in which a trigger is on."


def with_switches(
    sections: Sequence[Section],
    solved: Solved[Any, Any],
    policies: Mapping[str, BasePolicy],
    entries: Mapping[str, PolicyEntry],
) -> list[Section]:
    """A section on the triggers, if any policy has one, and then the others with their charts over time shaded."""
    triggered = {name: entry for name, entry in entries.items() if "switches" in entry and name in policies}
    if not triggered:
        return list(sections)
    spells = _spells(triggered, solved.data["date"].values[-1])
    spans = [Span(*row) for row in spells[["On", "Off", POLICY]].drop_duplicates().itertuples(index=False)]
    section = _section(solved, {name: policies[name] for name in triggered}, triggered, spells)
    return [
        replace(each, exhibits=[_shaded(one, spans) if isinstance(one, Chart) else one for one in each.exhibits])
        for each in (section, *sections)
    ]


def _spells(entries: Mapping[str, PolicyEntry], end: object) -> pd.DataFrame:
    rows = []
    for name, entry in entries.items():
        for instrument in dict.fromkeys(each["instrument"] for each in entry["switches"]):
            dates = [pd.Timestamp(each["date"]) for each in entry["switches"] if each["instrument"] == instrument]
            ends = [*dates[1::2], pd.Timestamp(end)]
            rows += [
                (name, instrument, on, off, (off - on).days / 7) for on, off in zip(dates[::2], ends, strict=False)
            ]
    return pd.DataFrame(rows, columns=[POLICY, "Instrument", "On", "Off", "Weeks"])


def _section(
    solved: Solved[Any, Any],
    policies: Mapping[str, BasePolicy],
    entries: Mapping[str, PolicyEntry],
    spells: pd.DataFrame,
) -> Section:
    charts: list[Chart] = []
    shown = while_it_lasts(solved)
    for name, policy in policies.items():
        for trigger in dict.fromkeys(each.trigger for each in instruments_of(policy).values() if each.trigger):
            title = f"{name}: {solved.data[trigger.signal].attrs['long_name'].lower()} against its trigger"
            rules = {"On above": trigger.on, "Off below": trigger.off}
            chart = over_time(shown, trigger.signal, title, [BASELINE, name], rules=rules)
            charts.append(replace(chart, name=f"trigger-{len(charts) + 1}"))
    dated = spells.assign(**{column: [f"{day:%Y-%m-%d}" for day in spells[column]] for column in ("On", "Off")})
    table = Table("switches", "When each trigger is on", dated, {"Weeks": ",.1f"}, folded=len(dated) > 12)
    blocks = (
        policy_block(
            name,
            type(each).model_validate(entries[name]["as_scheduled"]),
            solved.scenario.currency,
            solved.scenario.variants.get(name),
        )
        for name, each in policies.items()
    )
    weeks = [
        f"“{name}” is in force for {each['details']['weeks_in_force']:,.0f} weeks." for name, each in entries.items()
    ]
    text = " ".join([*weeks, "Where people in this model look ahead, they foresee every switch."])
    plain = Code("The same switches as plain schedules, which give the same results", "\n\n".join(blocks))
    return Section("Triggers", [*charts, *([table] if len(dated) else []), plain], [text])


def _shaded(chart: Chart, spans: Sequence[Span]) -> Chart:
    if chart.x != "Date" or POLICY not in chart.data:
        return chart
    last, present = chart.data["Date"].max(), set(chart.data[POLICY])
    own = [replace(each, end=min(each.end, last)) for each in spans if each.policy in present and each.start < last]
    return replace(chart, spans=own, caption=f"{chart.caption} {_SHADING}".strip()) if own else chart
