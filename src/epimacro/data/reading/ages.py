"""Bands of ages that overlap, as 0-17 and 15-24 do in the CDC's tables."""

import math
import re
from collections.abc import Mapping, Sequence

from epimacro.data.reading.words import words

Band = tuple[float, float]
"""The first and the last age."""

_UNDER = re.compile(r"(?:under|less than|below|y lt|lt|unter|moins de|menos de|menor(?:es)? de|meno di|onder) ?(\d+)")
_OVER = re.compile(
    r"\b(?:y ge|ge|over|ab|uber|plus de|ma[si]s? de|oltre) ?(\d+)"
    r"|(\d+) ?(?:[a-z]+ ){0,2}(?:over|older|above|more|plus|mehr|alter|mas|mais|piu|oltre|ouder)\b"
)
_BETWEEN = re.compile(r"(\d+) (?:to |bis |a |t |tot )?a?(\d+)")


def band_of(name: str) -> Band | None:
    plain = words(name.replace("+", " plus").replace("<", "under ").replace("≥", "ge ").replace(">=", "ge "))
    if under := _UNDER.search(plain):
        # German tables write 15 bis unter 30.
        return int((re.findall(r"\d+", plain[: under.start()]) or [0])[0]), int(under[1]) - 1
    if over := _OVER.search(plain):
        return int(over[1] or over[2]), math.inf
    if re.fullmatch(r"y?0( [a-z]+)?", plain):
        return 0, 0
    between = _BETWEEN.search(plain)
    return (int(between[1]), int(between[2])) if between and int(between[1]) <= int(between[2]) else None


def are_bands(names: Sequence[str]) -> bool:
    """Whether the names are ages, whatever their column is called."""
    bands = [band for name in names if (band := band_of(name)) and band[0] <= 100]
    return len(bands) > len(names) / 2 and any(high == math.inf for _, high in bands)


def overlap(one: Band, other: Band) -> bool:
    """Publishers who write 0-5 and 5-10 mean no overlap."""
    return min(one[1], other[1]) > max(one[0], other[0]) or one[0] == other[0]


def tiling(bands: Mapping[int, Band]) -> list[int] | None:
    """The fewest bands that cover every age of them all, once."""
    youngest, oldest = min(low for low, _ in bands.values()), max(high for _, high in bands.values())
    chains: dict[float, list[int]] = {}
    for index, (low, high) in sorted(bands.items(), key=lambda each: each[1]):
        before = [] if low == youngest else chains.get(low - 1) or chains.get(low)
        if before is not None and len(before) + 1 < len(chains.get(high, bands)) + 1:
            chains[high] = [*before, index]
    return chains.get(oldest)
