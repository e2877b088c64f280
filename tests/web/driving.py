"""The page, used as a person would use it."""

import json
import os
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import epimacro

PATIENCE_SECONDS = 180
"""Only a failing test waits this long, or one whose model must first be compiled."""

SMALL_SEARCH = {
    "preset": "sectors",
    "policies": {},
    "search": {
        "share": [0.4, 0.44],
        "midpoint_days": 60,
        "reopening_days": 30,
        "free_form": False,
        "transfer_costs": [],
    },
}


def deaths_in(summary):
    """What `Visitor.deaths` should be, given the document that `run --json` prints."""
    return {name: pytest.approx(each["deaths"], abs=0.51) for name, each in summary["policies"].items()}


def expected(scenario):
    return deaths_in(epimacro.run(scenario).to_dict())


class Visitor:
    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        self._listeners = {
            "pageerror": lambda error: self.faults.append(str(error)),
            "dialog": lambda dialog: (self.faults.append(f"a script ran: {dialog.message}"), dialog.dismiss()),
            "request": self._check_local,
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)
        page.set_viewport_size({"width": 1280, "height": 720})

    def leave(self):
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.goto("about:blank")

    def _check_local(self, request):
        if not request.url.startswith((self.address, "blob:", "data:")):
            self.faults.append(f"the page asked for {request.url}")

    def open(self, scenario=None):
        self.page.goto(self.address + (f"#{quote(json.dumps(scenario))}" if scenario else ""))
        self.settle()

    def settle(self, status="Up to date."):
        self.page.wait_for_selector('#run[aria-busy="false"]', state="attached")
        assert self.page.inner_text("#status").startswith(status), self.page.locator(".error").all_inner_texts()

    def draw_all(self):
        self.unfold()
        self.page.wait_for_selector("#run .in-full")
        self.page.wait_for_selector("#run .chart.outdated", state="detached")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def box(self, name):
        return self.page.get_by_role("textbox", name=name, exact=True).first

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")

    def wait_for_subtitle(self, text):
        expect(self.page.locator("#run .subtitle")).to_contain_text(text)
        self.settle()

    def unfold(self):
        """Show or hide all the detail."""
        self.page.locator("#run .all-detail > summary").evaluate("summary => summary.click()")

    def deaths(self):
        """The first two columns of the detail's table, which are not rounded as the opening's are."""
        self.unfold()
        rows = self.page.locator("#run .in-full tbody tr")
        rows.first.wait_for()
        cells = rows.evaluate_all("rows => rows.map((row) => [row.cells[0].textContent, row.cells[1].textContent])")
        self.unfold()
        return {name: float(number.replace(",", "")) for name, number in cells}

    def menu(self, name):
        return self.page.get_by_role("combobox", name=name, exact=True).last

    def start(self, name, study):
        self.button(name).click()
        expect(self.page.locator(f"#{study} .running")).to_be_hidden()
        assert self.page.locator(".error").all_inner_texts() == []

    def load(self, content):
        with self.page.expect_file_chooser() as chooser:
            self.button("Load a scenario file").click()
        chooser.value.set_files({"name": "mine.toml", "mimeType": "text/plain", "buffer": content})

    def copy(self, name):
        self.page.evaluate("navigator.clipboard.writeText('')")
        self.button(name).click()
        expect(self.page.locator("#status")).to_have_text("Copied.")
        return self.page.evaluate("navigator.clipboard.readText()").replace(os.linesep, "\n")

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.button(name).click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
