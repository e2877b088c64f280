"""Maximising a costly, kinked function over a box of whole numbers: a coarse grid, then pattern search.

A score is a pair, (-shortfall of the constraints, objective), so that any feasible point beats any
infeasible one. `climb` is a generator: it yields the points that it wants scored, so that the caller
can score those of many climbs at once.
"""

from collections.abc import Callable, Generator, Sequence
from itertools import product
from math import inf, prod

Point = tuple[int, ...]
Score = tuple[float, float]

_STEPS_TO_CATCH_UP = 2


def spread(last: int, count: int) -> list[int]:
    """At most `count` evenly spaced whole numbers from 0 to `last`."""
    return sorted({round(last * index / max(count - 1, 1)) for index in range(count)})


def coarse_counts(lasts: Sequence[int], budget: int) -> list[int]:
    """Values to try on each axis: both ends at least, and more, earlier axes first, while the budget lasts."""
    counts = [min(2, last + 1) for last in lasts]
    while roomy := [axis for axis, last in enumerate(lasts) if counts[axis] <= last]:
        axis = min(roomy, key=counts.__getitem__)
        if prod(counts) // counts[axis] * (counts[axis] + 1) > budget:
            break
        counts[axis] += 1
    return counts


def coarse_grid(lasts: Sequence[int], counts: Sequence[int]) -> list[Point]:
    return list(product(*map(spread, lasts, counts)))


def summits(lasts: Sequence[int], counts: Sequence[int], score: Callable[[Point], Score]) -> list[Point]:
    """The coarse grid's local maxima, best first."""
    values = list(map(spread, lasts, counts))

    def neighbours(point: Point) -> list[Point]:
        places = [values[axis].index(at) for axis, at in enumerate(point)]
        nearby = (values[axis][max(place - 1, 0) : place + 2] for axis, place in enumerate(places))
        return list(product(*nearby))

    grid = sorted(product(*values), key=score, reverse=True)
    rank = {point: index for index, point in enumerate(grid)}
    return [point for point in grid if min(neighbours(point), key=rank.__getitem__) == point]


def first_steps(lasts: Sequence[int], counts: Sequence[int]) -> list[int]:
    """Half those of the coarse grid."""
    return [max(last // (2 * max(count - 1, 1)), 1) for last, count in zip(lasts, counts, strict=True)]


def moved(point: Point, axis: int, by: int, lasts: Sequence[int]) -> Point:
    """As far as the box allows."""
    return (*point[:axis], min(max(point[axis] + by, 0), lasts[axis]), *point[axis + 1 :])


def climb(
    start: Point,
    lasts: Sequence[int],
    counts: Sequence[int],
    score: Callable[[Point], Score],
    record: Callable[[], Score] = lambda: (-inf, -inf),
) -> Generator[list[Point], None, None]:
    """Step along each axis while that helps, then halve the steps, down to 1.

    It gives up where finer steps could hardly catch up with `record`, the best score found anywhere.
    """
    here, steps = start, first_steps(lasts, counts)
    while True:
        moves = [(axis, moved(here, axis, sign * step, lasts)) for axis, step in enumerate(steps) for sign in (-1, 1)]
        moves = [(axis, point) for axis, point in moves if point != here]
        tried = [point for _, point in moves]
        yield tried
        helpful = [(axis, point) for axis, point in moves if score(point) > score(here)]
        if helpful:
            # Making all the helpful moves at once follows a slanted ridge.
            together = list(here)
            for axis, point in sorted(helpful, key=lambda move: score(move[1])):
                together[axis] = point[axis]
            tried = [*tried, tuple(together)]
        else:
            # A better point that breaks a constraint may be mended by giving way on another axis.
            blocked = [(axis, point) for axis, point in moves if score(point)[1] > score(here)[1]]
            yielding = [(axis, point) for axis, point in moves if score(point)[0] >= score(here)[0]]
            # Before stopping for good it gives way much further, to get off a plateau.
            most = 2 if max(steps, default=1) > 1 else 8
            tried = [
                moved(point, other, round(share * (given[other] - here[other])), lasts)
                for axis, point in blocked
                for other, given in yielding
                for share in _shares(score(point)[1] - score(here)[1], score(here)[1] - score(given)[1], most)
                if other != axis
            ]
        yield tried
        best = max(tried, key=score, default=here)
        if score(best) > score(here):
            here = best
        elif max(steps, default=1) > 1 and not is_hopeless(score(here), [score(at) for _, at in moves], record()):
            steps = [(step + 1) // 2 for step in steps]
        else:
            return


def is_hopeless(here: Score, neighbours: Sequence[Score], record: Score) -> bool:
    """Whether the gap to the record is well beyond what any of the present steps changes."""
    reach = max((abs(each[1] - here[1]) for each in neighbours), default=0)
    return here[0] == record[0] == 0 and record[1] - here[1] > _STEPS_TO_CATCH_UP * reach


def _shares(gain: float, loss: float, most: float) -> list[float]:
    """Multiples, up to `most`, of a step that loses `loss` which would still leave some of `gain`."""
    share = most if loss <= 0 else min(0.8 * gain / loss, most)
    return [share, share / 2, *(smaller for smaller in (2, 1) if smaller < share / 2)]
