"""The occupations model against two peers, and in every country and outbreak.

One peer is the plain solver, which is not written for speed. The other is the release's: the same day in plain numpy.
"""

import time

from _timing import best_times, show  # isort: skip
import _release

import epimacro
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.models.occupations import MODEL, plain
from epimacro.models.occupations.solver.steady_state import calibrate
from epimacro.scenario.resolve import resolve

uk = resolve("aum-uk")
economy, policy = MODEL.calibrate(uk.parameters), uk.policies["visas"]
ours, peer, checking, calibration, run = best_times(
    lambda: economy.evaluate(policy),
    lambda: plain.solve(uk.parameters, policy),
    economy.evaluate(policy).verified,
    lambda: calibrate(uk.parameters),
    lambda: epimacro.run("aum-uk"),
    rounds=10,
)
release = _release.session("""
import runpy
from epimacro.models.occupations import MODEL
from epimacro.studies.resolve import resolve
plain, uk = runpy.run_path("../tests/occupations/plain_numpy.py")["simulate"], resolve("aum-uk")
economy, policy = MODEL.calibrate(uk.parameters), uk.policies["visas"]
""")
now, then, in_numpy = best_times(
    lambda: [economy.evaluate(policy) for _ in range(10)],
    lambda: release("len([economy.evaluate(policy) for _ in range(10)])"),
    lambda: release("plain(economy, policy) is None"),
)
show("Times as fast as the same day in plain numpy", 10 * in_numpy / now, "x", at_least=30)
show(f"A scenario, against {_release.COMMIT}", now / then)
show("A 345-day scenario, with all its series and accounts", 1000 * ours, "ms", at_most=5)
show("The plain solver", 1000 * peer, "ms")
show("Times as fast as the plain solver", peer / ours, "x")
show("Calibration, when it is not remembered", 1000 * calibration, "ms")
show("Check of one scenario against the equations", 1000 * checking, "ms")
show("Those checks in a warm run, with no start-up", 100 * len(uk.policies) * checking / run, "%")

places = [(code, "covid-19") for code in countries()]
places += [(code, pathogen) for code in ("USA", "ITA", "NGA") for pathogen in pathogens()]
start = time.perf_counter()
for country, pathogen in places:
    scenario = resolve({"preset": "occupations", "country": country, "pathogen": pathogen})
    local = MODEL.calibrate(scenario.parameters)
    for each in scenario.policies.values():
        local.evaluate(each).verified()
show(f"The neutral preset solved for {len(places)} countries and pathogens", time.perf_counter() - start, "s")
