"""Uncertainty bands, comparing the models, and the brief, in Chromium."""

import shlex

import docx
import pytest
from playwright.sync_api import expect
from support import command

import epimacro
from epimacro.scenario.resolve import resolve
from epimacro.web.question import question_in
from epimacro.web.ranges import usual_ranges
from epimacro.wording import people

SHUT = {"preset": "sectors", "country": "DEU", "policies": {"shut": {"shutdown": {"share": 0.9, "months": 3}}}}


def arguments_of(text):
    return shlex.split(text.replace("\\\n", ""))[1:]


def test_bands_are_drawn_from_the_ranges_that_were_typed(visitor, tmp_path, capfd):
    page = visitor.page
    visitor.open(SHUT)
    visitor.button("How sure?").click()
    visitor.type("Number of draws", "4")
    visitor.menu("Pathogen").select_option("sars")
    expect(visitor.box("R0, likeliest")).to_have_value("1.75")
    visitor.menu("Pathogen").select_option("")
    expect(visitor.box("R0, likeliest")).to_have_value("2.87")
    visitor.type("R0, lowest", "9")
    visitor.button("Draw the uncertainty bands").click()
    expect(page.locator("#sweep .range").get_by_role("alert")).to_contain_text("in that order")
    visitor.type("R0, lowest", "1.5")
    visitor.start("Draw the uncertainty bands", "sweep")

    sweep = {"samples": 4, "parameters": {"r0": {"triangular": [1.5, 2.87, 3.44]}}}
    deaths = epimacro.sweep(SHUT | {"sweep": sweep}, workers=1).to_dict()["policies"]["none"]["deaths"]
    for each in deaths.values():
        expect(page.locator("#sweep .answer")).to_contain_text(people(each))
    expect(page.locator("#sweep .lead .mark-area path")).to_have_count(2)
    copied = command(capfd, *arguments_of(visitor.copy("Command")), "--workers", "1", "--json").json
    assert copied["policies"]["none"]["deaths"] == deaths
    assert resolve(visitor.download("Scenario file", tmp_path)).studies == resolve(SHUT | {"sweep": sweep}).studies
    assert "How sure" in visitor.download("Report", tmp_path).read_text(encoding="utf-8")

    expect(page.locator("#sweep .stale")).to_be_hidden()
    visitor.type("R0", "2")
    expect(page.locator("#sweep .range")).to_contain_text("Your scenario has 2. The bands use this range instead.")
    expect(page.locator("#sweep .stale")).to_be_visible()
    visitor.settle()
    assert "[sweep]" not in page.text_content("#run")


def test_the_usual_ranges_are_likeliest_at_the_scenario_s_own_values():
    pathogen = {"r0": 19, "infection_days": 9, "fatality": 0.8}
    scenario = resolve({"preset": "planning", "pathogen": pathogen, "parameters": {"social_cost": 1}})
    ranges = usual_ranges(scenario)
    assert ranges["pathogen"] == {"fatality": {"triangular": [0.4, 0.8, 1]}}
    assert ranges["parameters"]["r0"] == {"triangular": [15.2, 19, 20]}
    assert ranges["parameters"]["social_cost"] == {"triangular": [0.1, 1, 1]}
    assert "value_of_life" not in ranges["parameters"]


def test_the_models_are_compared_in_the_scenario_s_place(visitor, tmp_path, capfd):
    page = visitor.page
    visitor.open(SHUT | {"parameters": {"r0": 2.2}})
    visitor.button("Compare models").click()
    for name in ("life-cycle", "two-income", "occupations", "same speed"):
        page.get_by_role("checkbox", name=name).uncheck()
    visitor.button("Compare the models").click()
    expect(page.locator("#compare").get_by_role("alert")).to_contain_text("Tick at least two models")
    page.get_by_role("checkbox", name="two-income").check()
    visitor.type("Months of lockdown", "2")
    visitor.start("Compare the models", "compare")

    found = command(capfd, *arguments_of(visitor.copy("Command")), "--json").json
    asked = found["question"]
    assert (asked["country"], asked["parameters"]["r0"], asked["lockdown"]["months"]) == ("DEU", 2.2, 2)
    assert list(found["models"]) == ["sectors", "incomes"]
    for model in found["models"].values():
        expect(page.locator("#compare .headline")).to_contain_text(f"{model['policies']['lockdown']['deaths']:,.0f}")
    expect(page.locator("#compare .lead svg").first).to_contain_text("incomes")
    assert "months = 2" in visitor.download("Scenario file", tmp_path).read_text(encoding="utf-8")
    expect(visitor.button("Brief (PDF)")).to_be_hidden()


def test_a_model_s_own_assumptions_go_to_it_alone():
    question = question_in({"preset": "planning", "parameters": {"r0": 2, "social_cost": 0.5}})
    assert (question["with"], question["parameters"]) == (["planning"], {"r0": 2})
    assert question["models"] == {"planning": {"social_cost": 0.5}}


def test_the_brief_is_downloaded_under_the_user_s_title(visitor, tmp_path):
    title = "Options <b>for</b> the minister & #cabinet"
    visitor.open(SHUT)
    visitor.page.get_by_text("Your own title").click()
    visitor.type("Title of the brief", title)
    expect(visitor.page.locator("#run h1")).to_have_text(title)
    paragraphs = "\n".join(each.text for each in docx.Document(visitor.download("Brief (Word)", tmp_path)).paragraphs)
    assert all(text in paragraphs for text in [title, *visitor.page.locator("#run .answer p").all_inner_texts()])
    assert visitor.download("Brief (PDF)", tmp_path).read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("route", "status"), [("sweep/brief.pdf", 404), ("sweep/report.html", 409), ("compare/tables.xlsx", 409)]
)
def test_only_files_that_exist_are_served(client, route, status):
    assert client.post(f"page/{route}", json={"preset": "glover"}).status_code == status
