"""Against the figures of a separately written solver of the same equations.

That solver had American wages everywhere, and a cure at 24 months. Its households consume the life-cycle paper's $769 a
week, so a life of $4.6 million is worth a tenth more to them than at the preset's $845. Behaviour is tested at both;
welfare only at theirs.
"""

import numpy as np
import pytest
from pytest import approx

SETTING = {"small": False, "own_economy": False, "vaccine_cures": True, "output_days": 728, "wealth_points": 64}
OWN = {"USA": {"spender_share": 0.16}, "DEU": {"home_work_ratio": 0.84}}

# By level and months: deaths, first-year output and consumption, the worst 13 weeks' output, welfare, break-even.
FIGURES = {
    ("USA", "covid-19", 4.6e6): {
        (0, 0): (0.251, -2.8, -4.8, -7.9, -2.39, None),
        (50, 6): (0.297, -5.3, -9.1, -9.4, -2.62, 0),
        (70, 6): (0.248, -6.7, -9.3, -11.2, -2.78, 0),
        (100, 6): (0.241, -8.2, -10.6, -16.8, -3.14, 0),
        (50, 24): (0.184, -5.9, -9.7, -9.6, -2.39, 0.30),
        (70, 24): (0.105, -6.2, -8.7, -11.3, -2.34, 0.31),
        (80, 24): (0.011, -6.1, -7.8, -13.0, -2.02, 0.37),
        (90, 24): (0.002, -6.6, -8.3, -14.9, -2.41, 0.30),
    },
    ("DEU", "covid-19", 4.6e6): {
        (0, 0): (0.298, -3.4, -5.6, -9.6, -2.75, None),
        (50, 6): (0.362, -5.4, -9.2, -9.2, -3.13, 0),
        (80, 24): (0.015, -5.1, -6.2, -11.0, -2.06, 0.42),
    },
    ("USA", "influenza-1918", 4.6e6): {
        (0, 0): (0.541, -4.3, -6.8, -7.6, -4.65, None),
        (50, 24): (0.301, -5.9, -9.6, -10.3, -3.38, 0.90),
        (80, 24): (0.007, -6.0, -7.8, -12.9, -2.00, 0.79),
    },
    ("DEU", "influenza-2009", 4.6e6): {
        (0, 0): (0.023, -0.4, -0.8, -1.6, -0.24, None),
        (70, 24): (0.000, -4.6, -5.6, -9.2, -1.53, 0.02),
    },
    ("USA", "covid-19", 11.5e6): {
        (0, 0): (0.189, -4.7, -8.1, -10.3, -4.61, None),
        (80, 24): (0.008, -6.1, -7.9, -13.1, -2.10, 0.76),
    },
}


def daily(found, name, period):
    return np.repeat(found.variables[name].values, period) - 100


def worst_quarter(found, period):
    return np.convolve(daily(found, "output_index", period), np.ones(91) / 91, "valid").min()


def assert_behaviour(found, period, level, figures):
    deaths, output, consumption, quarter = figures[:4]
    assert found.measures.deaths_pct == approx(deaths, rel=0.4 if level == 80 else 0.15, abs=0.003)
    assert daily(found, "output_index", period)[:364].mean() == approx(output, abs=1)
    assert daily(found, "consumption_index", period)[:364].mean() == approx(consumption, abs=1.5)
    assert worst_quarter(found, period) == approx(quarter, abs=1)


@pytest.mark.parametrize(("country", "pathogen", "life"), FIGURES)
def test_the_tables(economy, outcome, country, pathogen, life):
    made = economy(country, pathogen, value_of_life=life, consumption_per_week=769.2, **SETTING, **OWN[country])
    for (level, months), figures in FIGURES[country, pathogen, life].items():
        found = outcome(made, restrictions={"level": level, "months": months})
        assert_behaviour(found, made.parameters.period, level, figures)
        assert found.measures.welfare_pct == approx(figures[4], abs=0.3)
        assert found.details["break_even_social_cost"] == approx(figures[5], abs=0.08)


def test_the_preset_as_it_ships(economy, outcome):
    made = economy(small=False)
    none = outcome(made)
    assert_behaviour(none, 5, 0, FIGURES["USA", "covid-19", 4.6e6][0, 0])
    assert 1e5 * none.variables["patients"].values.max() / made.parameters.population == approx(130, rel=0.2)
    assert made.overview.calibration["gini"].value == approx(0.419, abs=0.01)
    assert made.overview.calibration["no_buffer_pct"].value == approx(26.4, abs=2)

    held, lifted = (outcome(made, restrictions={"level": level, "months": n}) for level, n in ((90, 28), (80, 24)))
    assert held.measures.deaths < 0.1 * none.measures.deaths
    assert lifted.measures.deaths > 3 * outcome(made, restrictions={"level": 80, "months": 28}).measures.deaths


@pytest.mark.parametrize(("level", "cap", "reproduction"), [(20, 23.1, 2.19), (50, 16.7, 1.46), (90, 11.4, 0.60)])
def test_restrictions_start_with_these_caps_and_reproduction_numbers(economy, outcome, level, cap, reproduction):
    short = SETTING | {"vaccine_months": 3, "output_days": 91}
    found = outcome(
        economy(**short, **OWN["USA"], caution_from="2100-01-01"), restrictions={"level": level, "months": 3}
    )
    assert found.variables["max_outside_hours"].values[0] == approx(cap, abs=1)
    assert found.variables["reproduction_number"].values[1] == approx(reproduction, rel=0.1)
