"""`epimacro serve`: from moving a policy's slider to the redrawn page, in Chromium. Needs `playwright` and a Unix."""

import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from _timing import show
from playwright.sync_api import Page, sync_playwright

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


def redraws(page: Page) -> list[float]:
    """Seconds for each step of the subsidy's amount. Every step is a policy that has not been solved before."""
    page.wait_for_selector(".chart.outdated", state="detached")
    page.get_by_role("slider", name="Per week").first.focus()
    seconds = []
    for _ in range(MOVES):
        page.evaluate(STOPWATCH)
        page.keyboard.press("ArrowRight")
        seconds.append(page.evaluate("window.lap"))
        if page.inner_text("#status") != "Up to date.":
            sys.exit(f"the page says: {page.inner_text('#status')}")
    return seconds


def most_charts_in_view(page: Page) -> int:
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

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS, chromium_sandbox=os.geteuid() != 0)
    for preset in ("hur-october", "lifecycle"):
        with served(preset) as address, browser.new_page(viewport={"width": 1440, "height": 900}) as page:
            page.goto(address)
            page.wait_for_selector('#run[aria-busy="false"]', timeout=300_000)
            show(f"{preset}: slider to answer and table, median", statistics.median(redraws(page)), "s", at_most=0.5)
            charts = most_charts_in_view(page)
            seconds = redraws(page)
            show(f"{preset}: slider to {charts} charts, median", statistics.median(seconds), "s", at_most=0.5)
            show(f"{preset}: the same, slowest of {MOVES}", max(seconds), "s")
