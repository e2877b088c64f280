"""Any spelling of a table gives the same deaths, and a doubt is never settled in silence."""

import datetime as dt
import gzip
import io
import zipfile
from itertools import accumulate

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, command

import epimacro
from epimacro import InputError
from epimacro.data.reading import sheet

NEW = [3, 9, 20, 14, 80, 260, 190, 700, 1250, 980, 1400, -35, 1100, 870, 905, 610, 420, 455, 230, 140]
TOTALS = list(accumulate(NEW))
DAYS = [dt.date(2020, 3, 5) + dt.timedelta(days=day) for day in range(len(NEW))]
EXPECTED = {day.isoformat(): total for day, total in zip(DAYS, TOTALS, strict=True)}
PARTS = {"Nord": [n // 3 for n in NEW], "Süd": [n // 5 for n in NEW], "Ost": [n - n // 3 - n // 5 for n in NEW]}
COVID = ROOT.parent / "shared" / "data" / "covid"


def table(header="date,deaths", counts=TOTALS, date="%Y-%m-%d", number=str, separator=",", days=DAYS):
    rows = [f"{day:{date}}{separator}{number(count)}" for day, count in zip(days, counts, strict=False)]
    return "\n".join([header.replace(",", separator), *rows]) + "\n"


def long(series, header="date,region,deaths"):
    rows = [f"{day},{name},{n}" for name, counts in series.items() for day, n in zip(DAYS, counts, strict=True)]
    return "\n".join([header, *rows])


def wide(series, header="region"):
    rows = [",".join([name, *map(str, accumulate(counts))]) for name, counts in series.items()]
    return "\n".join([",".join([header, *(f"{day.month}/{day.day}/20" for day in DAYS)]), *rows])


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(content)
    return content.getvalue()


ROWS = [["Date", "Count"], *zip(DAYS, NEW, strict=True)]
SAME = {
    "cumulative": table(),
    "new": table(counts=NEW),
    "byte-order mark": table().encode("utf-8-sig"),
    "utf-16": table(separator="\t").encode("utf-16"),
    "utf-16 unmarked": table().encode("utf-16-le"),
    "windows": table("Datum,Todesfälle", date="%d.%m.%Y", separator=";").replace("\n", "\r\n").encode("cp1252"),
    "old mac": table().replace("\n", "\r"),
    "decimal commas": table(number=lambda n: f"{n},0", separator=";"),
    "thousands commas": table(number=lambda n: f'"{n:,}"'),
    "thousands points": table(number=lambda n: f"{n:,}".replace(",", "."), separator=";"),
    "thousands spaces": table(number=lambda n: f"{n:,}".replace(",", "\u202f")),
    "swiss": table(number=lambda n: f"{n:,}".replace(",", "’")),
    "minus sign": table(counts=NEW).replace(",-", ",−"),
    "brackets": table(counts=NEW).replace("-35", "(35)"),
    "exponents": table(number=lambda n: f"{n:.6E}"),
    "headers": table(" DATE , Total  Deaths "),
    "titles": "Deaths, by day\nExported,2024-01-31\nRows,20\n\n" + table() + "\n,\nTotal,99999\nSource: ministry,\n",
    "units": table("date,deaths\n(day),(people)"),
    "separator line": "sep=;\n" + table(separator=";"),
    "spaces": table(separator="  "),
    "no header": table().partition("\n")[2],
    "timestamps": table(date="%Y-%m-%dT23:30:00-05:00"),
    "american times": table(date="%m/%d/%Y 12:00:00 AM"),
    "day first": table(date="%d/%m/%y"),
    "month names": table(date='"%A, %B %d, %Y"'),
    "stata": table(date="%d%b%Y"),
    "german names": table(date="%d. März %Y"),
    "compact": table(date="%Y%m%d"),
    "japanese": table("日付,死亡者数", date="%Y年%m月%d日"),
    "split dates": table("year,month,day,deaths", date="%Y,%m,%d"),
    "day numbers": "date,deaths\n" + "\n".join(f"{43895 + day},{n}" for day, n in enumerate(TOTALS)),
    "both counts": table("date,cases,new_deaths,total_deaths,deaths_per_million", number=lambda n: f"7,1,{n},0.5"),
    "repeated row": table() + table().splitlines()[4],
    "regions": long(PARTS),
    "named total": long(PARTS | {"All regions": NEW}),
    "country's row": long({"Deutschland": NEW} | PARTS),
    "country beside some regions": long({"Germany": NEW, "Nord": PARTS["Nord"]}),
    "blank total": long(PARTS | {"": NEW}),
    "total by arithmetic": long(PARTS | {"Gemeinsam": NEW}),
    "numbered regions": long(dict(enumerate(PARTS.values()))),
    "ages and regions": long(
        {"Nord,young": PARTS["Nord"], "Nord,old": PARTS["Süd"], "Ost,old": PARTS["Ost"], "Ost,all": PARTS["Ost"]},
        "date,region,age,deaths",
    ),
    "kinds of row": long({"cases": [9 * n for n in NEW], "deaths": NEW}, "date,indicator,value"),
    "wide": wide(PARTS),
    "wide with total": wide(PARTS | {"Total": NEW}),
    "a column a region": table("date,Nord,Rest,Total", NEW, number=lambda n: f"{n // 3},{n - n // 3},{n}"),
    "excel": workbook(Notes=[["Read me"]], Sheet=[["Deaths by day"], [], *ROWS]),
    "excel sheets": workbook(Cases=[ROWS[0], *zip(DAYS, TOTALS, strict=True)], Deaths=ROWS),
    "excel wide": workbook(Sheet=[["Region", *DAYS], *([name, *counts] for name, counts in PARTS.items())]),
}


@pytest.mark.parametrize("name", SAME)
def test_every_spelling_gives_the_same_deaths(read, name):
    assert read(SAME[name])["cumulative_deaths"] == EXPECTED


@given(st.randoms(), st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-16", "utf-32", "cp1252"]), st.booleans())
def test_order_separator_and_encoding_do_not_matter(tmp_path_factory, random, separator, encoding, with_total):
    header, *rows = long(PARTS | ({"Total": NEW} if with_total else {})).splitlines()
    order = random.sample(range(3), 3)
    lines = [separator.join(line.split(",")[at] for at in order) for line in [header, *random.sample(rows, len(rows))]]
    file = tmp_path_factory.mktemp("shuffled") / "file.csv"
    file.write_text("\n".join(lines), encoding=encoding)
    assert epimacro.read_deaths(file).to_dict()["cumulative_deaths"] == EXPECTED


@given(st.integers(0, 400), st.integers(0, 6), st.binary(max_size=4), st.sampled_from(["regions", "wide", "titles"]))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, at, cut, patch, name):
    content, file = SAME[name].encode(), tmp_path_factory.mktemp("damaged") / "file.csv"
    file.write_bytes(content[:at] + patch + content[at + cut :])
    try:
        assert epimacro.read_deaths(file).cumulative.index.is_monotonic_increasing
    except InputError as error:
        assert "file.csv" in str(error)


NEARLY = [n + (day == 8) for day, n in enumerate(NEW)]
EARLY = [day.replace(day=number + 1) for number, day in enumerate(DAYS[:10])]
DOUBTS = {
    "--dates day-first": (table(date="%d/%m/%Y", days=EARLY), {"dates": "day-first"}, TOTALS[9]),
    "--dates year-first": (table(date="%y-%m-%d"), {"dates": "year-first"}, TOTALS[-1]),
    "--counts new": (table(counts=[1, 2, 4, 9]), {"counts": "new"}, 16),
    "--column NAME": (
        table("date,home deaths,ward deaths", number="1,{}".format),
        {"column": "Ward_Deaths"},
        TOTALS[-1],
    ),
    '--column "*"': (table("date,Nord,Ost", NEW, number="{0},{0}".format), {"column": "*"}, 2 * TOTALS[-1]),
    "--place NAME": (long({"Italy": NEW, "Spain": PARTS["Ost"]}, "date,name,deaths"), {"place": "ita"}, TOTALS[-1]),
    "--date-column": (
        table("reported,occurred,deaths", date="%Y-%m-%d,%Y-04-%d"),
        {"date_column": "occurred"},
        TOTALS[-1],
    ),
    "--sheet NAME": (workbook(One=ROWS, Two=ROWS[:9]), {"sheet": "one"}, TOTALS[-1]),
    "--decimal point": (table("date,total deaths", [11, 12], number="{}.000".format), {"decimal": "point"}, 12),
    '"region=Zus"': (long(PARTS | {"Zus": NEARLY}), {"where": {"region": "Zus"}}, TOTALS[-1] + 1),
    '"region=*"': (long({"": NEW, "Isle": PARTS["Süd"]}), {"where": {"region": "*"}}, TOTALS[-1] + sum(PARTS["Süd"])),
    '"source=A"': (long({"A": NEARLY, "B": NEW}, "date,source,deaths"), {"where": {"source": "b"}}, TOTALS[-1]),
}


@pytest.mark.parametrize("option", DOUBTS)
def test_a_doubt_names_the_option_that_settles_it(read, option):
    content, options, last = DOUBTS[option]
    with pytest.raises(InputError) as refused:
        read(content)
    assert option in str(refused.value)
    assert list(read(content, **options)["cumulative_deaths"].values())[-1] == last


def zipped():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("deaths.csv", table())
    return content.getvalue()


REFUSED = {
    "is empty": b"",
    "no rows of data": "date,deaths\n",
    "not a text file": bytes(range(256)) * 9,
    "Unpack it first": gzip.compress(table().encode()),
    "is an archive": zipped(),
    "is damaged": SAME["excel"][:900],
    "web page": "<!DOCTYPE html><html>",
    "is JSON": '[{"date": "2020-03-01"}]',
    "no dates": "name,deaths\na,1\nb,2\n",
    "no column named for deaths": table("date,cases"),
    "row 3, column 'deaths': 'about 12'": table().replace(",12\n", ",about 12\n"),
    "row 3, column 'deaths': '1e999'": table().replace(",12\n", ",1e999\n"),
    "row 4, column 'date': '2020-02-30'": table().replace("2020-03-07", "2020-02-30"),
    "row 4, column 'date': ''": table().replace("2020-03-07", ""),
    "row 9, has 3 cells": table(number="{:,}".format),
    "row 1002, has 3 cells": table(counts=[*range(1000), "1,000"], days=pd.date_range("2020", periods=1001)),
    "never closes": table() + '2020-04-01,"12',
    "rows 2 and 22, give different numbers": table() + "2020-03-05,4",
    "day first .* month first": table(date="%d/%m/%Y").replace("24/03", "03/24"),
    "two columns for": wide(PARTS).replace("3/7/20", "3/6/20"),
    "'3/77/20', is not a date": wide(PARTS).replace("3/7/20", "3/77/20"),
    "named like cumulative": table("date,cumulative deaths", NEW),
    "no numbers": table(number=lambda _: "n/a").replace("deaths", "deaths,cases").replace("n/a", "n/a,1"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_files_are_refused_with_the_cause(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(sheet.MOST_BYTES + 1)
    with pytest.raises(InputError, match="300 MB"):
        epimacro.read_deaths(tmp_path / "large.csv")


def test_bad_options_are_refused(read):
    for options, message in [
        ({"dates": "backwards"}, "day-first"),
        ({"encoding": "rot13"}, "text encoding"),
        ({"colum": "x"}, "Did you mean 'column'"),
        ({"column": "death"}, "Did you mean 'deaths'"),
        ({"where": {"region": "West"}}, "no row where"),
        ({"place": "Nort"}, "Did you mean 'Nord'"),
    ]:
        with pytest.raises(InputError, match=message):
            read(long(PARTS), **options)


def test_other_code_pages_need_only_be_named(read):
    content = long({"Москва": NEW, "Тверь": PARTS["Ost"]}, "дата,регион,смерти").encode("cp1251")
    assert read(content, encoding="cp1251", place="москва")["cumulative_deaths"] == EXPECTED


def test_weeks_are_dated_by_their_sunday(read):
    for header, week in [
        ("week,deaths", "2020-W{:02}"),
        ("year_week,deaths", "2020-{:02}"),
        ("year,week,deaths", "2020,{}"),
    ]:
        found = read("\n".join([header, *(f"{week.format(9 + at)},{n}" for at, n in enumerate(NEW))]))
        assert (found["days_between"], found["cumulative_deaths"]["2020-03-08"]) == (7, 12)


def test_a_part_keeps_its_total_over_a_gap(read):
    content = long({"Nord": TOTALS, "Ost": TOTALS}).replace(f"{DAYS[5]},Ost,{TOTALS[5]}\n", "")
    found = read(content)
    assert found["cumulative_deaths"][str(DAYS[5])] == TOTALS[5] + TOTALS[4]
    assert any("keeps its last total" in note for note in found["notes"])


def test_two_letters_are_a_state_among_states(read):
    content = long({"DE": NEW, "TX": NEW, "NY": PARTS["Nord"], "NYC": [n - n // 3 for n in NEW]}, "date,state,deaths")
    assert read(content, place="Delaware")["cumulative_deaths"] == EXPECTED
    assert read(content, place="New York")["cumulative_deaths"] == EXPECTED
    with pytest.raises(InputError, match="no place 'Germany'"):
        read(content, place="Germany")


def test_counties_of_one_name_are_not_added_up(read):
    content = long({"Orange,Texas": NEW, "Orange,Florida": PARTS["Ost"]}, "date,county,state,deaths")
    with pytest.raises(InputError, match='--where "state=Texas"'):
        read(content, place="Orange")
    assert read(content, place="Orange", where={"state": "Texas"})["cumulative_deaths"] == EXPECTED


def test_the_command_prints_saves_and_reopens(tmp_path, capfd):
    file = tmp_path / "deaths.csv"
    file.write_text(long(PARTS | {"Total": NEW}), encoding="utf-8")
    assert command(capfd, "data", file, "--json").json["cumulative_deaths"] == EXPECTED
    shown = command(capfd, "data", file, "--where", "region=Total", "--out", tmp_path / "out")
    assert f"{TOTALS[-1]:,} deaths by 24 March 2020" in shown.out
    assert list(epimacro.load(tmp_path / "out").summary()["new_deaths"]) == NEW
    assert command(capfd, "data", file, "--where", "region").status == 2
    assert command(capfd, "data", tmp_path).status == 2


@pytest.mark.skipif(not COVID.exists(), reason="needs the publishers' files")
@pytest.mark.parametrize(
    ("file", "place", "date", "deaths"),
    [
        ("*deaths_global.csv", "Italy", "2020-06-30", 34_767),
        ("*deaths_global.csv", "USA", "2021-06-13", 595_766),
        ("*deaths_global.csv", "Canada", "2020-06-30", 8_722),
        ("*deaths_global.csv", "South Korea", "2020-06-30", 282),
        ("owid*", "ITA", "2020-06-30", 34_767),
        ("us.csv", None, "2021-06-13", 599_342),
        ("us-states.csv", None, "2021-06-13", 599_342),
        ("United_States*", "US", "2021-06-13", 599_147),
    ],
)
def test_publishers_files_as_downloaded(file, place, date, deaths):
    assert epimacro.read_deaths(next(COVID.glob(file)), place=place).cumulative[date] == deaths
