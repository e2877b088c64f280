"""Economies that several tests share. Most are small: a cure after a year, and a coarse grid."""

import pytest

from epimacro.models.planning import MODEL
from epimacro.scenario.resolve import resolve

SMALL = {
    "own_economy": False,
    "vaccine_cures": True,
    "vaccine_months": 12,
    "output_days": 364,
    "wealth_points": 32,
    "wage_states": 3,
}


def _economy(country="USA", pathogen="covid-19", small=True, **parameters):
    table = {"preset": "planning", "country": country, "pathogen": pathogen}
    return MODEL.calibrate(resolve(table | {"parameters": (SMALL if small else {}) | parameters}).parameters)


@pytest.fixture(scope="session")
def small():
    return SMALL


@pytest.fixture(scope="session")
def economy():
    return _economy


@pytest.fixture(scope="session")
def usual():
    return _economy()


@pytest.fixture(scope="session")
def outcome():
    return lambda economy, **policy: economy.evaluate(MODEL.policy.model_validate(policy)).verified()
