"""Reference values from a separate implementation of the draft, and the draft's own figures."""

import numpy as np
import pytest

import epimacro
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.solver.calibration import calibrate
from epimacro.models.sectors.solver.dynamics import consumption_path
from epimacro.models.sectors.solver.reproduction import reproduction_numbers


@pytest.fixture(scope="module")
def glover():
    return epimacro.run("glover").to_dict()


@pytest.fixture(scope="module")
def optimized():
    return epimacro.optimize("glover", workers=1)


def test_static_values(glover):
    assert glover["calibration"]["life_flow"] == pytest.approx(9.19842, abs=1e-5)
    consumed = consumption_path(np.array([0.85 * (0.3 + 0.7 * 0.5)]), np.ones(1), calibrate(Parameters()).coefficients)
    assert np.ravel(consumed) == pytest.approx([0.558494, 0.530365], abs=1e-5)


@pytest.mark.parametrize(("r0", "expected"), [(None, [1.8823, 1.5701, 1.4769]), (1.1, [1.1204, 0.9898, 0.9024])])
def test_reproduction_numbers_as_the_shutdown_deepens(r0, expected):
    model = calibrate(Parameters(r0=r0))
    states, shut = np.tile(model.healthy, (3, 1, 1)), np.array([0, 0.5, 1])
    assert reproduction_numbers(states, shut, model.daily_transmission(3), model.coefficients) == pytest.approx(
        expected, abs=1e-3
    )


@pytest.mark.parametrize(
    ("policy", "figures", "day"), [("none", (0.4775, 74.00, 0.3493), 58), ("baseline", (0.3196, 61.68, 0.2099), 76)]
)
def test_the_epidemic(glover, policy, figures, day):
    entry = glover["policies"][policy]
    found = entry["deaths_pct"], entry["ever_infected_pct"], entry["details"]["peak_hospital_pct"]
    assert found == pytest.approx(figures, rel=3e-3)
    assert entry["details"]["peak_hospital_day"] == day


def test_gains_from_the_baseline(glover):
    entry = glover["policies"]["baseline"]
    gains = [each["gain_pct"] for each in (entry, *entry["groups"].values())]
    assert gains == pytest.approx([0.6916, 0.4557, 0.6679, 2.8978], rel=3e-3)
    assert entry["details"]["shutdown_days"] == pytest.approx(50)


def test_the_texts_targets():
    summary = epimacro.run("glover-targets").to_dict()
    rates = [summary["calibration"][f"{setting}_transmission"] for setting in ("work", "home")]
    assert rates == pytest.approx([0.082956, 0.071646], abs=1e-6)
    assert summary["policies"]["baseline"]["gain_pct"] == pytest.approx(-0.3402, abs=2e-3)


@pytest.mark.parametrize(
    ("objective", "share", "midpoint", "days"), [("welfare", 0.641, 100.3, 64.2), ("old", 0.693, 117.7, 81.5)]
)
def test_the_best_logistic_paths(optimized, objective, share, midpoint, days):
    best = optimized.to_dict()["best"][objective]
    assert best["policy"]["shutdown"]["share"] == pytest.approx(share, abs=0.01)
    assert best["policy"]["shutdown"]["midpoint_days"] == pytest.approx(midpoint, abs=1)
    assert best["details"]["shutdown_days"] == pytest.approx(days, abs=1)


def test_what_the_best_logistic_paths_achieve(optimized):
    best = optimized.to_dict()["best"]
    assert best["welfare"]["gain_pct"] == pytest.approx(0.7521, abs=0.002)
    assert best["welfare"]["deaths_pct"] == pytest.approx(0.2886, abs=0.001)
    assert best["old"]["groups"]["old"]["gain_pct"] == pytest.approx(3.3217, abs=0.005)
    assert [best[name]["details"]["shutdown_days"] for name in ("basic", "luxury")] == pytest.approx(
        [55.1, 64.8], abs=1
    )


def test_the_free_form_optimum(optimized):
    entry = optimized.to_dict()["details"]["free_form"]["welfare"]
    assert entry["gain_pct"] == pytest.approx(0.8492, abs=0.002)
    assert entry["deaths_pct"] == pytest.approx(0.2843, abs=0.001)
    assert entry["details"]["shutdown_days"] == pytest.approx(54.1, abs=1)

    pasted = epimacro.run({"preset": "glover", "policies": {"free": entry["policy"]}})
    assert pasted.summary().loc["free", "gain_pct"] == entry["gain_pct"]
    shut = pasted.series["shutdown_pct"].sel(policy="free").values / 100
    assert [*np.flatnonzero(shut > 0.01)[[0, -1]], shut.argmax()] == pytest.approx([10, 102, 46], abs=2)
    assert [shut.max(), *shut[[25, 50, 75]]] == pytest.approx([0.823, 0.692, 0.818, 0.583], abs=0.02)


def test_nobody_does_better_under_anothers_choice_or_a_narrower_one(optimized):
    summary = optimized.to_dict()
    logistic, free_form = summary["best"], summary["details"]["free_form"]
    for group in ("basic", "luxury", "old"):
        for choices in (logistic, free_form):
            gains = {name: entry["groups"][group]["gain_pct"] for name, entry in choices.items()}
            assert gains[group] == max(gains.values())
        assert free_form[group]["groups"][group]["gain_pct"] > logistic[group]["groups"][group]["gain_pct"]


def test_the_optimum_moves_with_the_cost_of_transfers_and_with_overload(optimized):
    details = optimized.to_dict()["details"]
    by_cost = {row["transfer_cost"]: row["best"] for row in details["by_transfer_cost"]}
    assert [by_cost[cost]["welfare"]["gain_pct"] for cost in (0, 3.5)] == pytest.approx([0.7573, 0.6379], abs=0.002)
    days = [by_cost[3.5][name]["details"]["shutdown_days"] for name in ("welfare", "luxury", "basic")]
    assert days == pytest.approx([57.6, 50.2, 61.0], abs=1)
    without = details["by_overload_mortality"][0]
    assert (without["overload_mortality"], without["best"]["welfare"]["policy"]) == (0, {})
    assert details["failures"] == []


def test_the_optimize_report_shows_the_disagreement_and_reopens(optimized, tmp_path):
    page = (optimized.save(tmp_path) / "report.html").read_text(encoding="utf-8")
    for words in ("Who wants what", "the old want the most shutdown", "representative agent", "Hospital overload"):
        assert words in page
    assert list(epimacro.load(tmp_path).charts) == list(optimized.charts)
