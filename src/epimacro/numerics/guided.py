"""Climbing a lattice where the objective and the constraints are smooth enough to say where to look next.

Steps along each axis give a parabola for each, and their sum predicts the points around. Only the most promising are
scored, so following the edge of a constraint takes far fewer than `lattice.climb` needs.
"""

from collections.abc import Callable, Generator, Sequence
from math import ceil, inf

import numpy as np

from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.lattice import Point, Score, is_hopeless, moved

_SHRINK = 3
_REACH = 2
"""How many steps away the parabolas are trusted."""
_GUESSES = 3
_MOST_PREDICTED = 20_000


def climb(
    start: Point,
    lasts: Sequence[int],
    steps: Sequence[int],
    score: Callable[[Point], Score],
    slacks: Callable[[Point], Sequence[float]],
    record: Callable[[], Score] = lambda: (-inf, -inf),
    shortest: int = 1,
) -> Generator[list[Point], None, None]:
    """As `lattice.climb`, until no step is longer than `shortest`.

    `slacks` gives the room left under each constraint, which is negative where it is broken.
    """

    def measured(point: Point) -> Floats:
        return np.array([score(point)[1], *slacks(point)])

    here, strides = start, np.zeros(len(start))
    while True:
        sides = [{moved(here, axis, by, lasts) for by in (-step, step)} - {here} for axis, step in enumerate(steps)]
        probes = sorted(point for side in sides for point in side)
        yield probes
        solved = [sorted(point for point in side if score(point)[0] > -inf) for side in sides]
        points, changes = _predicted(here, lasts, steps, solved, measured)
        predicted, tried = changes + measured(here), [here, *probes]
        for _ in range(_GUESSES):
            if (row := _most_promising(points, predicted, tried, score(max(tried, key=score)))) is None:
                break
            tried.append(guess := tuple(points[row].tolist()))
            yield [guess]
            if max(tried, key=score) == guess or score(guess)[0] == -inf:
                break
            # Its error is taken to grow with the distance from here.
            distance = (np.abs(points - here) / steps).sum(axis=1)
            predicted += np.outer(np.minimum(distance / distance[row], 1), measured(guess) - predicted[row])
        before, here = here, max(tried, key=score)
        strides, earlier = np.abs(np.subtract(here, before)) / steps, strides
        if (strides >= 1).any():
            # Along a long slope the steps grow again.
            steps = np.where(np.minimum(strides, earlier) >= _REACH, _SHRINK * np.array(steps), steps).tolist()
            continue
        if max(steps, default=1) <= shortest or is_hopeless(score(here), list(map(score, probes)), record()):
            return
        steps = [ceil(step / _SHRINK) for step in steps]


def _predicted(
    here: Point,
    lasts: Sequence[int],
    steps: Sequence[int],
    probes: Sequence[Sequence[Point]],
    measured: Callable[[Point], Floats],
) -> tuple[Ints, Floats]:
    """Points around `here`, and for each the change in every measure. `probes` is by axis."""
    centre = measured(here)
    points, changes = np.array([here], int), np.zeros((1, len(centre)))
    free = [axis for axis, along in enumerate(probes) if along]
    each_way = min(int(_MOST_PREDICTED ** (1 / max(len(free), 1))) // 2, 4 * _REACH)
    for axis in free:
        known = np.array([point[axis] - here[axis] for point in probes[axis]])
        powers = np.arange(1, len(known) + 1)
        rises = np.array([measured(point) for point in probes[axis]]) - centre
        shares = np.linspace(-1, 1, 2 * each_way + 1) * min(_REACH, each_way) if each_way else np.zeros(1)
        offsets = np.unique(np.clip(np.round(shares * steps[axis]), -here[axis], lasts[axis] - here[axis])).astype(int)
        along = offsets[:, None] ** powers @ np.linalg.solve(known[:, None] ** powers, rises)
        changes = (changes[:, None] + along).reshape(-1, len(centre))
        points = np.repeat(points, len(offsets), axis=0)
        points[:, axis] += np.tile(offsets, len(points) // len(offsets))
    return points, changes


def _most_promising(points: Ints, predicted: Floats, tried: Sequence[Point], to_beat: Score) -> int | None:
    met = np.minimum(predicted[:, 1:], 0).sum(axis=1)
    closest = np.flatnonzero(met == 0) if (met == 0).any() else np.arange(len(met))
    for row in closest[np.lexsort((-predicted[closest, 0], -met[closest]))][: len(tried) + 1]:
        if tuple(points[row]) not in tried:
            return int(row) if to_beat[0] < 0 or (met[row], predicted[row, 0]) > to_beat else None
    return None
