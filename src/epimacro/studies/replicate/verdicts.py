"""Each figure's verdict, and whether our errors lean one way."""

import csv
from collections.abc import Iterable, Mapping
from importlib.resources import files
from math import comb
from statistics import median

from epimacro.models.published import Figure, Unknown
from epimacro.studies.replicate.documents import BiasEntry, FigureEntry

_FEWEST_ROWS = 6
_CHANCE = 0.01
"""A tally is one-sided if tosses of a coin would split so unevenly less often than this."""


def earlier_values(paper: str) -> dict[tuple[str, str], float]:
    """Our own numbers by topic and name, as scripts/hold_replication.py recorded them."""
    with files(__package__).joinpath("earlier.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["paper"] == paper]
    return {(row["topic"], row["name"]): float(row["value"]) for row in rows}


def entry_of(figure: Figure, earlier_of: Mapping[tuple[str, str], float]) -> FigureEntry:
    """A figure that misses the paper has drifted if it has no reason to, or has moved from our earlier value."""
    held, earlier = figure.held, earlier_of.get((figure.topic, figure.name))
    moved = held is not None and earlier is not None and not abs(held.value - earlier) <= held.leeway
    reason = None if figure.matches else figure.reason
    return {
        "topic": figure.topic,
        "name": figure.name,
        "published": figure.published,
        "ours": figure.ours,
        "matches": figure.matches,
        "tolerance": figure.tolerance,
        "reason": str(reason) if reason else None,
        "drifted": not figure.matches and (reason is None or moved),
        "kind": figure.kind,
        "cause_known": not isinstance(reason, Unknown) if reason and figure.kind != "no target" else None,
        "published_level": figure.levels.published if figure.levels else None,
        "our_level": figure.levels.ours if figure.levels else None,
        "held": float(held.value) if held else None,
        "earlier": earlier,
    }


def bias_of(figures: Iterable[Figure]) -> list[BiasEntry]:
    """A sign test on the results of each measure. Errors inside the tolerance count too."""
    pairs: dict[str, list[tuple[float, float]]] = {}
    for figure in figures:
        for each in (figure.levels, figure):
            if each and each.measure and figure.kind == "result":
                pairs.setdefault(each.measure, []).append((float(each.published), float(each.ours)))
    return [_tally(measure, own) for measure, own in pairs.items() if len(own) >= _FEWEST_ROWS]


def _tally(measure: str, pairs: list[tuple[float, float]]) -> BiasEntry:
    below = sum(ours < published for published, ours in pairs)
    above = sum(ours > published for published, ours in pairs)
    as_uneven = 2 * sum(comb(below + above, count) for count in range(min(below, above) + 1)) / 2 ** (below + above)
    gaps = [100 * (ours - published) / abs(published) for published, ours in pairs if published]
    return {
        "measure": measure,
        "rows": len(pairs),
        "below": below,
        "above": above,
        "median_gap_pct": median(gaps or [0.0]),
        "one_sided": as_uneven < _CHANCE,
    }
