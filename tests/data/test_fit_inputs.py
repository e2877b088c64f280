"""What a fit makes of gaps, places and Oxford's files, and what it says of them."""

import numpy as np
import pandas as pd
import pytest
from data_files import CASES, SUNDAYS
from support import command

import epimacro
from epimacro import InputError
from epimacro.data.deaths import read_deaths
from epimacro.data.oxford import read_strictness
from epimacro.data.reading.hints import Hints
from epimacro.notes import texts
from epimacro.studies.fit.request import Request
from epimacro.studies.fit.weeks import weeks_of

DAILY = pd.read_csv(CASES / "deaths.csv", index_col="date", parse_dates=True)["new_deaths"]
WEEKLY = DAILY.resample("W").sum()
QUICKLY = {"estimate": "r0", "holdout_weeks": 0}


def weeks(table):
    found = weeks_of(read_deaths(table, Hints()), Request(estimate=("r0",), holdout_weeks=0), None)
    return pd.Series(found.deaths, pd.DatetimeIndex(found.dates)), " ".join(texts(found.notes))


@pytest.mark.parametrize(
    ("table", "left_out"),
    [
        (CASES / "blank-days-in-a-week.csv", ["2020-04-19"]),
        (CASES / "week-after-a-gap.csv", ["2020-04-12", "2020-04-19"]),
        (DAILY.drop(pd.Timestamp("2020-04-15")), ["2020-04-19"]),
        (DAILY.drop(pd.Timestamp("2020-04-19")), ["2020-04-19"]),
        (WEEKLY.drop(pd.Timestamp("2020-04-19")), ["2020-04-19"]),
        (
            pd.DataFrame({"Aa": (DAILY - 1).mask(DAILY.index == "2020-04-15"), "Bb": 1}).stack().rename("new deaths"),
            ["2020-04-19"],
        ),
        (DAILY.cumsum().rename("deaths").drop(pd.date_range("2020-04-15", "2020-04-23")), ["2020-04-19", "2020-04-26"]),
    ],
    ids=range(7),
)
def test_a_week_with_a_gap_is_left_out_and_the_rest_are_whole(table, left_out):
    deaths, notes = weeks(table)
    assert deaths["2020-03-15":].to_dict() == WEEKLY["2020-03-15":].drop(pd.DatetimeIndex(left_out)).to_dict()
    assert f"({len(left_out)}): weeks ending {', '.join(left_out)}." in notes


def test_a_publisher_who_skips_weekends_is_still_fitted():
    deaths, notes = weeks(DAILY[DAILY.index.weekday < 5])
    assert len(deaths) > 10
    assert "Fitted as they stand" in notes


def test_a_total_that_is_interpolated_is_named():
    assert "Interpolated" in weeks(DAILY.cumsum().rename("deaths").drop(pd.Timestamp("2020-04-19")))[1]


def test_a_file_that_omits_its_zeros_has_no_gaps():
    sparse = pd.Series(np.resize([1, 0, 2, 3, 0, 1, 1, 0, 0, 2], len(DAILY)), DAILY.index, name="new deaths")
    deaths, notes = weeks(sparse[sparse > 0])
    assert deaths.to_dict() == sparse.resample("W").sum()[deaths.index].to_dict()
    assert "Left out" not in notes


def test_notes_reach_the_terminal_the_json_and_the_report(capfd, tmp_path):
    arguments = ["--deaths", CASES / "blank-days-in-a-week.csv", "--estimate", "r0", "--out", tmp_path]
    shown = command(capfd, "fit", "incomes", *arguments).out
    notes, report = " ".join(epimacro.load(tmp_path).to_dict()["notes"]), (tmp_path / "report.html").read_text("utf-8")
    for words in ("weeks ending 2020-04-19", "Dates are missing", "the population of United States"):
        assert all(words in each for each in (shown, notes, report))


@pytest.mark.parametrize(
    ("options", "country", "note"),
    [
        ({"place": "PE"}, "USA", "those of PE, in Brazil"),
        ({}, "USA", "regions of Brazil"),
        ({"overrides": {"country": "Brasil"}}, "BRA", ""),
        ({"place": "Brazil"}, "BRA", "15 of the 27 regions"),
    ],
)
def test_a_state_does_not_move_the_scenario_to_a_country(options, country, note):
    found = epimacro.fit("incomes", CASES / "estado-codes.csv", **QUICKLY, **options).to_dict()
    assert found["country"] == country
    assert note in " ".join(found["notes"])
    assert ("population of" in " ".join(found["notes"])) == (country == "USA")


def test_the_warning_of_a_poor_fit_travels_with_its_scenario(tmp_path):
    waves = pd.Series(np.resize([20, 300, 4000, 300, 20], len(SUNDAYS)), SUNDAYS)
    fit = epimacro.fit("incomes", waves, **QUICKLY)
    (warning,) = [note for note in fit.to_dict()["notes"] if "was poor" in note]
    saved = fit.save(tmp_path) / "scenario.toml"
    assert warning in epimacro.run(saved).to_dict()["notes"]
    again = epimacro.fit(saved, 2 * waves, **QUICKLY)
    assert sum("was poor" in each for each in again.scenario["caveats"]) == 1


@pytest.mark.parametrize("name", ["timeseries_EconomicSupportIndex", "s1_schoolclosing"])
def test_oxfords_other_measures_are_refused_under_any_name(file, name):
    with pytest.raises(InputError, match="neither workplace closing"):
        read_strictness(CASES / f"{name}.csv", "Germany")
    with pytest.raises(InputError, match="which of the Oxford tracker's measures"):
        read_strictness(file((CASES / f"{name}.csv").read_bytes(), "download.csv"), "Germany")


def tracker(levels):
    days = pd.date_range("2020-03-01", periods=len(levels)).strftime("%d%b%Y")
    return pd.DataFrame([levels], pd.Index(["Germany"], name="CountryName"), days).to_csv()


@pytest.mark.parametrize(
    ("name", "levels", "share"),
    [
        ("s2_workplaceclosing", [0, 1, 2], 1),
        ("c2m_workplace_closing", [0, 1, 2], 2 / 3),
        ("OxCGRT_timeseries_StringencyIndex_v1", [0, 11.11, 76.85], 0.7685),
        ("stringency_index_nonvaccinated", [0, 11.11, 76.85], 0.7685),
        ("download", [0, 11.11, 76.85], 0.7685),
        ("download", [0, 14.29, 63.69], None),
        ("government_response_index", [0, 11.11, 76.85], None),
        ("containment_health_index", [0, 14.29, 63.69], None),
        ("c2_workplace_closing", [0, 33.33, 66.67], None),
        ("s2_isgeneral", [0, 1, 1], None),
        ("stay_at_home_requirements", [0, 1, 2], None),
        ("stringency_index", [0, 1, 2], None),
    ],
)
def test_an_oxford_file_is_identified_or_refused(file, name, levels, share):
    if share is None:
        with pytest.raises(InputError) as refused:
            read_strictness(file(tracker(levels), f"{name}.csv"), "Germany")
        assert refused.value.field == ("oxford",)
    else:
        assert read_strictness(file(tracker(levels), f"{name}.csv"), "Germany").share.iloc[-1] == pytest.approx(share)


def test_a_long_oxford_file_gives_its_own_column_and_names_its_gaps(file):
    header = "CountryName,Date,S1_School closing,S2_Workplace closing,S2_IsGeneral,StringencyIndex\n"
    rows = "Germany,20200301,2,1,1,40\nGermany,20200302,2,,1,50\nGermany,20200303,2,2,1,60\n"
    found = read_strictness(file(header + rows), "Germany")
    assert list(found.share) == [0.5, 0.5, 1]
    assert "no level on 1 day" in found.notes[0].text


@pytest.mark.parametrize(
    ("sheet", "measure"),
    [(None, "workplace"), ("c2_workplace_closing", "workplace"), ("stringency_index", "stringency")],
)
def test_a_sheet_of_oxfords_workbook_is_read(sheet, measure):
    book = CASES / "tracker-workbook.xlsx"
    found = epimacro.fit("incomes", DAILY, oxford=book, sheet=sheet, overrides={"country": "DEU"}, **QUICKLY).to_dict()
    assert measure in found["oxford"]["measure"]
    assert not any("--sheet" in note for note in found["notes"])
    assert read_strictness(book, "Germany").share["2020-03-23"] == pytest.approx(2 / 3)
    with pytest.raises(InputError, match="neither workplace closing"):
        read_strictness(book, "Germany", "c1_school_closing")
