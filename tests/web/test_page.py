"""Editing a scenario, in Chromium."""

import pytest
from playwright.sync_api import expect
from web.driving import deaths_in, expected

import epimacro
from epimacro.models.registry import MODELS, model_of_preset
from epimacro.web.forms import choices

PAY = {"preset": "hur-october", "policies": {"pay": {"subsidy": {"per_week": 300, "months": 4}}}}


def shutdown(share):
    return {"preset": "sectors", "policies": {"shut": {"shutdown": {"share": share, "months": 2}}}}


def drawn(chart):
    return chart.locator(".mark-line path, .mark-rule line").evaluate_all(
        "marks => marks.map((each) => [each.getAttribute('d'), each.getAttribute('transform')])"
    )


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_a_policy_is_added_to_each_model_and_removed(visitor, client, model):
    page, scenario = (
        visitor.page,
        {"preset": model.name, "country": "DEU", "pathogen": "influenza-1918", "policies": {}},
    )
    visitor.open(scenario)
    before = visitor.deaths()
    assert before == deaths_in(client.post("api/run", json=scenario).json())

    visitor.button("Add a policy").click()
    visitor.settle()
    assert list(visitor.deaths()) == [*before, "my-policy"]
    page.locator("#run figure").first.scroll_into_view_if_needed()
    expect(page.locator("#run figure").first.locator("svg")).to_contain_text("my-policy")
    visitor.button("Remove this policy (my-policy)").click()
    visitor.settle()
    assert visitor.deaths() == before


def test_the_place_is_chosen_and_outlasts_a_change_of_preset(visitor):
    page = visitor.page
    visitor.open({"preset": "glover"})
    page.get_by_label("Country", exact=True).select_option(label="Germany")
    page.get_by_label("Pathogen", exact=True).select_option("influenza-1918")
    page.get_by_label("Preset", exact=True).select_option("sectors")
    expect(page.get_by_text("Short shutdown", exact=True).first).to_be_visible()
    visitor.wait_for_subtitle("Germany")
    assert visitor.deaths() == expected({"preset": "sectors", "country": "DEU", "pathogen": "influenza-1918"})


def test_a_slider_redraws_the_answer_the_table_and_the_charts(visitor, tmp_path):
    page = visitor.page
    visitor.open(PAY)
    chart = page.locator('#run figure[data-name="brief-infected-pct"]')
    chart.scroll_into_view_if_needed()
    chart.locator("svg").wait_for()
    answer, lines = page.inner_text("#run .answer"), drawn(chart)
    page.get_by_role("slider", name="Per week ($)").fill("600")
    visitor.settle()

    results = epimacro.run(PAY, overrides={"policies.pay.subsidy.per_week": 600})
    assert visitor.box("Per week ($)").input_value() == "600"
    assert visitor.deaths() == deaths_in(results.to_dict())
    assert page.inner_text("#run .answer") != answer
    assert drawn(chart) != lines

    # Updated in place or drawn for the first time, each chart is the report's own.
    visitor.draw_all()
    report = page.context.new_page()
    report.goto((results.save(tmp_path) / "report.html").as_uri())
    expect(report.locator(".chart svg")).to_have_count(page.locator("#run .chart svg").count())
    assert sorted(map(str, drawn(page.locator("#run")))) == sorted(map(str, drawn(report.locator("main"))))

    report.close()
    chart.locator("svg").hover()
    chart.locator(".mark-symbol.role-mark path").first.wait_for(state="attached")
    chart.locator("svg").hover(position={"x": 200, "y": 150})
    expect(page.locator("#vg-tooltip-element")).to_contain_text("Policy")
    assert page.locator("#vg-tooltip-element .value").first.inner_text().strip() in ("No policy", "pay")


# Holds back the next answer to a run, even if the page withdraws its request.
DELAY_NEXT_ANSWER = """() => {
  const real = window.fetch;
  window.held = new Promise((holding) => {
    window.fetch = async (route, options) => {
      if (!route.startsWith("page/run")) return real(route, options);
      window.fetch = real;
      const answer = await (await real(route, { ...options, signal: null })).json();
      await new Promise((release) => holding(void (window.release = release)));
      return { ok: true, json: async () => answer };
    };
  });
}"""


def test_a_late_answer_never_overwrites_a_newer_one(visitor):
    visitor.open(shutdown(0.5))
    visitor.page.evaluate(DELAY_NEXT_ANSWER)
    visitor.type("Share", "0.1")
    visitor.page.evaluate("window.held")
    visitor.type("Share", "0.9")
    visitor.settle()
    assert visitor.deaths() == expected(shutdown(0.9))
    visitor.page.evaluate("() => { release(); return new Promise((done) => setTimeout(done)); }")
    assert visitor.deaths() == expected(shutdown(0.9))
    assert "share = 0.9" in visitor.copy("Command")

    # Nor when changes come faster than answers.
    visitor.page.get_by_role("slider", name="Share", exact=True).focus()
    for _ in range(20):
        visitor.page.keyboard.press("ArrowLeft")
    visitor.settle()
    assert visitor.deaths() == expected(shutdown(0.7))


def test_an_error_appears_beside_its_field_and_keeps_the_last_good_result(visitor):
    visitor.open(PAY)
    good, field = visitor.deaths(), visitor.page.locator(".field", has=visitor.box("Per week ($)")).first
    for typed, status, words in [
        ("-5", "A setting needs attention", "-5 is not allowed. It must be a number from 0"),
        ("lots", "A setting needs attention", "'lots' is not allowed"),
        ("900,000", "No solution", "unaffordable"),
    ]:
        visitor.type("Per week ($)", typed)
        visitor.settle(status)
        assert words in field.get_by_role("alert").inner_text()
        assert visitor.box("Per week ($)").get_attribute("aria-invalid") == "true"
        assert visitor.deaths() == good
    visitor.type("Per week ($)", "$200")
    visitor.settle()
    assert visitor.page.get_by_role("alert").count() == 0
    assert visitor.deaths() != good


def test_a_figure_that_a_country_lacks_is_asked_for(visitor):
    visitor.open()
    visitor.page.get_by_label("Country", exact=True).select_option(label="Taiwan")
    visitor.settle("A setting needs attention")
    visitor.button("Show").click()
    expect(visitor.box("Hospital capacity")).to_be_focused()
    assert visitor.box("Hospital capacity").input_value() == ""
    visitor.type("Hospital capacity", "0.001")
    visitor.wait_for_subtitle("Taiwan")


def test_a_country_rescales_the_preset_s_amounts_and_not_the_user_s(visitor, client):
    visitor.open({"preset": "lifecycle"})
    visitor.type("Per week ($)", "20")
    visitor.page.get_by_label("Country", exact=True).select_option(label="India")
    visitor.page.locator(".policy > summary", has_text="Sick pay").click()
    local = client.post("page/form", json={"preset": "lifecycle", "country": "IND"}).json()["values"]["policies"]
    sick_pay = visitor.page.get_by_role("group", name="Sick pay").get_by_role("textbox", name="Per week ($)")
    expect(sick_pay).to_have_value(f"{local['sick-pay']['sick_pay']['per_week']:g}")
    visitor.wait_for_subtitle("India")
    assert visitor.box("Per week ($)").input_value() == "20"


def test_it_works_by_keyboard_alone(visitor):
    page = visitor.page
    visitor.open({"preset": "sectors", "policies": {}})

    def tab_to(control):
        for _ in range(60):
            page.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {control}")

    tab_to(visitor.button("Add a policy"))
    page.keyboard.press("Enter")
    visitor.settle()
    before = visitor.deaths()["my-policy"]
    tab_to(page.get_by_role("slider", name="Share", exact=True))
    page.keyboard.press("Home")
    visitor.settle()
    assert visitor.deaths()["my-policy"] == visitor.deaths()["none"] != before
    tab_to(visitor.button("Remove this policy (my-policy)"))
    page.keyboard.press("Space")
    visitor.settle()
    assert list(visitor.deaths()) == ["none"]
    expect(visitor.button("Add a policy")).to_be_focused()
    tab_to(visitor.button("Link"))
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text("Copied.")
    unnamed = """controls => controls.filter((each) => !each.hidden && !each.labels.length && !each.ariaLabel)
                                     .map((each) => each.outerHTML)"""
    assert page.locator("input, select").evaluate_all(unnamed) == []


def test_on_a_phone_the_answer_comes_first_and_everything_fits(visitor):
    page = visitor.page
    page.set_viewport_size({"width": 390, "height": 800})
    visitor.open({"preset": "incomes"})
    expect(page.locator("#run .answer")).to_be_in_viewport(ratio=1)
    assert page.locator("#controls, #results").evaluate_all("all => all.map((each) => each.id)")[0] == "results"
    visitor.draw_all()
    page.locator("details").evaluate_all("folds => folds.forEach((each) => (each.open = true))")
    widths = page.locator("#run .chart svg").evaluate_all("all => all.map((each) => each.clientWidth)")
    assert 0 < min(widths) <= max(widths) <= 390
    for tab in ("How sure?", "Compare models", "The best policies", "Your policies"):
        visitor.button(tab).click()
        assert page.evaluate("document.documentElement.scrollWidth") == 390

    # The results above grow, and the settings stay where they are.
    visitor.button("Settings").click()
    expect(page.get_by_label("Preset", exact=True)).to_be_in_viewport()
    top = page.locator("#controls").bounding_box()["y"]
    page.locator("#add-policy").evaluate("button => { button.click(); document.activeElement.blur(); }")
    page.locator("#controls").evaluate("settings => settings.scrollIntoView()")
    visitor.settle()
    assert page.locator("#controls").bounding_box()["y"] == pytest.approx(top, abs=2)


def test_planning_opens_with_the_answer_a_chart_and_a_slider_in_view(visitor):
    page, asked = visitor.page, []
    page.set_viewport_size({"width": 1440, "height": 900})
    visitor.open(choices({})["start"])
    assert page.locator("#preset option:checked").inner_text() == "Planning for an outbreak"
    names = page.locator("#preset option").all_inner_texts()
    assert len(set(names)) == len(model_of_preset())
    assert all(" " in name and len(name) < 45 for name in names)
    for selector in ("#run .answer", "#run figure svg", ".policy input[type=range]"):
        expect(page.locator(selector).first).to_be_in_viewport(ratio=1)

    # One request redraws all that is in view, and leaves the folded detail unmade.
    with page.expect_response(lambda response: asked.append(response.url) or "page/run" in response.url):
        page.get_by_role("slider").first.press("ArrowRight")
    visitor.settle()
    assert page.locator("#run .lead .chart:not(.outdated) svg").count() == 2
    assert "chart=brief-infected-pct" in asked[-1]
    assert page.locator("#run .in-full").count() == 0
