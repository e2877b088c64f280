"""Dates, places, lists and encodings as publishers have them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from data_files import CASES, QUICK, SUNDAYS, WAVE, advice, counts, last_date, long, outcomes, refusal, total
from hypothesis import given
from hypothesis import strategies as st
from support import command

import epimacro
from epimacro import InputError
from epimacro.data.countries import country_code, country_named
from epimacro.data.deaths import read_deaths
from epimacro.data.reading.hints import Hints


def rows(header, date, first=10):
    return "\n".join([header, *(f"{date.format(first + at)},{n}" for at, n in enumerate(WAVE))])


@pytest.mark.parametrize(
    ("name", "options", "date", "deaths"),
    [
        ("year-month-date", {}, "2020-03-20", 2_584),
        ("year-month-date", {"date_column": "date"}, "2020-03-20", 2_584),
        ("year-time-unit", {}, "2020-06-07", 2_584),
        ("mmwr-weeks", {}, "2020-06-06", 2_584),
        ("mmwr-weeks", {"date_column": "MMWR Week"}, "2020-06-06", 2_584),
        ("season-week", {}, "2020-06-06", 2_584),
        ("day-without-year", {"year": 2020}, "2020-03-25", 2_584),
        ("share-column", {}, "2020-03-15", 2_584),
        ("line-list", {}, None, 40),
        ("line-list", {"counts": "new"}, None, 40),
        ("line-list-longer", {}, "2020-04-02", 80),
    ],
)
def test_ordinary_files_are_read(name, options, date, deaths):
    found = epimacro.read_deaths(CASES / f"{name}.csv", **options).to_dict()
    assert (last_date(found), total(found)) == (date or last_date(found), deaths)


WEEKS = {
    ("week,deaths", "2020W{}"): 7,
    ("TIME_PERIOD,deaths", "2020-W{}"): 7,
    ("Perioden,Overledenen", "2020 week {}"): 7,
    ("Tid,Deaths", "2020U{}"): 7,
    ("Woche,Sterbefälle", "KW {}/2020"): 7,
    ("C-KALWOCHE-0,Sterbefälle", "KALW-2020{}"): 7,
    ("datum,deaths", "2020{}"): 7,
    ("Sterbejahr,Sterbewoche,Anzahl verstorbene", "2020,{}"): 7,
    ("calendar-years,week-number,deaths", "2020,week-{}"): 7,
    ("Data as of,Year,Week,deaths", "2023-09-27,2020,{}"): 7,
    ("Saison,KW,Todesfälle", "2019/20,{}"): 7,
    ("year,week,deaths", "2.02E+03,{}.0"): 7,
    ("年,週,死亡者数", "2020,{}"): 7,
    ("epiweek,deaths", "2020{}"): 6,
    ("Year,MMWR Year,MMWR Week,deaths", "2019/2020,2020,{}"): 6,
    ("ano,semana epidemiológica,óbitos", "2020,{}"): 6,
    ("Season,Week,deaths", "2019-2020,{}"): 6,
}


@pytest.mark.parametrize("layout", WEEKS, ids=" ".join)
def test_weeks_end_on_their_own_day(read, layout):
    found = read(rows(*layout))
    assert (last_date(found), total(found)) == (f"2020-06-0{WEEKS[layout]}", WAVE.sum())
    assert last_date(read(rows(*layout), weeks="mmwr")) == "2020-06-06"


@QUICK
@given(st.dates(dt.date(1990, 1, 1), dt.date(2030, 1, 1)), st.booleans(), st.booleans())
def test_mmwr_weeks_and_seasons_run_on_through_new_year(day, by_season, backwards):
    saturdays = pd.date_range(day, periods=60, freq="W-SAT")
    # A week belongs to the year that holds its Wednesday.
    wednesdays = saturdays - pd.Timedelta(days=3)
    year, week = wednesdays.year, (wednesdays.day_of_year - 1) // 7 + 1
    season = [f"{first}-{first + 1}" for first in year - (week < 40)]
    dates = {"Season": season, "Week": week} if by_season else {"MMWR Year": year, "MMWR Week": week}
    table = pd.DataFrame(dates | {"new deaths": np.resize(WAVE, 60)})
    assert list(epimacro.read_deaths(table[:: -1 if backwards else 1]).cumulative.index) == list(saturdays)


def test_a_week_53_shows_which_weeks_they_are(read, file):
    content = "year,week,new deaths\n{0},52,5\n{0},53,4\n{1},1,3\n"
    assert last_date(read(content.format(2014, 2015))) == "2015-01-10"
    assert last_date(read(content.format(2025, 2026))) == "2026-01-10"
    assert last_date(read(content.format(2015, 2016))) == "2016-01-10"
    assert "row 3: '2019-W53' is not a date" in refusal(file(content.format(2019, 2020)))
    assert outcomes(file(content.format(2014, 2015)), weeks="iso") == {12}


def test_a_season_that_starts_in_summer(read):
    weeks = [*range(27, 53), *range(1, 27)]
    found = read("season,week,new deaths\n" + "\n".join(f"2018/19,{week},{week}" for week in weeks))
    assert (next(iter(found["cumulative_deaths"])), last_date(found)) == ("2018-07-07", "2019-06-29")


MONTHS = {
    "month": "%Y-%m",
    "date": "%Y-%m",
    "Time": "%YM%m",
    "period": "%B %Y",
    "Month": "%b-%y",
    "mes": "%m/%Y",
    "年月": "%Y年%m月",
    "year,month": "%Y,%m",
    "Year,Month": "%Y,%B",
    "year,time,time_unit": "%Y,%m,monthly",
}


@pytest.mark.parametrize("header", MONTHS)
def test_months_are_dated_by_their_last_day(read, header):
    months = pd.date_range("2019-01-01", periods=len(WAVE), freq="MS")
    lines = [f"{month.strftime(MONTHS[header])},{n}" for month, n in zip(months, WAVE, strict=True)]
    found = read("\n".join([f"{header},deaths", *lines]))
    assert (last_date(found), total(found), found["notes"][1:]) == ("2020-02-29", WAVE.sum(), [])
    assert "monthly" in found["read_as"]["Counts"]


def test_years_crossed_with_months_or_weeks(read):
    table = pd.DataFrame([WAVE[:12], 2 * WAVE[:12]], pd.Index([2019, 2020], name="Year"))
    months = table.set_axis(pd.date_range("2019", periods=12, freq="MS").strftime("%b"), axis=1)
    for content in (months.assign(Total=table.sum(axis=1)).to_csv(), months.T.rename_axis("Month").to_csv()):
        found = read(content)
        assert (found["file"], last_date(found), total(found)) == ("file.csv", "2020-12-31", 3 * WAVE[:12].sum())
    weeks = pd.DataFrame({2019: [*np.resize(WAVE, 52), "X"], 2020: np.resize(WAVE, 53)}, range(1, 54))
    for content in (weeks.rename_axis("Week").to_csv(), weeks.T.rename_axis("Jahr").to_csv()):
        found = read(content)
        assert (last_date(found), len(found["cumulative_deaths"])) == ("2021-01-03", 105)


def test_a_week_written_with_both_its_ends(read):
    for spelling in ("{0:%Y-%m-%d}/{1:%Y-%m-%d}", "{0:%d.%m.%Y} - {1:%d.%m.%Y}", "{0:%d %b} to {1:%d %b %Y}"):
        lines = [
            f"{spelling.format(day - pd.Timedelta(days=6), day)},{n}" for day, n in zip(SUNDAYS, WAVE, strict=True)
        ]
        assert last_date(read("\n".join(["week,deaths", *lines]))) == "2020-06-07"


def test_each_country_of_a_file_has_its_own_periods(read):
    weekly = rows("iso3c,country_name,year,time,time_unit,deaths", "EST,Estonia,2020,{},weekly")
    others = "\nALB,Albania,2020,1,monthly,90\nALB,Albania,2020,2,monthly,30\nPER,Peru,2019,53,weekly,4"
    assert last_date(read(weekly + others, place="Estonia")) == "2020-06-07"
    assert last_date(read(weekly + others, place="Albania", counts="new")) == "2020-02-29"


def test_eurostats_table_with_its_flags_and_unknown_week(read):
    men, women = counts(2, 3)
    lines = ["sex,unit,geo\\time\t2020W99 \t" + "\t".join(f"2020W{23 - at} " for at in range(len(WAVE)))]
    for geo, size in {"AT": 1, "EL": 2, "UK": 5}.items():
        for sex, each in {"F": women, "M": men, "T": men + women}.items():
            lines.append(
                f"{sex},NR,{geo}\t{3 if geo == 'EL' else ':'} \t" + "\t".join(f"{size * n} p" for n in each[::-1])
            )
    found = read("\n".join(lines), place="Greece")
    assert (last_date(found), total(found)) == ("2020-06-07", 2 * (men + women).sum())
    assert any("2020W99" in note for note in found["notes"])


def test_dates_without_a_year_ask_for_one(read, file):
    assert "lack a year" in refusal(CASES / "day-without-year.csv")
    assert outcomes(CASES / "day-without-year.csv") == {2_584}
    days = pd.date_range("2020-12-25", periods=len(WAVE))
    for spelling in ("%d-%b", "%b %d", "%m/%d", "%m月%d日"):
        content = "date,deaths\n" + "\n".join(
            f"{day.strftime(spelling)},{n}" for day, n in zip(days, WAVE, strict=True)
        )
        assert "lack a year" in refusal(file(content))
        assert last_date(read(content, year=2020)) == "2021-01-07"
    assert last_date(read(rows("week,deaths", "{}"), year=2020)) == "2020-06-07"


@pytest.mark.parametrize(
    ("first", "spelling", "other"), [("1957-09-14", "%d-%b-%y", 2057), ("2018-09-14", "%m/%d/%y", 1918)]
)
def test_two_digit_years_are_never_in_the_future(read, first, spelling, other):
    days = pd.date_range(first, periods=len(WAVE), freq="7D")
    content = "date,deaths\n" + "\n".join(f"{day:{spelling}},{n}" for day, n in zip(days, WAVE, strict=True))
    found = read(content)
    assert next(iter(found["cumulative_deaths"])) == first
    assert first[:4] in found["notes"][0]
    assert last_date(read(content, **advice(found["notes"][0])[0])).startswith(str(other))


def test_two_digit_years_run_on_through_a_century(read):
    found = read("date,new deaths\n19-Dec-99,3\n26-Dec-99,1\n02-Jan-00,2\n")
    assert list(found["cumulative_deaths"]) == ["1999-12-19", "1999-12-26", "2000-01-02"]


DEAD = pd.date_range("2020-03-14", periods=9).repeat([1, 3, 0, 6, 9, 4, 0, 5, 2])
LISTS = {
    "death_id,date": "{at},{day}",
    "Death No.,Date,Age": "{at},{day},{age}",
    "date_of_death,sex": "{day},F",
    "onset,date of death,age at death,cause of death": "2020-03-01,{day},{age},U07.1",
    "FECHA_CORTE,FECHA_FALLECIMIENTO,EDAD_DECLARADA,UUID": "20230101,{day},{age},x{at}f",
    "date,region,deaths": "{day},North,1",
    "case_id,date,died": "{at},{day},1",
}


def line_list(header, row):
    lines = [row.format(at=at + 1, day=f"{day:%Y-%m-%d}", age=60 + 7 * at % 31) for at, day in enumerate(DEAD)]
    return "\n".join([header, *lines])


@pytest.mark.parametrize("header", LISTS)
def test_a_row_for_each_death(read, header):
    found = read(line_list(header, LISTS[header]))
    assert list(found["cumulative_deaths"].values()) == [1, 4, 4, 10, 19, 23, 23, 28, 30]
    assert any("ach row" in note for note in found["notes"])


def test_a_list_that_does_not_say_so_names_the_option(file):
    for header, row in {"date,sex": "{day},F", "date,weight": "{day},{age}"}.items():
        assert outcomes(file(line_list(header, row))) == {len(DEAD)}
    assert outcomes(file(line_list("id,datum,vek", "{at},{day},{age}"), "umrti.csv")) == {len(DEAD)}


def test_survivors_in_a_list_are_not_counted(read):
    content = line_list("id,date_of_death,region", "{at},{day},North").replace("\n5,", "\n99,,North\n98,NA,South\n5,")
    assert total(read(content)) == len(DEAD)


@pytest.mark.parametrize(
    ("title", "names", "place", "country", "within"),
    [
        ("estado", "PE ES SE BA MG", "PE", None, "BRA"),
        ("sigla", "PE ES SE BA MG", "Pernambuco", None, "BRA"),
        ("state", "PE", "PE", None, None),
        ("provincia_iso", "AL CA CO GR MA SE", "CO", None, "ESP"),
        ("canton", "BE FR GE GR LU CH", "BE", None, "CHE"),
        ("canton", "BE FR GE GR LU CH", "Switzerland", "CHE", "CHE"),
        ("state", "Georgia Texas", "Georgia", None, "USA"),
        ("province", "Luxembourg Namur Liège Hainaut", "Luxembourg", None, "BEL"),
        ("都道府県名", "北海道 東京都 大阪府 青森県", "Japan", "JPN", None),
        ("country", "PE ES SE", "PE", "PER", None),
        ("geo", "DE FR IT", "Deutschland", "DEU", None),
        ("geo", "AT AT1 AT2 BE BE1 BE2", "Austria", "AUT", None),
        ("location", "Georgia France Japan", "Georgia", "GEO", None),
    ],
)
def test_region_codes_are_not_countries(file, title, names, place, country, within):
    series = dict(zip(names.split(), counts(*range(1, 7)), strict=False))
    found = read_deaths(file(long(series, f"date,{title},deaths")), Hints(place=place))
    assert (found.country, found.within) == (country, within)


def test_a_country_is_not_found_among_anothers_regions():
    message = refusal(CASES / "estado-codes.csv", place="Spain")
    assert "no place 'Spain'" in message
    assert "regions of Brazil" in message
    assert "no place 'Barbados'" in refusal(CASES / "two-totals.csv", place="Barbados")


def test_one_lookup_knows_a_country_in_many_languages():
    for name in ("Deutschland", "Allemagne", "Германия", "ドイツ", "de", "DEU"):
        assert country_named(name).code == "DEU"
    assert [country_code(name) for name in ("대한민국", "Brasil", "Total", "AT1", "")] == [
        "KOR",
        "BRA",
        None,
        None,
        None,
    ]
    with pytest.raises(InputError, match="have figures") as refused:
        country_named("Liechtenstein")
    assert refused.value.field == ("country",)


@pytest.mark.parametrize(
    ("encoding", "header", "places"),
    [
        ("cp1251", "дата,регион,смерти", "Москва Тверь"),
        ("koi8_r", "дата,регион,смерти", "Москва Тверь"),
        ("cp1251", "date,region,deaths", "Свердловская Нижегородская Новосибирская"),
        ("shift_jis", "日付,都道府県名,死者数", "東京都 大阪府"),
        ("euc_jp", "日付,都道府県名,死者数", "東京都 大阪府"),
        ("cp949", "일자,시도명,사망자수", "서울 부산"),
        ("gbk", "日期,省份,死亡人数", "湖北省 广东省"),
        ("big5", "日期,縣市,死亡人數", "臺北市 高雄市"),
        ("cp1250", "data,województwo,zgony", "Śląskie Łódzkie"),
        ("cp1250", "datum,kraj,úmrtí", "Středočeský_kraj Plzeňský_kraj"),
        ("cp1253", "date,περιοχή,θάνατοι", "Αττική Κρήτη"),
        ("cp1254", "date,il,vefat", "Şanlıurfa Muğla"),
        ("cp1252", "data,região,óbitos", "São_João Conceição"),
        ("mac_roman", "date,région,décès", "Liège Genève"),
    ],
)
def test_legacy_encodings_are_detected(read, encoding, header, places):
    names = [name.replace("_", " ") for name in places.split()]
    content = long(dict(zip(names, counts(1, 2, 5), strict=False)), header)
    found, plain = read(content.encode(encoding)), read(content)
    assert (found["column"], found["read_as"]["Parts"]) == (plain["column"], plain["read_as"]["Parts"])


SERIES = pd.Series(WAVE, SUNDAYS)


@pytest.mark.parametrize(
    "table",
    [
        SERIES,
        SERIES.cumsum().astype(float).rename("total_deaths"),
        SERIES.astype("Int64").tz_localize("Asia/Tokyo"),
        SERIES.to_period("W"),
        SERIES.set_axis(SUNDAYS.date),
        SERIES.rename_axis("date").reset_index(name="deaths")[::-1],
        pd.concat({"Aa": SERIES - 5, "Bb": 0 * SERIES + 5}, names=["region", "date"]),
        pd.DataFrame({"Aa": SERIES - 5, "Bb": 5, "Total": SERIES}),
        pd.DataFrame({"Aa": SERIES - 5, "Bb": 5}).T,
    ],
    ids=range(9),
)
def test_pandas_objects_are_read(table):
    assert epimacro.read_deaths(table).cumulative.to_dict() == SERIES.cumsum().to_dict()


def test_pandas_objects_that_cannot_serve_are_refused():
    for table in (pd.Series(WAVE), pd.DataFrame(), pd.DataFrame({"date": [[1], [2]], "deaths": [1, 2]}), [1, 2]):
        with pytest.raises(InputError):
            epimacro.read_deaths(table)


@pytest.mark.parametrize("at", [0, 5, -1])
@pytest.mark.parametrize("mark", ["", "NA", None])
@pytest.mark.parametrize("kind", ["new", "cumulative"])
def test_a_blank_cell_is_never_a_zero_in_silence(read, at, mark, kind):
    north, south = (list(each.cumsum() if kind == "cumulative" else each) for each in counts(1, 2))
    north[at] = mark
    assert any("North" in note for note in read(long({"North": north, "South": south}))["notes"])


def test_the_command_takes_the_new_options(capfd, file):
    found = command(capfd, "data", CASES / "day-without-year.csv", "--year", 2020, "--weeks", "iso", "--json").json
    assert found["notes"] == ["--weeks has no effect on day-without-year.csv: its dates are not numbered weeks."]
    both = ["--where", "region=AA", "--where", "region=XL"]
    assert total(command(capfd, "data", CASES / "two-totals.csv", *both, "--json").json) == 1_299
    assert command(capfd, "data", CASES / "deaths.csv", "--century", 19).status == 2
