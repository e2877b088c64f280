"""The disease against closed forms, with nobody changing what they do."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from epimacro.data.contacts import AGE_RANGES, contacts_of
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.models.planning.settings.parameters import Contacts
from epimacro.models.planning.settings.policy import Policy
from epimacro.settings.tables import plain

NO_FEAR = {"caution_from": dt.date(2100, 1, 1), "imports_per_million": 0, "vaccine_months": 10, "output_days": 300}


def doubling_days(found, period):
    """While under one in ten thousand are infected."""
    infected = found.variables["infected_pct"].values
    last = np.argmax(infected > 0.01)
    return last * period * np.log(2) / np.log(infected[last] / infected[0])


@pytest.mark.parametrize(("name", "period"), [*((name, None) for name in pathogens()), ("covid-19", 1), ("sars", 3)])
def test_cases_double_as_in_seir(economy, outcome, name, period):
    made = economy(pathogen=name, initial_infected_share=1e-6, period_days=period, **NO_FEAR)
    found = outcome(made)
    assert doubling_days(found, made.parameters.period) == approx(pathogens()[name].doubling_days, rel=0.02)


@pytest.mark.parametrize(
    ("name", "period"), [("covid-19", None), ("sars", None), ("sars", 2), ("influenza-2009", None)]
)
def test_the_final_size_is_that_of_seir_among_the_same_groups(economy, outcome, name, period):
    """Illness costs no pay here. If it did, the poor would save against it, and then work less while they were ill."""
    made = economy(pathogen=name, initial_infected_share=1e-4, period_days=period, sick_efficiency=1, **NO_FEAR)
    matrix, infected = np.sum(made.society.contacts, axis=0) / made.society.exit_chance, np.ones(5)
    for _ in range(500):
        infected = 1 - np.exp(-matrix @ infected)
    assert outcome(made).measures.ever_infected_pct == approx(100 * infected @ made.society.shares, abs=1)


def test_with_even_mixing_the_final_size_is_the_textbook_one(economy, outcome):
    none = [[0] * 5] * 5
    shares = [age.share for age in economy(initial_infected_share=0).parameters.ages]
    contacts = plain(Contacts(home=[shares] * 5, work=none, school=none, other=none))
    found = outcome(economy(contacts=contacts, child_susceptibility=1, **NO_FEAR))
    assert found.measures.ever_infected_pct == approx(
        100 * brentq(lambda z: 1 - np.exp(-2.87 * z) - z, 0.1, 1), abs=0.3
    )


def test_a_very_unequal_country_s_epidemic_is_no_faster(economy, outcome):
    own = {"own_economy": True, "wage_states": 7, "wealth_points": 48}
    found = outcome(economy("BRA", initial_infected_share=1e-6, **NO_FEAR, **own))
    assert doubling_days(found, 5) == approx(pathogens()["covid-19"].doubling_days, rel=0.02)


def test_a_high_r0_finds_its_own_period(economy, outcome):
    made = economy(r0=18, vaccine_months=4, output_days=100)
    assert made.parameters.period == 3
    assert outcome(made).measures.ever_infected_pct > 70


def test_a_disease_too_fast_for_daily_periods_says_so(economy):
    notes = economy(r0=20, infection_days=2, latent_days=0, vaccine_months=1, output_days=28).overview.notes
    assert [note.kind for note in notes if note.field == ("parameters", "r0")] == ["caveat"]


def test_patient_days_are_admissions_times_the_stay(economy, outcome):
    made = economy(**NO_FEAR)
    found, parameters = outcome(made), made.parameters
    infections = [found.groups[age.name].ever_infected_pct / 100 * age.share for age in parameters.ages]
    admissions = 0.5 * np.dot(infections, [age.hospitalisation for age in parameters.ages]) * parameters.population
    patients = found.variables["patients"].values
    assert patients.sum() * parameters.period == approx(12 * admissions, rel=0.01)
    beds = 0.2 * countries()["USA"].beds_per_1000 / 1000 * parameters.population
    assert found.variables["hospital_load_pct"].values == approx(100 * patients / beds)


def test_only_patients_beyond_the_spare_beds_die_more_often(economy, outcome):
    roomy, harmless, full = (
        outcome(economy(**NO_FEAR, **each)).measures.deaths_pct
        for each in ({"beds_per_1000": 1000}, {"overload": 0}, {"beds_per_1000": 0.01})
    )
    assert roomy == approx(harmless)
    assert full == approx(1.6 * roomy, rel=0.01)


def test_a_rollout_protects_the_oldest_first_and_no_more_than_its_efficacy(economy, outcome):
    made = economy(vaccine_cures=False, vaccine_months=1, r0=0, imports_per_million=0, initial_infected_share=1e-9)
    immune = outcome(made).variables["immune_pct"].values
    assert immune[4] < 1e-6
    assert immune[-1] == approx(80, abs=0.5)  # A few grow into a group that has had its turn.
    protection = made.solve(Policy()).sweeper.disease.protection
    assert list((protection > 0).argmax(axis=0)) == sorted((protection > 0).argmax(axis=0), reverse=True)


def test_waning_immunity_brings_the_disease_back_and_all_policies_stop_together(economy, outcome):
    made = economy(vaccine_cures=False, vaccine_months=3, immunity_months=12, horizon_years=3)
    none, masks = outcome(made), outcome(made, masks={"transmission_cut": 0.3, "months": 30})
    assert none.variables["infected_pct"].values[-1] > 0.5
    assert len(none.coordinates["date"]) == len(masks.coordinates["date"])
    assert ("parameters", "horizon_years") in [note.field for note in none.notes]


def test_a_run_goes_on_while_a_weak_vaccine_leaves_a_late_wave(economy, outcome):
    made = economy(vaccine_cures=False, vaccine_months=2, vaccine_rollout={"efficacy": 0.45, "share_per_month": 1})
    found = outcome(made, restrictions={"level": 100, "months": 5})
    infected = found.variables["infected_pct"].values
    assert len(infected) > 17.5 * 364 / 12 / 5
    assert infected[-1] < 0.02 < 0.2 < infected[40:].max()


def test_an_outbreak_in_winter_grows_faster_than_one_in_summer(economy, outcome):
    winter, summer = (outcome(economy(seasons={"amplitude": 0.3, "peak_month": month})) for month in (1, 7))
    first = [each.variables["reproduction_number"].values[0] for each in (winter, summer)]
    assert first[0] / first[1] == approx(1.3 / 0.7, rel=0.05)


def test_no_first_cases_means_no_epidemic_and_no_imports(economy, outcome):
    found = outcome(economy(initial_infected_share=0)).measures
    assert (found.deaths, found.ever_infected_pct) == (0, 0)
    assert (found.output_index, found.welfare_pct) == approx((100, 0), abs=1e-3)


def test_every_country_s_contacts_are_reciprocal_and_a_borrowed_matrix_is_from_a_like_country():
    for country in countries().values():
        found, sizes = contacts_of(country), np.array([country.people(*ages) for ages in AGE_RANGES])
        totals = sizes[:, None] * sum(map(np.array, found.by_setting.values()))
        assert totals == approx(totals.T, rel=0.011)
        if donor := found.borrowed_from:
            assert donor.people(0, 20) / donor.people() == approx(sizes[0] / sizes.sum(), abs=0.06)
    assert contacts_of(countries()["NOR"]).borrowed_from
    assert not contacts_of(countries()["USA"]).borrowed_from
