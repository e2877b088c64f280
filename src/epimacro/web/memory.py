"""Recent calibrations, solved policies and searches, so that a change re-solves only what it touches."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.results.outcome import Outcome, Overview
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.scenario.writing import resolved
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.many.solver import Resources
from epimacro.studies.optimize.results import SearchResults
from epimacro.studies.optimize.solve import optimize
from epimacro.studies.run.results import Results
from epimacro.studies.run.solve import run
from epimacro.studies.variants import variant_economies

MOST_ECONOMIES, MOST_OUTCOMES, MOST_RUNS, MOST_SEARCHES = 6, 200, 4, 4

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The values last used. Threads that want the same missing one make it once."""

    def __init__(self, most: int) -> None:
        self._most, self._changed = most, threading.Condition()
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._making: set[Hashable] = set()

    def find(self, key: Hashable) -> Value | None:
        with self._changed:
            return self._values.get(key)

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._changed:
            self._changed.wait_for(lambda: key not in self._making)
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key]
            self._making.add(key)
        try:
            value = make()
            with self._changed:
                self._values[key] = value
                if len(self._values) > self._most:
                    self._values.popitem(last=False)
            return value
        finally:
            with self._changed:
                self._making.remove(key)
                self._changed.notify_all()


@dataclass(frozen=True)
class _Remembering:
    economy: Economy[Any]
    key: Hashable
    outcomes: Recent[Outcome]

    @property
    def overview(self) -> Overview:
        return self.economy.overview

    def evaluate(self, policy: BasePolicy) -> Outcome:
        return self.outcomes.get((self.key, policy.model_dump_json()), lambda: self.economy.evaluate(policy))


class Memory:
    def __init__(self, workers: int | None = None) -> None:
        self._resources = Resources(workers)
        self._economies = Recent[Economy[Any]](MOST_ECONOMIES)
        self._outcomes = Recent[Outcome](MOST_OUTCOMES)
        self._runs = Recent[Results](MOST_RUNS)
        self._searches = Recent[SearchResults](MOST_SEARCHES)

    def run(self, scenario: AnyScenario) -> Results:
        return self._runs.get(resolved(scenario), lambda: self._solve(scenario))

    def _solve(self, scenario: AnyScenario) -> Results:
        model = model_for(scenario.preset)

        def calibrated(parameters: Settings) -> Economy[Any]:
            return self._economies.get((model.name, parameters.model_dump_json()), lambda: model.calibrate(parameters))

        economy, key = calibrated(scenario.parameters), (model.name, scenario.parameters.model_dump_json())
        variants = {
            name: _Remembering(each, (key, world_of(scenario, name).parameters.model_dump_json()), self._outcomes)
            for name, each in variant_economies(scenario, economy, calibrated).items()
        }
        return Results(run(scenario, _Remembering(economy, key, self._outcomes), variants), scenario)

    def optimize(self, scenario: AnyScenario) -> SearchResults:
        return self._searches.get(
            resolved(scenario), lambda: SearchResults(optimize(scenario, self._resources), scenario)
        )

    def finished_search(self, scenario: AnyScenario) -> SearchResults | None:
        return self._searches.find(resolved(scenario))
