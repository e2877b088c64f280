"""Climbing a lattice where the objective and the constraints are smooth enough to say where to look next.

Steps along each axis give a parabola for each, and their sum predicts the points around. Only the most promising are
scored, so following the edge of a constraint takes far fewer than `lattice.climb` needs.
"""

from collections.abc import Callable, Generator, Sequence
from math import ceil, inf

import numpy as np

from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.lattice import Point, Score, coarse_grid, is_hopeless, moved, spread

_SHRINK = 3
_REACH = 2
"""How many steps away the parabolas are trusted."""
_LEAST_REACH = 5
_GUESSES = 3
_ROUNDING = 1e-12
_MOST_PREDICTED = 20_000


def crossings(
    lasts: Sequence[int],
    counts: Sequence[int],
    score: Callable[[Point], Score],
    slacks: Callable[[Point], Sequence[float]],
) -> list[Point]:
    """Where the coarse grid's lines cross the edge of the constraints, by interpolation: the most promising first."""
    values, found = list(map(spread, lasts, counts)), {}
    for inside in (point for point in coarse_grid(lasts, counts) if score(point)[0] == 0):
        for axis, along in enumerate(values):
            place = along.index(inside[axis])
            for by in (each - inside[axis] for each in along[max(place - 1, 0) : place + 2]):
                outside = moved(inside, axis, by, lasts)
                if -inf < score(outside)[0] < 0 and (rise := score(outside)[1] - score(inside)[1]) > 0:
                    rooms = zip(slacks(inside), slacks(outside), strict=True)
                    share = min((near / (near - far) for near, far in rooms if far < 0 <= near), default=0)
                    found[moved(inside, axis, int(share * by), lasts)] = score(inside)[1] + share * rise
    return sorted(found, key=found.__getitem__, reverse=True)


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
        surface, tried = _Surface(here, lasts, steps, solved, measured), [here, *probes]
        for _ in range(_GUESSES):
            if (guess := surface.most_promising(tried, max(map(score, tried)))) is None:
                break
            tried.append(guess)
            yield [guess]
            if max(tried, key=score) == guess or score(guess)[0] == -inf:
                break
            surface.pass_through(guess, measured(guess))
        before, here = here, max(tried, key=score)
        strides, earlier = np.abs(np.subtract(here, before)) / steps, strides
        if (strides >= 1).any():
            # Along a long slope the steps grow again.
            steps = np.where(np.minimum(strides, earlier) >= _REACH, _SHRINK * np.array(steps), steps).tolist()
            continue
        if max(steps, default=1) <= shortest or is_hopeless(score(here), list(map(score, probes)), record()):
            return
        steps = [ceil(step / _SHRINK) for step in steps]


class _Surface:
    """The objective and then each slack, as predicted around a point from its `probes`, which are by axis."""

    def __init__(
        self,
        here: Point,
        lasts: Sequence[int],
        steps: Sequence[int],
        probes: Sequence[Sequence[Point]],
        measured: Callable[[Point], Floats],
    ) -> None:
        self._here, self._steps, self._centre = np.array(here), np.array(steps), measured(here)
        # By power, axis and measure.
        self._terms = np.zeros((2, len(here), len(self._centre)))
        for axis, along in enumerate(probes):
            if along:
                offsets = np.array([[(point[axis] - here[axis]) / steps[axis]] for point in along])
                rises = np.array([measured(point) for point in along]) - self._centre
                self._terms[: len(along), axis] = np.linalg.solve(offsets ** np.arange(1, len(along) + 1), rises)
        reach = np.maximum(_REACH * self._steps, _LEAST_REACH) * [bool(along) for along in probes]
        self._low, self._high = np.maximum(self._here - reach, 0), np.minimum(self._here + reach, lasts)
        self._errors: list[tuple[Floats, Floats]] = []

    def at(self, points: Ints) -> Floats:
        offsets = (points - self._here) / self._steps
        predicted = self._centre + offsets @ self._terms[0] + (offsets * offsets.clip(-_REACH, _REACH)) @ self._terms[1]
        for direction, error in self._errors:
            predicted += np.outer((offsets @ direction) ** 2, error)
        return predicted

    def pass_through(self, point: Point, measures: Floats) -> None:
        """What the parabolas miss is how the axes act together, which grows with the square of the distance."""
        offset = (point - self._here) / self._steps
        self._errors.append((offset / (offset @ offset), measures - self.at(np.array([point]))[0]))

    def most_promising(self, tried: Sequence[Point], to_beat: Score) -> Point | None:
        """Found on ever finer meshes, each around the best of the last. None if no point promises enough."""
        free = np.count_nonzero(self._low < self._high)
        if not free or 3**free > _MOST_PREDICTED:
            return None
        each_way = _REACH if (2 * _REACH + 1) ** free <= _MOST_PREDICTED else 1
        best, spacing = self._here, np.maximum(self._steps, 2)
        while True:
            mesh = np.clip(best + np.outer(np.arange(-each_way, each_way + 1), spacing), self._low, self._high)
            points = np.stack(np.meshgrid(*map(np.unique, mesh.T), indexing="ij"), axis=-1).reshape(-1, len(best))
            predicted = self.at(points)
            met = np.minimum(predicted[:, 1:] + _ROUNDING, 0).sum(axis=1)
            if spacing.max() == 1:
                break
            best, spacing = points[np.where(met == met.max(), predicted[:, 0], -inf).argmax()], (spacing + 1) // 2
        for row in np.lexsort((-predicted[:, 0], -met))[: len(tried) + 1]:
            if (point := tuple(points[row].tolist())) not in tried:
                return point if to_beat[0] < 0 or (met[row], predicted[row, 0]) > to_beat else None
        return None
