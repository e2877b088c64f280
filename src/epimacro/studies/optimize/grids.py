"""Solving policies on the scenario's own grid, and on the coarser and finer ones that its model may offer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from epimacro import progress
from epimacro.models.protocol import Accuracy
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.search import Objective
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.box import Trial, stake

_MOST_BIAS = 0.1
"""Of a coarse grid that is fit to screen, as a share of what the epidemic costs."""


class Grids:
    """Each solve starts from cold, so no answer depends on what was solved before it."""

    def __init__(self, scenario: AnyScenario, solver: Solver) -> None:
        self._scenario, self._solver, self._model = scenario, solver, model_for(scenario.preset)
        self._calibrated: dict[Accuracy, Settings | None] = {}

    @property
    def has_grid(self) -> bool:
        """Whether the model's results depend on a grid at all."""
        return any(self._model.at_accuracy(self._scenario.parameters, each) for each in ("screening", "fine"))

    @cached_property
    def baseline(self) -> Answer:
        return self._answers(self._scenario.parameters, [self._scenario.policies[BASELINE]])[0]

    def can_screen(self, objectives: Sequence[Objective]) -> bool:
        """Whether there is a coarse grid, and it tells much the same story with no policy."""
        if (parameters := self.parameters("screening")) is None:
            return False
        [rough], full = self._answers(parameters, [self._scenario.policies[BASELINE]]), self.baseline
        return not ("error" in rough or "error" in full) and all(
            abs(each.score(rough) - each.score(full)) <= _MOST_BIAS * stake(each, full) for each in objectives
        )

    def full(self, trials: Sequence[Trial]) -> list[Trial]:
        """As `run` solves them."""
        return self._solved(self._scenario.parameters, trials)

    def coarse(self, trials: Sequence[Trial]) -> list[Trial]:
        parameters = self.parameters("screening")
        assert parameters is not None
        return [replace(each, screened=True) for each in self._solved(parameters, trials)]

    def finer(self, trials: Sequence[Trial]) -> list[Trial]:
        """With an error for an answer where there is no finer grid."""
        if trials and (parameters := self.parameters("fine")):
            return self._solved(parameters, trials)
        return [replace(each, answer={"error": "there is no finer grid."}, margin=None) for each in trials]

    def parameters(self, accuracy: Accuracy) -> Settings | None:
        """Their economy is calibrated on first use. None if the model has none, or it has no solution."""
        if accuracy not in self._calibrated:
            parameters = self._model.at_accuracy(self._scenario.parameters, accuracy)
            if parameters is not None:
                progress.aside(f"calibrating {'a coarser grid' if accuracy == 'screening' else 'more finely'}")
                try:
                    self._solver.share(parameters, self._model.calibrate(parameters))
                except Exception:  # Whatever is wrong with another grid, the scenario's own still answers.
                    parameters = None
            self._calibrated[accuracy] = parameters
        return self._calibrated[accuracy]

    def _answers(self, parameters: Settings, policies: Sequence[BasePolicy]) -> list[Answer]:
        jobs = (Job(self._scenario.preset, parameters, each, with_margin=True) for each in policies)
        return [self._solver.store[key] for key in self._solver.solve(jobs)]

    def _solved(self, parameters: Settings, trials: Sequence[Trial]) -> list[Trial]:
        answers = iter(self._answers(parameters, [each.policy for each in trials if each.policy]))

        def answered(trial: Trial) -> Trial:
            answer = next(answers) if trial.policy else trial.answer
            return Trial(trial.family, trial.values, trial.policy, answer, answer.pop("margin_pct", None))

        return [answered(each) for each in trials]
