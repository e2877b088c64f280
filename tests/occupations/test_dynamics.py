"""Closed forms, limiting cases and conservation laws."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from occupations.solving import prepared, series, solve
from pytest import approx
from scipy.optimize import brentq

HARMLESS = {"fatality": 0, "infection_days": 20}
ALIKE = {"exposure": 1, "same_job_contacts": 0, "other_job_contacts": 0}
PLAIN_SIR = {"home_exposure": 1, "low_skill": ALIKE, "high_skill": ALIKE, "young": HARMLESS, "old": HARMLESS}
share = st.floats(0, 1)


@given(st.lists(st.floats(10, 10_000), min_size=6, max_size=6), st.floats(0.5, 10), share, share)
def test_any_table_of_jobs_is_a_steady_state(counts, wage, illness, switching):
    low, high = (dict(zip(("self_employed", "managers", "workers"), counts[at:], strict=False)) for at in (0, 3))
    outcome = solve(
        "occupations",
        initial_infected_share=0,
        low_skill={"employment": low, "manager_wage": wage},
        high_skill={"employment": high},
        young={"other_illness_share": illness},
        job_switch_share=switching,
    )
    for name in ("output_index", "skill_output_index", "earnings_index"):
        np.testing.assert_allclose(series(outcome, name), 100, atol=1e-6)
    np.testing.assert_allclose(series(outcome, "utility_change"), 0, atol=1e-8)
    assert series(outcome, "employment_pct")[-1] == approx(100 * np.array(counts) / sum(counts))
    assert outcome.measures.deaths == 0


def test_with_equal_exposure_it_is_plain_sir():
    outcome = solve("occupations", r0=2, **PLAIN_SIR)
    susceptible, infected, expected = 0.999, 0.001, []
    for _ in range(400):
        expected.append(100 * infected)
        caught = 0.1 * susceptible * infected
        susceptible, infected = susceptible - caught, 0.95 * infected + caught
    np.testing.assert_allclose(series(outcome, "infected_pct")[:400], expected, rtol=1e-9)
    final_size = brentq(lambda size: 1 - size - 0.999 * np.exp(-2 * size), 0.1, 1)
    assert outcome.measures.ever_infected_pct == approx(100 * final_size, rel=5e-3)


@pytest.mark.parametrize("reading", ["program", "text"])
@pytest.mark.parametrize("r0", [0.99, 1.01])
def test_an_exact_r0_of_one_is_the_threshold(r0, reading):
    settings = {"exact_r0": True, "reading": reading, "initial_infected_share": 1e-9, "old_death_rate": 0}
    infected = series(solve("aum-uk", r0=r0, **settings), "infected_pct")
    assert (infected[-1] > infected[-2]) == (r0 > 1)


@pytest.mark.parametrize(("r0", "days"), [(2.5, 8), (20, 1)])
def test_fatality_is_the_share_of_infections_that_kill(r0, days):
    young, old = ({"fatality": fatality, "infection_days": days} for fatality in (0.01, 0.3))
    economy, policy = prepared("occupations", r0=r0, young=young, old=old)
    groups = economy.evaluate(policy).groups.values()
    assert [each.deaths_pct / each.ever_infected_pct for each in groups] == approx([0.01, 0.01, 0.3])
    assert economy.disease.transmission.max() <= 1


def test_the_loss_is_split_whole_and_only_among_causes_that_exist():
    outcome = solve("aum-uk", "baseline")
    assert series(outcome, "output_loss_pct").sum(axis=1) == approx(100 - series(outcome, "output_index"))
    assert solve("aum-uk", "baseline", fear=0).details["fear_loss_pct"] == approx(0, abs=1e-12)
    assert solve("aum-uk").details["policy_loss_pct"] == approx(0, abs=1e-12)
    assert solve("aum-uk", "baseline", initial_infected_share=0).details["illness_loss_pct"] == approx(0, abs=1e-9)


@given(
    st.sampled_from([0, 500, 1e9]),
    st.sampled_from([0, 3, 20]),
    st.sampled_from([1, 14]),
    st.lists(st.sampled_from([0, 0.3, 1]), min_size=8, max_size=8),
    st.sampled_from(["program", "text"]),
)
def test_extremes_give_no_nan_and_no_negative_mass(fear, r0, days, shares, reading):
    fatality, symptomatic, illness, switching, missed, tested, enforcement, depth = shares
    age = {"fatality": fatality, "infection_days": days, "symptomatic_share": symptomatic}
    age["other_illness_share"] = illness
    policy = {
        "testing": {"with_symptoms": tested, "without_symptoms": tested},
        "antibody_tests": {"share": 1},
        "tracking": {"enforcement": enforcement},
        "lockdown": {"depth": depth},
    }
    settings = {"fear": fear, "r0": r0, "job_switch_share": switching, "false_negative_share": missed}
    economy, policy = prepared(
        "aum-uk", policy, young=age, old=age, reading=reading, initial_infected_share=0.1, **settings
    )
    _, history, _, last = economy.simulate(policy)
    assert all(np.isfinite(array).all() for array in history)
    assert last.mass.min() >= 0
    outcome = economy.evaluate(policy).verified()
    emptied = series(outcome, "employment_pct") < 1e-6
    for each in outcome.variables.values():
        assert (np.isfinite(each.values) | (emptied if "job" in each.dims else False)).all()
    assert 0 <= outcome.measures.deaths_pct <= outcome.measures.ever_infected_pct + 1e-9 <= 100 + 1e-8


def test_a_run_to_the_end_counts_the_wave_that_a_policy_postponed():
    suppression = {
        "testing": {"with_symptoms": 0.5, "without_symptoms": 0.5, "months": 30},
        "tracking": {"enforcement": 1, "months": 30},
    }
    assert solve("aum-korea", suppression).measures.deaths < 100
    postponed, unchecked = (solve("aum-korea", each, run_to_end=True, old_death_rate=0) for each in (suppression, {}))
    assert postponed.measures.deaths == approx(unchecked.measures.deaths, rel=1e-3)


@pytest.mark.parametrize("policy", ["none", "baseline", "korea-policy", "visas"])
def test_nobody_dies_after_the_end_of_a_run_to_the_end(policy):
    ended, longest = solve("aum-uk", policy, run_to_end=True), solve("aum-uk", policy, days=18_250)
    assert ended.measures.deaths == approx(longest.measures.deaths, rel=1e-4, abs=1)
    assert any("never ends" in note.text for note in ended.notes) == (policy != "none")


def test_a_vaccine_ends_infections_and_policies():
    outcome = solve("aum-uk", "baseline", vaccine_months=6)
    assert np.ptp(series(outcome, "cumulative_infections")[181:]) == 0
    assert series(outcome, "tests_per_1000")[181] > 0 == series(outcome, "tests_per_1000")[182:].max()
    assert series(outcome, "output_loss_pct")[182:, 2:] == approx(0, abs=1e-9)
