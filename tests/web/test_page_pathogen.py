"""A pathogen of one's own, in Chromium."""

from playwright.sync_api import expect
from web.driving import expected

BARE = {"preset": "sectors", "policies": {}}
OWN = {"r0": 2.2, "infection_days": 9, "latent_days": 4.6, "fatality": 0.02}


def r0_boxes(visitor):
    return visitor.page.get_by_role("textbox", name="R0", exact=True, include_hidden=True)


def test_one_fatality_serves_all_ages_until_they_are_told_apart(visitor):
    visitor.open(BARE | {"parameters": {"r0": 2.2}})
    visitor.menu("Pathogen").select_option(label="Your own…")
    expect(r0_boxes(visitor)).to_have_value("2.2")
    visitor.type("Infection days", "9")
    visitor.type("Fatality", "2")
    visitor.settle("A setting needs attention")
    expect(visitor.page.get_by_role("alert")).to_contain_text("such as 0.02 for 2%")
    visitor.type("Fatality", "0.02")
    visitor.settle()
    assert visitor.deaths() == expected(BARE | {"pathogen": OWN})

    visitor.button("Fatality: By age").click()
    visitor.type("Fatality from age 65", "10%")
    visitor.type("Fatality, first age of row 3", "20")
    expect(visitor.page.get_by_role("alert")).to_contain_text("from age 20 already")
    visitor.type("Fatality, first age of row 4", "70")
    visitor.button("Remove row 2 of Fatality").click()
    visitor.settle()
    assert visitor.deaths() == expected(BARE | {"pathogen": OWN | {"fatality": {0: 0.02, 70: 0.1}}})


def test_no_second_r0_overrules_the_first(visitor):
    visitor.open(BARE | {"pathogen": OWN, "parameters": {"r0": 3}})
    expect(visitor.page.locator("#place")).to_contain_text("set this to 3, which overrules the pathogen's 2.2")
    expect(r0_boxes(visitor)).to_have_count(0)
    visitor.button("Use 2.2").click()
    expect(r0_boxes(visitor)).to_have_value("2.2")
    visitor.settle()
    assert visitor.deaths() == expected(BARE | {"pathogen": OWN})

    # Nor does one that was typed for another disease.
    visitor.menu("Pathogen").select_option("sars")
    expect(r0_boxes(visitor)).to_have_value("1.75")
    visitor.type("R0", "4")
    visitor.menu("Pathogen").select_option("influenza-1918")
    expect(r0_boxes(visitor)).to_have_value("2.5")
