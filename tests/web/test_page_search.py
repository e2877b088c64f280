"""Finding the best policy, in Chromium."""

import re
import shlex
import threading

import pytest
from playwright.sync_api import expect
from support import command
from web.driving import PATIENCE_SECONDS, SMALL_SEARCH

from epimacro import progress
from epimacro.web import memory


def test_clicking_a_point_on_the_frontier_loads_that_policy(visitor, tmp_path, capfd):
    page = visitor.page
    visitor.open(SMALL_SEARCH)
    visitor.button("Find the best policy").click()
    expect(page.locator("#status")).to_contain_text("The search tried")
    assert "The frontier" in visitor.download("Report", tmp_path).read_text(encoding="utf-8")
    found = command(capfd, *shlex.split(visitor.copy("Command").replace("\\\n", ""))[1:], "--json").json

    page.locator("#optimize .all-detail > summary").click()
    page.locator("#optimize figure", has_text="Deaths against output").scroll_into_view_if_needed()
    dot = page.locator('.pickable [aria-label*="share = 0.42,"]').first
    number = int(re.search(r"Policy number: (\d+)", dot.get_attribute("aria-label"))[1])
    dot.click()
    visitor.settle()
    assert found["evaluated"][number - 1]["settings"]["share"] == 0.42
    assert visitor.deaths()[f"policy-{number}"] == pytest.approx(found["evaluated"][number - 1]["deaths"], abs=0.51)

    visitor.button("The best policies").click()
    visitor.button("Highest welfare").press("Enter")
    visitor.settle()
    assert visitor.deaths()["best-welfare"] == pytest.approx(found["best"]["welfare"]["deaths"], abs=0.51)

    visitor.button("The best policies").click()
    expect(page.locator("#optimize .stale")).to_be_hidden()
    visitor.type("R0", "2")
    expect(page.locator("#optimize .stale")).to_be_visible()


def test_a_search_shows_its_progress_and_stops_when_cancelled(visitor, monkeypatch):
    stopped, over = threading.Event(), threading.Event()

    def endless(*_):
        try:
            progress.step("Searching policies")
            while not over.wait(0.01):
                progress.count(3, 40)
        finally:
            stopped.set()

    monkeypatch.setattr(memory, "optimize", endless)
    try:
        visitor.open()
        visitor.button("Find the best policy").click()
        expect(visitor.page.locator("#optimize .running")).to_contain_text("Searching policies: 3 of 40")
        visitor.type("Share", "0.2")
        visitor.settle()
        assert not stopped.is_set()
        visitor.button("Cancel").click()
        expect(visitor.button("Start the search")).to_be_focused()
        assert stopped.wait(PATIENCE_SECONDS)
    finally:
        over.set()


def test_a_search_that_cannot_succeed_says_why(visitor):
    visitor.open(SMALL_SEARCH | {"search": SMALL_SEARCH["search"] | {"max_deaths": 1}})
    visitor.button("Find the best policy").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("meets the constraints")
    visitor.button("Your policies").click()
    expect(visitor.page.locator("#run table").first).to_be_visible()


def test_assumptions_that_a_search_set_for_itself_can_be_adopted(visitor):
    fixed = {"with_symptoms": [0.4, 0.5], "without_symptoms": 0, "enforcement": 0.5, "lockdown": "never"}
    visitor.open({"preset": "aum-korea", "policies": {}, "search": fixed})
    visitor.button("Find the best policy").click()
    expect(visitor.page.locator("#picker")).to_contain_text("the search set")
    searched = visitor.page.locator("#optimize .in-full td").nth(1).text_content()
    visitor.button("Your policies").click()
    assert f"{visitor.deaths()['none']:,.0f}" != searched
    visitor.button("The best policies").click()
    visitor.button("Use these assumptions").click()
    visitor.settle()
    assert f"{visitor.deaths()['none']:,.0f}" == searched
    visitor.button("The best policies").click()
    expect(visitor.page.locator("#optimize .stale")).to_be_hidden()
