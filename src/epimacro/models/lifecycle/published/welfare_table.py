"""The table of welfare by age, wealth and wage, which the paper and the slides both print."""

from collections.abc import Iterator, Mapping, Sequence

from epimacro.models.lifecycle.outcomes.welfare import CELLS
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.published import Figure, Levels, Reason, Unknown, gain, number
from epimacro.results.run import Solved
from epimacro.settings.fields import BASELINE

Run = Solved[Parameters, Policy]
Printed = Mapping[str, Sequence[float]]
"""For each policy, the average and then the cells in the table's order."""

ROUNDING = 0.1
"""Of the difference between two numbers that are printed to one decimal."""
SUPPORT_TOLERANCE = 3.0
OLD = ("Old, low wealth", "Old, high wealth")

_LEVEL_TOLERANCE = 0.025
"""A share. The paper's and the slides' own tables for no policy differ by about as much."""
_BY_HOUSEHOLD = "Households' welfare with no policy"
_OWN_MEDIAN = (
    "We split wealth at everyone's median. The printed cells give the printed average only if the old are split at "
    "their own: see the further reading."
)
_WORKERS = Unknown("Workers lose a little more in our solution, and a finer grid of wealth does not close the gap.")
_PLACES = {
    **{f"{age.capitalize()}, {cell}": (age, cell) for age in ("young", "middle") for cell in CELLS},
    OLD[0]: ("old", CELLS[0]),
    OLD[1]: ("old", CELLS[2]),
}


def welfare_level(
    topic: str, name: str, published: float, ours: float, reason: Reason, measure: str | None = None
) -> Figure:
    tolerance = round(max(_LEVEL_TOLERANCE * abs(published), ROUNDING), 2)
    return number(topic, name, published, ours, tolerance, reason, measure=measure)


def no_policy_table(topic: str, solved: Run, printed: Printed) -> Iterator[Figure]:
    for (name, ours), published in zip(_ours(solved, BASELINE).items(), printed[BASELINE], strict=True):
        if name == "Average":
            yield welfare_level(topic, name, published, ours, None)
        else:
            yield welfare_level(topic, name, published, ours, _OWN_MEDIAN if name in OLD else _WORKERS, _BY_HOUSEHOLD)


def gains_table(
    topic: str, solved: Run, policy: str, row: Sequence[float], printed: Printed, reason: Reason
) -> Iterator[Figure]:
    """The printed `row` against our `policy`, each less its own row for no policy."""
    without = _ours(solved, BASELINE)
    measure = f"Households' gains from the {solved.scenario.preset.removeprefix('hur-').capitalize()} {policy}"
    for (name, ours), published, base in zip(_ours(solved, policy).items(), row, printed[BASELINE], strict=True):
        gains = published - base, ours - without[name]
        yield gain(
            topic, f"{name}: gain (points)", *gains, ROUNDING, reason, levels=Levels(published, ours), measure=measure
        )


def _ours(solved: Run, policy: str) -> dict[str, float]:
    cells = solved.data["household_welfare_pct"].sel(policy=policy).to_pandas()
    average = solved.policies[policy]["welfare_pct"]
    return {"Average": average} | {name: float(cells.loc[place]) for name, place in _PLACES.items()}
