"""`[search] knots`: paths beat constant policies, keep to the same limits, and rerun to their numbers."""

import datetime as dt
from itertools import product

import pytest

import epimacro

SHORT = {"share": [0, 0.8], "midpoint_days": 60, "reopening_days": 20, "free_form": False, "transfer_costs": []}


def shutdown(dates, shares):
    entries = [{"date": date, "share": share} for date, share in zip(dates, shares, strict=True)]
    return {"shutdown": {"schedule": entries, "gradual": True}}


@pytest.fixture(scope="module")
def limited():
    return epimacro.optimize({"preset": "glover", "search": SHORT | {"knots": 3, "min_output_index": 95}}, workers=1)


def test_a_path_does_at_least_as_well_as_every_point_of_a_grid_that_keeps_to_the_limit(limited):
    best = limited.to_dict()["best"]["welfare"]
    dates = [entry["date"] for entry in best["policy"]["shutdown"]["schedule"]][:3]
    dates.append(dt.date.fromisoformat(str(dates[-1])) + dt.timedelta(1))
    grid = {str(shares): shutdown(dates, (*shares, 0)) for shares in product((0, 0.4, 0.8), repeat=3)}
    tried = epimacro.run({"preset": "glover", "policies": grid}).summary()
    assert tried["output_index"].min() < 95 <= best["output_index"] < 95.1
    assert best["welfare_pct"] >= tried.query("output_index >= 95")["welfare_pct"].max()
    assert best["welfare_pct"] > best["constant"]["welfare_pct"]
    assert "min_output_index" in best["binding"]


def test_the_report_says_that_paths_go_beyond_the_paper_and_charts_both(limited, tmp_path):
    again = epimacro.load(limited.save(tmp_path))
    assert any("beyond the paper" in note for note in again.to_dict()["notes"])
    assert set(again.tables["paths"]["Policy"]) == {"the best path", "the best constant policy"}
    assert "path-of-shutdown" in again.charts


def test_where_no_path_helps_the_constant_policy_stands(limited):
    assert limited.best["output"] == {}
    assert any("No path was found" in note and "Highest output" in note for note in limited.to_dict()["notes"])


def test_a_path_keeps_full_support_and_the_tax_cap_and_reruns():
    scenario = {"preset": "hur-october", "parameters": {"wealth_points": 24}}
    search = {"knots": 4, "lockdown": "never", "max_hours": 0, "months": 20, "max_tax_pct": 20}
    found = epimacro.optimize(scenario | {"search": search}, workers=1)
    best = found.to_dict()["best"]["pareto"]
    assert best["welfare_pct"] > best["constant"]["welfare_pct"] + 0.03
    assert min(best["support_pct"], best["finer_support_pct"]) >= 99.9
    assert 19.5 < best["details"]["tax_pct"] <= 20
    again = epimacro.run(scenario | {"policies": {"path": found.best["pareto"]}}).summary()
    assert again.loc["path", "welfare_pct"] == pytest.approx(best["welfare_pct"], abs=1e-9)


def test_a_path_that_starts_midway_keeps_the_past_whatever_the_workers():
    policies = {"spring": {"shutdown": {"share": 0.1, "months": 6}}}
    start = epimacro.run("glover").series["date"].values[20].astype("datetime64[D]").item()
    scenario = {"preset": "glover", "policies": policies, "search": SHORT | {"knots": 5, "start": start}}
    one, two = (epimacro.optimize(scenario, workers=count) for count in (1, 2))
    assert one.best == two.best
    assert "constant" in one.to_dict()["best"]["welfare"]
    assert one.series["shutdown_pct"].sel(policy="welfare").values[:19] == pytest.approx(10)


@pytest.mark.parametrize(
    ("search", "message"),
    [({"knots": 1}, "search.knots = 1.*2 to 26"), ({"knots": 4, "trigger": {}}, "both knots and a trigger")],
)
def test_refusals(search, message):
    with pytest.raises(epimacro.InputError, match=message):
        epimacro.optimize({"preset": "glover", "search": search})
