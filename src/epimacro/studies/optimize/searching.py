"""Searching a model's families of policies for the best under each objective."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import ceil, inf

from pydantic import ValidationError

from epimacro import progress
from epimacro.numerics import lattice
from epimacro.numerics.lattice import Point, Score
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import Axis, Family, Limit, Objective
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.solver import Solver

_COARSE_POINTS = 110
_STARTS = 2
_SLICE_POINTS = 10


@dataclass(frozen=True)
class Trial:
    family: Family
    values: dict[str, float]
    policy: BasePolicy | None
    answer: Answer

    def score(self, objective: Objective, limits: Sequence[Limit]) -> Score:
        if "error" in self.answer:
            return -inf, -inf
        shortfall = sum(limit.shortfall(self.answer) for limit in (*limits, *objective.limits))
        return -shortfall, objective.score(self.answer)


def _last(axis: Axis) -> int:
    return ceil(round((axis.high - axis.low) / axis.step, 9))


def _value(axis: Axis, index: int) -> float:
    return float(min(round(axis.low + index * axis.step, 10), axis.high))


def _nearest(axis: Axis, value: float) -> int:
    return _last(axis) if value >= axis.high else max(round((value - axis.low) / axis.step), 0)


class Searcher:
    def __init__(
        self, scenario: AnyScenario, families: Sequence[Family], limits: Sequence[Limit], solver: Solver
    ) -> None:
        self._scenario, self._families, self._limits, self._solver = scenario, families, limits, solver
        self._lasts = [[_last(axis) for axis in family.axes] for family in families]
        self._counts = [lattice.coarse_counts(lasts, _COARSE_POINTS) for lasts in self._lasts]
        self._trials: dict[tuple[int, Point], Trial] = {}

    @property
    def trials(self) -> list[Trial]:
        """Each policy once, with the simpler families first."""
        distinct: dict[object, Trial] = {}
        for place, trial in sorted(self._trials.items(), key=lambda item: item[0]):
            distinct.setdefault(trial.policy.model_dump_json() if trial.policy else place, trial)
        return list(distinct.values())

    def search(self, objectives: Sequence[Objective]) -> None:
        for family, (lasts, counts) in enumerate(zip(self._lasts, self._counts, strict=True)):
            progress.step(f"Searching policies: {self._families[family].name}")
            self._try((family, point) for point in lattice.coarse_grid(lasts, counts))
            axes, hints = self._families[family].axes, self._families[family].starts
            hinted = [tuple(_nearest(axis, hint[axis.name]) for axis in axes) for hint in hints]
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
            while wanted := [points for each in climbs if (points := next(each, None)) is not None]:
                self._try((family, point) for points in wanted for point in points)

    def best(self, objective: Objective) -> Trial:
        """The best trial that meets the limits, or else the one that comes closest."""
        return max(self.trials, key=lambda trial: trial.score(objective, self._limits))

    def slices(self, anchor: Trial) -> dict[str, list[Trial]]:
        """For each axis that all families have, trials along it with the others held as in `anchor`."""
        progress.step("Tracing each setting's effect")
        shared = set.intersection(*({axis.name for axis in family.axes} for family in self._families))
        wanted: dict[str, list[tuple[int, Point]]] = {}
        for number, family in enumerate(self._families):
            held = [
                _nearest(axis, anchor.values[axis.name] if axis.name in shared else _typical(axis))
                for axis in family.axes
            ]
            for position, axis in enumerate(family.axes):
                if axis.name in shared and axis.low < axis.high:
                    along = lattice.spread(_last(axis), _SLICE_POINTS)
                    points = [(*held[:position], index, *held[position + 1 :]) for index in along]
                    wanted.setdefault(axis.name, []).extend((number, point) for point in points)
        self._try(place for places in wanted.values() for place in places)
        return {name: [self._trials[place] for place in places] for name, places in wanted.items()}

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
        return list(
            product(*([_nearest(axis, known[axis.name])] if axis.name in known else [0, _last(axis)] for axis in axes))
        )

    def _try(self, places: Iterable[tuple[int, Point]]) -> None:
        pending = {}
        for number, point in places:
            if (number, point) not in self._trials:
                family = self._families[number]
                values = {axis.name: _value(axis, index) for axis, index in zip(family.axes, point, strict=True)}
                try:
                    pending[number, point] = family, values, family.policy(values)
                except ValidationError as error:
                    self._trials[number, point] = Trial(family, values, None, {"error": error.errors()[0]["msg"]})
        jobs = (Job(self._scenario.preset, self._scenario.parameters, policy) for *_, policy in pending.values())
        for (place, described), key in zip(pending.items(), self._solver.solve(jobs), strict=True):
            self._trials[place] = Trial(*described, self._solver.store[key])


def _typical(axis: Axis) -> float:
    return (axis.low + axis.high) / 2 if axis.typical is None else axis.typical
