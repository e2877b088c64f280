"""Searching a model's families of policies for the best under each objective."""

from collections.abc import Callable, Generator, Iterable, Sequence
from functools import partial
from itertools import product
from math import inf, nan

import numpy as np

from epimacro import progress
from epimacro.numerics import guided, lattice
from epimacro.numerics.lattice import Point, Score
from epimacro.numerics.peaks import prominent
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.search import Axis, Family, Limit, Objective
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.box import Box, Place, Trial, last_index, nearest_index, stake, unsolved
from epimacro.studies.optimize.grids import Grids
from epimacro.studies.optimize.thresholds import Rules
from epimacro.studies.optimize.tried import Tried

_STARTS, _CROSSINGS = 2, 3
_SLICE_POINTS = 10
_MOST_PEAKS = 4

_FEWEST_TO_SCREEN = 50
_SCREENING_STEP, _POLISHING_STEP = 6, 2
"""Finer steps wait until the coarse grid's bias is known, since that moves the edge of each constraint."""
# Each is a share of what is at stake.
_OUT_OF_SIGHT = 0.05
_FAR_BEHIND = 0.02
_DRIFT = 0.001

Climb = tuple[int, Generator[list[Point], None, None]]
Picker = Callable[[], Iterable[Trial]]


class Searcher:
    def __init__(
        self, scenario: AnyScenario, families: Sequence[Family], limits: Sequence[Limit], solver: Solver
    ) -> None:
        self._boxes, self._limits = [Box(family) for family in families], limits
        self.grids = Grids(scenario, solver)
        self._tried = Tried(self._boxes, limits, self.grids)

    @property
    def trials(self) -> list[Trial]:
        """Each policy once, with the simpler families first."""
        distinct: dict[str, Trial] = {}
        for place in sorted(self._tried):
            distinct.setdefault(self._tried[place].key, self._tried[place])
        return list(distinct.values())

    def search(self, objectives: Sequence[Objective]) -> None:
        """On a coarse grid where the model has one, and then polished."""
        many = sum(box.size for box in self._boxes) >= _FEWEST_TO_SCREEN
        self._tried.screening = many and self.grids.can_screen(objectives)
        for family, box in enumerate(self._boxes):
            progress.step(f"Searching policies: {box.family.name}")
            self._tried.add((family, point) for point in lattice.coarse_grid(box.lasts, box.counts))
            hinted = [box.nearest(hint) for hint in box.family.starts]
            lifted = [[*hinted, *self._lifted(family, objective)] for objective in objectives]
            edges = [self._crossings(family, objective) for objective in objectives]
            self._tried.add((family, point) for points in (*lifted, *edges) for point in points)
            climbs = []
            for objective, extra, edge in zip(objectives, lifted, edges, strict=True):
                score = partial(self._score, family, objective)
                summits = lattice.summits(box.lasts, box.counts, score)
                starts = sorted({*summits, *extra, *edge}, key=lambda at: (score(at), at))
                # A hint, or an earlier family's optimum, is a start so good that a second would be wasted.
                kept = [at for at in starts[-(1 if extra else _STARTS) :] if score(at)[0] > -inf]
                climbs += [self._climb((family, at), objective, shortest=_SCREENING_STEP) for at in kept]
            self._follow(climbs)
        if self._tried.screening:
            progress.step("Polishing the best policies")
            self._tried.confirm(self._tried[place] for each in objectives for place in self._leaders(each))
            self._polish(objectives)

    def settle(
        self,
        objectives: Sequence[Objective],
        shown: Picker,
        cited: Picker,
    ) -> None:
        """Solve in full whatever the results would rest on, until that no longer changes which policies those are.

        Args:
            objectives: Their best are polished again if a finer grid takes away their full support.
            shown: The policies that would be reported. Those with full support are checked on a finer grid.
            cited: Others whose results would be quoted.
        """
        while True:
            progress.step("Confirming the best policies")
            while self._tried.confirm([*(reported := list(shown())), *cited()]):
                pass
            if not (unchecked := self._tried.unchecked(reported)):
                return
            progress.step("Checking support on a finer grid")
            before = {each.name: self.best(each).key for each in objectives}
            self._tried.check(unchecked)
            if unseated := [each for each in objectives if self.best(each).key != before[each.name]]:
                self._polish(unseated)

    def peaks(self, objective: Objective, least_dip: float) -> list[Trial]:
        """The best trial at each peak, the highest first."""
        return [self._tried[place] for place in self._summits(objective, least_dip)]

    def climb_peaks(self, objective: Objective, least_dip: float) -> None:
        """`search` drops the climbs of the lower ones; this ends them."""
        progress.step("Looking for other peaks")
        climbed: set[Place] = set()
        while fresh := [place for place in self._summits(objective, least_dip)[1:] if place not in climbed]:
            climbed.update(fresh)
            self._follow([self._climb(place, objective, to_beat=-inf) for place in fresh])

    def seek(self, goals: Sequence[tuple[Objective, float]]) -> None:
        """Climb in each family on each objective, for as long as it might reach the score that is given with it."""

        def leaders(share: float) -> list[tuple[Place, Objective, float]]:
            least = ((each, wanted, (0, wanted - share * self._stake(each))) for each, wanted in goals)
            return [(place, each, wanted) for each, wanted, score in least for place in self._leaders(each, score)]

        progress.step("Looking for near ties")
        # Far from the best policies, the coarse grid's bias is not yet known.
        self._tried.confirm(self._tried[place] for place, _, _ in leaders(_FAR_BEHIND))
        self._follow([self._climb(place, each, to_beat=wanted) for place, each, wanted in leaders(_OUT_OF_SIGHT)])
        while hopeful := [goal for goal in leaders(0) if self._tried[goal[0]].screened]:
            self._tried.confirm(self._tried[place] for place, _, _ in hopeful)
            self._follow([self._climb(place, each, 1, to_beat=wanted) for place, each, wanted in hopeful])

    def solve(self, points: Iterable[tuple[Family, dict[str, float]]]) -> list[Trial]:
        """In full. The points need not lie within the ranges, and do not join the search's own trials."""
        return self.grids.full([unsolved(*point) for point in points])

    def best(self, objective: Objective) -> Trial:
        """The best trial that meets the limits, or else the one that comes closest."""
        return self._tried[self._ranked(objective)[0]]

    def slices(self, anchor: Trial) -> dict[str, list[Place]]:
        """For each axis that all families have, try policies along it with the others held as in `anchor`."""
        progress.step("Tracing each setting's effect")
        shared = set.intersection(*({axis.name for axis in box.family.axes} for box in self._boxes))
        wanted: dict[str, list[Place]] = {}
        for number, box in enumerate(self._boxes):
            axes = box.family.axes
            held = box.nearest({a.name: anchor.values[a.name] if a.name in shared else _typical(a) for a in axes})
            for position, axis in enumerate(axes):
                if axis.name in shared and axis.low < axis.high:
                    along = lattice.spread(last_index(axis), _SLICE_POINTS)
                    points = [(*held[:position], index, *held[position + 1 :]) for index in along]
                    wanted.setdefault(axis.name, []).extend((number, point) for point in points)
        self._tried.add(place for places in wanted.values() for place in places)
        return wanted

    def at(self, place: Place) -> Trial:
        return self._tried[place]

    def _polish(self, objectives: Sequence[Objective]) -> None:
        """Climb on the corrected results, and solve the best in full, until none that was only screened is better."""
        longest = _POLISHING_STEP
        self._follow([self._climb(place, each, longest) for each in objectives for place in self._leaders(each)])
        while self._tried.confirm([trial for each in objectives for trial in self._rivals(each)]):
            self._follow([self._climb(self._ranked(each)[0], each, longest=1) for each in objectives])

    def _leaders(self, objective: Objective, least: Score | None = None) -> list[Place]:
        """The best of each family, if it scores `least`. By default, if it is not far behind."""
        scores, least = self._tried.scores(objective), least or self._short_of_best(objective, _FAR_BEHIND)
        leaders = {place[0]: place for place in self._ranked(objective)[::-1] if self._tried[place].solved}
        return sorted(place for place in leaders.values() if scores[place] >= least)

    def _rivals(self, objective: Objective) -> list[Trial]:
        """The best. Once that is solved in full, its closest neighbours, since the bias drifts from step to step."""
        family, point = best = self._ranked(objective)[0]
        if self._tried[best].screened:
            return [self._tried[best]]
        lasts, scores = self._boxes[family].lasts, self._tried.scores(objective)
        around = [(family, lattice.moved(point, axis, by, lasts)) for axis in range(len(point)) for by in (-1, 1)]
        least = self._short_of_best(objective, _DRIFT)
        return [self._tried[at] for at in around if at in scores and scores[at] >= least]

    def _short_of_best(self, objective: Objective, share: float) -> Score:
        met, score = self._record(objective)
        return met, score - share * self._stake(objective)

    def _stake(self, objective: Objective) -> float:
        return stake(objective, self.grids.baseline)

    def _ranked(self, objective: Objective) -> list[Place]:
        """The best first."""
        return sorted(sorted(self._tried), key=self._tried.scores(objective).__getitem__, reverse=True)

    def _climb(
        self, start: Place, objective: Objective, longest: float = inf, shortest: int = 1, to_beat: float | None = None
    ) -> Climb:
        """It gives up where it could hardly reach `to_beat`, which by default is the best score so far."""
        (family, point), box = start, self._boxes[start[0]]
        score = partial(self._score, family, objective)
        record = partial(self._record, objective) if to_beat is None else lambda: (0, to_beat)
        if not self._is_guided(box):
            return family, lattice.climb(point, box.lasts, box.counts, score, record)
        slacks = partial(self._slacks, family, objective)
        steps = [int(min(step, longest)) for step in lattice.first_steps(box.lasts, box.counts)]
        return family, guided.climb(point, box.lasts, steps, score, slacks, record, shortest)

    def _follow(self, climbs: Sequence[Climb]) -> None:
        while wanted := [(family, points) for family, each in climbs if (points := next(each, None)) is not None]:
            self._tried.add((family, point) for family, points in wanted for point in points)

    def _summits(self, objective: Objective, least_dip: float) -> list[Place]:
        """A trial's neighbours lie within a step of the coarse grid, in its own family or one with axes in common."""
        scores = self._tried.scores(objective)
        places = sorted(place for place, score in scores.items() if score[0] == 0)
        names = list({axis.name for box in self._boxes for axis in box.family.axes})
        steps = [box.coarse_steps for box in self._boxes]
        values = np.array([[self._tried[place].values.get(name, nan) for name in names] for place in places])
        reach = np.array([[steps[family].get(name, nan) for name in names] for family, _ in places])
        distinct: dict[str, Place] = {}
        for row in prominent(values, reach, [scores[place][1] for place in places], least_dip):
            distinct.setdefault(self._tried[places[row]].key, places[row])
        return list(distinct.values())[:_MOST_PEAKS]

    def _score(self, family: int, objective: Objective, point: Point) -> Score:
        return self._tried.scores(objective)[family, point]

    def _slacks(self, family: int, objective: Objective, point: Point) -> list[float]:
        return [self._tried[family, point].slack(limit) for limit in (*self._limits, *objective.limits)]

    def _record(self, objective: Objective) -> Score:
        return max(self._tried.scores(objective).values())

    def _crossings(self, family: int, objective: Objective) -> list[Point]:
        box = self._boxes[family]
        score, slacks = partial(self._score, family, objective), partial(self._slacks, family, objective)
        return guided.crossings(box.lasts, box.counts, score, slacks)[:_CROSSINGS] if self._is_guided(box) else []

    def _is_guided(self, box: Box) -> bool:
        """A rule's results move in jumps, as its switches do. A model with no grid may not be smooth either."""
        return self._tried.screening and not isinstance(box.family, Rules)

    def _lifted(self, family: int, objective: Objective) -> list[Point]:
        """The best policy of the earlier families, with each further axis of this one at either end."""
        earlier = [trial for (number, _), trial in self._tried.items() if number < family]
        if not earlier:
            return []
        known = max(earlier, key=lambda trial: trial.score(objective, self._limits)).values
        axes = self._boxes[family].family.axes
        ends = ([nearest_index(a, known[a.name])] if a.name in known else [0, last_index(a)] for a in axes)
        return list(product(*ends))


def _typical(axis: Axis) -> float:
    return (axis.low + axis.high) / 2 if axis.typical is None else axis.typical
