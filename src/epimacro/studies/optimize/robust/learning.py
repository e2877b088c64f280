"""What it would be worth to know an uncertain setting before choosing: the expected value of information."""

from bisect import bisect
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log2
from typing import Any

import numpy as np

from epimacro.studies.optimize.box import Place
from epimacro.studies.optimize.robust.documents import Worth
from epimacro.studies.optimize.robust.scores import Aim, Draws, Scores
from epimacro.studies.sweep.points import is_number


@dataclass(frozen=True)
class Lesson:
    """One thing that might be learnt of a setting, and the draws in which it would be."""

    searched: Draws
    fresh: Draws


def lessons_of(values: Sequence[Any], is_drawn: bool, searched: Draws, fresh: Draws) -> list[Lesson] | None:
    """A grid's value is learnt exactly, and a drawn number to within a class. None if the draws cannot be classed."""
    labels: list[Hashable] = list(map(repr, values))
    count = len({labels[draw] for draw in searched})
    if is_drawn and count > max(len(searched) ** 0.5, 2):
        if not all(map(is_number, values)):
            return None
        # About the root of their number. A Sobol sample fills a power of 2 of classes evenly.
        classes, distinct = 2 ** max(int(log2(count) / 2), 1), sorted({values[draw] for draw in searched})
        between = [(low + high) / 2 for low, high in pairwise(distinct)]
        edges = [between[step * count // classes - 1] for step in range(1, classes)]
        labels = [bisect(edges, value) for value in values]
    return [
        Lesson(*(tuple(draw for draw in draws if labels[draw] == label) for draws in (searched, fresh)))
        for label in dict.fromkeys(labels[draw] for draw in searched)
    ]


def worth_of(lessons: Sequence[Lesson], scores: Scores, uninformed: Place, fresh: Draws) -> Worth:
    """The best policy for each lesson is chosen on the draws searched, and so the fresh ones test it fairly."""
    chosen = [scores.leaders(Aim(each.searched), scores.full)[0][0] for each in lessons]
    scores.fill(scores.full, ((place, each.fresh) for place, each in zip(chosen, lessons, strict=True)))

    def gained(place: Place, draws: Draws) -> float:
        if not draws:
            return 0
        informed, blind = (scores.counted(scores.full.of(each, draws), draws) for each in (place, uninformed))
        return float(np.sum(informed - blind))

    pairs, count = list(zip(chosen, lessons, strict=True)), sum(len(each.searched) for each in lessons)
    return {
        "searched": sum(gained(place, each.searched) for place, each in pairs) / count,
        "fresh": sum(gained(place, each.fresh) for place, each in pairs) / len(fresh) if fresh else None,
        "classes": len(lessons),
    }
