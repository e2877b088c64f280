"""Climbing over many levels at once, by SLSQP with finite differences.

Support is a step function and a peak has a kink just where the optimum lies, and SLSQP stalls on either. So each is
split into the smooth conditions that it sums up: one for each kind of household, and one for each period.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.settings.search import Axis, Limit, Objective, measure_at
from epimacro.studies.many.jobs import Answer

Solve = Callable[[Sequence[Floats], Sequence[Floats | None]], list[Answer]]
"""Solves the policy at each point, from a start."""

_DIFFERENCE = 0.005
"""Of an axis's range."""
_FIRST_STEP = 0.2
_MOST_ITERATIONS = 25
_SPARE_SUPPORT_PCT = 0.05
_MOST_WATCHED = 250
_FLAT = 1e-4


@dataclass(frozen=True)
class _Condition:
    """A limit as numbers that must all be positive."""

    limit: Limit
    households: Sequence[int] | None = None
    periods: int = 0
    least_gain: float = 0

    def __call__(self, answer: Answer) -> Floats:
        limit = self.limit
        if self.households is not None:
            gains = np.array(answer["margins"].get("gain_pct", ()))
            return gains[self.households] - self.least_gain if gains.size else np.full(len(self.households), -1.0)
        values = np.array([measure_at(answer, limit.measure)], float)
        if self.periods:
            path = answer["margins"]["peaks"].get(limit.measure, values)
            values = np.resize(np.append(path, np.zeros(self.periods)), self.periods)
            values[-1] = max(path[self.periods - 1 :], default=0)
        sides = ((limit.at_least, 1), (limit.at_most, -1))
        return np.concatenate([sign * (values - at) / (abs(at) or 1) for at, sign in sides if at is not None])


def _condition(limit: Limit, answer: Answer, least_gain: float) -> _Condition:
    margins = answer["margins"]
    if limit.measure == "support_pct" and limit.at_least and "gain_pct" in margins:
        order, mass = np.argsort(margins["gain_pct"], kind="stable"), np.array(margins["mass"])
        may_lose = np.cumsum(mass[order]) <= mass.sum() * (100 - limit.at_least - _SPARE_SUPPORT_PCT) / 100
        return _Condition(limit, order[~may_lose][:_MOST_WATCHED].tolist(), least_gain=least_gain)
    return _Condition(limit, periods=len(margins["peaks"].get(limit.measure, ())) * (limit.at_least is None))


@dataclass
class Ascent:
    """It works on each axis's share of its range."""

    axes: Sequence[Axis]
    off: Floats
    probe: Solve
    objective: Objective
    limits: Sequence[Limit]
    precision: float
    """In the objective's score."""
    _answers: dict[bytes, Answer] = field(default_factory=dict)
    _start: Floats | None = None
    _shifts: dict[int, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._low, high, self._steps = np.array([(axis.low, axis.high, axis.step) for axis in self.axes]).T
        self._range = high - self._low

    def climb(self, levels: Floats, least_gain: float) -> Floats:
        """The best levels found from these, rounded to the axes' steps. Supporters must gain `least_gain`."""
        from scipy.optimize import minimize

        origin = np.clip((levels - self._low) / self._range, 0, 1)
        if "error" in (first := self._at(origin)):
            return self._rounded(origin)
        conditions = [_condition(limit, first, least_gain) for limit in self.limits]

        def measured(answer: Answer) -> Floats:
            return np.concatenate([[self.objective.score(answer)], *(each(answer) for each in conditions)])

        slopes = self._slopes(origin, np.arange(len(origin)), measured)
        if not (steepest := np.abs(slopes[0]).max()):
            return self._rounded(origin)
        # An instrument that does nothing when nudged from off, such as a cap above anyone's hours, stays off.
        free = np.flatnonzero((np.abs(slopes[0]) > _FLAT * steepest) | ~np.isclose(levels, self.off))
        start, scale = measured(first), np.append(_FIRST_STEP / steepest, np.ones(len(slopes) - 1))
        # Rounding must not break a limit.
        shift = np.append(start[0], np.abs(slopes[1:]) @ (self._steps / self._range) / 2)
        seen: list[tuple[float, float, Floats]] = []
        known = {origin[free].tobytes(): slopes[:, free]}

        def whole(part: Floats) -> Floats:
            point = origin.copy()
            point[free] = np.clip(part, 0, 1)
            return point

        def values(part: Floats) -> Floats:
            if "error" in (answer := self._at(whole(part))):
                return -np.ones(len(start))
            found = measured(answer)
            seen.append((min((found - shift / 2)[1:].min(initial=0), 0), found[0], whole(part)))
            return scale * (found - shift)

        def gradients(part: Floats) -> Floats:
            if (key := part.tobytes()) not in known:
                known[key] = self._slopes(whole(part), free, measured)
            return scale[:, None] * known[key]

        limits = {"type": "ineq", "fun": lambda part: values(part)[1:], "jac": lambda part: gradients(part)[1:]}
        minimize(
            lambda part: -values(part)[0],
            origin[free],
            jac=lambda part: -gradients(part)[0],
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints=[limits] * bool(conditions),
            options={"maxiter": _MOST_ITERATIONS, "ftol": scale[0] * self.precision},
        )
        return self._rounded(max(seen, key=lambda each: each[:2])[2])

    def _levels(self, point: Floats) -> Floats:
        return self._low + point * self._range

    def _rounded(self, point: Floats) -> Floats:
        levels = (np.round(self._levels(point) / self._steps) * self._steps).round(10)
        return np.clip(levels, self._low, self._low + self._range)

    def _at(self, point: Floats) -> Answer:
        if (key := point.tobytes()) not in self._answers:
            [self._answers[key]] = self.probe([self._levels(point)], [self._start])
            if (start := _start_of(self._answers[key])) is not None:
                self._start = start
        return self._answers[key]

    def _slopes(
        self, point: Floats, columns: Sequence[int] | np.ndarray, measured: Callable[[Answer], Floats]
    ) -> Floats:
        """Each difference starts from the centre's solution, moved as that difference last moved it."""
        if "error" in (centre := self._at(point)):
            return np.zeros((len(measured(next(iter(self._answers.values())))), len(columns)))
        start, steps = _start_of(centre), np.where(point[columns] + _DIFFERENCE > 1, -_DIFFERENCE, _DIFFERENCE)
        starts = [
            start + step * shift if start is not None and shift is not None and shift.shape == start.shape else start
            for step, shift in zip(steps, map(self._shifts.get, columns), strict=True)
        ]
        answers = self.probe(
            [self._levels(each) for each in point + steps[:, None] * np.eye(len(point))[columns]], starts
        )
        slopes = []
        for column, step, answer in zip(columns, steps, answers, strict=True):
            slopes.append((measured(centre if "error" in answer else answer) - measured(centre)) / step)
            if start is not None and (moved := _start_of(answer)) is not None and moved.shape == start.shape:
                self._shifts[column] = (moved - start) / step
        return np.column_stack(slopes)


def _start_of(answer: Answer) -> Floats | None:
    return None if answer.get("start") is None else np.array(answer["start"])
