"""The table of welfare by age, wealth and wage, which the paper and the slides both print."""

from collections.abc import Iterator, Mapping, Sequence

from epimacro.models.lifecycle.outcomes.welfare import CELLS
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.published import Figure, number
from epimacro.results.run import Solved

TOLERANCES = {"welfare_pct": 0.5, "output_index": 1.0, "deaths_pct": 0.15, "support_pct": 3.0}
"""In points. The paper states neither its grid nor all of its timelines, so its last digits cannot be had."""

_CELL_TOLERANCE, _LEAST_CELL_TOLERANCE = 0.05, 0.3

RICH_OLD = "Cause not known. The rich old lose more in our solution under every policy, on a finer grid too."

_AGES = {"young": CELLS, "middle": CELLS, "old": ("low wealth, low wage", "high wealth, low wage")}


def welfare_table(
    topic: str,
    solved: Solved[Parameters, Policy],
    policy: str,
    average: float,
    cells: Sequence[float],
    reasons: Mapping[str, str | None],
) -> Iterator[Figure]:
    """`cells` runs through the ages in the table's order. `reasons` explains known differences, by name."""
    ours = solved.policies[policy]["welfare_pct"]
    yield number(topic, "Average", average, ours, TOLERANCES["welfare_pct"], reasons.get("Average"))
    places = [(age, cell) for age, own in _AGES.items() for cell in own]
    for (age, cell), published in zip(places, cells, strict=True):
        name = f"{age.capitalize()}, {cell.split(',')[0] if age == 'old' else cell}"
        ours = float(solved.data["household_welfare_pct"].sel(policy=policy, group=age, household=cell))
        tolerance = round(max(_CELL_TOLERANCE * abs(published), _LEAST_CELL_TOLERANCE), 2)
        yield number(topic, name, published, ours, tolerance, reasons.get(name))
