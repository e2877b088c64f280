"""Local currency on the live page."""

import pytest
from playwright.sync_api import expect

import epimacro

AID = {
    "preset": "lifecycle",
    "country": "BRA",
    "money": {"amounts_in": "local", "year": 2024, "price_level": 1.35},
    "parameters": {"value_of_life": 9e6},
    "policies": {"aid": {"transfer": {"per_week": 150, "months": 6}}},
}


def test_the_form_and_the_code_to_copy_are_in_the_scenarios_money(client):
    local, usual = (client.post("page/form", json=each).json() for each in (AID, AID | {"money": {}}))
    rate = local["values"]["parameters"]["value_of_life"] / usual["values"]["parameters"]["value_of_life"]
    assert rate == pytest.approx(1.35 * 2.35424)
    new = [
        next(each["new"] for each in form["fields"]["policy"] if each["name"] == "subsidy") for form in (local, usual)
    ]
    assert new[0]["per_week"] == pytest.approx(rate * new[1]["per_week"])

    copied = {}
    exec(client.post("page/run", json=AID).json()["python"].partition("results =")[0], copied)
    assert copied["scenario"] == AID
    assert epimacro.run(copied["scenario"]).to_dict()["local_prices"]["year"] == 2024


def test_newer_prices_are_shown_and_do_not_follow_to_another_country(visitor):
    page = visitor.page
    visitor.open(AID)
    expect(page.get_by_text("Per week (BRL)").first).to_be_visible()
    expect(page.locator("#run")).to_contain_text("BRL 150 a week")
    page.get_by_text("Newer GDP and prices").click()
    visitor.type("Year", "2025")
    expect(page.locator("#run")).to_contain_text("at 2025 prices")
    page.locator("#country").select_option("MEX")
    expect(page.locator("#run .headline")).to_contain_text("at 2019 prices")
    expect(page.locator("#run .headline")).to_contain_text("MXN")
    expect(page.get_by_text("Per week (MXN)").first).to_be_visible()
