"""What users type: policies, mistakes, countries, pathogens and sweeps."""

import numpy as np
import pytest
from support import command

import epimacro
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.data.place import Place
from epimacro.errors import InputError, SolveError
from epimacro.models.sectors import MODEL
from epimacro.scenario.resolve import resolve


def run(shutdown=None, **parameters):
    policies = {} if shutdown is None else {"mine": {"shutdown": shutdown}}
    return epimacro.run({"preset": "glover", "parameters": parameters, "policies": policies})


def solved(**scenario):
    resolved = resolve({"preset": "sectors", **scenario})
    economy = MODEL.calibrate(resolved.parameters)
    return economy, [economy.evaluate(policy).verified() for policy in resolved.policies.values()]


@pytest.mark.parametrize(
    ("shutdown", "days", "words"),
    [
        ({"share": 0.6, "months": 3, "fade_months": 6, "start": "2020-05-01"}, 0.6 * 182, "for 3 months from 1 May"),
        ({"share": 0.5, "midpoint_days": 60, "reopening_days": 4, "start": "2020-04-11"}, 30, "around day 60"),
        ({"share": 1, "months": 3, "start": "2020-03-02"}, 61, "100% of the luxury sector"),
        (
            {"gradual": True, "schedule": [{"date": "2020-04-11", "share": 1}, {"date": "2020-05-01", "share": 0}]},
            10,
            "dated schedule from 11 April",
        ),
    ],
)
def test_each_form_of_shutdown(shutdown, days, words):
    assert run(shutdown).summary().loc["mine", "shutdown_days"] == pytest.approx(days)
    assert words in MODEL.policy(shutdown=shutdown).describe()


@pytest.mark.parametrize(
    ("shutdown", "parameters", "message"),
    [
        ({"share": 1.2, "months": 1}, {}, "share = 1.2 is not allowed.*from 0 to 1"),
        ({"schedule": [{"date": "2020-05-01", "share": -0.1}]}, {}, "from 0 to 1"),
        ({"share": 0.5, "midpoint_days": 9}, {}, "needs reopening_days"),
        ({"share": 0.5, "midpoint_days": 9, "reopening_days": 9, "months": 0}, {}, "both midpoint_days and months"),
        ({"share": 0.5, "months": 1, "start": "2150-01-01"}, {}, "the limit is 21,900 days"),
        (None, {"overload_mortality": 50}, "more than their recovery rate of 0.1. .* lower overload_mortality to 29"),
        (None, {"hospital_capacity": 0.9}, "output cannot cover hospitals"),
        (None, {"hospital_capacity": 0.8}, "output cannot cover hospitals: on day"),
        ({"share": 1, "months": 1}, {"hospital_capacity": 0.3}, "'mine': output cannot cover hospitals"),
        (None, {"work_transmission_share": 0.5}, "needs r0"),
        (None, {"initial_infected_share": 0.5, "initial_recovered_share": 0.6}, "add up to at most 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(shutdown, parameters, message):
    with pytest.raises(InputError, match=message):
        run(shutdown, **parameters)


def test_an_epidemic_that_never_ends_is_an_error():
    with pytest.raises(SolveError, match="has not ended after 60 years"):
        run(r0=1.001, exact_r0=True, initial_infected_share=1e-12, initial_recovered_share=0, young_share=0.999)


def test_the_report_says_what_is_ours_and_what_drives_the_answer(capfd, tmp_path):
    finished = command(capfd, "run", "glover", "--out", tmp_path)
    for text in (" ".join(finished.out.split()), (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert all(words in text for words in ("published no results", "our choices", "drives the answer"))


@pytest.mark.parametrize("parameters", [{"initial_infected_share": 0}, {"hospital_capacity": 0}, {"r0": 0}])
def test_edge_cases_have_a_report(parameters, tmp_path):
    results = run({"share": 0.5, "months": 1}, **parameters)
    assert "Health by group" in (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")


def test_every_country_with_the_data_solves():
    complete = [code for code, each in countries().items() if each.beds_per_1000 and each.consumption_per_head]
    assert len(complete) > 160
    for code in complete:
        economy, (outcome,) = solved(country=code, policies={})
        assert economy.overview.group_sizes["old"] == pytest.approx(countries()[code].people(65))
        assert 0.05 < outcome.measures.deaths_pct < 4


@pytest.mark.parametrize("country", ["USA", "ITA", "NGA"])
@pytest.mark.parametrize("name", pathogens())
def test_every_pathogen_keeps_its_r0_length_and_fatality(country, name):
    pathogen = pathogens()[name]
    economy, outcomes = solved(country=country, pathogen=name)
    own = economy.calibration.parameters
    assert economy.overview.calibration["r0"].value == pytest.approx(pathogen.r0)
    assert own.asymptomatic_days + own.symptomatic_share * own.symptomatic_days == pytest.approx(
        pathogen.infection_days
    )
    young = outcomes[0].groups["basic"]
    fatality = Place(countries()[country], pathogen, True).mean_over_ages(pathogen.fatality, 0, 65)
    assert 0.999 < young.deaths_pct / (young.ever_infected_pct + 0.1) / fatality < 2.001


@pytest.mark.parametrize("fatality", [0, 0.01, 0.5])
def test_ones_own_pathogen_needs_no_figure_for_hospitals(fatality):
    pathogen = {"r0": 3, "infection_days": 1, "fatality": {"0": fatality}}
    _, (outcome,) = solved(pathogen=pathogen, policies={}, parameters={"overload_mortality": 0})
    young = outcome.groups["luxury"]
    assert young.deaths_pct == pytest.approx(fatality * (young.ever_infected_pct + 0.1))


def test_a_sweep_over_overload_and_the_shutdown_agrees_with_single_runs():
    grids = {"parameters.overload_mortality": [0, 6], "policies.baseline.shutdown.share": [0.25, 0.5]}
    gains = epimacro.sweep({"preset": "glover", "sweep": grids}, workers=1).summary()["gain_pct"]
    assert np.isclose(gains, epimacro.run("glover").summary().loc["baseline", "gain_pct"]).sum() == 1
    assert gains.min() < 0
