"""Fits recover what simulated them, and say when they cannot."""

import datetime as dt
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nbinom
from support import ROOT, command

import epimacro
from epimacro import InputError
from epimacro.data.countries import country_named
from epimacro.data.oxford import read_strictness
from epimacro.data.pathogens import pathogen_from
from epimacro.data.place import Place
from epimacro.models.registry import MODELS, model_for
from epimacro.scenario.resolve import resolve
from epimacro.scenario.writing import given as written
from epimacro.studies.fit import likelihood
from epimacro.studies.fit.setting import covered_share

START = dt.date(2020, 2, 2)
TRUTH = {"r0": 2.1, "initial_infected_share": 2e-5}
AT_START = {"parameters.start_date": START}
POLICY = ROOT.parent / "shared" / "data" / "policy"


def weekly_deaths(preset, policy=None):
    """For 30 weeks, among people of all ages."""
    scenario = {"preset": preset, "parameters": TRUTH | {"start_date": START}, "policies": {"p": policy or {}}}
    results = epimacro.run(scenario)
    dead = results.series["cumulative_deaths_pct"].sel(policy="p").to_series() * results.to_dict()["population"] / 100
    sundays = pd.date_range(START, periods=31, freq="7D")
    return (dead.reindex(sundays) / covered_share(resolve(preset))).diff().dropna()


@cache
def unchecked():
    return weekly_deaths("incomes")


def noisy(means, seed=0):
    size = 0.15**-2
    return pd.Series(np.random.default_rng(seed).negative_binomial(size, size / (size + means)), means.index)


@pytest.fixture
def saved(tmp_path):
    def saved(deaths, **labels):
        deaths.rename("new_deaths").rename_axis("date").reset_index().assign(**labels).to_csv(tmp_path / "deaths.csv")
        return tmp_path / "deaths.csv"

    return saved


def test_intervals_hold_the_truth_as_often_as_they_claim(saved):
    means, truth = weekly_deaths("sectors"), pd.Series(TRUTH)
    fits = [epimacro.fit("sectors", saved(noisy(means, seed)), overrides=AT_START).summary()[:2] for seed in range(20)]
    # A true 95% interval holds it at least 17 times in 20 with probability 0.98.
    assert sum((each["low"] < truth) & (truth < each["high"]) for each in fits).min() >= 17
    assert max(each["high"]["r0"] - each["low"]["r0"] for each in fits) < 0.3


@pytest.mark.parametrize("model", [model for model in MODELS if model.paper], ids=lambda model: model.name)
def test_every_model_recovers_its_own_parameters(model, saved):
    fit = epimacro.fit(model.name, saved(weekly_deaths(model.name)), overrides=AT_START)
    estimates = fit.summary()["estimate"]
    assert estimates["r0"] == pytest.approx(TRUTH["r0"], rel=0.005)
    assert estimates["initial_infected_share"] == pytest.approx(TRUTH["initial_infected_share"], rel=0.05)
    assert fit.to_dict()["holdout"]["beats_naive"]


def test_noisy_deaths_give_a_report_and_a_scenario_that_reruns(saved, tmp_path, capfd):
    file, out = saved(noisy(unchecked())), tmp_path / "out"
    arguments = ["--deaths", file, "--set", f"parameters.start_date={START}", "--out", out]
    found = command(capfd, "fit", "incomes", *arguments, "--json").json
    fit = epimacro.load(out)
    assert found["estimates"]["r0"]["estimate"] == pytest.approx(TRUTH["r0"], abs=0.1)
    assert found["estimates"]["r0"]["identified"]
    assert 8 < found["fit"]["scatter_pct"] < 22
    assert list(fit.charts) == ["fit", "fit-log"]

    weeks = fit.weeks()
    fitted, later = weeks[~weeks["held_out"]], weeks[weeks["held_out"]]
    assert (len(fitted), len(later)) == (20, 4)
    assert found["holdout"]["naive_error"] == abs(later["observed"] - fitted["observed"].iloc[-1]).mean()
    rerun = epimacro.run(out / "scenario.toml")
    dead = rerun.series["cumulative_deaths_pct"].sel(policy="none").to_series() * rerun.to_dict()["population"] / 100
    reported = dead.diff(7)[weeks.index] * found["estimates"]["reporting_ratio"]["estimate"]
    assert weeks["model"].to_numpy() == pytest.approx(reported.to_numpy(), abs=0.11)


def test_held_out_weeks_do_not_move_the_estimates(saved):
    deaths = noisy(unchecked())
    options = {"end": "2020-05-31", "overrides": AT_START}
    before = epimacro.fit("incomes", saved(deaths), **options).summary()
    deaths["2020-06-01":] *= 5
    pd.testing.assert_frame_equal(epimacro.fit("incomes", saved(deaths), **options).summary(), before)


def test_parameters_that_deaths_do_not_identify_are_flagged(saved):
    names = ["r0", "low_income_fatality", "high_income_fatality", "initial_infected_share"]
    fit = epimacro.fit("incomes", saved(noisy(unchecked())), estimate=names, end="2020-03-29", overrides=AT_START)
    assert not fit.summary()["identified"]["initial_infected_share"]
    assert "initial_infected_share is not identified" in fit._repr_html_()


def test_a_shape_that_the_model_lacks_is_called_poor(saved):
    waves = pd.Series(np.tile([20, 300, 4000, 300, 20], 6), unchecked().index)
    assert "poor fit" in epimacro.fit("incomes", saved(waves))._repr_html_()


def test_a_policy_level_is_recovered(saved):
    policy = {"containment": {"level": 0.3, "start": dt.date(2020, 3, 15), "months": 2}}
    guess = {"containment": policy["containment"] | {"level": 0.1}}
    scenario = {"preset": "incomes", "parameters": TRUTH | {"start_date": START}, "policies": {"p": guess}}
    fit = epimacro.fit(scenario, saved(weekly_deaths("incomes", policy)), estimate="policies.p.containment.level")
    assert fit.scenario["policies"]["p"]["containment"]["level"] == pytest.approx(0.3, abs=0.003)


def oxford_file(folder, levels, name="c2_workplace_closing.csv"):
    days = pd.date_range("2020-01-01", "2020-10-03")
    path = pd.Series(levels.values(), pd.DatetimeIndex(levels)).reindex(days, method="ffill").fillna(0)
    table = pd.DataFrame([path, 0 * path], pd.Index(["United States", "Sweden"], name="country_name"))
    table.set_axis(days.strftime("%d%b%Y"), axis=1).to_csv(folder / name)
    return folder / name


def test_the_oxford_rule_its_depth_and_a_delay_are_recovered(saved, tmp_path):
    levels = {dt.date(2020, 3, 15): 3, dt.date(2020, 5, 3): 1, dt.date(2020, 10, 4): 0}
    policy = written(model_for("incomes").lockdown_schedule([(day, 0.6 * at / 3) for day, at in levels.items()]))
    late = weekly_deaths("incomes", policy).shift(7, freq="D")
    names = "r0,initial_infected_share,lockdown_depth,delay_days"
    fit = epimacro.fit("incomes", saved(late), oxford=oxford_file(tmp_path, levels), estimate=names, overrides=AT_START)
    assert list(fit.summary()["estimate"]) == pytest.approx([*TRUTH.values(), 0.6, 7], rel=0.03)
    assert "in-force" in fit.scenario["policies"]
    assert "level of workplace closing over 3" in fit._report()["report.html"].decode()


def test_the_scenario_moves_to_the_data_and_says_what_it_left_out(saved):
    deaths = (unchecked() / 6).round()
    deaths.iloc[9] = -4
    found = epimacro.fit("incomes", saved(deaths.drop(deaths.index[14]), country="Italy"), place="ITA").to_dict()
    assert found["country"] == "ITA"
    assert dt.date.fromisoformat(found["fit"]["from"]) - dt.date.fromisoformat(found["start_date"]) == dt.timedelta(28)
    assert any("negative count (2)" in note for note in found["notes"])


def test_a_model_of_adults_is_set_against_the_deaths_of_adults():
    place, fatality = Place(country_named("NGA"), None, True), pathogen_from("influenza-1918").fatality
    adults, everyone = (place.mean_over_ages(fatality, age) * place.country.people(age) for age in (25, 0))
    there = {"country": "NGA", "pathogen": "influenza-1918"}
    assert covered_share(resolve({"preset": "occupations", **there})) == pytest.approx(adults / everyone)
    assert covered_share(resolve({"preset": "incomes", **there})) == 1


@given(st.integers(0, 5000), st.floats(0.1, 5000), st.floats(0.01, 3))
def test_the_likelihood_is_scipys_and_the_score_its_slope(count, mean, scatter):
    counts, means, size = np.array([count]), np.array([mean]), scatter**-2
    expected = nbinom.logpmf(count, size, size / (size + mean))
    assert likelihood.log_likelihood(counts, means, scatter) == pytest.approx(expected, abs=1e-6)
    up, down = (likelihood.log_likelihood(counts, means * np.exp(step), scatter) for step in (1e-4, -1e-4))
    assert likelihood.score(counts, means, scatter)[0] == pytest.approx((up - down) / 2e-4, abs=1e-3)


REFUSED = {
    "Did you mean 'r0'": {"estimate": "r00"},
    "cannot be estimated": {"estimate": "start_date"},
    "twice": {"estimate": "r0,parameters.r0"},
    "not part of the policy in force": {"estimate": "policies.both.containment.level"},
    "Give --oxford": {"estimate": "lockdown_depth"},
    "is not a policy": {"policy": "curfew"},
    "not both": {"policy": "both", "oxford": "file.csv"},
    "year first": {"start": "01/03/2020"},
    "not after its start": {"start": "2020-05-01", "end": "2020-04-01"},
    "3 parameters need 6": {"start": "2020-04-01", "end": "2020-04-30"},
    "0 whole weeks": {"start": "2021-04-01"},
    "holdout_weeks = -1": {"holdout_weeks": -1},
    "far from the weeks": {"overrides": {"parameters.start_date": "2025-01-01"}},
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_requests_are_refused(saved, message):
    with pytest.raises(InputError, match=message):
        epimacro.fit("incomes", saved(unchecked()), **REFUSED[message])


def test_files_that_cannot_serve_are_refused(saved, tmp_path):
    with pytest.raises(InputError, match="too few to fit"):
        epimacro.fit("incomes", saved(0 * unchecked()))
    with pytest.raises(InputError, match="at least every 14"):
        epimacro.fit("incomes", saved(unchecked()[::4]))
    with pytest.raises(InputError, match="neither workplace closing"):
        epimacro.fit("incomes", saved(unchecked()), oxford=oxford_file(tmp_path, {START: 1}, "c2_flag.csv"))
    with pytest.raises(InputError, match="must cover"):
        epimacro.fit("incomes", saved(unchecked().shift(365, freq="D")), oxford=oxford_file(tmp_path, {START: 1}))


@pytest.mark.skipif(not POLICY.exists(), reason="needs the publisher's files")
@pytest.mark.parametrize(("file", "share"), [("c2_work*", 2 / 3), ("stringency*", 0.7685), ("OxCGRT*", 0.7685)])
def test_oxfords_files_as_downloaded(file, share):
    assert read_strictness(next(POLICY.glob(file)), "Germany").share["2020-04-10"] == pytest.approx(share)
