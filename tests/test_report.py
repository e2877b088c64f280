"""What reports say, and that users' text stays text in every format."""

import copy
import csv
import html
import re

import openpyxl
import pandas as pd
import pytest
import vl_convert
from support import command, rendered, typeset

import epimacro
from epimacro import wording
from epimacro.exhibits import Chart
from epimacro.report import vega
from epimacro.studies.answer import answer

NAMES = ["<script>alert(1)</script>", "=1+1", "[bold]50% & $_{x}\\", 'a.b "ü" \'', "constructor"]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    policies = {name: {"note": name, "subsidy": {"per_week": 100, "months": n + 1}} for n, name in enumerate(NAMES)}
    ages = [
        {"name": name, "years": 20, "wage": wage, "fatality": 0.01} for name, wage in zip(NAMES, (1, 0), strict=False)
    ]
    results = epimacro.run({"parameters": {"wealth_points": 24, "wage_states": 2, "ages": ages}, "policies": policies})
    return results.save(tmp_path_factory.mktemp("awkward"))


def test_names_stay_text_on_the_page(awkward):
    page = (awkward / "report.html").read_text(encoding="utf-8")
    assert NAMES[0] not in page
    assert not re.search(r"<(script|link|img)[^>]+(src|href)=\"http", page)
    dom, console = rendered(awkward / "report.html")
    assert console == []
    assert f">{html.escape(NAMES[0])}</text>" in dom


def test_names_stay_text_in_csv(awkward):
    for name in ("summary.csv", "series.csv"):
        cells = {cell for row in csv.reader((awkward / name).read_text("utf-8-sig").splitlines()) for cell in row}
        assert {"'=1+1", NAMES[3]} <= cells
        assert not any(cell.startswith("=") for cell in cells)


def test_names_stay_text_in_excel_and_numbers_stay_numbers(awkward, tmp_path):
    results = epimacro.load(awkward)
    book = openpyxl.load_workbook(results.export(tmp_path, "excel")[0])
    assert len(book.worksheets) == len(results.tables)
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    assert [cell.value for cell in book["policies"][6][:2]] == [
        "=1+1",
        pytest.approx(results.summary()["deaths"]["=1+1"]),
    ]


def test_names_stay_text_in_latex(awkward, tmp_path):
    tables = epimacro.load(awkward).export(tmp_path, "latex")
    assert r"{[}bold]50\% \& \$\_" in tables[0].read_text(encoding="utf-8")
    assert "[bold]50% &" in typeset(tables)


@pytest.mark.parametrize(
    "name", ["constructor", "__proto__", "toString", "if", "a.b[0]", 'say "hi"', "back\\slash\\", "2020", "封城 ≥"]
)
def test_names_stay_text_in_charts(name):
    names = pd.Categorical([name, name, "none", "none"], [name, "none"])
    dates = pd.to_datetime(["2020-01-01", "2020-02-01"] * 2)
    data = pd.DataFrame(
        {"Policy": names, "Group": [name, "old"] * 2, "Date": dates, name: [1.0, 2, 3, 4], "X": range(4)}
    )
    charts = [
        Chart("line", name, data, "Date", name, color="Policy", dash="Policy", rules={name: 2}, caption=name),
        Chart("panels", "Title", data, "Date", name, color="Group", panel="Policy", own_scales=True),
        Chart("bars", "Title", data, name, "Group", "bar", color="Policy"),
        Chart("points", "Title", data, "X", name, "point", color="Policy", label="Group"),
    ]
    drawings = [html.unescape(vl_convert.vegalite_to_svg(vega.standalone(chart, [], hover=True))) for chart in charts]
    assert all(f">{name}<" in drawing for drawing in drawings)
    assert drawings[0].count('aria-roledescription="line mark"') == 2


def test_names_stay_text_in_the_terminal(awkward, capfd, tmp_path):
    assert NAMES[2] in command(capfd, "run", awkward / "scenario.toml", "--out", tmp_path).out


def test_report_exports_every_chart(capfd, tmp_path):
    results = epimacro.run({"parameters": {"wealth_points": 24}, "policies": {}})
    assert command(capfd, "report", results.save(tmp_path), "--format", "pdf,svg", "--format", "png").status == 0
    for suffix, start in {"pdf": b"%PDF", "svg": b"<svg", "png": b"\x89PNG"}.items():
        assert all((tmp_path / "charts" / f"{name}.{suffix}").read_bytes().startswith(start) for name in results.charts)
    assert not list(tmp_path.glob("*kept*"))
    assert "Choose from" in command(capfd, "report", tmp_path, "--format", "word").err


def test_charts_and_results_display_in_a_notebook(october):
    assert "us-policy" in october._repr_html_()
    assert all(chart.to_dict()["title"]["text"] for chart in october.charts.values())
    assert "Current infections" in vl_convert.vegalite_to_svg(october.charts["infected-pct"].to_dict())


def test_the_answer_follows_the_results(october):
    summary = october.to_dict()
    assert "kills 4.07 million of 227 million" in answer(summary)[0]
    assert answer(summary)[-1].endswith("Everyone is better off under “subsidy”.")

    harmful = copy.deepcopy(summary)
    harmful["policies"] = {name: harmful["policies"][name] for name in ("none", "lockdown")}
    harmful["policies"]["lockdown"]["deaths"] *= 2
    assert answer(harmful)[-2:] == [
        "“lockdown” saves no lives.",
        "On average, people are no better off under any of these policies than under none.",
    ]


@pytest.mark.parametrize(
    ("count", "text"), [(12.3, "12"), (858_354, "858,000"), (999_700, "1 million"), (1.4e9, "1.4 billion")]
)
def test_people_are_rounded_to_three_digits(count, text):
    assert wording.people(count) == text
