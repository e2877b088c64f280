from itertools import product

import pytest
from support import rendered

import epimacro
from epimacro.exhibits import Code
from epimacro.scenario.reading import parse

COARSE = {"wealth_points": 24, "wage_states": 3}
SMALL = {"max_hours": 0, "lockdown": "never", "per_week": [100, 700], "months": [6, 22]}


def optimize(**search):
    return epimacro.optimize({"parameters": COARSE, "search": SMALL | search})


@pytest.fixture(scope="module")
def found():
    return optimize()


def test_it_does_at_least_as_well_as_an_exhaustive_grid(found):
    amounts, months = list(range(100, 701, 25)), list(range(6, 23, 2))
    assert len(list(product(amounts, months))) > 200
    policy = {"subsidy": {"per_week": 1, "months": 1, "fade_months": 2}}
    sweep = {"policies.p.subsidy.per_week": amounts, "policies.p.subsidy.months": months}
    grid = epimacro.sweep({"parameters": COARSE, "policies": {"p": policy}, "sweep": sweep}).summary()
    grid, best = grid.xs("p", level="policy").query("tax_pct <= 30"), found.summary()
    assert best["welfare_pct"]["welfare"] >= grid["welfare_pct"].max()
    assert best["welfare_pct"]["pareto"] >= grid.query("support_pct >= 99.9")["welfare_pct"].max()
    assert best["output_index"]["output"] >= grid["output_index"].max()
    assert best["deaths_pct"]["deaths"] <= grid["deaths_pct"].min()
    assert best["tax_pct"].max() <= 30


def test_the_slides_optima():
    best = epimacro.optimize(
        {
            "search": {
                "max_hours": 0,
                "months": [14, 24],
                "max_outside_hours": 10,
                "lockdown_months": 4,
                "per_week": [150, 700],
            }
        }
    )
    summary = best.summary()
    assert summary["per_week"]["output"] == pytest.approx(225, abs=25)
    assert summary["output_index"]["output"] == pytest.approx(95.2, abs=0.3)
    assert summary["welfare_pct"]["pareto"] >= -14.2
    assert "lockdown" not in best.best["output"] | best.best["pareto"]


def test_each_block_reruns_to_its_numbers(found):
    blocks = [each.text for section in found._document.sections for each in section.exhibits if isinstance(each, Code)]
    rerun = epimacro.run(parse("\n".join(blocks), "blocks") | {"parameters": COARSE}).summary()
    assert list(rerun["welfare_pct"][1:]) == list(found.summary()["welfare_pct"])


def test_an_optimum_on_a_bound_is_flagged():
    results = optimize(per_week=[100, 110], months=12).to_dict()
    assert results["best"]["deaths"]["on_bounds"] == ["per_week"]
    assert len(results["evaluated"]) < 200


def test_constraints_hold(found):
    limited = optimize(min_output_index=92, max_tax_pct=12, min_support_pct=95, max_deaths=3.6e6).summary()
    assert limited.eval("output_index >= 92 and tax_pct <= 12 and support_pct >= 95 and deaths <= 3.6e6").all()
    assert limited["welfare_pct"]["welfare"] < found.summary()["welfare_pct"]["welfare"]


def test_weights_move_the_best_policy():
    for_young, for_old = (
        optimize(months=12, max_hours=20, max_tax_pct=1000, weights=dict.fromkeys(others, 0)).best["welfare"]
        for others in (["middle", "old"], ["young", "middle"])
    )
    # The young can claim the subsidy; the old only pay for it.
    assert for_young["subsidy"]["per_week"] > for_old["subsidy"]["per_week"]


def test_when_no_policy_meets_the_constraints_it_says_so():
    with pytest.raises(epimacro.SolveError, match=r"no policy meets the constraints.*min_output_index = 99"):
        optimize(months=12, min_output_index=99)


def test_when_no_policy_has_full_support_it_says_so():
    results = optimize(per_week=0, months=0, lockdown="always", max_outside_hours=5, lockdown_months=[3, 4]).to_dict()
    assert results["best"]["pareto"] is None
    assert any("full support" in note for note in results["notes"])


def test_it_can_search_over_targeting():
    results = optimize(
        per_week=300, months=12, subsidy_groups=[["young"], ["middle"]], subsidy_wage_percentile=[40, 100]
    )
    assert results.evaluated()["family"].nunique() == 2
    assert results.summary()["deaths"]["deaths"] == results.evaluated()["deaths"].min()
    assert results.best["deaths"]["subsidy"]["groups"] in (["young"], ["middle"])


def test_results_reopen_and_draw(found, tmp_path):
    reopened = epimacro.load(found.save(tmp_path))
    assert reopened.to_dict() == found.to_dict()
    assert {"frontier-output", "frontier-welfare", "frontier-cost", "effect-of-per-week"} <= set(reopened.charts)
    dom, console = rendered(tmp_path / "report.html")
    assert dom.count('class="marks"') == dom.count('class="chart') > len(found.charts)
    assert console == []


def test_a_named_policy_that_beats_the_search_is_pointed_out():
    policies = {"mine": {"subsidy": {"per_week": 300, "months": 18}}}
    search = SMALL | {"per_week": [10, 50], "months": 2}
    notes = epimacro.optimize({"parameters": COARSE, "policies": policies, "search": search}).to_dict()["notes"]
    assert "The scenario's “mine” does better on “Fewest deaths” than any policy in the search." in notes


def test_variants_stand_beside_the_search_and_change_nothing_in_it(tmp_path):
    scenario = {"parameters": COARSE, "search": SMALL | {"per_week": [290, 300], "months": 12}}
    variants = {"fast": {"parameters": {"vaccine_months": 3}}, "dear": {"parameters": {"value_of_life": 5e6}}}
    plain, found = (epimacro.optimize(scenario | {"policies": each}, workers=1) for each in ({}, variants))
    assert found.summary().equals(plain.summary())
    alone = epimacro.run(scenario | {"policies": variants}).to_dict()["policies"]
    summary = epimacro.load(found.save(tmp_path)).to_dict()
    for name in variants:
        assert summary["policies"][name] | {"solver": None} == alone[name] | {"solver": None}
    assert alone["fast"]["welfare_pct"] > summary["best"]["welfare"]["welfare_pct"]
    assert not [note for note in summary["notes"] if "does better" in note]
    assert list(found.tables["variants"]["Policy"]) == ["none", *variants]
    assert "fast" not in str(
        next(each for each in found._document.charts if each.name == "frontier-output").data["Name"].tolist()
    )
