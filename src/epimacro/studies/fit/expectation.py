"""The deaths that a model expects a file to show in each week."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from epimacro.models.fitting import Course
from epimacro.models.registry import model_for
from epimacro.numerics.arrays import Floats
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.checking import checked
from epimacro.settings.tables import assign, plain
from epimacro.studies.fit.delay import Delay
from epimacro.studies.fit.request import DELAY, DEPTH, REPORTING, Link, Request
from epimacro.studies.fit.setting import covered_share, under_lockdown
from epimacro.studies.fit.unknowns import Unknown
from epimacro.studies.fit.weeks import Weeks
from epimacro.studies.triggered import solve_policy

STRAY_DEATHS = 0.1
"""Added to every week, so that a death where the model has none is unlikely and not impossible."""

Values = Mapping[str, float]
Path = Callable[[Floats], Floats]


class Expectation:
    """Solves the model once for each set of its own parameters. The reporting ratio and the delay need no solve."""

    def __init__(
        self,
        scenario: AnyScenario,
        policy: str,
        steps: list[tuple[dt.date, float]] | None,
        request: Request,
        unknowns: Sequence[Unknown],
        weeks: Weeks,
        delay: Delay | None,
    ) -> None:
        self._scenario, self._policy, self._steps = scenario, policy, steps
        self._link = {name: getattr(request, name) for name in Link.model_fields}
        self.unknowns, self.weeks, self._delay = unknowns, weeks, delay
        self.covered_share = covered_share(scenario)
        self._solved: dict[tuple[float, ...], Path] = {}

    @property
    def solves(self) -> int:
        return len(self._solved)

    def values(self, free: Floats) -> dict[str, float]:
        return self._link | {each.name: each.value(at) for each, at in zip(self.unknowns, free, strict=True)}

    def scenario(self, values: Values) -> AnyScenario:
        return with_values(self._scenario, self._policy, self._steps, self.unknowns, values)

    def __call__(self, free: Floats) -> Floats:
        values = self.values(free)
        key = tuple(value for name, value in values.items() if name not in (REPORTING, DELAY))
        if key not in self._solved:
            self._solved[key] = _paths(self.scenario(values), self._policy)[0]
        dead_by, ends = self._solved[key], self.weeks.last_days - values[DELAY]
        weekly = np.maximum(dead_by(ends) - dead_by(ends - self.weeks.length), 0)
        if self._delay:
            days = np.arange(self._scenario.parameters.start_date.toordinal() - 1, ends[-1] + 1)
            weights = self._delay.weights(int(days[1]), len(days) - 1, ends, self.weeks.length)
            weekly = np.maximum(np.diff(dead_by(days)) @ weights, 0)
        return values[REPORTING] * weekly / self.covered_share + STRAY_DEATHS


def with_values(
    scenario: AnyScenario,
    policy: str,
    steps: list[tuple[dt.date, float]] | None,
    unknowns: Sequence[Unknown],
    values: Values,
) -> AnyScenario:
    """The scenario with the unknowns' values in it. `steps` make the policy in force, if it is the Oxford tracker's."""
    model, in_policy = model_for(scenario.preset), any(each.path[:1] == ("policies",) for each in unknowns)
    table = given(scenario.policies[policy]) if in_policy else {}
    tables = {"parameters": plain(scenario.parameters), "policies": {policy: table}}
    for each in unknowns:
        if each.path:
            assign(tables, list(each.path), values[each.name])
    scenario = replace(scenario, parameters=checked(model.parameters, tables["parameters"], "parameters"))
    if steps is not None:
        return under_lockdown(scenario, steps, values[DEPTH])
    changed = {policy: checked(model.policy, table, f"policies.{policy}")} if in_policy else {}
    return replace(scenario, policies={**scenario.policies, **changed})


def course_of(scenario: AnyScenario, policy: str, days: int) -> Course:
    """For any model, from a solve as `run` makes it."""
    dead_by, output = _paths(scenario, policy)
    since = scenario.parameters.start_date.toordinal() + np.arange(days + 1.0)
    return Course(np.diff(dead_by(since - 1)), output(since[:-1]) if output else None)


def _paths(scenario: AnyScenario, policy: str) -> tuple[Path, Path | None]:
    """Deaths so far and any output, as smooth functions of the day: a model's periods need not be the data's weeks."""
    economy = model_for(scenario.preset).calibrate(scenario.parameters)
    outcome = solve_policy(economy, scenario.policies[policy])
    days = np.asarray(outcome.coordinates["date"], "datetime64[D]").astype(float) + dt.date(1970, 1, 1).toordinal()
    deaths = outcome.variables["cumulative_deaths_pct"].values * economy.overview.population / 100
    with np.errstate(over="ignore"):  # The slopes vanish once an epidemic is over.
        curve = PchipInterpolator(days, deaths)
    output = outcome.variables.get("output_index")
    produced: Path | None = (lambda at: np.interp(at, days, output.values)) if output else None
    return lambda at: curve(at.clip(days[0], days[-1])), produced
