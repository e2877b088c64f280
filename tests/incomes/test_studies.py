"""The model in other countries and epidemics, and under `optimize` and `sweep`."""

from itertools import product

import pytest
from pytest import approx

import epimacro
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.data.place import VALUE_OF_LIFE, Place
from epimacro.models.incomes import MODEL
from epimacro.models.incomes.settings.policy import Policy
from epimacro.scenario.resolve import resolve


def moved(preset="incomes", **place):
    scenario = resolve({"preset": preset, **place})
    return MODEL.calibrate(scenario.parameters), scenario


def test_the_neutral_preset_has_no_quirks_and_no_history():
    economy, scenario = moved()
    assert not economy.overview.notes
    assert "2020" not in " ".join(economy.overview.assumptions)
    assert economy.steady.mean_value_of_life == approx(VALUE_OF_LIFE)
    assert 100 * economy.steady.income_share == approx(39.5, abs=0.05)
    assert economy.evaluate(scenario.policies["both"]).details["first_wave_deaths"] is None


@pytest.mark.parametrize(("pathogen", "country"), list(product(pathogens(), ("USA", "ITA", "NGA"))))
def test_every_pathogen_solves(pathogen, country):
    economy, scenario = moved(country=country, pathogen=pathogen)
    assert economy.overview.calibration["r0"].value == approx(pathogens()[pathogen].r0)
    for policy in (*scenario.policies.values(), MODEL.lockdown(scenario.parameters.start_date, 12, 1)):
        assert 0 < economy.solve(policy).path.risk.max() < 1
        economy.evaluate(policy).verified()


def test_every_country_with_the_data_solves():
    codes = [code for code, country in countries().items() if country.consumption_per_head]
    assert len(codes) >= 170
    for code in codes:
        economy, scenario = moved(country=code)
        assert 0 < economy.evaluate(scenario.policies["both"]).measures.deaths_pct < 2, code


@pytest.mark.parametrize("preset", ["incomes", "ert"])
def test_a_country_sets_people_money_and_fatality(preset):
    home, (economy, scenario) = moved(preset)[0], moved(preset, country="NGA", pathogen="sars")
    parameters, place = scenario.parameters, Place(countries()["NGA"], pathogens()["sars"], moved=True)
    assert parameters.population == place.country.people()
    assert parameters.income_per_year == place.consumption_per_head
    assert parameters.value_of_life == approx(home.steady.mean_value_of_life * place.relative_income, rel=1e-5)
    assert economy.steady.income_share == approx(home.steady.income_share, rel=1e-3)
    mean = 0.82 * parameters.low_income_fatality + 0.18 * parameters.high_income_fatality
    assert mean == approx(place.mean_over_ages(place.pathogen.fatality))
    assert parameters.low_income_fatality / parameters.high_income_fatality == approx(1.4, abs=1e-3)
    assert max(max(each.transfers.values()) for each in scenario.policies.values() if each.transfers) < 10


def test_a_pathogen_that_kills_nearly_everyone_keeps_fatality_a_probability():
    own = {"r0": 2, "infection_days": 10, "fatality": {"0": 0.98}}
    parameters = resolve({"preset": "incomes", "pathogen": own}).parameters
    assert (parameters.low_income_fatality, parameters.high_income_fatality) == approx((1, 0.16 / 0.18))


@pytest.mark.parametrize(
    ("search", "families"),
    [
        ({}, ["containment only", "transfers only", "containment and transfers"]),
        ({"containment_level": [0.1, 0.5], "containment_months": 6}, ["containment only", "containment and transfers"]),
        ({"transfers_per_week": 0}, ["containment and transfers"]),
    ],
)
def test_the_search_keeps_to_its_ranges(search, families):
    assert [family.name for family in MODEL.search(**search).families(None)] == families


def test_optimize_beats_a_grid_and_its_policies_rerun():
    best = epimacro.optimize("ert", workers=1).to_dict()["best"]
    economy = moved("ert")[0]
    grid = [
        economy.evaluate(
            Policy(containment={"level": level, "months": months}, transfers={"per_week": amount, "months": 12})
        ).measures
        for level, months, amount in product((0, 0.1, 0.2, 0.4), (6, 24), (0, 100, 200))
    ]
    assert best["welfare"]["welfare_pct"] >= max(each.welfare_pct for each in grid)
    assert best["pareto"]["gain_pct"] >= max(each.gain_pct for each in grid if each.support_pct > 99.9) > 0
    assert best["deaths"]["deaths"] <= min(each.deaths for each in grid)
    for entry in best.values():
        assert economy.evaluate(Policy(**entry["policy"])).measures.welfare_pct == entry["welfare_pct"]


def test_sweep_gives_the_papers_fall_in_deaths_as_the_gini_falls():
    table = epimacro.sweep({"preset": "ert", "sweep": {"parameters": {"high_income_share": [0.1, 0.26]}}}, workers=1)
    deaths = table.summary().reset_index().query("policy == 'baseline'")["deaths_pct"]
    assert list(1e4 * deaths) == approx([2368.6, 1989.1], rel=1e-3)


def test_a_boom_from_transfers_is_pointed_out():
    policies = {"p": {"transfers": {"per_week": 200, "months": 24}}}
    results = epimacro.run({"preset": "incomes", "policies": policies})
    assert results.summary()["output_index"]["p"] > 110
    assert any("no inflation" in note for note in results.to_dict()["notes"])
