"""Searching a model's families of policies for the best under each objective."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import inf, nan

import numpy as np

from epimacro import progress
from epimacro.numerics import lattice
from epimacro.numerics.lattice import Point, Score
from epimacro.numerics.peaks import prominent
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.search import Axis, Family, Limit, Objective
from epimacro.studies.many.jobs import Job
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.box import Box, Place, Trial, last_index, nearest_index, unsolved, value_at

_STARTS = 2
_SLICE_POINTS = 10
_MOST_PEAKS = 4


class Searcher:
    def __init__(
        self, scenario: AnyScenario, families: Sequence[Family], limits: Sequence[Limit], solver: Solver
    ) -> None:
        self._scenario, self._families, self._limits, self._solver = scenario, families, limits, solver
        self._lasts = [[last_index(axis) for axis in family.axes] for family in families]
        self._counts = [Box(family).counts for family in families]
        self._trials: dict[Place, Trial] = {}

    @property
    def trials(self) -> list[Trial]:
        """Each policy once, with the simpler families first."""
        distinct: dict[str, Trial] = {}
        for _, trial in sorted(self._trials.items(), key=lambda item: item[0]):
            distinct.setdefault(trial.key, trial)
        return list(distinct.values())

    def search(self, objectives: Sequence[Objective]) -> None:
        for family, (lasts, counts) in enumerate(zip(self._lasts, self._counts, strict=True)):
            progress.step(f"Searching policies: {self._families[family].name}")
            self._try((family, point) for point in lattice.coarse_grid(lasts, counts))
            axes, hints = self._families[family].axes, self._families[family].starts
            hinted = [tuple(nearest_index(axis, hint[axis.name]) for axis in axes) for hint in hints]
            lifted = [[*hinted, *self._lifted(family, objective)] for objective in objectives]
            self._try((family, point) for points in lifted for point in points)
            climbs = []
            for objective, extra in zip(objectives, lifted, strict=True):
                score = partial(self._score, family, objective)
                starts = sorted({*lattice.summits(lasts, counts, score), *extra}, key=lambda at: (score(at), at))
                # A hint, or an earlier family's optimum, is a start so good that a second would be wasted.
                kept = starts[-(1 if extra else _STARTS) :]
                record = partial(self._record, objective)
                climbs += [lattice.climb(at, lasts, counts, score, record) for at in kept if score(at)[0] > -inf]
            self._follow([(family, climb) for climb in climbs])

    def peaks(self, objective: Objective, least_dip: float) -> list[Trial]:
        """The best trial at each peak, the highest first. `search` drops the climbs of lower ones; this ends them."""
        progress.step("Looking for other peaks")
        climbed: set[Place] = set()
        while fresh := [place for place in self._summits(objective, least_dip)[1:] if place not in climbed]:
            climbed.update(fresh)
            climbs = []
            for family, at in fresh:
                score = partial(self._score, family, objective)
                climbs.append((family, lattice.climb(at, self._lasts[family], self._counts[family], score)))
            self._follow(climbs)
        return [self._trials[place] for place in self._summits(objective, least_dip)]

    def solve(self, points: Iterable[tuple[Family, dict[str, float]]]) -> list[Trial]:
        """Points that need not lie within the ranges. They do not join the search's own trials."""
        trials = [unsolved(*point) for point in points]
        jobs = (Job(self._scenario.preset, self._scenario.parameters, each.policy) for each in trials if each.policy)
        answers = (self._solver.store[key] for key in self._solver.solve(jobs))
        return [replace(trial, answer=next(answers)) if trial.policy else trial for trial in trials]

    def best(self, objective: Objective) -> Trial:
        """The best trial that meets the limits, or else the one that comes closest."""
        return max(self.trials, key=lambda trial: trial.score(objective, self._limits))

    def slices(self, anchor: Trial) -> dict[str, list[Trial]]:
        """For each axis that all families have, trials along it with the others held as in `anchor`."""
        progress.step("Tracing each setting's effect")
        shared = set.intersection(*({axis.name for axis in family.axes} for family in self._families))
        wanted: dict[str, list[Place]] = {}
        for number, family in enumerate(self._families):
            held = [
                nearest_index(axis, anchor.values[axis.name] if axis.name in shared else _typical(axis))
                for axis in family.axes
            ]
            for position, axis in enumerate(family.axes):
                if axis.name in shared and axis.low < axis.high:
                    along = lattice.spread(last_index(axis), _SLICE_POINTS)
                    points = [(*held[:position], index, *held[position + 1 :]) for index in along]
                    wanted.setdefault(axis.name, []).extend((number, point) for point in points)
        self._try(place for places in wanted.values() for place in places)
        return {name: [self._trials[place] for place in places] for name, places in wanted.items()}

    def _follow(self, climbs: Sequence[tuple[int, Generator[list[Point], None, None]]]) -> None:
        while wanted := [(family, points) for family, each in climbs if (points := next(each, None)) is not None]:
            self._try((family, point) for family, points in wanted for point in points)

    def _summits(self, objective: Objective, least_dip: float) -> list[Place]:
        """A trial's neighbours lie within a step of the coarse grid, in its own family or one with axes in common."""
        scores = {place: self._trials[place].score(objective, self._limits) for place in sorted(self._trials)}
        places = [place for place, score in scores.items() if score[0] == 0]
        names = list({axis.name for family in self._families for axis in family.axes})
        steps = [
            {
                axis.name: (np.diff(lattice.spread(last, count)).max(initial=0) + 0.5) * axis.step
                for axis, last, count in zip(family.axes, lasts, counts, strict=True)
            }
            for family, lasts, counts in zip(self._families, self._lasts, self._counts, strict=True)
        ]
        values = np.array([[self._trials[place].values.get(name, nan) for name in names] for place in places])
        reach = np.array([[steps[family].get(name, nan) for name in names] for family, _ in places])
        distinct: dict[str, Place] = {}
        for row in prominent(values, reach, [scores[place][1] for place in places], least_dip):
            distinct.setdefault(self._trials[places[row]].key, places[row])
        return list(distinct.values())[:_MOST_PEAKS]

    def _score(self, family: int, objective: Objective, point: Point) -> Score:
        return self._trials[family, point].score(objective, self._limits)

    def _record(self, objective: Objective) -> Score:
        return max(trial.score(objective, self._limits) for trial in self._trials.values())

    def _lifted(self, family: int, objective: Objective) -> list[Point]:
        """The best policy of the earlier families, with each further axis of this one at either end."""
        earlier = [trial for (number, _), trial in self._trials.items() if number < family]
        if not earlier:
            return []
        known = max(earlier, key=lambda trial: trial.score(objective, self._limits)).values
        axes = self._families[family].axes
        ends = ([nearest_index(a, known[a.name])] if a.name in known else [0, last_index(a)] for a in axes)
        return list(product(*ends))

    def _try(self, places: Iterable[Place]) -> None:
        fresh = [place for place in dict.fromkeys(places) if place not in self._trials]
        points = ((self._families[number], point) for number, point in fresh)
        trials = self.solve(
            (family, {axis.name: value_at(axis, index) for axis, index in zip(family.axes, point, strict=True)})
            for family, point in points
        )
        self._trials.update(zip(fresh, trials, strict=True))


def _typical(axis: Axis) -> float:
    return (axis.low + axis.high) / 2 if axis.typical is None else axis.typical
