"""The record of 2020-21, and `backtest`. One real fit is shared; the rest use a stand-in for it."""

import datetime as dt
import runpy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import ROOT, command

import epimacro
from epimacro.data.countries import countries
from epimacro.data.gdp import real_gdp_of
from epimacro.data.pandemic import record_of, recorded_countries
from epimacro.notes import Note
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import resolve
from epimacro.studies.backtest import places, scores, tasks
from epimacro.studies.backtest.distribution import changes_by_group

DATA = ROOT.parent / "shared" / "data"
SIX = ["DEU", "GBR", "IND", "IRL", "NOR", "LAO"]


@pytest.fixture
def fits(monkeypatch):
    """Output is 90 in 2020Q2 and 97 otherwise. Forecasts are half as far off as the naive one."""
    calls, failing = [], set()

    def fit_country(code, end, earlier=None, overrides=None):
        calls.append(SimpleNamespace(code=code, end=end, earlier=earlier and earlier.end, overrides=overrides))
        if code in failing or (code, end) in failing:
            raise epimacro.SolveError("it would not settle.")
        days, seen = pd.date_range("2020-01-01", "2021-06-30"), np.full(4, 100.0)
        observed = np.where((code == "ESP") & (np.arange(4) == 1), np.nan, seen)
        return SimpleNamespace(
            end=end,
            scenario=SimpleNamespace(notes=[Note("Filled.", "assumed", ("parameters", "gini"))] * (code == "LAO")),
            scatter=0.5 if code == "GBR" else 0.1,
            values={"r0": 2.5, "contact_cut": 1.2},
            output=pd.Series(np.where(days.to_period("Q") == "2020Q2", 90.0, 97.0), days),
            weeks=SimpleNamespace(fitted=2, dates=[end - dt.timedelta(7), end], deaths=[4, 5]),
            means=np.array([4.5, 4.5]),
            forecast=SimpleNamespace(
                observed=observed,
                model=seen + 5,
                naive=seen - 10,
                trend=seen + 8,
                low=np.r_[99, 99, 100, 101],
                high=2 * seen,
            ),
        )

    monkeypatch.setattr(tasks, "fit_country", fit_country)
    return SimpleNamespace(calls=calls, failing=failing)


def test_the_record_has_every_week_and_adds_up_to_known_totals():
    assert len(recorded_countries()) == 172
    for record in map(record_of, recorded_countries()):
        assert len(record.sundays) == len(record.deaths) == len(record.stringency) == len(record.schools) == 104
        assert 0 <= min(record.stringency) <= max(record.stringency) <= 100
        assert 0 <= min(record.schools) <= max(record.schools) <= 1
    assert places.deaths_to("USA", dt.date(2021, 6, 13)) == 595_766
    india = record_of("IND")
    assert india.stringency[india.sundays.index(dt.date(2020, 4, 5))] == 100


def test_gdp_is_measured_against_its_own_trend():
    script = runpy.run_path(str(ROOT / "scripts" / "make_pandemic_tables.py"))
    quarters = pd.period_range("2015Q1", "2021Q4", freq="Q").astype(str)
    level = 7 * 1.01 ** np.arange(len(quarters)) * np.where(quarters == "2020Q2", 0.8, 1)
    index = script["against_trend"](pd.DataFrame({"iso3": "DEU", "quarter": quarters, "real_gdp": level})).loc["DEU"]
    assert list(index[list(places.QUARTERS)]) == [100, 80, 100, 100, 100]
    losses = {code: 100 - real_gdp_of(code).index["2020Q2"] for code in ("USA", "GBR", "IND")}
    assert losses == pytest.approx({"USA": 10.3, "GBR": 23.2, "IND": 25.8}, abs=0.05)


def test_a_constant_is_the_mean_of_the_other_scored_countries():
    codes = places.scored_countries()
    assert len(codes) == 54
    others = [real_gdp_of(code).index["2020Q2"] for code in codes if code != "GBR"]
    own = real_gdp_of("GBR").index["2020Q2"]
    assert scores.misses_of_a_constant(["GBR"])[0, 1] == pytest.approx(np.mean(others) - own)


def test_every_recorded_country_has_all_that_the_model_needs():
    lacking = [countries()[code] for code in recorded_countries() if countries()[code].missing]
    assert len(lacking) > 10
    for country in lacking:
        changes = split_overrides({"country": country.code} | places.stand_ins(country))
        assert resolve({"preset": "planning", "policies": {}}, changes).parameters.beds_per_1000 > 0


def test_scores_count_reliable_gdp_alone_and_every_country_is_shown(fits, capfd):
    found = command(capfd, "backtest", *(f"--country={code}" for code in SIX), "--workers", 1, "--json").json
    assert list(found["countries"]) == SIX
    assert found["countries"]["NOR"]["gdp"]["2020Q2"] == {"model": 90, "data": None}
    assert found["countries"]["IRL"]["gdp"]["2020Q2"] == {"model": 90, "data": 93.51}
    assert found["countries"]["DEU"]["forecast_ratio"] is None
    misses = [abs(90 - real_gdp_of(code).index["2020Q2"]) for code in SIX[:3]]
    assert found["scores"]["gdp_2020q2"]["model"] == pytest.approx(np.mean(misses))
    assert found["scores"]["unscored_gdp_2020q2"]["model"] == pytest.approx(3.51)
    assert found["scores"]["close_fits_pct"] == {"countries": 5, "model": 80}
    assert found["countries"]["LAO"]["scatter"] is None
    notes = " ".join(found["notes"])
    assert "gini in Laos" in notes
    assert all(text in notes for text in ("in sample", "Ireland: it swings", "ships for Norway", "under 10 deaths"))


def test_each_origin_starts_from_an_earlier_one_and_none_comes_before_the_deaths(fits):
    fits.failing.add(("DEU", tasks.ORIGINS[3]))
    found = epimacro.backtest(["DEU", "NAM", "LAO"], forecasts=True, workers=1).to_dict()
    assert all(call.earlier is None or call.earlier < call.end for call in fits.calls)
    assert min(call.end for call in fits.calls if call.code == "NAM") == dt.date(2020, 8, 9)
    germany, laos = found["countries"]["DEU"], found["countries"]["LAO"]
    assert (germany["forecast_ratio"], germany["trend_ratio"], germany["forecasts"]) == (0.5, 0.8, 4 * 22)
    assert (laos["forecast_ratio"], laos["forecasts"]) == (None, 0)
    assert found["scores"]["forecast_rich"] == pytest.approx({"countries": 1, "model": 0.5, "benchmark": 0.8})
    assert found["scores"]["band_coverage_pct"]["model"] == 75
    assert "Germany's fit failed at 1 origin" in found["notes"][0]


def test_a_country_that_fails_is_named_and_if_all_fail_that_is_an_error(fits):
    fits.failing.add("DEU")
    found = epimacro.backtest(["DEU", "FRA"], workers=1)
    assert found.to_dict()["notes"][0].startswith("Germany could not be fitted")
    assert found.gdp().loc["DEU", "model"].isna().all()
    assert found.to_dict()["scores"]["close_fits_pct"]["model"] == 50
    assert list(found.tables["countries"]["Country"]) == ["Germany", "France"]
    with pytest.raises(epimacro.SolveError, match="Germany could not be fitted: it would not settle"):
        epimacro.backtest("DEU", workers=1)


def test_it_resumes_only_what_had_the_same_settings(fits, tmp_path):
    epimacro.backtest("DEU", workers=1, resume_in=tmp_path)
    epimacro.backtest(["Deutschland", "FRA", "DEU"], workers=1, resume_in=tmp_path)
    changed = epimacro.backtest("DEU", overrides={"parameters.lost_output": 0.3}, workers=1, resume_in=tmp_path)
    assert [call.code for call in fits.calls] == ["DEU", "FRA", "DEU"]
    assert fits.calls[-1].overrides == {"parameters.lost_output": 0.3}
    assert "parameters.lost_output changed" in changed.to_dict()["notes"][0]
    changed.save(tmp_path)
    assert not list(tmp_path.glob("*.sqlite"))


def test_saved_results_open_with_their_charts_and_the_worst_misses(fits, tmp_path):
    codes = [code for code in places.USUAL if code != "USA"]
    made = epimacro.backtest(codes, forecasts=True, workers=1)
    found = epimacro.load(made.save(tmp_path))
    assert found.to_dict() == made.to_dict()
    assert found.to_dict()["countries"]["ESP"]["forecasts"] == 3 * 23
    assert list(found.charts) == ["across-countries", "gdp", "forecasts", "deaths"]
    assert found.charts["across-countries"].to_dict()
    assert list(found.tables["worst-misses"].iloc[0]) == ["India", "2020Q2", 10, *map(pytest.approx, (25.78, 15.78))]
    score = found.to_dict()["scores"]["gdp_2020q2"]
    assert score["ratio_interval"][0] < score["model"] / score["benchmark"] < score["ratio_interval"][1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--country", "Germny"], "Did you mean 'Germany'"),
        (["--country", "North Macedonia"], "has no record"),
        (["--country", "DEU", "--all"], "Give only one"),
        (["--set", "country=FRA"], "cannot be set in a backtest"),
        (["--set", "parameters.start_date=2020-06-01"], "cannot be set in a backtest"),
        (["--set", "parameters.lost_output=2"], "lost_output"),
        (["--country", "DEU", "--spending", "x.csv"], "Add --country USA"),
        (["--spending", "x.csv"], "x.csv"),
        (["--workers", "0"], "workers = 0"),
    ],
)
def test_bad_input_is_refused_before_any_fit(fits, capfd, tmp_path, arguments, message):
    finished = command(capfd, "backtest", *arguments, "--out", tmp_path / "out")
    assert (finished.status, fits.calls, (tmp_path / "out").exists()) == (2, [], False)
    assert message in finished.err


def test_groups_are_quartiles_of_the_wage_with_a_level_on_the_border_split():
    """Half of the lower of two wage levels is the bottom quartile, and its other half is half of the middle."""
    dates = pd.to_datetime(["2020-01-01", "2020-04-06", "2020-04-13", "2021-04-05"])
    ones = xr.DataArray(np.ones((1, 3, 2)), {"age": ["all"], "wage": [0, 1, 2], "wealth": [0.0, 9.0]})
    shut = xr.DataArray([0, 1, 0, 0], {"date": dates})
    low, rich_retired = ones.wage == 1, (ones.wage == 0) & (ones.wealth > 0)
    households = xr.Dataset(
        {f"steady_{name}": ones for name in ("mass", "hours", "consumption")}
        | {"mass": ones + 0 * shut, "hours": ones - 0.4 * shut * low, "consumption": ones - 0.3 * shut * rich_retired},
        {"hourly_wage": (("age", "wage"), [[np.nan, 10, 30]])},
    )
    paths = changes_by_group(households)
    week = {measure: [path["2020-04-12"] for path in groups.values()] for measure, groups in paths.items()}
    assert week == {"employment": pytest.approx([-40, -20, 0]), "spending": pytest.approx([0, -5, -10])}
    assert paths["employment"]["middle"]["2020-04-19"] == 0


@pytest.fixture(scope="module")
def america():
    files = {
        "spending": DATA / "tracker" / "2021" / "Affinity - National - Daily.csv",
        "employment": DATA / "tracker" / "2021" / "Employment - National - Daily.csv",
    }
    return epimacro.backtest("USA", workers=1, **(files if DATA.is_dir() else {}))


def test_the_real_fit_gives_a_believable_recession_that_falls_on_the_low_paid(america):
    found = america.to_dict()
    country, hours = found["countries"]["USA"], found["distribution"]["employment"]
    assert country["scatter"] < 0.2
    assert min(country["gdp"], key=lambda quarter: country["gdp"][quarter]["model"]) == "2020Q2"
    assert country["gdp"]["2020Q2"]["model"] == pytest.approx(country["gdp"]["2020Q2"]["data"], abs=4)
    bottom, middle, top = (group["trough"]["model"] for group in hours.values())
    assert bottom < middle < top < 0
    assert {"us-employment", "us-spending"} <= set(america.charts)


@pytest.mark.skipif(not DATA.is_dir(), reason="needs the tracker's files")
def test_the_tracker_s_troughs_are_those_that_evidence_reads(america):
    employment = america.to_dict()["distribution"]["employment"]
    assert [each["trough"]["data"] for each in employment.values()] == pytest.approx([-36.3, -20.4, -11.2], abs=0.1)
