"""The neutral preset, in other countries and outbreaks."""

import pytest
from pytest import approx

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.models.occupations import MODEL
from epimacro.scenario.resolve import resolve


@pytest.mark.parametrize("country", ["USA", "ITA", "NGA"])
@pytest.mark.parametrize("pathogen", pathogens())
def test_every_pathogen_solves_to_its_end(country, pathogen):
    scenario = resolve({"preset": "occupations", "country": country, "pathogen": pathogen})
    economy = MODEL.calibrate(scenario.parameters)
    assert economy.overview.calibration["r0"].value == approx(pathogens()[pathogen].r0)
    assert economy.overview.population == approx(countries()[country].people(25))
    assert economy.overview.group_sizes["old"] == approx(countries()[country].people(65))
    assert economy.disease.transmission.max() <= 1
    for policy in scenario.policies.values():
        assert economy.evaluate(policy).verified().variables["infected_pct"].values[-1] < 1e-6


def test_fatality_is_weighted_by_the_countrys_ages():
    own = {"r0": 2, "infection_days": 5, "fatality": {0: 0.5, 25: 0.01, 80: 0.2}}
    parameters, italy = (
        resolve({"preset": "occupations", "country": "ITA", "pathogen": own}).parameters,
        countries()["ITA"],
    )
    assert parameters.young.fatality == approx(0.01)
    assert parameters.old.fatality == approx(0.01 + 0.19 * italy.people(80) / italy.people(65))


@pytest.mark.parametrize(
    ("place", "counts"), [({"country": "GBR"}, "GBR"), ({"country": "DEU"}, "none"), ({"pathogen": "sars"}, "none")]
)
def test_reported_counts_stay_with_their_country_and_virus(place, counts):
    assert resolve({"preset": "aum-uk", **place}).parameters.reported_counts == counts
