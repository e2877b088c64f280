"""The best paths beside the best constant policies."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import long_date
from epimacro.results.run import AnySolved
from epimacro.scenario.resolve import policy_from
from epimacro.settings.fields import BasePolicy
from epimacro.studies import tables as common
from epimacro.studies.optimize.documents import SearchRecord
from epimacro.wording import listed

_FORM, _OBJECTIVE, _DATE = "Policy", "Objective", "Date"
_FORMS = ("the best path", "the best constant policy")
_MEASURES = ("welfare_pct", "gain_pct", "deaths", "output_index", "support_pct")
_MOST_DAYS, _MOST_POINTS = 1820, 250


def outline(policy: BasePolicy) -> Iterator[str]:
    """A sentence for each path, of which an instrument's own description gives only the strongest level."""
    for name, instrument in instruments_of(policy).items():
        for level in instrument.levels if instrument.gradual else ():
            values, dates = instrument.values(level), [long_date(step.date) for step in instrument.steps]
            depths = [abs(value - instrument.off) for value in values]
            if not any(depths):
                continue
            top, last = int(np.argmax(depths)), int(np.flatnonzero(depths)[-1])
            first, strongest = (f"{'$' * (level == 'per_week')}{values[at]:,g}" for at in (0, top))
            parts = [f"starts at {first}" if depths[0] else "starts from nothing"]
            parts += [f"is strongest at {strongest} on {dates[top]}"] * (top > 0)
            parts += [f"ends on {dates[last + 1]}" if last + 1 < len(dates) else "is not lifted"]
            what = f"{name} ({level})" if len(instrument.levels) > 1 else name
            yield f"The path of {what.replace('_', ' ')} {listed(parts)}."


def paths_section(record: SearchRecord, solved: AnySolved) -> list[Section]:
    titles = record.context["objectives"]
    pairs = {
        titles[name]: dict(zip(_FORMS, (entry, entry["constant"]), strict=True))
        for name, entry in record.summary["best"].items()
        if entry and "constant" in entry
    }
    if not pairs:
        return []
    measures = {name: common.MEASURES[name] for name in _MEASURES}
    rows = [
        {_OBJECTIVE: title, _FORM: form} | {measures[name][0]: dict(entry)[name] for name in measures}
        for title, pair in pairs.items()
        for form, entry in pair.items()
    ]
    formats = {each[0]: each[1] for each in measures.values()}
    frame = pd.DataFrame(rows).dropna(axis=1, how="all")
    table = Table("paths", "What a path adds", frame, formats, printed=True, units=common.UNITS)
    policies = {
        (title, form): policy_from(entry["policy"], solved.scenario)
        for title, pair in pairs.items()
        for form, entry in pair.items()
    }
    used = {name: each for policy in policies.values() for name, each in instruments_of(policy).items() if each.gradual}
    outbreak = pd.Timestamp(solved.data["date"].values[0]).date()
    noticed = record.context.get("noticed_day", 0)
    charts = [
        _chart(name, instrument, level, policies, outbreak, noticed)
        for name, instrument in used.items()
        for level in instrument.levels
    ]
    text = (
        "A path moves each instrument in straight lines between evenly spaced dates, within the same ranges and "
        "constraints. Paths of quite different shapes can do almost equally well, so read the outline, not each turn."
    )
    return [Section("Paths beside constant policies", [table, *charts], [text])]


def _chart(
    name: str,
    kind: Instrument,
    level: str,
    policies: Mapping[tuple[str, str], BasePolicy],
    outbreak: dt.date,
    noticed: int,
) -> Chart:
    used = {key: instruments_of(policy).get(name) for key, policy in policies.items()}
    shown = {title for (title, _), each in used.items() if each}
    last = max(each.last_change(outbreak, noticed) for each in used.values() if each and each.gradual)
    days = np.unique(np.linspace(0, min(1.1 * last + 7, _MOST_DAYS), _MOST_POINTS).round())
    title = f"{name.replace('_', ' ').capitalize()}"
    y = f"{title} ({'$ a week' if level == 'per_week' else level.replace('_', ' ')})"
    frames = [
        pd.DataFrame(
            {
                _OBJECTIVE: objective,
                _FORM: form,
                _DATE: pd.Timestamp(outbreak) + pd.to_timedelta(days, "D"),
                y: each.path(outbreak, days, level, noticed) if each else kind.off,
            }
        )
        for (objective, form), each in used.items()
        if objective in shown
    ]
    frame = pd.concat(frames).astype({_FORM: pd.CategoricalDtype(_FORMS)})
    caption = f"At {kind.off:g} it is lifted." if kind.off else ""
    key = "-".join(["path-of", name, *[level] * (len(kind.levels) > 1)]).replace("_", "-")
    return Chart(key, f"{title} over time", frame, _DATE, y, color=_FORM, panel=_OBJECTIVE, caption=caption)
