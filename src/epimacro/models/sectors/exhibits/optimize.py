"""The two-sector model's part of the `optimize` report: who wants what, and what that depends on."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.sectors.exhibits.run import SHUTDOWN_DAYS, Run, last_eventful
from epimacro.models.sectors.search import GROUP_TITLES, PLANNER
from epimacro.results.run import label
from epimacro.wording import listed

Entry = Mapping[str, Any]

_CHOOSERS = {PLANNER: "the planner", **GROUP_TITLES}
_CHOOSER, _DAYS, _DEATHS, _GAIN = "Chosen by", "Shutdown-days", "Deaths (%)", "Gain (%)"
_FORMATS = {_DAYS: ".1f", "Deepest (% shut)": ".0f", _DEATHS: "#.4g", _GAIN: "+.3f"}
_UNCONSTRAINED = "ignore any limits in [search] on support, output or deaths."
_MOST_DAYS_DRAWN = 400


def sections(solved: Run) -> list[Section]:
    details = solved.summary["details"]
    failures = [Section("Searches with no solution", points=details["failures"])] if details["failures"] else []
    return [*_disagreement(solved), *_transfer_cost(solved), *_overload(solved), *failures]


def _measures(entry: Entry) -> list[float]:
    details = entry["details"]
    return [details["shutdown_days"], details["peak_shutdown_pct"], entry["deaths_pct"], entry["gain_pct"]]


def _disagreement(solved: Run) -> list[Section]:
    best, free_form = solved.summary["best"], solved.summary["details"]["free_form"]
    logistic = {name: best[name].get("constant", best[name]) for name in _CHOOSERS if best.get(name)}
    gains = {f"{group.capitalize()} (%)": "+.3f" for group in GROUP_TITLES}
    rows = [
        (form, _CHOOSERS[name], *_measures(entry), *(entry["groups"][group]["gain_pct"] for group in GROUP_TITLES))
        for form, entries in (("logistic", logistic), ("free-form", free_form))
        for name, entry in entries.items()
    ]
    if not rows:
        return []
    table = Table(
        "disagreement",
        "What each group gains under the others' choices",
        pd.DataFrame(rows, columns=["Path", _CHOOSER, *_FORMATS, *gains]),
        _FORMATS | gains,
        f"Gains are in lifelong consumption, over no policy: first for everyone, then for each group. {SHUTDOWN_DAYS}",
        unit="days",
    )
    text = [_who_wants_most(logistic), _worth_of_freedom(logistic, free_form), _held_at_the_top(solved, free_form)]
    return [Section("Who wants what", [_preferred_paths(solved), table], [each for each in text if each])]


def _who_wants_most(logistic: Mapping[str, Entry]) -> str:
    days = {
        title: logistic[name]["details"]["shutdown_days"] for name, title in GROUP_TITLES.items() if name in logistic
    }
    if not days:
        return ""
    most, least = max(days, key=days.__getitem__), min(days, key=days.__getitem__)
    if days[most] - days[least] < 0.5:
        return f"Among logistic paths the groups agree, on {days[most]:,.0f} shutdown-days."
    return (
        f"Among logistic paths, {most} want the most shutdown ({days[most]:,.0f} shutdown-days) and {least} the "
        f"least ({days[least]:,.0f})."
    )


def _worth_of_freedom(logistic: Mapping[str, Entry], free_form: Mapping[str, Entry]) -> str:
    if PLANNER not in logistic or PLANNER not in free_form:
        return ""
    if not free_form[PLANNER]["policy"]:
        return "Free to choose a share for each day, the planner shuts nothing."
    (days, _, _, gain), (old_days, _, _, old_gain) = _measures(free_form[PLANNER]), _measures(logistic[PLANNER])
    return (
        f"A logistic path must start at its deepest. Free to choose a share for each day, the planner uses {days:,.0f} "
        f"shutdown-days against {old_days:,.0f}, for a gain of {gain:.2f}% against {old_gain:.2f}%."
    )


def _held_at_the_top(solved: Run, free_form: Mapping[str, Entry]) -> str:
    top = 100 * getattr(solved.scenario.studies.get("search"), "share", (0, 1))[1]
    held = [_CHOOSERS[name] for name, entry in free_form.items() if entry["details"]["peak_shutdown_pct"] > top - 0.1]
    if not held or not 0 < top < 100:
        return ""
    return f"The free-form paths of {listed(held)} are held at {top:g}% shut by search.share, and would go deeper."


def _preferred_paths(solved: Run) -> Chart:
    paths = solved.data["preferred_shutdown_pct"]
    last = max(30, round(1.1 * last_eventful(paths.fillna(0).values.reshape(-1, paths.sizes["day"]))))
    shown = paths.isel(day=slice(0, last, last // _MOST_DAYS_DRAWN + 1))
    frame = shown.to_series().dropna().reset_index()
    frame.columns = ["Path", _CHOOSER, "Day", label(paths)]
    frame[_CHOOSER] = pd.Categorical(frame[_CHOOSER].map(_CHOOSERS), list(_CHOOSERS.values()))
    caption = f"Free-form paths {_UNCONSTRAINED}" if solved.summary["details"]["free_form"] else ""
    title = "The shutdown that each would choose"
    return Chart("preferred-paths", title, frame, "Day", label(paths), color=_CHOOSER, panel="Path", caption=caption)


def _varied(solved: Run, parameter: str, title: str) -> pd.DataFrame:
    rows = [
        (float(row[parameter]), _CHOOSERS[name], *_measures(entry))
        for row in solved.summary["details"][f"by_{parameter}"]
        for name, entry in row["best"].items()
    ]
    return pd.DataFrame(rows, columns=[title, _CHOOSER, *_FORMATS])


def _planner_table(name: str, title: str, frame: pd.DataFrame) -> Table:
    own = frame[frame[_CHOOSER] == _CHOOSERS[PLANNER]].drop(columns=_CHOOSER).reset_index(drop=True)
    return Table(
        name,
        title,
        own,
        _FORMATS | {own.columns[0]: "g"},
        f"These paths {_UNCONSTRAINED}",
        units={_DAYS: "days"},
        unit="the setting's value",
    )


def _transfer_cost(solved: Run) -> list[Section]:
    cost = "Cost of transfers"
    frame = _varied(solved, "transfer_cost", cost)
    if frame[cost].nunique() < 2:
        return []
    exhibits: list[Chart | Table] = [
        Chart(
            "shutdown-by-transfer-cost",
            "The logistic shutdown that each would choose",
            frame,
            cost,
            _DAYS,
            color=_CHOOSER,
        ),
        Chart("deaths-by-transfer-cost", "Deaths under each choice", frame, cost, _DEATHS, color=_CHOOSER),
        _planner_table("by-transfer-cost", "The planner's best logistic path, by the cost of transfers", frame),
    ]
    text = (
        "When transfers cost nothing, workers and non-workers consume the same, as a representative agent would. "
        "As they get dearer, more of a shutdown's cost stays with those out of work. This scenario has "
        f"transfer_cost = {solved.scenario.parameters.transfer_cost:g}."
    )
    return [Section("The cost of transfers", exhibits, [text])]


def _overload(solved: Run) -> list[Section]:
    frame = _varied(solved, "overload_mortality", "Overload mortality")
    if len(frame) < 2:
        return []
    table = _planner_table("by-overload", "The planner's best logistic path, by the deadliness of overload", frame)
    text = (
        "A shutdown saves lives in two ways: fewer people are ever infected, and fewer are in hospital at once. At "
        "overload_mortality = 0 only the first is left. The draft gives no value for it; this scenario has "
        f"{solved.scenario.parameters.overload_mortality:g}."
    )
    return [Section("Hospital overload", [table], [text])]
