"""`replicate`: that its tests can fail, that it holds what differs, and that it redraws the papers' figures."""

import copy
import json
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro.models.published import Figure, Unknown, gain, number
from epimacro.studies.replicate.solve import Lab
from epimacro.studies.replicate.verdicts import bias_of, entry_of


@pytest.fixture(scope="module")
def runs():
    return {}


@pytest.fixture(scope="module")
def replication(runs):
    solve = Lab.run
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Lab, "run", lambda lab, scenario: runs.setdefault(repr(scenario), solve(lab, scenario)))
        return epimacro.replicate()


@pytest.fixture(scope="module")
def figures(replication):
    return replication.summary().reset_index()


@pytest.fixture
def altered(replication, runs, monkeypatch):
    """Replicates a paper again from the same solves, each passed through `change`."""

    def replicate(paper, change=lambda solved: solved, full=False):
        def run(lab, scenario):
            solved = runs[repr(scenario)]
            return change(replace(solved, summary=copy.deepcopy(solved.summary)))

        monkeypatch.setattr(Lab, "run", run)
        return epimacro.replicate(paper, full=full).summary().reset_index()

    return replicate


def standing_in(solved, stand_in):
    """Each policy gets the solution of the one that `stand_in` names for it."""
    names = list(solved.policies)
    sources = [stand_in(name) if stand_in(name) in names else name for name in names]
    policies = {name: solved.policies[source] for name, source in zip(names, sources, strict=True)}
    data = solved.data.sel(policy=sources).assign_coords(policy=names)
    return replace(solved, summary=solved.summary | {"policies": policies}, data=data)


def results_of_policies(frame):
    baseline = frame["topic"].str.endswith("under none") | frame["name"].str.startswith("No policy")
    return frame[(frame["kind"] == "result") & ~baseline]


def test_nothing_has_drifted_and_a_note_stands_exactly_where_a_figure_does_not_match(replication, figures):
    assert list(figures["name"][figures["drifted"]]) == []
    assert replication.drifted == 0
    assert list(figures["reason"].notna()) == list(~figures["matches"])
    assert not figures.duplicated(["paper", "topic", "name"]).any()
    differing = figures[~figures["matches"] & (figures["kind"] != "no target")]
    assert list(differing["reason"].str.startswith("Cause not known")) == [
        not each for each in differing["cause_known"]
    ]


def test_every_figure_that_does_not_match_is_held_to_an_earlier_value(figures):
    assert list(figures["name"][~figures["matches"] & figures["earlier"].isna()]) == []


@pytest.mark.parametrize(("paper", "at_least"), [("hur", 40), ("aum", 6)])
def test_the_no_policy_solution_fails_every_result_of_a_policy(figures, altered, paper, at_least):
    assert results_of_policies(figures[figures["paper"] == paper])["matches"].sum() >= at_least
    cells = results_of_policies(altered(paper, lambda solved: standing_in(solved, lambda name: "none")))
    assert list(cells["name"][cells["matches"]]) == []
    assert cells["drifted"].all()


def test_the_tolerances_tell_one_policy_from_another(altered):
    swap = {"subsidy": "lockdown", "Most output": "Constrained optimum"}
    swap |= {other: one for one, other in swap.items()}
    cells = results_of_policies(altered("hur", lambda solved: standing_in(solved, swap.get)))
    swapped = cells[~cells["name"].str.startswith("US policy")]
    assert len(swapped) > 80
    assert list(swapped["name"][swapped["matches"]]) == []


def with_deaths_times(factor):
    def change(solved):
        for entry in solved.policies.values():
            entry["deaths_pct"] *= factor
        return solved

    return change


def test_a_figure_that_differs_drifts_when_it_moves_but_not_with_the_solver_s_last_digits(altered):
    assert not altered("hur", with_deaths_times(1.001))["drifted"].any()
    moved = altered("hur", with_deaths_times(0.98)).set_index(["topic", "name"])
    cell = moved.loc["October: policy configurations", "No policy: deaths (%)"]
    assert cell["drifted"]
    assert cell["reason"]


def test_a_search_is_held_by_its_objective_and_not_by_where_on_a_flat_top_it_stops(altered, monkeypatch):
    def searched(months, welfare):
        def best(per_week):
            settings = {"per_week": per_week, "months": months, "max_hours": 0}
            return {"settings": settings, "policy": {}, "welfare_pct": welfare, "output_index": 95.1}

        found = type("Found", (), {"summary": {"best": {"pareto": best(440), "output": best(225)}}})
        monkeypatch.setattr(Lab, "optimize", lambda lab, scenario: found)
        frame = altered("hur", full=True).set_index(["topic", "name"])
        return frame.loc[cell]

    cell = "October: policy configurations, searched", "Constrained optimum: months"
    monkeypatch.setattr("epimacro.studies.replicate.solve.earlier_values", lambda paper: {cell: -13.93})
    near, far = searched(23, -13.96), searched(23, -15)
    assert (near["matches"], near["drifted"], near["cause_known"]) == (False, False, True)
    assert (far["drifted"], far["cause_known"]) == (True, False)


@given(st.floats(-50, 50), st.floats(0.01, 5))
def test_no_gain_matches_zero(published, rounding):
    assert not gain("Topic", "Gain", published, 0, rounding).matches


def test_a_gain_within_its_rounding_can_be_missed_but_not_matched():
    near, far = (gain("Topic", "Gain", 0.1, ours, 0.1, Unknown()) for ours in (0.1, 0.3))
    assert (near.kind, near.matches, far.kind, far.matches) == ("no target", False, "result", False)


def test_a_value_that_is_not_a_number_drifts():
    figure = number("Topic", "Known", 1, float("nan"), 0.1, "A misprint.")
    assert entry_of(figure, {("Topic", "Known"): 2.0})["drifted"]


@pytest.mark.parametrize(("below", "one_sided"), [(10, True), (9, False), (5, False), (0, True)])
def test_bias_is_a_sign_test(below, one_sided):
    """Ten tosses of a coin fall all one way with chance 2 in 1,024, and at least nine with chance 22."""
    rows = [Figure("Topic", "Row", 100, 99 if row < below else 101, True, measure="Deaths") for row in range(10)]
    (tally,) = bias_of(rows)
    assert (tally["below"], tally["above"], tally["one_sided"]) == (below, 10 - below, one_sided)


def test_hur_s_low_deaths_are_reported_and_his_cells_are_counted_by_kind(replication, figures):
    (deaths,) = [each for each in replication.to_dict()["papers"]["hur"]["bias"] if each["measure"] == "Deaths"]
    assert (deaths["rows"], deaths["below"] >= 25, deaths["one_sided"]) == (28, True, True)
    assert f"below the paper's in {deaths['below']} of 28 rows" in replication._repr_html_().replace("&#39;", "'")
    kinds = figures.groupby("topic")["kind"].agg(set)
    assert kinds["August: calibration"] == {"input"}
    assert kinds["October: home consumption"] == kinds["October: a tax on consumption and earnings"] == {"no target"}
    cell = figures[(figures["published_level"] == 0.4) & (figures["kind"] == "result")]
    assert list(cell["matches"]) == [False]
    counts = replication.tables["kinds"].set_index(["Paper", "Kind"])
    assert counts["Figures"].sum() == len(figures)
    assert ("glover", "Results") not in counts.index


def test_the_table_of_papers_keeps_its_one_row_a_paper(replication, figures):
    table = replication.tables["papers"].set_index("Paper")
    assert list(table.index) == list(replication.to_dict()["papers"])
    assert list(table.columns) == ["Figures", "Match", "Differ", "Drifted"]
    assert (table["Figures"].sum(), table["Match"].sum()) == (len(figures), figures["matches"].sum())
    assert list(table["Figures"]) == list(table["Match"] + table["Differ"] + table["Drifted"])


def test_the_further_readings_fit_better(figures):
    def misses(rows):
        return (~figures["matches"] & (figures["kind"] != "no target"))[rows].sum()

    topic, name, is_result = figures["topic"], figures["name"], figures["kind"] == "result"
    assert misses(topic.str.endswith("0, welfare by household")) < misses(topic == "October: welfare (%) under subsidy")
    assert misses(topic.str.endswith("0, in the US policy")) < misses(name.str.startswith("US policy") & is_result)
    assert list(figures["ours"][name == "August: old, high wealth"]) == pytest.approx([-45.3], abs=0.4)
    assert set(figures["kind"][topic.str.startswith("Further reading")]) == {"reading"}


@pytest.mark.parametrize(
    ("paper", "count", "undrawn"), [("hur", 5, []), ("glover", 1, []), ("ert", 8, [3]), ("aum", 11, [1])]
)
def test_every_numbered_figure_is_redrawn_or_says_what_it_needs(replication, paper, count, undrawn):
    pictures = replication.to_dict()["papers"][paper]["pictures"]
    assert [each["number"] for each in pictures[:count]] == [f"Figure {at}" for at in range(1, count + 1)]
    assert [at for at, each in enumerate(pictures[:count], 1) if not each["charts"]] == undrawn
    assert all(each["charts"] or each["needs"] for each in pictures)
    assert {name for each in pictures for name in each["charts"]} <= set(replication.charts)


def test_the_charts_hold_the_solution(replication, october):
    charts = {chart.name: chart.data for chart in replication._document.charts}
    peaks = charts["hur-slide-policies"].groupby(["Panel", "Line"])["Value"].max()["(b) Current infections (%)"]
    expected = october.summary()["peak_infected_pct"][["none", "subsidy", "lockdown"]]
    assert list(peaks[["No mitigation", "Subsidy", "Lockdown"]]) == pytest.approx(list(expected), rel=1e-4)
    by_gini = charts["ert-figure-7"].pivot(
        index="Gini coefficient before the epidemic", columns="Panel", values="Value"
    )
    everyone, high, low = by_gini.T.to_numpy()
    assert everyone == pytest.approx(high + low, rel=1e-5)
    assert (by_gini.index[-1], low[-1], high[-1]) == pytest.approx((0.3426, 2240.3, 128.3), rel=1e-3)
    korea = charts["aum-figure-3"].groupby(["Panel", "Line"])["People"].last()
    assert korea["Recoveries", "Data"] == 8213
    assert korea["Recoveries", "Model, true"] > korea["Recoveries", "Model, observed"] > 8213


def test_saved_results_redraw_every_chart_without_solving(replication, tmp_path, monkeypatch):
    page = (replication.save(tmp_path / "first") / "report.html").read_text(encoding="utf-8")
    monkeypatch.setattr(Lab, "run", None)
    again = epimacro.load(tmp_path / "first")
    assert again._report()["report.html"].decode() == page
    assert re.findall(r'<figure[^>]* id="([^"]+)"', page) == list(replication.charts)
    assert json.loads(json.dumps(replication.to_dict(), allow_nan=False)) == again.to_dict()


def test_the_known_failures_of_the_other_papers_are_shown(figures):
    failing = set(figures["name"][~figures["matches"]])
    assert {"R0 under Table 1", "Luxury workers, against basic workers", "Mean value of life ($ million)"} <= failing
    topics = " ".join(figures["topic"][figures["paper"] == "ert"])
    for experiment in ("No subsistence", "Flexible", "Equal fatality", "share from", "No containment", "No transfers"):
        assert experiment in topics
