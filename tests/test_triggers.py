"""Triggers, in every model: the rule is obeyed, and its switches are a plain schedule."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro.policy.switching import Rule, find_switches
from epimacro.studies import triggered

INSTRUMENTS = {
    "lifecycle": ("lockdown", {"max_outside_hours": 10}),
    "sectors": ("shutdown", {"share": 0.8}),
    "incomes": ("containment", {"level": 0.4}),
    "occupations": ("lockdown", {"depth": 1}),
}
TRIGGER = {"signal": "infected_pct", "on": 0.5, "off": 0.3, "min_weeks": 3}


def scenario(preset="sectors", fields=None, **trigger):
    name, level = INSTRUMENTS[preset]
    policy = {name: level | {"trigger": TRIGGER | trigger} | (fields or {})}
    return {"preset": preset, "parameters": {"r0": 1.5}, "policies": {"rule": policy}}


def replayed(signal, on, off, min_weeks, delay_days=0, until=None):
    """The rule, read plainly on a path."""
    period = (signal.index[1] - signal.index[0]).days
    switches = []
    for date in signal.index[:: max(round(7 / period), 1)]:
        seen = signal[: date - pd.Timedelta(days=delay_days)]
        value, is_on = seen.iloc[-1] if len(seen) else 0, len(switches) % 2
        rested = not switches or (date - switches[-1]).days >= 7 * min_weeks
        if rested and (value < off if is_on else value > on) and (until is None or date < until):
            switches.append(date)
    return [f"{date:%Y-%m-%d}" for date in switches]


@pytest.mark.parametrize("preset", INSTRUMENTS)
def test_the_switches_obey_the_rule_and_give_the_same_numbers_as_a_schedule(preset):
    results = epimacro.run(scenario(preset))
    entry = results.to_dict()["policies"]["rule"]
    signal = results.series["infected_pct"].sel(policy="rule").to_series().dropna()
    cure = signal.index[0] + pd.Timedelta(weeks=104) if preset == "lifecycle" else None
    dates = [each["date"] for each in entry["switches"] if cure is None or pd.Timestamp(each["date"]) < cure]
    assert len(dates) >= 2
    assert dates == replayed(signal, 0.5, 0.3, 3, until=cure)
    assert [each["on"] for each in entry["switches"]] == [True, False] * (len(entry["switches"]) // 2)
    days = pd.to_datetime([each["date"] for each in entry["switches"]])
    assert entry["details"]["weeks_in_force"] == pytest.approx((days[1::2] - days[::2]).sum().days / 7)

    again = epimacro.run(scenario(preset) | {"policies": {"rule": entry["as_scheduled"]}})
    assert again.series.identical(results.series)
    assert again.to_dict()["policies"]["rule"]["welfare_pct"] == entry["welfare_pct"]


def test_old_data_delay_the_first_switch_and_the_rule_keeps_to_its_own_dates():
    def switches(*args, **trigger):
        return epimacro.run(scenario("sectors", *args, **trigger)).to_dict()["policies"]["rule"]["switches"]

    prompt, late = switches()[0]["date"], switches(delay_days=14)[0]["date"]
    assert pd.Timestamp(late) - pd.Timestamp(prompt) == pd.Timedelta(days=14)
    window = switches({"start": late, "months": 1})
    assert [each["date"] for each in window] == [late, f"{pd.Timestamp(late) + pd.Timedelta(days=31):%Y-%m-%d}"]


def test_two_instruments_follow_their_own_triggers():
    policy = scenario("occupations")["policies"]["rule"]
    policy["tracking"] = {"enforcement": 0.3, "trigger": TRIGGER | {"on": 0.2, "off": 0.05}}
    results = epimacro.run(scenario("occupations") | {"policies": {"rule": policy}})
    signal = results.series["infected_pct"].sel(policy="rule").to_series().dropna()
    vaccine = signal.index[0] + pd.Timedelta(weeks=104)  # It ends every policy.
    for name, (on, off) in {"lockdown": (0.5, 0.3), "tracking": (0.2, 0.05)}.items():
        own = [each["date"] for each in results.to_dict()["policies"]["rule"]["switches"] if each["instrument"] == name]
        assert [date for date in own if pd.Timestamp(date) < vaccine] == replayed(signal, on, off, 3, until=vaccine)


def test_a_trigger_that_never_fires_says_so_and_is_no_policy():
    summary = epimacro.run(scenario(on=90)).to_dict()
    assert summary["policies"]["rule"]["switches"] == []
    assert summary["policies"]["rule"]["deaths"] == summary["policies"]["none"]["deaths"]
    assert any(note.startswith("rule: shutdown is never switched on: on = 90") for note in summary["notes"])


@pytest.mark.parametrize(
    ("fields", "trigger", "message"),
    [
        ({}, {"signal": "infected"}, "Did you mean 'infected_pct'"),
        ({}, {"off": 2}, "off must be at most on"),
        ({"months": 3, "fade_months": 1}, {}, "both a trigger and fade_months"),
        ({"midpoint_days": 50, "reopening_days": 20}, {}, "must hold one share"),
    ],
)
def test_a_bad_trigger_is_refused(fields, trigger, message):
    with pytest.raises(epimacro.InputError, match=message):
        epimacro.run(scenario("sectors", fields, **trigger))


def test_a_small_miss_is_a_note_and_a_large_one_an_error(monkeypatch):
    """A signal that the switch itself lowers at once has no exact schedule."""
    watching_itself = scenario(signal="output_index", on=90, off=90, fields={"months": 2})
    with pytest.raises(epimacro.SolveError, match=r"no dates were found.*give a dated schedule") as refused:
        epimacro.run(watching_itself)
    assert refused.value.field == ("policies", "rule", "shutdown", "trigger")
    monkeypatch.setattr(triggered, "MOST_MISS", 1)
    summary = epimacro.run(watching_itself).to_dict()
    assert f"{summary['policies']['rule']['trigger_miss_pct']:.2g}% from its threshold" in " ".join(summary["notes"])


def test_the_report_lists_and_shades_the_switches(tmp_path):
    results = epimacro.load(epimacro.run(scenario()).save(tmp_path))
    assert len(results.tables["switches"]) == len(results.to_dict()["policies"]["rule"]["switches"]) // 2
    assert '"rect"' in results.charts["trigger-1"].to_json()
    assert '"rect"' in results.charts["infected-pct"].to_json()


@given(st.floats(1.05, 1.6), st.floats(0.5, 0.95), st.floats(0.2, 1), st.integers(1, 5))
def test_without_foresight_any_rule_is_obeyed_exactly(growth, decline, off, least):
    def solve(dates):
        is_on = np.searchsorted(dates[0], np.arange(79), side="right") % 2
        return [0.1 * np.cumprod([1, *np.where(is_on, decline, growth)])]

    (switches,), breaches = find_switches([Rule(1, off, least, 0, 80)], solve)
    assert breaches == []
    assert all(later - earlier >= least or later == 80 for earlier, later in pairwise(switches))
