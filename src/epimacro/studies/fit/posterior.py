"""How well a point fits: its misses of the deaths, and its distance from the priors.

A point holds the unknowns on their priors' scales, and then the unexplained factor's shocks. Arrays of points have one
in each row.
"""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from epimacro.epidemic.unexplained import KNOT_DAYS, LARGEST_SHOCK, Unexplained, shapes
from epimacro.models.fitting import Course
from epimacro.models.registry import model_for
from epimacro.numerics.arrays import Floats
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.fit.case import Case
from epimacro.studies.fit.expectation import course_of, with_values
from epimacro.studies.fit.forecast import forecast_days
from epimacro.studies.fit.priors import R0, SEED, priors_of, shock_sds
from epimacro.studies.fit.request import DELAY, REPORTING, Link
from epimacro.studies.fit.setting import covered_share

DEGREES, NOISE = 10, 0.15
"""A week's miss, in logs, is Student's t with a squared scale of NOISE^2 + 1 / (deaths + 1)."""
HORIZON_DAYS = 182
"""How far beyond the last fitted week a quick solve looks."""
_FIRST_KNOT_DAYS, _LAST_KNOT_DAYS = 21, 14
_TINY = 1e-12


@dataclass(frozen=True)
class Solved:
    point: Floats
    scenario: AnyScenario
    course: Course
    means: Floats
    """Reported deaths in the fitted weeks, and then in those forecast."""
    cost: float
    """Minus the log of the posterior, but for a constant."""


class Posterior:
    def __init__(self, case: Case, is_quick: bool = True, voluntary_share: float = 0) -> None:
        scenario, weeks, recipe = case.scenario, case.weeks, model_for(case.scenario.preset).recipe()
        self.case, self.priors, self.solves = case, priors_of(scenario, case.unknowns), 0
        self.names = [each.name for each in self.priors]
        self.counts, self._covered_share = weeks.deaths[: weeks.fitted], covered_share(scenario)
        self.scales = np.sqrt(NOISE**2 + 1 / (self.counts + 1))
        self._last_days = np.append(weeks.last_days[: weeks.fitted], forecast_days(weeks))
        self._first_day = scenario.parameters.start_date.toordinal()
        self.days = int(weeks.last_days[weeks.fitted - 1]) - self._first_day + 1 + HORIZON_DAYS
        self._weights: dict[float, Floats] = {}

        self.first_knot = weeks.first_day - dt.timedelta(_FIRST_KNOT_DAYS)
        span = int(weeks.last_days[weeks.fitted - 1] - weeks.last_days[0]) + _FIRST_KNOT_DAYS - _LAST_KNOT_DAYS
        knots = (span // KNOT_DAYS + 1) * case.has_unexplained
        self._shapes = shapes(knots, np.arange(self.days, dtype=float) + self._first_day - self.first_knot.toordinal())
        self.mean = np.append([each.mean for each in self.priors], np.zeros(knots))
        self.sd = np.append([each.sd for each in self.priors], shock_sds(knots))
        self.low = np.append([each.low for each in self.priors], np.full(knots, -LARGEST_SHOCK))
        self.high = np.append([each.high for each in self.priors], np.full(knots, LARGEST_SHOCK))

        self._solver = recipe and recipe.solver(case.in_force, self.days, is_quick, voluntary_share)
        cheap = {REPORTING, *((R0, SEED, *recipe.prior_sds) if recipe else ())}
        self.is_costly = np.array([*(name not in cheap for name in self.names), *[recipe is None] * knots])
        """For each entry of a point, whether its slope takes a full solve."""

    def values(self, point: Floats) -> dict[str, float]:
        link = {name: getattr(self.case.request, name) for name in Link.model_fields}
        return link | {each.name: float(each.value(at)) for each, at in zip(self.priors, point, strict=False)}

    def direction(self, name: str) -> Floats:
        """1 for that unknown's entry, if it has one, and 0 for the rest."""
        return np.append(np.array(self.names) == name, np.zeros(len(self._shapes)))

    def shocks(self, points: Floats) -> Floats:
        return points[..., len(self.priors) :]

    def unexplained(self, points: Floats) -> Floats:
        """The factor on transmission, by day."""
        return np.exp(self.shocks(points) @ self._shapes)

    def scenario(self, point: Floats) -> AnyScenario:
        case = self.case
        scenario = with_values(case.scenario, case.policy, case.steps, case.unknowns, self.values(point))
        if not case.has_unexplained:
            return scenario
        unexplained = Unexplained(start=self.first_knot, shocks=tuple(self.shocks(point).tolist()))
        return replace(scenario, parameters=scenario.parameters.model_copy(update={"unexplained": unexplained}))

    def solve(self, point: Floats, policy: str | None = None) -> Solved:
        """By default under the policy in force."""
        scenario, values, policy = self.scenario(point), self.values(point), policy or self.case.policy
        self.solves += 1
        if self._solver:
            course = self._solver(scenario.parameters, scenario.policies[policy])
        else:
            course = course_of(scenario, policy, self.days)
        means = values[REPORTING] * self._by_week(course.deaths, values[DELAY])
        return Solved(point, scenario, course, means, float((self.residuals(point, means) ** 2).sum() / 2))

    def means_near(self, solved: Solved, points: Floats) -> Floats:
        """The reported deaths of points, from the model's stand-in. It ignores the entries that are costly."""
        points, anchor = np.vstack([points, solved.point]), self.values(solved.point)
        values = {each.name: each.value(points[:, at]) for at, each in enumerate(self.priors)}
        means = np.broadcast_to(values.get(REPORTING, 1.0), len(points))[:, None]
        if nearby := solved.course.nearby:
            means = means * (self._by_week(nearby(values, self.unexplained(points)), anchor[DELAY]) + _TINY)
        return (solved.means + _TINY) * means[:-1] / means[-1]

    def misses(self, means: Floats) -> Floats:
        """Of each fitted week, in its own scale."""
        return (np.log1p(means[..., : len(self.counts)]) - np.log1p(self.counts)) / self.scales

    def residuals(self, points: Floats, means: Floats) -> Floats:
        """Half the sum of their squares is the cost."""
        misses = self.misses(means)
        robust = np.sign(misses) * np.sqrt((DEGREES + 1) * np.log1p(misses**2 / DEGREES))
        return np.concatenate([robust, (points - self.mean) / self.sd], axis=-1)

    def _by_week(self, daily: Floats, delay_days: float) -> Floats:
        if delay_days not in self._weights:
            weeks = self._last_days - delay_days, self.case.weeks.length
            self._weights[delay_days] = self.case.delay.weights(self._first_day, self.days, *weeks)
        return np.maximum(daily @ self._weights[delay_days], 0) / self._covered_share
