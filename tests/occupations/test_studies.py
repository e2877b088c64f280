"""`optimize` and `sweep` with this model."""

from itertools import product

from occupations.solving import solve
from pytest import approx

import epimacro


def test_the_search_keeps_to_its_tests_and_beats_a_grid():
    search = {"lockdown": "never", "without_symptoms": 0, "months": 24, "max_tests_per_1000": 30}
    best = epimacro.optimize({"preset": "occupations", "search": search}, workers=1).to_dict()["best"]
    grid = [
        solve("occupations", {"testing": {"with_symptoms": rate}, "tracking": {"enforcement": enforcement}})
        for rate, enforcement in product((0, 0.1, 0.2, 0.4), (0, 0.3, 0.6, 0.9))
    ]
    allowed = [each.measures for each in grid if each.details["peak_tests_per_1000"] <= 30]
    assert list(best) == ["output", "deaths"]
    assert 0 < best["deaths"]["details"]["peak_tests_per_1000"] <= 30
    assert best["deaths"]["deaths"] <= min(each.deaths for each in allowed)
    assert best["output"]["output_index"] >= max(each.output_index for each in allowed) - 1e-9


def test_the_search_does_not_count_postponed_deaths_as_saved():
    fixed = {"lockdown": "never", "with_symptoms": 0.1, "without_symptoms": 0.1, "enforcement": 0.9, "months": 12}
    found = epimacro.optimize(
        {"preset": "aum-korea", "search": fixed | {"max_tests_per_1000": 1000}}, workers=1
    ).to_dict()
    best, none = found["best"]["deaths"], found["policies"]["none"]
    assert solve("aum-korea", best["policy"]).measures.deaths < 1000
    assert best["deaths"] == approx(none["deaths"], rel=0.01)
    assert best["output_index"] < none["output_index"]


def test_a_sweep_gives_what_single_runs_give():
    sweep = {"parameters": {"fear": [0, 1000]}, "policies": {"baseline": {"lockdown": {"waning_per_day": [0.02]}}}}
    table = epimacro.sweep({"preset": "aum-uk", "sweep": sweep}, workers=1).summary().reset_index()
    single = [solve("aum-uk", "short-lockdown", fear=fear).measures.deaths for fear in (0, 1000)]
    assert table[table["policy"] == "baseline"]["deaths"].tolist() == approx(single)


def test_testing_and_tracking_may_last_for_good_unless_months_are_given():
    fixed = {"lockdown": "never", "with_symptoms": 0.3, "without_symptoms": 0}
    lasting, ending = (
        epimacro.optimize({"preset": "aum-korea", "search": fixed | months}, workers=1).to_dict()["best"]["deaths"]
        for months in ({}, {"months": 12})
    )
    assert "months" not in lasting["policy"]["tracking"]
    assert lasting["deaths"] < 0.01 * ending["deaths"]
