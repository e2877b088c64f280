"""`optimize --robust`, against brute force and closed forms."""

import numpy as np
import pytest
import toy
from support import command

import epimacro
from epimacro.scenario.resolve import resolve
from epimacro.studies.optimize.robust.plan import plan_of

LEVELS = np.arange(0, 100.25, 0.25)
UNCERTAIN = {"samples": 16, "parameters": {"cost": {"log_uniform": [0.2, 5]}, "reward": {"uniform": [1, 2]}}}
ROBUST = ("expected_welfare", "least_regret")


@pytest.fixture(scope="module", autouse=True)
def _toy():
    with toy.registered():
        yield


def search(sweep, **tables):
    return epimacro.optimize({"preset": "toy", "sweep": sweep, **tables}, robust=True, workers=1)


@pytest.fixture(scope="module")
def found():
    return search(UNCERTAIN, policies={"half": {"level": 50}})


def gains(summary, fresh=False):
    """By level and draw. Where there is no solution, NaN."""
    worlds = [
        {name.removeprefix("parameters."): value for name, value in each["settings"].items()}
        for each in summary["robust"]["draws"]
        if each["fresh"] == fresh
    ]

    def gain(level, highest_solved=100, **world):
        return toy.gain(level, **world) if level <= highest_solved else np.nan

    return np.array([[gain(level, **world) for world in worlds] for level in LEVELS])


def row_of(summary, name):
    return int(4 * summary["best"][name]["settings"]["level"])


def test_both_choices_are_those_of_brute_force(found):
    summary = found.to_dict()
    table = gains(summary)
    regrets = (table.max(axis=0) - table).max(axis=1)
    assert [row_of(summary, name) for name in ROBUST] == [table.mean(axis=1).argmax(), regrets.argmin()]
    for name in ROBUST:
        for kind, table in (("searched", gains(summary)), ("fresh", gains(summary, fresh=True))):
            own, shown = table[row_of(summary, name)], summary["robust"]["best"][name][kind]
            assert shown["expected"] == pytest.approx(own.mean())
            assert shown["worst_regret"] == pytest.approx((table.max(axis=0) - own).max())


def test_the_usual_optima_stay_and_the_choices_rerun(found):
    usual = epimacro.optimize({"preset": "toy", "policies": {"half": {"level": 50}}})
    assert found.best == usual.best | {name: found.best[name] for name in ROBUST}
    rerun = epimacro.run({"preset": "toy", "policies": {name: found.best[name] for name in ROBUST}}).summary()
    assert rerun.loc[list(ROBUST), "gain_pct"].tolist() == found.summary().loc[list(ROBUST), "gain_pct"].tolist()
    assert not any("has no effect" in note for note in found.to_dict()["notes"])


def test_the_worth_of_learning_is_that_of_choosing_by_class(found):
    summary = found.to_dict()
    robust, table = summary["robust"], gains(summary)
    blind = table.mean(axis=1).max()
    assert robust["value_of_learning_all"]["searched"] == pytest.approx(table.max(axis=0).mean() - blind)
    for name, worth in robust["value_of_learning"].items():
        order = np.argsort([each["settings"][name] for each in robust["draws"] if not each["fresh"]])
        informed = np.mean([table[:, each].mean(axis=1).max() for each in np.split(order, 4)])
        assert worth["searched"] == pytest.approx(informed - blind)
    cost, reward = (robust["value_of_learning"][f"parameters.{name}"]["fresh"] for name in ("cost", "reward"))
    assert cost > 0.2 > reward


def test_the_searched_draws_are_the_sweep_s_and_the_fresh_ones_are_not(found):
    swept = epimacro.sweep({"preset": "toy", "sweep": UNCERTAIN}).series["parameters.cost"].values.tolist()
    costs = [each["settings"]["parameters.cost"] for each in found.to_dict()["robust"]["draws"]]
    assert costs[:16] == swept
    assert len(set(costs)) == 32


def test_a_draw_with_no_solution_counts_as_its_worst_result():
    rows = [{"parameters.reward": 1.2, "parameters.highest_solved": top} for top in (100, 100, 60)]
    summary = search({"rows": rows}).to_dict()
    table = gains(summary)
    assert np.nanmean(table, axis=1).max() > 0.4  # What dropping the draw would promise.
    chosen = summary["robust"]["best"]["expected_welfare"]["searched"]
    worst = summary["robust"]["draws"][2]["best"]["expected_welfare"]["score"]
    assert np.nanmin(table[:, 2]) <= worst < -0.5
    assert (chosen["failed"], chosen["expected"]) == (1, pytest.approx((2 * table[:, 0].max() + worst) / 3))
    assert any("no solution in 1 draw" in note for note in summary["notes"])
    # A failure that is more likely puts the policy behind doing nothing.
    assert search({"rows": [*rows, rows[2]]}).best["expected_welfare"] == {}


def test_a_draw_that_nothing_solves_is_reported():
    summary = search({"parameters.cost": [0.5, 2, 9]}).to_dict()
    assert [summary["robust"][key] for key in ("searched", "fresh", "unsolved")] == [2, 0, 1]
    assert any("In 1 of the 3 draws no policy at all" in note for note in summary["notes"])
    assert any("no fresh draws" in note for note in summary["notes"])


def test_the_gain_is_used_where_the_unit_of_welfare_may_change(found):
    class Declared(toy.Toy):
        epidemic_parameters = ("reward",)

    assert found.to_dict()["robust"]["measure"] == "gain_pct"
    with toy.registered(Declared):
        robust = search({"parameters.reward": [1, 2]}).to_dict()["robust"]
    assert (robust["measure"], robust["policies"]["none"]["searched"]["expected"]) == ("welfare_pct", -2)


def test_a_model_with_no_welfare_aims_at_its_first_objective():
    results = search({"parameters.reward": [1, 2]}, parameters={"has_welfare": False})
    assert (results.to_dict()["robust"]["measure"], results.best["expected_welfare"]) == ("output_index", {})
    assert "Expected output (index)" in results.tables["robust"]


def test_rows_are_split_between_the_search_and_the_test():
    def seen(**table):
        plan = plan_of(resolve({"preset": "toy", "sweep": table}))
        return [each and [value for (value,) in each.points()] for each in (plan.searched, plan.fresh)]

    rows = [{"parameters.reward": n} for n in range(16)]
    assert seen(rows=rows) == [list(range(0, 16, 2)), list(range(1, 16, 2))]
    assert seen(rows=rows, samples=3) == [[0, 1, 2], [3, 4, 5]]
    assert seen(rows=rows, samples=16) == [list(range(16)), None]
    assert seen(rows=rows[:3]) == [[0, 1, 2], None]


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({}, "needs to know what is uncertain"),
        ({"parameters.cost": [1]}, "takes from 2 to 1,024"),
        ({"samples": 5000, "parameters.cost": {"uniform": [0, 1]}}, "5,000 points"),
        ({"parameters.cost": [-1, -2]}, "no point of the sweep is valid"),
        ({"policies.half.level": [1, 2]}, "nothing in .sweep. bears on the choice"),
    ],
)
def test_a_sweep_that_cannot_serve_is_refused(sweep, message):
    with pytest.raises(epimacro.InputError, match=message):
        search(sweep, policies={"half": {"level": 50}})


def test_results_reopen_and_the_command_prints_them(found, tmp_path, capfd):
    reopened = epimacro.load(found.save(tmp_path / "saved"))
    assert reopened.to_dict() == found.to_dict()
    assert {"robust", "robust-fresh", "value-of-learning"} <= reopened.tables.keys()
    assert reopened.charts["robust-frontier"].to_dict()
    assert len((tmp_path / "saved/draws.csv").read_text().splitlines()) == 1 + 32 * 5
    printed = command(capfd, "optimize", tmp_path / "saved/scenario.toml", "--robust", "--out", tmp_path / "again")
    assert "16 fresh draws that the search never saw" in printed.out
    assert epimacro.load(tmp_path / "again").to_dict()["robust"] == found.to_dict()["robust"]


def test_an_interrupted_search_resumes(tmp_path, monkeypatch):
    table = {"preset": "toy", "sweep": {"parameters.cost": [0.5, 2]}}
    first = epimacro.optimize(table, robust=True, resume_in=tmp_path, workers=1)
    solved, evaluate = [], toy.Economy.evaluate
    monkeypatch.setattr(
        toy.Economy, "evaluate", lambda *each: solved.append(each[0].parameters.cost) or evaluate(*each)
    )
    again = epimacro.optimize(table, robust=True, resume_in=tmp_path, workers=3)
    assert again.to_dict()["robust"] == first.to_dict()["robust"]
    assert set(solved) == {1}  # Only the scenario's own value.


HUR = {
    "parameters": {"wealth_points": 48, "wage_states": 2},
    "policies": {},
    "search": {"per_week": [200, 700], "months": 12, "max_hours": 0, "lockdown": "never", "max_tax_pct": 20},
}
WORLDS = [
    {"parameters.r0": r0, "parameters.vaccine_months": months} for r0, months in ((1.8, 12), (2.2, 24), (2.8, 15))
]


def test_screening_finds_what_brute_force_does_at_full_accuracy(monkeypatch):
    monkeypatch.setattr("epimacro.studies.optimize.robust.scores._FEW_ENOUGH_TO_SOLVE_FULLY", 0)
    monkeypatch.setattr("epimacro.studies.optimize.robust.searching._SMALL_BOX", 0)
    monkeypatch.setattr("epimacro.studies.optimize.robust.searching._GRID_POINTS", 6)
    summary = epimacro.optimize(HUR | {"sweep": {"rows": WORLDS}}, robust=True, workers=1).to_dict()
    amounts, step = np.arange(200, 501), 5
    policies = {"pay": {"subsidy": {"per_week": 1, "months": 12, "max_hours": 0, "fade_months": 2}}}
    sweep = {"rows": WORLDS, "policies.pay.subsidy.per_week": amounts[::step].tolist()}
    every = epimacro.sweep(HUR | {"policies": policies, "sweep": sweep}, workers=1).series.sel(policy="pay")
    welfare, allowed = every["welfare_pct"].values.reshape(-1, 3), every["tax_pct"].values.reshape(-1, 3) <= 20
    regrets = np.where(allowed, welfare, -np.inf).max(axis=0) - welfare
    always = allowed.all(axis=1)
    assert 0 < always.sum() < len(always)
    expected, safest = (summary["robust"]["best"][name]["searched"] for name in ROBUST)
    assert expected["expected"] == pytest.approx(welfare[always].mean(axis=1).max(), abs=0.001)
    assert safest["worst_regret"] == pytest.approx(regrets[always].max(axis=1).min(), abs=0.001)
    assert (expected["feasible_pct"], safest["feasible_pct"]) == (100, 100)
    row = (summary["best"]["expected_welfare"]["settings"]["per_week"] - 200) // step
    assert expected["pareto_pct"] == pytest.approx(
        100 * every["pareto_improvement"].values.reshape(-1, 3)[int(row)].mean()
    )
    assert any(each["screened"] for each in summary["robust"]["candidates"])


def test_constraints_that_no_policy_meets_in_every_draw_are_an_error():
    limited = HUR["search"] | {"per_week": [0, 10], "max_deaths_pct": 1.9}
    with pytest.raises(epimacro.SolveError, match=r"in every draw. The closest breaks max_deaths_pct = 1.9 in 1 of 2"):
        epimacro.optimize(HUR | {"search": limited, "sweep": {"parameters.r0": [2, 4]}}, robust=True, workers=1)


def test_midway_each_draw_keeps_its_own_past():
    in_force = {"shutdown": {"share": 0.2, "months": 6}}
    rows = [{"parameters.r0": r0, "policies.now.shutdown.share": share} for r0, share in ((2, 0.1), (2.5, 0.4))]
    scenario = {"preset": "sectors", "policies": {"now": in_force}, "sweep": {"rows": rows}}
    start = epimacro.run(scenario).series["date"].values[200].astype("datetime64[D]").item()
    nothing_more = {"start": start, "share": 0, "midpoint_days": 0, "reopening_days": 4, "free_form": False}
    results = epimacro.optimize(scenario | {"search": nothing_more | {"transfer_costs": []}}, robust=True, workers=1)
    for draw in results.to_dict()["robust"]["draws"]:
        assert draw["best"]["expected_welfare"]["deaths"] == pytest.approx(draw["policies"]["now"]["deaths"], rel=1e-4)
    assert f", from {start.day} {start:%B %Y}: Nothing is shut." in results._document.answer[0]
    assert results.brief(solve=False).startswith(b"%PDF")
