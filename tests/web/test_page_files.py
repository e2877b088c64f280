"""Links, files and copied text, in Chromium."""

import codecs
import shlex

import openpyxl
from playwright.sync_api import expect
from support import command
from web.driving import deaths_in

import epimacro

FILE = """preset = "sectors"
[policies."{name}"]
shutdown = {{ share = 0.4, start = 2030-02-01, months = 2 }}
"""


def test_the_address_holds_the_scenario(visitor):
    page = visitor.page
    visitor.open()
    visitor.type("R0", "2.25")
    visitor.type("Share", "0.35")
    visitor.settle()
    page.wait_for_url(lambda url: "0.35" in url)
    edited = visitor.deaths()
    assert visitor.copy("Link") == page.url

    page.reload()
    visitor.settle()
    assert (visitor.box("R0").input_value(), visitor.deaths()) == ("2.25", edited)
    visitor.button("Undo all changes").click()
    expect(visitor.box("R0")).not_to_have_value("2.25")
    page.go_back()
    expect(visitor.box("R0")).to_have_value("2.25")
    visitor.settle()
    assert visitor.deaths() == edited


def test_a_link_that_was_cut_short_says_so(visitor):
    visitor.page.goto(visitor.address + "#%7B%22preset%22%3A%22inc")
    expect(visitor.page.get_by_role("alert")).to_contain_text("cut short")
    visitor.wait_for_subtitle("two-sector model")


def test_files_load_however_they_were_saved(visitor):
    visitor.open({"preset": "glover"})
    savers = {
        "plain é": str.encode,
        "marked é": lambda text: codecs.BOM_UTF8 + text.encode(),
        "wide é": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        "Windows é": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    }
    for name, saved in savers.items():
        visitor.load(saved(FILE.format(name=name)))
        expect(visitor.page.locator("#run table").first).to_contain_text(name)
    assert visitor.page.get_by_label("Start", exact=True).first.input_value() == "2030-02-01"

    good = visitor.deaths()
    for content, words in [
        (b'preset = "sectors"\nr0 = 2,5\n', "line 2, is not valid TOML"),
        (b"", "no settings"),
        (b'preset = "sektors"', "Did you mean 'sectors'?"),
        (b"#" * 1_000_001, "larger than the limit"),
        (b'preset = "sectors"\n[parameters]\nr00 = 2\n', "Did you mean 'r0'?"),
    ]:
        visitor.load(content)
        expect(visitor.page.get_by_role("alert")).to_contain_text(words)
        assert visitor.deaths() == good


def test_downloads_and_copied_text_reproduce_the_view(visitor, tmp_path, capfd):
    visitor.open({"preset": "sectors", "country": "FRA"})
    visitor.type("Share", "0.35")
    visitor.type("R0", "2.4")
    visitor.settle()
    shown = visitor.deaths()

    assert shown == deaths_in(epimacro.run(visitor.download("Scenario file", tmp_path)).to_dict())
    arguments = shlex.split(visitor.copy("Command").replace("\\\n", ""))
    assert shown == deaths_in(command(capfd, *arguments[1:], "--json").json)
    exec(visitor.copy("Python"), names := {})
    assert shown == deaths_in(names["results"].to_dict())
    report = visitor.download("Report", tmp_path).read_text(encoding="utf-8")
    assert all(f"{deaths:,.0f}" in report for deaths in shown.values())
    workbook = openpyxl.load_workbook(visitor.download("Excel tables", tmp_path))
    cells = {round(cell) for sheet in workbook for row in sheet.values for cell in row if isinstance(cell, float)}
    assert set(shown.values()) <= cells


def test_a_policy_s_name_stays_text(visitor, tmp_path):
    page, names = (
        visitor.page,
        ["<script>alert(1)</script>", "=1+1", "</main><img src=x onerror=alert(2)>", "__proto__"],
    )
    visitor.open({"preset": "sectors", "policies": {}})
    for name in names:
        visitor.button("Add a policy").click()
        card = page.locator(".policy").last
        if not card.get_by_label("Name", exact=True).is_visible():
            card.get_by_text("Name, note").click()
        card.get_by_label("Name", exact=True).fill(name)
        page.keyboard.press("Enter")
    visitor.settle()
    assert list(visitor.deaths()) == ["none", *names]
    assert page.locator(".policy > summary").all_inner_texts() == names
    page.locator("#run figure").first.scroll_into_view_if_needed()
    expect(page.locator("#run figure svg").first).to_contain_text("<script>")
    assert page.locator("body script, body img").count() == 0
    workbook = openpyxl.load_workbook(visitor.download("Excel tables", tmp_path))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if "=1+1" in str(cell.value)} == {"s"}
