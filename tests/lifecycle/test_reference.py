"""Against reference values from a separate implementation, which used 400 wealth points."""

import numpy as np
import pytest

import epimacro

TOLERANCES = {"welfare_pct": 0.1, "output_index": 0.3, "deaths_pct": 0.01, "tax_pct": 0.3, "support_pct": 3}


def assert_row(row, *expected):
    for (measure, tolerance), value in zip(TOLERANCES.items(), expected, strict=False):
        assert row[measure] == pytest.approx(value, abs=tolerance), measure


def test_the_calibration():
    found = epimacro.run({"parameters": {"wealth_points": 400}, "policies": {}}).to_dict()["calibration"]
    expected = {"discount_factor": 0.9661, "pension": 1.0, "bequest_years": 27.3, "life_flow": 9.59}
    expected |= {"consumption": 2.638, "work_disutility": 12.60}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("policy", "expected"),
    {
        "none": (-19.45, 89.9, 1.794),
        "subsidy": (-16.86, 91.7, 1.452, 10.9, 100),
        "lockdown": (-19.52, 85.6, 1.750, 0, 60.1),
        "us-policy": (-16.78, 86.6, 1.419, 14.2, 87.1),
    }.items(),
)
def test_october(october, policy, expected):
    assert_row(october.summary().loc[policy], *expected)


def test_august():
    summary = epimacro.run("hur-august").summary()
    assert_row(summary.loc["subsidy"], -18.04, 85.0, 1.586, 18.4, 93.8)
    assert_row(summary.loc["lockdown"], -19.36, 89.3, 1.771, 0, 85.5)
    falls = summary["peak_infected_pct"]["none"] - summary["peak_infected_pct"]
    assert list(falls) == pytest.approx([0, 0.95, 0.25], abs=0.02)


def test_subsidies_for_not_working():
    amounts = {"large": (450, 18), "small": (225, 16), "long": (425, 22)}
    policies = {
        name: {"subsidy": {"per_week": amount, "months": months, "fade_months": 2}}
        for name, (amount, months) in amounts.items()
    }
    summary = epimacro.run({"policies": policies}).summary()
    assert_row(summary.loc["large"], -14.18, 85.7, 1.101, 24.0, 96.1)
    assert_row(summary.loc["small"], -17.12, 95.1, 1.500, 3.75, 100)
    assert_row(summary.loc["long"], -14.10)
    assert summary.loc["long", "support_pct"] >= 99.9


def test_welfare_by_age_wealth_and_wage(october):
    expected = [[-2.7, -3.7, -3.9, -4.8], [-11.5, -15.0, -15.4, -20.8], [-30.5, -30.5, -48.0, -48.0]]
    np.testing.assert_allclose(october.series["household_welfare_pct"].sel(policy="none"), expected, atol=0.3)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"consumption_transmission_share": 0, "work_transmission_share": 0}, (-33.04, 97.5, 5.375)),
        ({"value_of_life": 11.5e6 * 6208 / 7475}, (-17.59, 91.1, 1.885)),
        ({"sickness_cost": 0.3}, (-19.24, 90.3, 1.817)),
        ({"sick_efficiency": 0.7}, (-19.75, 89.1, 1.832)),
        ({"treatable_share": 0.015}, (-18.52, 90.6, 1.661)),
        ({"vaccine_months": 12}, (-17.54, 90.3, 1.533)),
        ({"consumption_transmission_share": 0.5, "work_transmission_share": 0.5}, (-8.41, 91.0, 0.448)),
    ],
)
def test_robustness(parameters, expected):
    assert_row(epimacro.run({"parameters": parameters, "policies": {}}).summary().loc["none"], *expected)


def test_the_infected_working_outside():
    results = epimacro.run({"parameters": {"infected_work_from_home": False}, "policies": {}})
    assert results.summary()["output_index"]["none"] == pytest.approx(87.3, abs=0.3)
