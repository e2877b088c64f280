"""`epimacro serve`: from moving a slider to the redrawn page, in Chromium. Needs `playwright` and a Unix."""

import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from _timing import show
from playwright.sync_api import Locator, Page, sync_playwright

MOVES = 15
QUIET = ["disable-background-networking", "disable-component-update", "disable-sync", "disable-quic"]
FLAGS = [f"--{flag}" for flag in ("disable-gpu", "no-first-run", *QUIET)]

# The clock runs in the page, from the slider's event until the frame with the new results has been painted.
STOPWATCH = """() => {
  window.lap = new Promise((done) => document.addEventListener("input", ({ timeStamp }) => {
    const results = document.querySelector("#run");
    const watcher = new MutationObserver(() => {
      if (results.ariaBusy === "true") return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => done((performance.now() - timeStamp) / 1000)));
    });
    watcher.observe(results, { attributeFilter: ["aria-busy"] });
  }, { once: true, capture: true }));
}"""


@contextmanager
def served(preset: str) -> Iterator[str]:
    arguments = [sys.executable, "-m", "epimacro", "serve", preset, "--port", "0", "--no-open"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.findall(r"http\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


def redraws(page: Page, slider: Locator, moves: int = MOVES) -> list[float]:
    """Seconds for each step of the slider. Every step is a scenario that has not been solved before."""
    page.wait_for_selector("#run .chart.outdated:visible", state="detached")
    slider.focus()
    seconds = []
    for _ in range(moves):
        page.evaluate(STOPWATCH)
        page.keyboard.press("ArrowRight")
        seconds.append(page.evaluate("window.lap"))
        if page.inner_text("#status") != "Up to date.":
            sys.exit(f"the page says: {page.inner_text('#status')}")
    return seconds


def most_charts_in_view(page: Page) -> int:
    page.click("#run .all-detail > summary")
    page.wait_for_selector("#run .in-full")
    return page.evaluate("""() => {
      const boxes = [...document.querySelectorAll("#run figure")].map((each) => each.getBoundingClientRect());
      const seen = (top) => boxes.filter((box) => box.top >= top && box.top < top + innerHeight - 100).length;
      const best = boxes.map((box) => box.top).sort((first, second) => seen(second) - seen(first))[0];
      scrollBy(0, best - 50);
      return seen(best);
    }""")


chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
if not chromium:
    print("Skipped: no Chromium on PATH.")
    sys.exit()


def measure(page: Page, preset: str, at_most: float) -> None:
    def slider(name: str, within: str = "#controls") -> Locator:
        return page.locator(within).get_by_role("slider", name=name).first

    def median(name: str, seconds: list[float]) -> None:
        show(f"{preset}: {name}, median", statistics.median(seconds), "s", at_most=at_most)

    median("a payment to the answer and 2 charts", redraws(page, slider("Per week")))
    if preset == "planning":
        page.click(".policy > summary:text-is('Suppression')")
        median("funded suppression to the same", redraws(page, slider("Level", ".policy:last-of-type")))
        median("R0, so all 6 policies, to the same", redraws(page, slider("R0"), moves=5))
    charts = most_charts_in_view(page)
    median(f"a payment to {charts} charts of the detail", seconds := redraws(page, slider("Per week")))
    show(f"{preset}: the same, slowest of {MOVES}", max(seconds), "s")


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS, chromium_sandbox=os.geteuid() != 0)
    for preset, target in {"planning": 1, "hur-october": 0.5, "lifecycle": 0.5}.items():
        with served(preset) as address, browser.new_page(viewport={"width": 1440, "height": 900}) as page:
            page.goto(address)
            page.wait_for_selector('#run[aria-busy="false"]', timeout=300_000)
            measure(page, preset, target)
