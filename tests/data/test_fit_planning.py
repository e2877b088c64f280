"""The fit with a delay and an unexplained factor: its parts against closed forms, and the whole against the truth."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gamma
from support import command

import epimacro
from epimacro import InputError
from epimacro.data.oxford import read_school_closing, read_strictness
from epimacro.data.pandemic import record_of
from epimacro.epidemic.unexplained import Unexplained
from epimacro.models.registry import MODELS, model_for
from epimacro.scenario.resolve import resolve
from epimacro.studies.evaluation import evaluate
from epimacro.studies.fit import country
from epimacro.studies.fit.delay import delay_of
from epimacro.studies.fit.descent import descend
from epimacro.studies.fit.fitted import optimum_of
from epimacro.studies.fit.forecast import forecast_of
from epimacro.studies.fit.posterior import Posterior
from epimacro.studies.fit.weeks import Weeks

JUNE = dt.date(2020, 6, 28)
SMALL = {"wealth_points": 48, "wage_states": 3, "own_economy": False, "vaccine_months": 12, "output_days": 364}
QUICK = {f"parameters.{name}": value for name, value in SMALL.items()}
OUTBREAK = {
    "preset": "planning",
    "country": "BRA",
    "pathogen": {"r0": 2.2, "infection_days": 9, "latent_days": 4, "fatality": {0: 0.0005, 65: 0.05}},
    "parameters": SMALL,
    "policies": {"real": {"restrictions": {"level": 70, "start": dt.date(2030, 3, 1), "months": 3}}},
}


@pytest.fixture(scope="module")
def germany():
    return epimacro.fit("planning", end=JUNE, overrides={"country": "DEU", **QUICK})


def reported(scenario, policy, sundays):
    """Weekly deaths from a solve as `run` makes it, delayed without the fit's own weights."""
    resolved = resolve(scenario)
    parameters, (delay, _) = resolved.parameters, delay_of(resolved, None)
    outcome, _ = evaluate(model_for("planning").calibrate(parameters), resolved.policies[policy])
    dead = outcome.variables["cumulative_deaths_pct"].values * parameters.population / 100
    daily = np.repeat(np.diff(dead, prepend=0) / parameters.period, parameters.period)
    lags = gamma(delay.mean**2 / delay.variance, scale=delay.variance / delay.mean).cdf(np.arange(300) - 0.5)
    days = pd.date_range(parameters.start_date, periods=len(daily))
    return pd.Series(np.convolve(daily, np.diff(lags))[: len(daily)], days).resample("W").sum()[sundays]


def test_a_shock_builds_up_over_two_weeks_and_then_loses_three_tenths_a_week():
    start = dt.date(2020, 3, 1)
    factor = Unexplained(start=start, shocks=(0, 0.5)).multipliers(start, np.array([0.0, 14, 21, 28, 35, 42]))
    assert np.log(factor) == pytest.approx([0, 0, 0.25, 0.5, 0.35, 0.245])


def test_the_virus_and_imports_come_on_their_dates():
    dates = {"arrival_date": dt.date(2030, 3, 2), "imports_from": dt.date(2030, 6, 1), "r0": 0, "period_days": 5}
    parameters = resolve(
        {"preset": "planning", "parameters": SMALL | dates | {"caution_from": dt.date(2031, 1, 1)}}
    ).parameters
    model = model_for("planning")
    outcome, _ = evaluate(model.calibrate(parameters), model.policy())
    infected = pd.Series(outcome.variables["infected_pct"].values, pd.DatetimeIndex(outcome.coordinates["date"]))
    assert not infected[:"2030-03-01"].any()
    assert infected["2030-03-02"] == pytest.approx(0.1, rel=0.01)
    assert infected["2030-05-31"] < 1e-5 < 1e-4 < infected["2030-07-30"]


def test_the_delay_loses_nobody_and_makes_up_the_pathogen_s_days():
    scenario = resolve("planning")
    (delay, notes), days = delay_of(scenario, None), np.arange(400.0)
    shares, (own, own_variance) = (
        delay.weights(0, 1, days, 1)[0],
        model_for("planning").recipe().days_to_death(scenario.parameters),
    )
    assert (shares.sum(), notes) == (pytest.approx(1), [])
    assert own + shares @ days == pytest.approx(23, abs=0.01)
    assert np.sqrt(own_variance + shares @ (days - shares @ days) ** 2) == pytest.approx(9.2, abs=0.01)


def test_the_forecast_follows_its_rule():
    weeks = Weeks(737_000 + 7 * np.array([0.0, 1, 2, 3, 5]), 7, np.array([24.0, 49, 99, 150, 300]), 3, [])
    forecast = forecast_of(weeks, np.array([9.0, 9, 9, 39, 89, 159, 249]))
    assert forecast.model + 1 == pytest.approx([200, 300, 400, 500])
    assert (forecast.high + 1) / (forecast.model + 1) == pytest.approx([1.9, 2.5, 3.1, 4])
    assert (forecast.model + 1) / (forecast.low + 1) == pytest.approx([1.9, 2.5, 3.1, 4])
    assert forecast.trend[:2] + 1 == pytest.approx([100 * 2**0.35, 100 * 2**0.595])
    assert forecast.naive.tolist() == [99] * 4
    assert np.nan_to_num(forecast.observed, nan=-1).tolist() == [150, -1, 300, -1]


def test_the_stand_in_finds_the_optimum_of_plain_finite_differences():
    case = country.country_case("GBR", JUNE, QUICK)
    quick, plain = optimum_of(case), Posterior(case)
    plain.is_costly[:] = True
    solve = plain.solve
    plain.solve = lambda point: replace(found := solve(point), course=replace(found.course, nearby=None))
    plain.is_costly[plain.names.index("reporting_ratio")] = False
    checked, _ = descend(plain, quick.solved.point + 0.1 * np.minimum(plain.sd, 1))
    assert quick.posterior.solves < 10 < plain.solves
    assert checked.cost == pytest.approx(quick.solved.cost, abs=0.05)
    assert checked.means[:-4] == pytest.approx(quick.solved.means[:-4], rel=0.02, abs=0.5)


def test_a_rolling_origin_knows_nothing_of_later_weeks(monkeypatch):
    honest, record = country.fit_country("ITA", JUNE, overrides=QUICK), record_of("ITA")
    known = record.sundays.index(JUNE) + 1
    changed = {
        name: getattr(record, name)[:known] + (1,) * (104 - known) for name in ("deaths", "stringency", "schools")
    }
    monkeypatch.setattr("epimacro.studies.fit.tracker.record_of", lambda _: replace(record, **changed))
    blind = country.fit_country("ITA", JUNE, overrides=QUICK)
    assert blind.forecast.model.tolist() == honest.forecast.model.tolist()
    assert blind.forecast.observed.tolist() == [1] * 4


def test_a_warm_start_reaches_the_same_fit_and_a_country_without_deaths_still_has_output():
    earlier = country.fit_country("ITA", JUNE - dt.timedelta(14), overrides=QUICK)
    warm, cold = (country.fit_country("ITA", JUNE, start, QUICK) for start in (earlier, None))
    assert warm.forecast.model == pytest.approx(cold.forecast.model, rel=0.02)
    laos = country.fit_country("LAO", JUNE, overrides=QUICK)
    assert laos.means.sum() < 1
    assert laos.output["2020-01-01"] > 99 > 95 > laos.output["2020-04-20"]


def test_the_fitted_scenario_runs_to_the_fit_s_deaths(germany):
    weeks = germany.weeks().query("not held_out")
    assert reported(germany.scenario, "in-force", weeks.index).tolist() == pytest.approx(
        weeks["model"].tolist(), rel=0.02, abs=0.2
    )
    assert germany.to_dict()["fit"]["scatter_pct"] < 20
    assert germany.scenario["parameters"]["start_date"] == dt.date(2020, 1, 1)


def test_the_fitted_scenario_carries_its_decision_draws_and_caveats(germany):
    scenario, found = germany.scenario, germany.to_dict()
    assert scenario["search"] == {"start": JUNE + dt.timedelta(1), "in_force": "in-force"}
    assert scenario["parameters"]["imports_from"] == JUNE + dt.timedelta(29)
    assert list(scenario["policies"]) == ["in-force", "lifted-next"]
    assert ["no evidence" in text or "would have shown anyway" in text for text in scenario["caveats"][:2]] == [
        True
    ] * 2
    rows, r0 = scenario["sweep"]["rows"], found["estimates"]["r0"]
    assert np.mean([r0["low"] < row["parameters.r0"] < r0["high"] for row in rows]) > 0.85
    assert np.std(np.log([row["parameters.r0"] for row in rows])) > np.log(r0["high"] / r0["low"]) / 6

    # Even the most extreme draw still fits, which it would not if its settings were drawn one by one.
    row, weeks = max(rows, key=lambda row: row["parameters.r0"]), germany.weeks().query("not held_out")
    drawn = {name.split(".")[1]: value for name, value in row.items()}
    drawn["unexplained"] = scenario["parameters"]["unexplained"] | {"shocks": drawn["unexplained"]}
    deaths = reported(scenario | {"parameters": scenario["parameters"] | drawn}, "in-force", weeks.index)
    assert deaths.sum() == pytest.approx(weeks["observed"].sum(), rel=0.3)


def test_the_past_is_a_range_and_gdp_stands_beside_the_model(germany, tmp_path):
    found = germany.to_dict()
    rows = pd.DataFrame(found["counterfactuals"]).pivot(index="voluntary_share", columns="policy", values="deaths")
    assert rows["in-force"].tolist() == pytest.approx([found["fit"]["observed_deaths"]] * 3, rel=0.1)
    assert rows["none"].is_monotonic_decreasing and rows["none"][0] > 2 * rows["none"][1]
    assert list(found["gdp"]) == ["2020Q1", "2020Q2"]
    assert 85 < found["gdp"]["2020Q2"]["data"] < 90 and 80 < found["gdp"]["2020Q2"]["model"] < 95
    assert found["horizon"]["output_change"] < 0.5
    loaded = epimacro.load(germany.save(tmp_path))
    assert {"fit", "unexplained", "policy", "gdp"} <= set(loaded.charts)
    assert loaded.forecast()["observed"].tolist() == germany.weeks().query("held_out")["observed"].tolist()


def test_gdp_enters_no_fit(germany, monkeypatch):
    monkeypatch.setattr("epimacro.studies.fit.with_factor.real_gdp_of", lambda _: None)
    refit = epimacro.fit(germany.scenario, end=JUNE)
    assert refit.to_dict()["gdp"]["2020Q2"]["data"] is None
    # Nor do the deaths count twice when a fitted scenario is fitted again.
    assert refit.summary()["estimate"][:2].tolist() == pytest.approx(
        germany.summary()["estimate"][:2].tolist(), rel=0.02
    )
    assert len(refit.scenario["caveats"]) == len(germany.scenario["caveats"])


def test_a_new_outbreak_is_recovered_and_forecast():
    truth = {"r0": 2.8, "contact_cut": 1.1, "initial_infected_share": 1e-7, "imports_per_million": 0}
    sundays = pd.date_range("2030-01-06", periods=30, freq="W")
    true = OUTBREAK | {"parameters": SMALL | truth | {"caution_from": dt.date(2030, 3, 15)}}
    deaths = reported(true, "real", sundays).round().rename("new deaths")
    fit = epimacro.fit(OUTBREAK, deaths[:-4])
    found = fit.to_dict()
    for name in ("r0", "contact_cut"):
        assert found["estimates"][name]["low"] < truth[name] < found["estimates"][name]["high"]
    assert found["fit"]["to"] == str(sundays[-5].date()) and found["policy"] == "real"
    assert fit.forecast()["low"].lt(deaths[-4:]).all() and fit.forecast()["high"].gt(deaths[-4:]).all()
    assert found["holdout"]["first_week"] == str(sundays[-8].date())
    assert any("no death_days" in note for note in found["notes"]) and not any(
        "too few" in note for note in found["notes"]
    )


def test_a_pathogen_s_death_days_are_said_to_be_idle_only_outside_a_fit():
    scenario = {"preset": "sectors", "pathogen": OUTBREAK["pathogen"] | {"death_days": 20}, "policies": {}}
    deaths = pd.Series([12, 30, 70, 150, 310], pd.date_range("2030-03-03", periods=5, freq="W"), name="new deaths")
    fit = epimacro.fit(scenario, deaths, unexplained=True).to_dict()
    assert fit["death_days"] == 20 and not any("death_days" in note for note in fit["notes"])
    assert any("only a fit's delay uses it" in note for note in epimacro.run(scenario).to_dict()["notes"])


def test_too_few_weeks_are_warned_of(capfd, tmp_path):
    settings = [f"--set={name}={str(value).lower()}" for name, value in QUICK.items()]
    found = command(
        capfd, "fit", "planning", "--country=DEU", "--to=2020-04-12", *settings, "--json", "--out", tmp_path
    ).json
    assert "only 5 weeks" in found["notes"][0]
    assert "only 5 weeks" in (tmp_path / "scenario.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "give --deaths FILE, or --country"),
        ({"overrides": {"country": "LAO"}, "end": JUNE}, "deaths reach 10 on 2021-08"),
        ({"overrides": {"country": "DEU"}, "end": "2020-03-15"}, "a fit needs 2"),
        ({"overrides": {"country": "DEU", "pathogen": "sars"}}, "which is of covid-19"),
        ({"overrides": {"country": "DEU"}, "column": "x"}, "--column says how to read a file"),
        ({"overrides": {"country": "DEU"}, "lockdown_depth": 2}, "does not apply to planning"),
        (
            {"overrides": {"country": "DEU", "parameters.vaccine_cures": True, "parameters.vaccine_months": 9}},
            "ends the epidemic",
        ),
        ({"overrides": {"country": "DEU"}, "death_days": 0}, "death_days"),
    ],
)
def test_refusals(asked, message):
    with pytest.raises(InputError, match=message):
        epimacro.fit("planning", **asked)


def test_one_oxford_file_gives_both_stringency_and_schools(tmp_path):
    days = pd.date_range("2020-03-01", periods=30).strftime("%Y%m%d")
    columns = {"C1M_School closing": 2, "C1M_Flag": 1, "C2M_Workplace closing": 3, "StringencyIndex_Average": 41.67}
    table = pd.DataFrame({"CountryName": "Germany", "Date": days, **columns})
    table.to_csv(file := tmp_path / "oxcgrt.csv", index=False)
    assert read_strictness(file, "Germany", prefers_stringency=True).share.mean() == pytest.approx(0.4167)
    assert read_school_closing(file, "Germany").share.mean() == pytest.approx(2 / 3)
    table.drop(columns="C1M_School closing").to_csv(file, index=False)
    assert read_school_closing(file, "Germany") is None


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_every_model_s_transmission_follows_the_factor(model):
    def early_deaths(shock):
        small = SMALL if model.name == "planning" else {}
        parameters = resolve({"preset": model.name, "parameters": small, "policies": {}}).parameters
        factor = Unexplained(start=parameters.start_date, shocks=(shock, shock))
        outcome, _ = evaluate(model.calibrate(parameters.model_copy(update={"unexplained": factor})), model.policy())
        days = (np.asarray(outcome.coordinates["date"], "datetime64[D]") - np.datetime64(parameters.start_date)).astype(
            int
        )
        return np.interp(56, days, outcome.variables["cumulative_deaths_pct"].values)

    assert early_deaths(-0.5) < 0.8 * early_deaths(0)


def test_another_preset_may_ask_for_the_delay_and_the_factor():
    asked = {"overrides": {"country": "DEU"}, "end": "2020-05-31"}
    plain, closer = (
        epimacro.fit("sectors", **asked, **more).to_dict() for more in ({"death_days": 23}, {"unexplained": True})
    )
    assert plain["death_days"] == closer["death_days"] == 23 and "forecast" not in plain
    assert closer["fit"]["scatter_pct"] < min(plain["fit"]["scatter_pct"] / 2, 35)
