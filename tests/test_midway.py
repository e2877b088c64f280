"""A search that starts on a date keeps the past."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.studies.optimize.midway import Decision
from epimacro.wording import people

OUTBREAK = dt.date(2020, 3, 1)
DAYS = np.arange(1200.0)
SHUT = {"shutdown": {"share": 0.4, "months": 3}}
NARROW = {"share": [0, 0.5], "midpoint_days": 60, "reopening_days": 30}

months = st.floats(0, 12).map(lambda value: round(value, 2))
caps = st.fixed_dictionaries({"max_outside_hours": st.integers(0, 40), "months": months, "fade_months": months})


def decided(day, past):
    return Decision(OUTBREAK + dt.timedelta(day), OUTBREAK, 0, "past", Policy.model_validate(past))


@given(caps, caps, st.integers(1, 400))
def test_the_past_holds_until_the_decision_and_the_candidate_counts_from_it(before, after, day):
    decision, candidate = decided(day, {"lockdown": before}), Policy.model_validate({"lockdown": after})
    joined = decision.joined(candidate).lockdown.path(OUTBREAK, DAYS)
    assert joined[:day] == pytest.approx(decision.past.lockdown.path(OUTBREAK, DAYS[:day]), abs=0.01)
    assert joined[day:] == pytest.approx(candidate.lockdown.path(OUTBREAK, DAYS[:-day]), abs=0.01)


def test_an_instrument_that_the_candidate_lacks_ends_and_a_new_one_just_starts_later():
    decision = decided(50, {"lockdown": {"max_outside_hours": 10, "months": 6}})
    joined = decision.joined(Policy.model_validate({"subsidy": {"per_week": 100, "months": 2}, "funding": "debt"}))
    assert [(step.date, step.max_outside_hours) for step in joined.lockdown.steps] == [
        (OUTBREAK, 10),
        (decision.date, 100),
    ]
    assert (joined.subsidy.start, joined.subsidy.months, joined.funding) == (decision.date, 2, "debt")


def test_terms_change_on_the_day_where_they_can_and_otherwise_stay_as_they_were():
    decision = decided(50, {"subsidy": {"per_week": 100, "months": 6, "max_hours": 10, "groups": ["young"]}})
    candidate = Policy.model_validate({"subsidy": {"per_week": 100, "months": 2, "max_hours": 0}, "funding": "debt"})
    joined = decision.joined(candidate)
    assert [step.max_hours for step in joined.subsidy.steps] == [None, 0, 0]
    assert (joined.subsidy.max_hours, joined.subsidy.groups, joined.funding) == (10, ("young",), "consumption")
    assert decision.overruled(candidate) == ["funding", "subsidy.groups"]


def test_a_trigger_takes_over_from_the_past():
    decision = decided(49, {"lockdown": {"max_outside_hours": 10, "months": 6}})
    rule = {"max_outside_hours": 5, "trigger": {"signal": "infected_pct", "on": 2, "off": 1}}
    lockdown = decision.joined(Policy.model_validate({"lockdown": rule})).lockdown
    assert "before that on a dated schedule" in lockdown.describe()
    at = np.array([48.0, 49, 70, 84])
    assert lockdown.switched_on(OUTBREAK, [70, 84]).path(OUTBREAK, at).tolist() == [10, 100, 5, 100]
    assert lockdown.switched_on(OUTBREAK, [49, 84]).path(OUTBREAK, at).tolist() == [10, 5, 5, 100]


@pytest.mark.parametrize("day", [60, 63, 110])
def test_a_rule_that_takes_over_from_itself_changes_nothing(day):
    rule = {"share": 0.8, "trigger": {"signal": "infected_pct", "on": 3, "off": 0.05, "min_weeks": 1}}
    scenario = {
        "preset": "sectors",
        "parameters": {"r0": 1.9, "start_date": OUTBREAK},
        "policies": {"rule": {"shutdown": rule}},
    }
    search = {"start": OUTBREAK + dt.timedelta(day), "trigger": {"on": 3, "off": 0.05}}
    found = epimacro.optimize(scenario | {"search": search}, workers=1).to_dict()
    on, off = (dt.date.fromisoformat(each["date"]) for each in found["policies"]["rule"]["switches"][:2])
    assert on < search["start"] < off
    assert found["best"]["welfare"]["deaths"] == pytest.approx(found["policies"]["rule"]["deaths"], rel=1e-9)


def test_a_search_leaves_the_past_alone_and_its_answer_reruns(tmp_path):
    scenario = {"preset": "glover", "policies": {"spring": SHUT}}
    held = epimacro.run(scenario).series.sel(policy="spring")
    start = held["date"].values[40].astype("datetime64[D]").item()
    found = epimacro.optimize(scenario | {"search": NARROW | {"start": start}}, workers=1)
    past = {"date": slice(0, 40)}
    for name in found.best:
        assert found.series.sel(policy=name).isel(past)["infected_pct"].values == pytest.approx(
            held.isel(past)["infected_pct"].values, rel=1e-6
        )
    assert any("“spring” holds" in note and "the past is the same" in note for note in found.to_dict()["notes"])
    again = epimacro.run({"preset": "glover", "policies": found.best}).summary()
    assert again.loc["welfare", "deaths"] == pytest.approx(found.summary().loc["welfare", "deaths"])
    found.save(tmp_path)
    assert epimacro.load(tmp_path).best == found.best


def test_where_people_look_ahead_a_note_says_how_far_that_moves_the_past():
    search = {"start": "2020-06-05", "per_week": 300, "months": [0, 6], "max_hours": 0, "lockdown": "never"}
    policies = {"early": {"lockdown": {"max_outside_hours": 15, "months": 4}}}
    scenario = {"parameters": {"wealth_points": 24}, "policies": policies, "search": search}
    found = epimacro.optimize(scenario | {"preset": "hur-october"}, workers=1)
    assert any("People foresee the change" in note for note in found.to_dict()["notes"])
    assert str(found.best["deaths"]["subsidy"]["start"]) == "2020-06-05"
    assert any("Every policy tried ends lockdown on that day" in note for note in found.to_dict()["notes"])


def test_the_answer_is_what_changes_on_the_day_and_what_that_does_against_carrying_on():
    search = {"start": "2020-06-05", "per_week": 300, "months": 9, "max_hours": 0, "lockdown": "never"}
    policies = {"early": {"subsidy": {"per_week": 50, "months": 12}}}
    found = epimacro.optimize({"parameters": {"wealth_points": 24}, "policies": policies, "search": search}, workers=1)
    summary = found.to_dict()
    assert summary["midway"] == {"start": "2020-06-05", "in_force": "early"}
    best = summary["best"]["welfare"]
    assert (best["decided"]["subsidy"]["months"], len(best["policy"]["subsidy"]["schedule"]) > 1) == (9, True)
    answer, saved = " ".join(found._document.answer), summary["policies"]["early"]["deaths"] - best["deaths"]
    assert "from 5 June 2020: $300 a week to those who do not work, for 9 months" in answer
    assert f"Against “early”, it saves {people(saved)} lives" in answer


def test_a_path_is_told_from_the_day_of_decision_too():
    scenario = {"preset": "sectors", "parameters": {"start_date": OUTBREAK}, "policies": {"spring": SHUT}}
    search = {"share": [0, 1], "midpoint_days": 0, "reopening_days": 30, "start": "2020-04-10", "knots": 3}
    found = epimacro.optimize(scenario | {"search": search}, workers=1)
    best = next(each for each in found.to_dict()["best"].values() if each and "constant" in each)
    first_dates = [best[form]["shutdown"]["schedule"][0]["date"] for form in ("policy", "decided")]
    assert first_dates == ["2020-03-01", "2020-04-10"]
    answer = " ".join(found._document.answer)
    assert "1 March 2020" not in answer and "The path of shutdown starts at" in answer


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"start": "2090-01-01"}, "search.start = 2090-01-01 leaves nothing to decide"),
        ({"start": "2020-06-01", "in_force": "sprung"}, "search.in_force = 'sprung' is not a policy.*spring"),
    ],
)
def test_refusals(search, message):
    with pytest.raises(epimacro.InputError, match=message):
        epimacro.optimize({"preset": "glover", "policies": {"spring": SHUT}, "search": NARROW | search}, workers=1)
