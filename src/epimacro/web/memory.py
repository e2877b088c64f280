"""Recent calibrations, solved policies and studies, so that a change re-solves only what it touches."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from epimacro.checks import Check
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.results.outcome import Outcome, Overview
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.scenario.writing import resolved
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.compare.question import Question
from epimacro.studies.compare.results import Comparison
from epimacro.studies.compare.solve import compare
from epimacro.studies.many.local import local_cores
from epimacro.studies.many.solver import Resources
from epimacro.studies.optimize.results import SearchResults
from epimacro.studies.optimize.solve import optimize
from epimacro.studies.run.results import Results
from epimacro.studies.run.solve import run
from epimacro.studies.saved import Saved
from epimacro.studies.sweep.design import Design
from epimacro.studies.sweep.results import SweepResults
from epimacro.studies.sweep.solve import sweep
from epimacro.studies.triggered import solve_policy
from epimacro.studies.variants import variant_economies

MOST_ECONOMIES, MOST_OUTCOMES, MOST_RUNS, MOST_STUDIES = 6, 200, 4, 4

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
        def solve() -> Outcome:
            outcome = self.economy.evaluate(policy)
            # Or every redraw would check each policy against the equations again.
            return replace(outcome, verify=_once(outcome.verify)) if getattr(outcome, "verify", None) else outcome

        return self.outcomes.get((self.key, policy.model_dump_json()), solve)


def _once(verify: Callable[[], Iterable[Check]] | None) -> Callable[[], Iterable[Check]]:
    waiting, found = [verify], Recent[list[Check]](1)

    def checks() -> list[Check]:
        made = list(waiting[0]()) if waiting[0] else []
        waiting[0] = None  # It holds the solver's arrays.
        return made

    return lambda: found.get("checks", checks)


@contextmanager
def _solving_ahead(work: list[tuple[Economy[Any], BasePolicy]], helpers: int) -> Iterator[None]:
    """Spare cores solve the last policies into the memory, while the run itself takes them from the first."""

    def solve(economy: Economy[Any], policy: BasePolicy) -> None:
        solve_policy(economy, policy).verified()  # If it fails, the run does too, and says why.

    def help_out() -> None:
        while work:
            with suppress(Exception):
                solve(*work.pop())

    for _ in range(min(helpers, len(work))):
        threading.Thread(target=help_out, daemon=True).start()
    try:
        yield
    finally:
        work.clear()


class Memory:
    def __init__(self, workers: int | None = None) -> None:
        self._resources = Resources(workers)
        self._economies = Recent[Economy[Any]](MOST_ECONOMIES)
        self._outcomes = Recent[Outcome](MOST_OUTCOMES)
        self._runs = Recent[Results](MOST_RUNS)
        self._searches = Recent[SearchResults](MOST_STUDIES)
        self._sweeps = Recent[SweepResults](MOST_STUDIES)
        self._comparisons = Recent[Comparison](MOST_STUDIES)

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
        usual = _Remembering(economy, key, self._outcomes)
        work: list[tuple[Economy[Any], BasePolicy]] = [
            (variants.get(name, usual), policy) for name, policy in scenario.policies.items()
        ]
        with _solving_ahead(work, (self._resources.workers or local_cores()) - 1):
            return Results(run(scenario, usual, variants), scenario)

    def optimize(self, scenario: AnyScenario) -> SearchResults:
        return self._searches.get(
            resolved(scenario), lambda: SearchResults(optimize(scenario, self._resources), scenario)
        )

    def sweep(self, scenario: AnyScenario) -> SweepResults:
        return self._sweeps.get(
            resolved(scenario), lambda: SweepResults(sweep(scenario, Design(scenario), self._resources), scenario)
        )

    def compare(self, question: Question) -> Comparison:
        return self._comparisons.get(question.to_toml(), lambda: Comparison(compare(question)))

    def finished(self, study: str, asked: AnyScenario | Question) -> Saved[Any, Any] | None:
        """A long study's results, if they are still held. `study` is "optimize", "sweep" or "compare"."""
        if isinstance(asked, Question):
            return self._comparisons.find(asked.to_toml())
        return (self._sweeps if study == "sweep" else self._searches).find(resolved(asked))
