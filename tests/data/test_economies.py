"""The shipped table of countries' economies, and how its gaps are filled."""

import math

import numpy as np
import pytest

from epimacro.data.countries import countries
from epimacro.data.economies import economy_of

FIGURES = ("gini", "no_buffer", "home_working", "self_employed", "hospitality")


@pytest.mark.parametrize(
    ("code", "survey", "published"),
    [
        ("USA", "income", (0.419, 0.264, 1.00, 0.06)),
        ("DEU", "income", (0.318, 0.115, 0.84, 0.10)),
        ("BRA", "income", (0.535, 0.534, 0.47, 0.32)),
        ("IND", "consumption", (0.288, 0.519, 0.39, 0.77)),
        ("ZAF", "consumption", (0.630, 0.694, 0.40, 0.16)),
    ],
)
def test_the_figures_are_the_publishers(code, survey, published):
    economy = economy_of(countries()[code])
    assert economy.survey == survey
    assert [getattr(economy, name).value for name in FIGURES[:4]] == pytest.approx(published, abs=0.006)
    assert not any(getattr(economy, name).notes() for name in FIGURES)


def test_every_country_has_every_figure_and_deciles_that_agree_with_its_gini():
    for country in countries().values():
        economy = economy_of(country)
        assert all(0 <= getattr(economy, name).value < (2 if name == "home_working" else 1) for name in FIGURES)
        if economy.decile_shares:
            lorenz = np.cumsum([0, *economy.decile_shares])
            between_deciles = 1 - (lorenz[1:] + lorenz[:-1]).sum() / 10
            assert -0.001 < economy.gini.value - between_deciles < 0.03, country.code


def test_a_gap_is_filled_and_flagged():
    economy = economy_of(countries()["NZL"])
    (note,) = economy.gini.notes("parameters", "gini")
    assert (economy.gini.filled, economy.survey, economy.decile_shares) == (True, "income", None)
    assert (note.kind, note.field) == ("assumed", ("parameters", "gini"))
    assert "New Zealand" in note.text
    assert f"{economy.gini.value:.2f}" in note.text


@pytest.mark.parametrize("name", FIGURES[:4])
def test_the_filled_figures_lie_near_the_line_through_the_known_ones(name):
    known, filled = [], []
    for country in countries().values():
        economy = economy_of(country)
        figure = getattr(economy, name)
        if country.consumption_per_head and (name != "gini" or economy.survey == "income"):
            (filled if figure.filled else known).append((math.log(country.consumption_per_head), figure.value))
    line = np.polynomial.Polynomial.fit(*np.transpose(known), deg=1)
    scatter = np.std([value - line(x) for x, value in known])
    assert np.mean([abs(value - line(x)) for x, value in filled]) < scatter
