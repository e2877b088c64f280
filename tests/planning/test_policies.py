"""What each instrument does and costs, what is said beside it, and what is refused."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import epimacro
from epimacro.errors import InputError
from epimacro.models.planning import MODEL
from epimacro.models.planning.solver import passes
from epimacro.scenario.resolve import resolve

LOCKDOWN = {"level": 80, "months": 12}
OWN = {"r0": 2.2, "infection_days": 9, "fatality": {"0": 0.0005, "65": 0.05}}


@pytest.fixture(scope="module")
def healthy(economy):
    return economy(initial_infected_share=0)


def fields(found):
    return [note.field for note in found.notes]


def bill(found):
    return {cost.name: cost.dollars + cost.gdp_pct for cost in found.bill}


@pytest.mark.parametrize(
    "policy",
    [
        {"restrictions": {"level": 10, "months": 3}},
        {"school_closure": {"share": 0.2, "months": 3}},
        {"masks": {"transmission_cut": 0.1, "months": 3}},
    ],
)
def test_no_instrument_is_free(healthy, outcome, policy):
    assert outcome(healthy, **policy).measures.gain_pct < -1e-3


def test_at_its_break_even_social_cost_a_policy_ties_with_none(usual, economy, outcome):
    found = outcome(usual, restrictions=LOCKDOWN)
    tied = outcome(economy(social_cost=found.details["break_even_social_cost"]), restrictions=LOCKDOWN)
    assert tied.measures.gain_pct == approx(0, abs=1e-6)
    assert tied.measures.deaths == found.measures.deaths
    assert found.variables["gain_by_social_cost_pct"].values[3] == approx(found.measures.gain_pct)
    assert outcome(usual, masks={"transmission_cut": 0.2, "months": 3}).details["break_even_social_cost"] is None


def test_masks_cost_what_they_are_said_to(healthy, outcome):
    usual, stated = (
        outcome(healthy, masks={"transmission_cut": 0.2, "months": 12, **cost}) for cost in ({}, {"cost_share": 0.02})
    )
    parameters = healthy.parameters
    assert bill(usual)["social_life"] == approx(
        0.01 * 52 * parameters.consumption_per_week * parameters.population, 0.01
    )
    assert stated.measures.gain_pct == approx(2 * usual.measures.gain_pct, rel=1e-3)
    # A year is about a twentieth of the discounted life that is left.
    assert -1 / 15 < usual.measures.gain_pct < -1 / 30


def test_the_first_week_of_restrictions_costs_the_output_that_it_is_set_to(economy, outcome):
    made = economy(initial_infected_share=0, hospitality_share=0.028, closed_spending=0, wage_states=7)
    output = outcome(made, restrictions={"level": 100, "months": 12}).variables["output_index"].values
    assert output[0] == approx(76, abs=0.5)
    assert output[60] > 97


def test_closed_shops_cut_spending_but_are_not_counted_as_a_gain_or_a_loss(economy, outcome, monkeypatch):
    monkeypatch.setattr(passes, "cap_for_loss", lambda _, loss: np.full(len(loss), 100.0))
    found = outcome(economy(initial_infected_share=0, social_cost=0), restrictions={"level": 70, "months": 12})
    assert found.variables["consumption_index"].values[0] < 90
    assert found.measures.welfare_pct == approx(0, abs=0.03)


def test_closed_schools_cost_parents_output_and_pupils_learning(healthy, outcome):
    found, parameters = outcome(healthy, school_closure={"share": 1, "months": 3}), healthy.parameters
    assert found.variables["output_index"].values[0] == approx(100 - 3.4, abs=0.4)
    assert bill(found)["learning"] == approx(100 * 1.05 * parameters.pupil_share / 4)
    assert found.groups["0-19"].gain_pct < 5 * found.groups["25-44"].gain_pct < 0
    assert found.groups["20-24"].gain_pct == approx(0, abs=1e-9)


def test_closed_schools_slow_influenza_more_than_covid(economy, outcome):
    def cut(pathogen):
        made = economy(pathogen=pathogen, vaccine_months=3, output_days=91, caution_from="2100-01-01")
        closed, none = outcome(made, school_closure={"share": 1, "months": 3}), outcome(made)
        return 1 - closed.variables["reproduction_number"].values[3] / none.variables["reproduction_number"].values[3]

    assert (cut("covid-19"), cut("influenza-2009")) == approx((0.04, 0.10), abs=0.02)


def test_sick_pay_works_in_proportion_to_those_who_know(usual, outcome):
    def paying(aware):
        return outcome(usual, sick_pay={"per_week": 900, "months": 12, "aware_share": aware})

    none, nobody, half, all_ = outcome(usual), paying(0), paying(0.5), paying(1)
    assert (nobody.payments, nobody.measures.deaths) == approx((0, none.measures.deaths), rel=1e-5)
    assert half.payments == approx(all_.payments / 2, rel=0.1)
    saved = [none.measures.deaths - each.measures.deaths for each in (half, all_)]
    assert 0 < saved[1] / 3 < saved[0] < 2 * saved[1] / 3


def test_the_young_bear_the_part_of_a_debt_that_adults_do_not(healthy, outcome):
    def paying(**funding):
        return outcome(healthy, transfer={"per_week": 100, "months": 6}, **funding)

    taxed, short, long = paying(), paying(funding="debt"), paying(funding="debt", debt_years=50)
    assert 0 == taxed.groups["20-24"].gain_pct > short.groups["20-24"].gain_pct > long.groups["20-24"].gain_pct
    assert long.groups["45-64"].gain_pct > short.groups["45-64"].gain_pct


def test_a_period_takes_the_mean_of_its_days(usual, outcome):
    steps = [{"date": "2030-01-04", "level": 50}, {"date": "2030-01-12", "level": 0}]
    levels = outcome(usual, restrictions={"schedule": steps}).variables["restrictions_level"].values
    assert list(levels[:4]) == approx([20, 50, 10, 0])


def test_a_policy_that_raises_deaths_says_why(usual, outcome):
    found = outcome(usual, restrictions={"level": 50, "months": 3})
    assert found.measures.deaths > outcome(usual).measures.deaths
    (reason,) = (note.text for note in found.notes if note.field == ("deaths",))
    assert "aged 65+" in reason
    assert ("deaths",) not in fields(outcome(usual, restrictions=LOCKDOWN))


def test_caveats_stand_beside_what_they_qualify(usual, economy, outcome):
    assert ("parameters", "precaution_cost") in fields(outcome(usual))
    assert ("parameters", "vaccine_months") in fields(outcome(usual, restrictions=LOCKDOWN))
    assert ("masks", "cost_share") in fields(
        outcome(usual, masks={"transmission_cut": 0.2, "months": 3, "cost_share": 0})
    )
    long = economy(vaccine_months=24, social_cost=0, imports_per_million=0)
    told = fields(outcome(long, restrictions={"level": 100, "months": 14}))
    assert {("parameters", name) for name in ("adaptation_weeks", "social_cost")} <= set(told)
    assert ("parameters", "imports_per_million") in fields(outcome(long, restrictions={"level": 100, "months": 6}))


def test_what_an_own_pathogen_or_a_country_lacks_is_assumed_and_said():
    scenario = resolve({"preset": "planning", "country": "Norway", "pathogen": OWN})
    parameters, assumed = scenario.parameters, {note.field[-1] for note in scenario.notes if note.kind == "assumed"}
    assert (parameters.latent_days, parameters.hospital_days, parameters.child_susceptibility) == (0, 8, 1)
    assert parameters.ages[-1].hospitalisation == approx(4 * 0.05)
    assert {"latent_days", "hospital_days", "child_susceptibility", "hospitalisation", "contacts"} <= assumed
    assert not resolve({"preset": "planning", "pathogen": "sars"}).notes


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"parameters": {"period_days": 7}}, "set it to 5 or less"),
        ({"parameters": {"latent_days": 8}}, "less than infection_days"),
        ({"pathogen": OWN | {"latent_days": 9}}, "less than infection_days"),
        ({"parameters": {"horizon_years": 1}}, "set it to 3 or more"),
        ({"parameters": {"vaccine_rollout": {"order": ["old"]}}}, "not an age group"),
        ({"parameters": {"contacts": {"home": [[1] * 3] * 3}}}, "contacts.home"),
        ({"parameters": {"wealth_points": 5000}}, "lower wealth_points"),
        ({"policies": {"x": {"restrictions": {"level": 101, "months": 1}}}}, "restrictions.level"),
        ({"policies": {"x": {"furlough": {"share": 0.8}}}}, "no restrictions"),
    ],
)
def test_bad_input_is_refused_with_what_is_allowed(table, words):
    with pytest.raises(InputError, match=words):
        resolve({"preset": "planning", **table})


def test_following_the_advice_on_a_policy_that_outlasts_the_run_works(economy, outcome):
    rollout = {"vaccine_cures": False, "vaccine_months": 1, "vaccine_rollout": {"share_per_month": 1}, "r0": 0.5}
    endless = {"schedule": [{"date": "2030-01-01", "level": 30}]}
    with pytest.raises(InputError, match=r"never ends.*horizon_years"):
        outcome(economy(**rollout), restrictions=endless)
    assert outcome(economy(**rollout, horizon_years=1), restrictions=endless).measures.gain_pct < 0

    long = {"level": 30, "months": 30}
    with pytest.raises(InputError, match="set horizon_years to 4"):
        outcome(economy(**rollout, immunity_months=12), restrictions=long)
    assert outcome(economy(**rollout, immunity_months=12, horizon_years=4), restrictions=long).measures.gain_pct < 0


def test_the_search_reaches_past_the_rollout_with_and_without_a_furlough():
    parameters = resolve("planning").parameters
    plain, furloughed = MODEL.search().families(parameters)
    assert plain.axes[1].high > 30
    assert plain.policy({"level": 0, "months": 9}) == furloughed.policy({"level": 50, "months": 0}) == MODEL.policy()
    assert (
        furloughed.policy(furloughed.starts[1]).describe().startswith("Restrictions at level 80 of 100 for 28 months")
    )


def test_the_report_states_the_break_even_and_the_bill_adds_up(small):
    results = epimacro.run(
        {"preset": "planning", "parameters": small, "policies": {"shut": {"restrictions": LOCKDOWN}}}
    )
    entry = results.to_dict()["policies"]["shut"]
    details = entry["details"]
    assert results.tables["break-even"]["Break-even social cost"].item() == details["break_even_social_cost"]
    assert f"under {details['break_even_social_cost']:.2f}" in " ".join(results._document.answer)
    assert details["bill_output"] == approx(details["gdp_lost"])
    assert details["bill_total"] == approx(
        sum(details[f"bill_{n}"] for n in ("output", "learning", "social_life", "lives"))
    )
    assert results.households("shut")["mass"].isel(date=0).sum() == approx(1)


def test_the_answer_does_not_say_that_everyone_gains_when_children_lose(small):
    masks = {"masks": {"transmission_cut": 0.2, "months": 12, "cost_share": 0.018}}
    results = epimacro.run({"preset": "planning", "parameters": small, "policies": {"masks": masks}})
    entry = results.to_dict()["policies"]["masks"]
    assert entry["groups"]["0-19"]["gain_pct"] < 0 < entry["gain_pct"]
    assert "everyone better off, except those in “0-19”" in " ".join(results._document.answer)


def test_a_very_deadly_disease_is_a_loss_in_a_very_unequal_country(economy, outcome):
    deadly = {"r0": 1.3, "infection_days": 7, "fatality": {"0": 0.9}}
    found = outcome(economy("ZAF", deadly, own_economy=True, wage_states=7, wealth_points=96))
    assert all(-100 < group.welfare_pct < 0 for group in found.groups.values())


@settings(max_examples=12)
@given(
    country=st.sampled_from(["USA", "JPN", "IND", "NER"]),
    r0=st.floats(0, 12),
    latent=st.floats(0, 0.8),
    days=st.floats(6, 20),
    fatality=st.floats(0, 0.9),
    level=st.floats(0, 100),
    closed=st.floats(0, 1),
    cut=st.floats(0, 0.95),
    pay=st.sampled_from([0, 0.5]),
    start=st.integers(0, 60),
)
def test_any_disease_under_any_policy_passes_its_checks_and_adds_up(
    economy, outcome, country, r0, latent, days, fatality, level, closed, cut, pay, start
):
    pathogen = {
        "r0": r0,
        "infection_days": days,
        "latent_days": latent * days,
        "fatality": {"0": fatality / 9, "45": fatality},
    }
    made = economy(country, pathogen, vaccine_months=5, output_days=150, spender_share=0.3, wealth_points=48)
    timing = {"start": dt.date(2030, 1, 1) + dt.timedelta(start), "months": 2, "fade_months": 1}
    found = outcome(
        made,
        restrictions={"level": level, **timing},
        school_closure={"share": closed, **timing},
        masks={"transmission_cut": cut, **timing},
        sick_pay={"per_week": pay * made.parameters.consumption_per_week, **timing},
    )
    measures, series = found.measures, {name: each.values for name, each in found.variables.items()}
    assert measures.deaths == approx(sum(group.deaths for group in found.groups.values()))
    assert 0 <= measures.deaths_pct <= 1.02 * measures.ever_infected_pct <= 102
    assert (
        series["infected_pct"] + series["immune_pct"] + np.append(0, series["cumulative_deaths_pct"][:-1])
    ).max() < 101
    assert (np.diff(series["gain_by_social_cost_pct"]) <= 1e-12).all()
    assert measures.welfare_pct < 0.5
