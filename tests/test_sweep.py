import numpy as np
import pytest
import toy
from scipy.stats import qmc
from support import rendered

import epimacro
from epimacro.scenario.resolve import resolve
from epimacro.scenario.writing import resolved
from epimacro.studies.sweep.bands import bands
from epimacro.studies.sweep.design import Design
from epimacro.studies.sweep.indices import sobol_indices
from epimacro.studies.sweep.statistics import explained_pct

COARSE = {"wealth_points": 24, "wage_states": 2}
POLICIES = {"pay": {"subsidy": {"per_week": 300, "months": 12}}}


def scenario(table):
    return {"parameters": COARSE, "policies": POLICIES, "sweep": table}


@pytest.fixture(scope="module")
def swept():
    table = {
        "parameters": {"r0": [2, 3, 9, -1]},
        "policies.pay.subsidy.per_week": {"low": 200, "high": 400, "points": 3},
    }
    return epimacro.sweep(scenario(table))


def test_each_point_is_the_run_with_its_settings(swept):
    row = swept.summary().query("`parameters.r0` == 3 and `policies.pay.subsidy.per_week` == 400").droplevel("point")
    alone = epimacro.run(scenario({}), overrides={"parameters.r0": 3, "policies.pay.subsidy.per_week": 400}).summary()
    assert row[alone.columns].equals(alone)


def test_a_failed_point_is_recorded_and_the_rest_go_on(swept):
    errors = swept.summary().groupby("parameters.r0")["error"].first()
    assert (errors[2], errors[3]) == ("", "")
    assert "chance of infection" in errors[9]
    assert "from 0 to 20" in errors[-1]
    summary = swept.to_dict()
    assert (summary["points"], summary["failed"], len(summary["evaluated"])) == (12, 6, 24)
    assert sum(each["first_pct"]["welfare"] for each in summary["policies"].values()) == pytest.approx(100)


def test_results_reopen_and_draw(swept, tmp_path):
    reopened = epimacro.load(swept.save(tmp_path))
    assert reopened.to_dict() == swept.to_dict()
    assert reopened.series.equals(swept.series)
    dom, console = rendered(tmp_path / "report.html")
    assert (dom.count('class="marks"'), console) == (len(swept.charts), [])


def test_results_do_not_depend_on_the_number_of_workers():
    table = scenario({"samples": 6, "parameters": {"r0": {"uniform": [2, 3]}, "period_days": [7, 14]}})
    assert epimacro.sweep(table, workers=1).series.identical(epimacro.sweep(table, workers=3).series)


@pytest.mark.parametrize(
    ("distribution", "median", "deviation"),
    [
        ({"uniform": [1, 3]}, 2, 3**-0.5),
        ({"normal": [2, 0.2]}, 2, 0.2),
        ({"triangular": [1, 2, 3]}, 2, 6**-0.5),
        ({"log_uniform": [1, 4]}, 2, 0.853),
        ({"log_normal": [2, 0.1]}, 2, 0.2015),
    ],
)
def test_draws_follow_their_distribution_and_seed(distribution, median, deviation):
    first, again, other = (
        np.ravel(Design(resolve(scenario({"samples": 512, "seed": seed, "parameters.r0": distribution}))).points())
        for seed in (1, 1, 2)
    )
    assert [np.median(first), first.std()] == pytest.approx([median, deviation], rel=0.01)
    assert list(first) == list(again) != list(other)


def test_importance_is_the_first_order_sobol_index():
    draws = {"samples": 1024, "parameters": {"r0": {"uniform": [0, 1]}, "sickness_cost": {"uniform": [0, 1]}}}
    x, y = np.transpose(Design(resolve(scenario(draws))).points())
    assert [explained_pct(each, 2 * x + y, drawn=True) for each in (x, y)] == pytest.approx([80, 20], abs=1)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"parameters.ro": [1]}, "not a known key"),
        ({"policies.pey.subsidy.per_week": [1]}, "Did you mean 'pay'"),
        ({"parameters.r0": 2}, "must be a list"),
        ({"parameters.r0": {"uniform": [3, 2]}}, "low under high"),
        ({"parameters.r0": {"low": 1, "high": 2}}, "points is missing"),
        ({"parameters.r0": [-1, -2]}, "no point of the sweep is valid"),
        ({"policies.pay.funding": {"uniform": [0, 1]}}, "needs a list"),
        (
            {"parameters.r0": {"low": 1, "high": 2, "points": 10**9}, "parameters.sickness_cost": [0, 1]},
            "2,000,000,000 points",
        ),
    ],
)
def test_a_faulty_table_is_refused(table, message):
    with pytest.raises(epimacro.InputError, match=message):
        epimacro.sweep(scenario(table))


def test_a_policy_that_applies_nowhere_is_refused():
    policies = {"pay": {"subsidy": {"per_week": 300, "months": 12, "groups": ["yuong"]}}}
    with pytest.raises(epimacro.InputError, match=r"policy 'pay'.*Did you mean 'young'"):
        epimacro.sweep(scenario({"parameters.r0": [2, 3]}) | {"policies": policies})


def test_policies_that_tie_split_first_place():
    twins = {"a": POLICIES["pay"], "b": POLICIES["pay"]}
    policies = epimacro.sweep(scenario({"parameters.r0": [2, 3]}) | {"policies": twins}).to_dict()["policies"]
    assert [each["first_pct"]["deaths"] for each in policies.values()] == [0, 50, 50]


def test_the_points_notes_are_kept_and_counted():
    table = {"parameters.value_of_life": [10, 20, 1e7], "policies.pay.subsidy.months": [12, 30]}
    swept = epimacro.sweep(scenario(table))
    low, late = swept.to_dict()["notes"]
    assert low.startswith("At 4 of 6 points (its figures vary")
    assert late.startswith("pay, at 3 of 6 points: subsidy is set to go on after the vaccine")
    assert swept.summary()["notes"].str.contains("$20 ", regex=False).sum() == 4


ROWS = [{"parameters.r0": 2 + n / 4, "parameters": {"vaccine_months": 12 + n}} for n in range(3)]


def points_of(table):
    return Design(resolve(scenario(table))).points()


def test_rows_stay_together_and_cross_the_grids():
    joint = [(2, 12), (2.25, 13), (2.5, 14)]
    assert points_of({"rows": ROWS}) == joint
    assert points_of({"rows": ROWS, "samples": 2}) == joint[:2]
    assert points_of({"rows": ROWS, "parameters.period_days": [7, 14]}) == [(d, *r) for d in (7, 14) for r in joint]
    drawn = {"samples": 4, "parameters.sickness_cost": {"uniform": [0, 1]}}
    beside = points_of(drawn | {"rows": ROWS})
    assert [each[:1] for each in beside] == points_of(drawn)
    assert [each[1:] for each in beside] == [*joint, joint[0]]


def test_rows_survive_being_written_out(tmp_path):
    (tmp_path / "s.toml").write_text(resolved(resolve(scenario({"rows": ROWS}))))
    assert Design(resolve(tmp_path / "s.toml")).points() == points_of({"rows": ROWS})


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"rows": [{"r0": 2}]}, "not a setting's full name"),
        ({"rows": [{}]}, "not a setting's full name"),
        ({"rows": []}, "sweep.rows"),
        ({"rows": [[1, 2]]}, "sweep.rows"),
        ({"rows": [{"parameters.ro": 2}]}, "not a known key"),
        ({"rows": [*ROWS, {"parameters.r0": 2}]}, "row 4 of sweep.rows lacks 'parameters.vaccine_months'"),
        ({"rows": ROWS, "parameters.r0": [2]}, "both in sweep.rows and by itself"),
    ],
)
def test_faulty_rows_are_refused(table, message):
    with pytest.raises(epimacro.InputError, match=message):
        points_of(table)


@pytest.fixture(scope="module")
def mixed():
    table = {
        "samples": 32,
        "parameters": {"cost": {"uniform": [0, 2.5]}, "reward": {"uniform": [0, 1]}},
        "policies.rule.level": [20, 80],
    }
    with toy.registered():
        yield epimacro.sweep({"preset": "toy", "policies": {"rule": {"level": 1}}, "sweep": table}, workers=1)


def test_a_band_pools_the_draws_and_not_the_grid(mixed):
    summary, chart = mixed.to_dict(), next(each for each in mixed._document.charts if each.name == "lives-saved-path")
    assert [each["settings"] for each in summary["by_grid"]] == [{"policies.rule.level": n} for n in (20, 80)]
    for each, level in zip(summary["by_grid"], (20, 80), strict=True):
        saved, own = 9000 * toy.suppressed(level), each["policies"]["rule"]
        assert list(own["lives_saved"].values()) == pytest.approx([saved] * 3, abs=1e-6)
        assert own["gain_pct"]["median"] == pytest.approx(toy.gain(level, 1.25, 0.5), abs=0.1)
        band = chart.data.query(f"Grid == 'level {level}'")[list(chart.band)]
        assert band.to_numpy() == pytest.approx(saved, abs=0.01)
    pooled = summary["policies"]["rule"]["lives_saved"]
    assert (pooled["p5"], pooled["p95"]) == pytest.approx((0, 9000), abs=1e-6)
    assert {"gain-range", "lives-saved-range"} <= mixed.charts.keys()


def test_indices_of_a_sum_are_its_shares_of_the_variance(mixed):
    # Over the grid, the gain is reward / 2 - cost / 2.
    found = mixed.to_dict()["indices"]["rule"]["gain_pct"]["settings"]
    for name, share in (("parameters.cost", 100 * 6.25 / 7.25), ("parameters.reward", 100 / 7.25)):
        for each in found[name].values():
            assert each["low"] <= share <= each["high"] < each["low"] + 5
    assert len(mixed.tables["indices"]) == 2


def test_the_intervals_cover_ishigami_s_indices():
    shares = qmc.Sobol(3, seed=1).random(256)
    x, y, z = (np.pi * (2 * shares - 1)).T
    (found,) = sobol_indices(shares, np.c_[np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)], "xyz")
    for index, known in zip(found["settings"].values(), [(31.4, 55.8), (44.2, 44.2), (0, 24.4)], strict=True):
        for estimate, share in zip(index.values(), known, strict=True):
            assert estimate["low"] <= share <= estimate["high"]
            assert estimate["value"] == pytest.approx(share, abs=5)


def test_bands_are_numpy_s_percentiles_where_half_the_points_reach(swept):
    data = swept.series
    data["output_index_path"][0, 0, 10:] = np.nan
    data["output_index_path"][:5, 0, 20:] = np.nan
    found = bands(data)["output_index_path"].values[:, 0]
    assert found[:, :20] == pytest.approx(np.nanpercentile(data["output_index_path"][:, 0, :20], [5, 50, 95], axis=0))
    assert np.isnan(found[:, 20:]).all()
