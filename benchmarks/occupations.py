"""The occupations model against the same day written in plain numpy, and in every country and outbreak."""

import runpy
import time
from pathlib import Path

from _timing import best_times, show

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.models.occupations import MODEL
from epimacro.scenario.resolve import resolve

plain = runpy.run_path(str(Path(__file__).parent.parent / "tests" / "occupations" / "plain_numpy.py"))["simulate"]

uk = resolve("aum-uk")
economy, policy = MODEL.calibrate(uk.parameters), uk.policies["visas"]
ours, peer, calibration = best_times(
    lambda: economy.evaluate(policy), lambda: plain(economy, policy), lambda: MODEL.calibrate(uk.parameters), rounds=30
)
show("A 345-day scenario, with all its series and checks", 1000 * ours, "ms", at_most=5)
show("Plain numpy, with three series and no checks", 1000 * peer, "ms")
show("Times as fast as plain numpy", peer / ours, "x", at_least=30)
show("Calibration", 1000 * calibration, "ms")

places = [(code, "covid-19") for code in countries()]
places += [(code, pathogen) for code in ("USA", "ITA", "NGA") for pathogen in pathogens()]
start = time.perf_counter()
for country, pathogen in places:
    scenario = resolve({"preset": "occupations", "country": country, "pathogen": pathogen})
    local = MODEL.calibrate(scenario.parameters)
    for each in scenario.policies.values():
        local.evaluate(each)
show(f"The neutral preset solved for {len(places)} countries and pathogens", time.perf_counter() - start, "s")
