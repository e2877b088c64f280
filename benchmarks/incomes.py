"""The two-income model's baseline path, against two peers, and what checking it costs.

One peer is the plain solver, which is not written for speed. The other is the release's: our sweeps in plain Python.
"""

from _timing import best_times, show  # isort: skip
import _release

import epimacro
from epimacro.models.incomes import MODEL, plain
from epimacro.scenario.resolve import resolve

scenario = resolve("ert")
economy, policy = MODEL.calibrate(scenario.parameters), scenario.policies["baseline"]
path, outcome, checking, calibration, run = best_times(
    lambda: economy.solve(policy),
    lambda: economy.evaluate(policy),
    economy.evaluate(policy).verified,
    lambda: MODEL.calibrate(scenario.parameters),
    lambda: epimacro.run("ert"),
)
found = []
(peer,) = best_times(lambda: found.append(plain.solve(scenario.parameters, policy)), rounds=1)
gap = abs(found[0].health[-1, :, 3].sum() / economy.solve(policy).path.health[-1, :, 3].sum() - 1)
release = _release.session("""
from incomes import MODEL, PlainSweeps, resolve
scenario = resolve("ert")
economy, policy = MODEL.calibrate(scenario.parameters), scenario.policies["baseline"]
peer = PlainSweeps(economy.solve(policy))
""")
now, then, sweeps = best_times(
    lambda: [economy.solve(policy) for _ in range(10)],
    lambda: release("len([economy.solve(policy) for _ in range(10)])"),
    lambda: release("float(peer.solve())"),
)
show("incomes: times as fast as the same sweeps in plain Python", 10 * sweeps / now, at_least=30)
show(f"incomes: baseline path, against {_release.COMMIT}", now / then)
show("incomes: baseline path", 1e3 * path, "ms", at_most=10)
show("incomes: the plain solver", 1e3 * peer, "ms")
show("incomes: times as fast as the plain solver", peer / path)
show("incomes: relative gap between their deaths", gap, at_most=1e-8)
show("incomes: path, equal-fatality path, welfare and accounts", 1e3 * outcome, "ms")
show("incomes: both calibrations and the path with no policy", 1e3 * calibration, "ms")
show("incomes: check of one path against the equations", 1e3 * checking, "ms")
show("incomes: those checks in a warm run, with no start-up", 100 * len(scenario.policies) * checking / run, "%")
