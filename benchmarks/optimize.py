"""`optimize`, as a whole command with its report, beside the last release. Needs a Unix, git and two cores."""

import json
import tempfile
import time
from pathlib import Path

from _release import COMMIT, command, figures
from _timing import show

SCORES = {
    "welfare": ("welfare_pct", 1),
    "pareto": ("welfare_pct", 1),
    "output": ("output_index", 1),
    "deaths": ("deaths_pct", -1),
}
BEST = "import epimacro, json; best = epimacro.load({folder!r}).to_dict()['best']; print(json.dumps(best))"

FINER = """
import json, epimacro
finer = epimacro.run({{"preset": "hur-october", "parameters": {{"wealth_points": 384}}, "policies": {{"p": {policy}}}}})
print(json.dumps({{"support": finer.summary()["support_pct"]["p"]}}))
"""


def optimize(preset: str, *options: str, release: bool) -> tuple[dict, float, float]:
    """The best policies, and the seconds on the clock and on the processors."""
    command("run", preset, release=release)  # So that the kernels are compiled.
    with tempfile.TemporaryDirectory() as name:
        folder, start = str(Path(name) / "out"), time.perf_counter()
        _, processor = command("optimize", preset, "--workers", "2", "--out", folder, *options, release=release)
        clock = time.perf_counter() - start
        return figures(BEST.format(folder=folder), release), clock, processor


old, old_clock, old_processor = optimize("hur-october", release=True)
new, clock, processor = optimize("hur-october", release=False)
show(f"hur-october in {COMMIT}, on two cores", old_clock, "s")
show("  processor time", old_processor, "s")
show("hur-october now, with the check on a finer grid", clock, "s")
show("  processor time", processor, "s")
show("  as a share of the release's", processor / old_processor, at_most=0.25)
for objective, (measure, sign) in SCORES.items():
    loss = sign * (old[objective][measure] - new[objective][measure])
    show(f"  {objective}: {new[objective][measure]:.3f}, worse than the release's by", loss, at_most=0.03)
support = figures(FINER.format(policy=json.dumps(new["pareto"]["policy"])), release=False)["support"]
show("  support for pareto, run on four times the points", support, "%", at_least=99.9)

paths, clock, processor = optimize("hur-october", "--set", "search.knots=7", release=False)
show("the same with 7 knots", clock, "s", at_most=30)
show("  processor time", processor, "s")
show("  welfare with full support", paths["pareto"]["welfare_pct"], "%", at_least=-13.47)

_, clock, processor = optimize("planning", release=False)
show("planning, on two cores", clock, "s", at_most=60)
show("  processor time", processor, "s")
