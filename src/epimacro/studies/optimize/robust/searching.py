"""One set of candidates, scored on all the draws and refined for each aim."""

from collections.abc import Generator, Iterable, Sequence
from functools import partial
from math import inf

import numpy as np

from epimacro import progress
from epimacro.numerics import guided, lattice
from epimacro.numerics.arrays import Floats
from epimacro.numerics.lattice import Point, Score
from epimacro.studies.optimize.box import Place
from epimacro.studies.optimize.robust.scores import Aim, Draws, Scores
from epimacro.studies.optimize.thresholds import Rules

_GRID_POINTS, _SMALL_BOX = 50, 130
_MOST_SHARED_WINNERS = 16
_BINDING_DRAWS = 3
_POLISHING_ROUNDS = 3
# The longest and shortest steps, in those of each axis.
_FROM_THE_GRID, _FROM_NEARBY, _POLISHING = (inf, 3), (9, 3), (3, 1)
_CLOSE = 0.01
"""A family that trails by less than this share of what is at stake may yet win."""

Start = tuple[Aim, Place]
Ascent = Generator[list[tuple[Place, Draws]], None, Place]
"""Yields what it needs scored, so that many can go on at once, and returns where it ends."""


class Robust:
    def __init__(self, scores: Scores, stake: float) -> None:
        self._scores, self._close = scores, _CLOSE * stake
        self._counts = [
            lattice.coarse_counts(box.lasts, _SMALL_BOX if box.size <= _SMALL_BOX else _GRID_POINTS)
            for box in scores.boxes
        ]

    @property
    def grid(self) -> list[Place]:
        """With each family's own hints."""
        return [
            (number, point)
            for number, (box, counts) in enumerate(zip(self._scores.boxes, self._counts, strict=True))
            for point in (*lattice.coarse_grid(box.lasts, counts), *map(box.nearest, box.family.starts))
        ]

    def share(self, places: Iterable[Place], draws: Draws) -> None:
        self._scores.fill(self._scores.rough, ((place, draws) for place in places))

    def search(self, draws: Draws, informed: Sequence[Aim]) -> list[Place]:
        """Refine the shared candidates. `informed` are the aims of one who knows more. Returns the most promising."""
        progress.step("Finding the best policy for each draw")
        alone = [Aim((draw,)) for draw in draws]
        winners = self._climb(self._leading(alone), _FROM_THE_GRID)
        promising = _some([place for _, place in winners], _MOST_SHARED_WINNERS)
        self.share(promising, draws)

        progress.step("Refining the shared candidates")
        overall = [Aim(draws), Aim(draws, is_regret=True)]
        for aim in overall:
            promising += (place for _, place in self._climb(self._leading([aim], rivals=True), _FROM_NEARBY))
        progress.step("Finding the best policy once a setting is known")
        informed = [aim for aim in dict.fromkeys(informed) if aim not in (*alone, *overall)]
        self._climb(self._leading(informed), _FROM_NEARBY)

        progress.step("Solving the best at full accuracy")
        # Regret is measured from each draw's best, so those come first.
        self._polish(self._leading([*alone, *informed]))
        self._polish(self._leading(overall, rivals=True))
        for aim in overall:
            self._find_feasible(aim)
        return promising

    def find_each_best(self, draws: Draws, promising: Iterable[Place]) -> None:
        """For draws that the search never saw, so that regret can be measured in them."""
        self.share(promising, draws)
        alone = [Aim((draw,)) for draw in draws]
        self._polish(self._climb(self._leading(alone), _FROM_NEARBY))

    def _leading(self, aims: Iterable[Aim], rivals: bool = False) -> list[Start]:
        """Each aim's best so far. With `rivals`, also that of each other family that comes close."""
        starts = []
        for aim in aims:
            leaders, found = self._scores.leaders(aim, self._scores.rough), set[int]()
            for place, score in leaders[: None if rivals else 1]:
                is_close = score[0] == leaders[0][1][0] > -inf and leaders[0][1][1] - score[1] <= self._close
                if is_close and place[0] not in found:
                    found.add(place[0])
                    starts.append((aim, place))
        return starts

    def _polish(self, starts: Sequence[Start]) -> None:
        """Solve each start fully, climb on rough results less their error there, and repeat until a policy recurs."""
        scores = self._scores
        for round_ in range(_POLISHING_ROUNDS + 1):
            scores.fill(scores.full, ((place, aim.draws) for aim, place in starts))
            if round_ < _POLISHING_ROUNDS:
                known = {(aim, place) for aim, _ in starts for place in scores.full.places(aim.draws)}
                starts = [each for each in self._climb(starts, _POLISHING, is_corrected=True) if each not in known]

    def _find_feasible(self, aim: Aim) -> None:
        """If every policy solved fully just breaks a limit, try ever more cautious ones."""
        scores = self._scores
        feasible = [place for place, score in scores.leaders(aim, scores.rough) if score[0] == 0]
        rank = 0
        while rank < len(feasible) and all(score[0] < 0 for _, score in scores.leaders(aim, scores.full)):
            scores.fill(scores.full, [(feasible[rank], aim.draws)])
            rank = min(2 * rank + 1, max(len(feasible) - 1, rank + 1))

    def _climb(self, starts: Sequence[Start], steps: tuple[float, int], is_corrected: bool = False) -> list[Start]:
        ascents = {
            (aim, place): (self._exchange if aim.is_regret else self._ascend)(
                aim, place, steps, place if is_corrected else None
            )
            for aim, place in starts
        }
        ends = {}
        while ascents:
            wanted = []
            for start, ascent in list(ascents.items()):
                try:
                    wanted += next(ascent)
                except StopIteration as end:
                    ends[start] = start[0], end.value
                    del ascents[start]
            self._scores.fill(self._scores.rough, wanted)
        return list(dict.fromkeys(ends[start] for start in starts))

    def _ascend(self, aim: Aim, start: Place, steps: tuple[float, int], anchor: Place | None) -> Ascent:
        family, scores, ranks = start[0], self._scores, dict[Point, Score]()
        box = scores.boxes[family]

        def rank(point: Point) -> Score:
            if point not in ranks:
                ranks[point] = self._rank(aim, anchor, (family, point))
            return ranks[point]

        def slacks(point: Point) -> list[float]:
            return np.nan_to_num(
                -scores.excess(self._estimate((family, point), aim.draws, anchor)).max(axis=0)
            ).tolist()

        rank(start[1])
        first = [int(min(step, steps[0])) for step in lattice.first_steps(box.lasts, self._counts[family])]
        if scores.rough is scores.full or aim.is_regret or isinstance(box.family, Rules):
            # Only a model that screens is known to be smooth, and even there regret has kinks and a rule jumps.
            counts = [last // (2 * step) + 1 for last, step in zip(box.lasts, first, strict=True)]
            climb = lattice.climb(start[1], box.lasts, counts, rank)
        else:
            climb = guided.climb(start[1], box.lasts, first, rank, slacks, shortest=steps[1])
        for points in climb:
            if points:
                yield [((family, point), aim.draws) for point in points]
        return family, max(ranks, key=rank)

    def _exchange(self, aim: Aim, start: Place, steps: tuple[float, int], anchor: Place | None) -> Ascent:
        """The worst regret is set by a few draws. Climb on those, and add any other that then turns out to bind."""
        scores, binding, tried = self._scores, set[int](), [start]
        while True:
            rows = self._estimate(tried[-1], aim.draws, anchor)
            regrets = scores.regrets(rows, aim.draws, scores.full if anchor else scores.rough)
            worst = [*np.argsort(-regrets, kind="stable")[:_BINDING_DRAWS], *scores.excess(rows).argmax(axis=0)]
            if binding >= (found := {aim.draws[row] for row in worst}):
                return max(tried, key=partial(self._rank, aim, anchor))
            binding |= found
            best = max(tried, key=partial(self._rank, aim, anchor))
            tried.append((yield from self._ascend(Aim(tuple(sorted(binding)), is_regret=True), best, steps, anchor)))
            yield [(tried[-1], aim.draws)]

    def _rank(self, aim: Aim, anchor: Place | None, place: Place) -> Score:
        scores = self._scores
        return scores.rank(self._estimate(place, aim.draws, anchor), aim, scores.full if anchor else scores.rough)

    def _estimate(self, place: Place, draws: Draws, anchor: Place | None) -> Floats:
        """Rough results, or with an `anchor` the best guess at full ones."""
        rough, full = self._scores.rough, self._scores.full
        if anchor is None:
            return rough.of(place, draws)
        if full.has(place, draws):
            return full.of(place, draws)
        return rough.of(place, draws) + np.nan_to_num(full.of(anchor, draws) - rough.of(anchor, draws))


def _some(places: Sequence[Place], most: int) -> list[Place]:
    """Distinct, and spread over their range."""
    distinct = sorted(set(places))
    return [distinct[index] for index in lattice.spread(len(distinct) - 1, most)] if distinct else []
