"""Triggers and variants, in Chromium."""

from playwright.sync_api import expect
from web.driving import expected

import epimacro

SHUT = {"share": 0.6, "months": 12}


def with_policies(**policies):
    return {"preset": "sectors", "policies": {name.replace("_", "-"): each for name, each in policies.items()}}


def test_a_trigger_is_added_set_to_watch_another_series_and_removed(visitor):
    visitor.open(with_policies(mine={"shutdown": SHUT | {"fade_months": 1}}))
    visitor.button("Add Trigger").click()
    visitor.settle()
    trigger = {"signal": "infected_pct", "on": 1, "off": 0.2}
    assert visitor.deaths() == expected(with_policies(mine={"shutdown": SHUT | {"trigger": trigger}}))

    watch = visitor.menu("What to watch")
    assert not any("_" in each for each in watch.locator("option").all_inner_texts())
    watch.select_option("cumulative_deaths_pct")
    peak = epimacro.run(with_policies()).summary().loc["none", "deaths_pct"]
    assert 0 < float(visitor.box("Switch on above").input_value()) < peak
    visitor.type("Switch off below", "0.001")
    visitor.type("Switch on above", "0.002")
    visitor.settle()
    trigger = {"signal": "cumulative_deaths_pct", "on": 0.002, "off": 0.001}
    assert visitor.deaths() == expected(with_policies(mine={"shutdown": SHUT | {"trigger": trigger}}))

    visitor.button("Remove Trigger").click()
    visitor.settle()
    assert visitor.deaths() == expected(with_policies(mine={"shutdown": SHUT}))


def test_a_variant_is_added_and_edited(visitor):
    visitor.open(with_policies())
    visitor.button("Add a variant").click()
    assert visitor.box("Vaccine months").input_value() == "12"
    visitor.type("Vaccine months", "1")
    visitor.menu("What if, for this policy alone").select_option(label="Fatality")
    visitor.button("Fatality: One for all ages").click()
    visitor.type("Fatality", "3%")
    visitor.settle()
    changes = {"parameters": {"vaccine_months": 1}, "pathogen": {"fatality": 0.03}}
    assert visitor.deaths() == expected(with_policies(my_variant=changes))

    visitor.button("Drop this change (Fatality)").click()
    visitor.button("Drop this change (Vaccine months)").click()
    visitor.menu("What if, for this policy alone").select_option(label="Another pathogen")
    visitor.menu("Its pathogen").select_option("sars")
    visitor.settle()
    assert visitor.deaths() == expected(with_policies(my_variant={"pathogen": "sars"}))


def test_a_file_s_variant_is_edited_and_its_mistakes_are_shown_in_place(visitor):
    visitor.open(with_policies(worse={"shutdown": SHUT, "parameters": {"r0": 4}}))
    card = visitor.page.locator(".policy")
    visitor.type("R0", "-1")
    expect(card.get_by_role("alert")).to_contain_text("-1 is not allowed")
    card.get_by_role("slider", name="R0").fill("3.5")
    visitor.settle()
    assert visitor.deaths() == expected(with_policies(worse={"shutdown": SHUT, "parameters": {"r0": 3.5}}))
