"""Each objective's best path, found from its best constant policy and then solved as `run` would."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from epimacro import progress
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import instruments_of
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.search import FULL_SUPPORT_PCT, Family, Limit, Objective, Summary
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.binding import binding_limits
from epimacro.studies.optimize.box import Trial, stake, unsolved
from epimacro.studies.optimize.choices import Choice
from epimacro.studies.optimize.grids import Grids
from epimacro.studies.optimize.midway import Midway
from epimacro.studies.optimize.notes import NEGLIGIBLE
from epimacro.studies.optimize.paths.ascent import Ascent
from epimacro.studies.optimize.paths.knots import Calendar, Knots
from epimacro.wording import listed

_LEAST_GAIN_PCT = 0.002
_MOST_CLIMBS = 3


class Paths:
    """`families` are the constant policies as the model gave them, and `trials` those of them that were tried."""

    def __init__(
        self,
        scenario: AnyScenario,
        count: int,
        calendar: Calendar,
        midway: Midway,
        families: Sequence[Family],
        trials: Sequence[Trial],
        limits: Sequence[Limit],
        solver: Solver,
        grids: Grids,
    ) -> None:
        self._count, self._calendar, self._midway, self._limits = count, calendar, midway, limits
        self._preset, self._solver, self._grids = scenario.preset, solver, grids
        self._parameters = grids.parameters("tight") or scenario.parameters
        by_name = {family.name: family for family in families}
        self._constants = [
            (trial, midway.postponed(by_name[trial.family.name].policy(trial.values))) for trial in trials if trial.solved
        ]

    def improved(self, choices: Mapping[str, Choice], baseline: Summary) -> dict[str, Choice]:
        """For those of `choices` that a path beats. The path found for one objective competes for all."""
        found: list[Trial] = []
        probes: list[Trial] = []
        for choice in choices.values():
            progress.step(f"Searching paths: {choice.objective.title.lower()}")
            found += self._climbed(choice, NEGLIGIBLE * stake(choice.objective, baseline), probes)
        improved = {}
        for name, choice in choices.items():
            objective, limits = choice.objective, self._limits
            best = max([choice.trial, *found], key=lambda trial: trial.score(objective, limits))
            if objective.score(best.answer) - objective.score(choice.trial.answer) > NEGLIGIBLE * stake(objective, baseline):
                improved[name] = replace(choice, trial=best, bound_by=binding_limits(best, objective, limits, probes))
        return improved

    def _climbed(self, choice: Choice, precision: float, probes: list[Trial]) -> Iterator[Trial]:
        objective, limits = choice.objective, [*self._limits, *choice.objective.limits]
        ranked = sorted(
            self._constants,
            key=lambda pair: (pair[0].key == choice.trial.key, pair[0].score(objective, self._limits)),
            reverse=True,
        )
        if not (tried := [policy for _, policy in ranked if instruments_of(policy)]):
            return
        knots = Knots(tried[0], tried, self._count, self._calendar)
        if not knots.axes:
            return
        [family] = self._midway.families([Family(f"a path with {self._count} knots", knots.axes, knots.policy)])
        ascent = Ascent(family.axes, knots.off, partial(self._probe, family, probes), objective, limits, precision)
        levels, least_gain = knots.nearest(), _LEAST_GAIN_PCT
        for _ in range(_MOST_CLIMBS):
            levels = ascent.climb(levels, least_gain)
            yield (trial := self._confirmed(_at(family, levels)))
            if not trial.solved or trial.score(objective, self._limits)[0] == 0:
                return
            least_gain += trial.doubt and trial.doubt + _LEAST_GAIN_PCT

    def _confirmed(self, trial: Trial) -> Trial:
        [trial] = self._grids.full([trial])
        if not (trial.has_full_support and self._grids.has_grid):
            return trial
        [finer] = self._grids.finer([trial])
        if not finer.solved:
            return trial
        doubt = 0 if finer.answer["support_pct"] >= FULL_SUPPORT_PCT else max(-(finer.margin or 0), _LEAST_GAIN_PCT)
        return replace(trial, finer_support=finer.answer["support_pct"], doubt=doubt)

    def _probe(
        self, family: Family, probes: list[Trial], points: Sequence[Floats], starts: Sequence[Floats | None]
    ) -> list[Answer]:
        trials = [_at(family, point) for point in points]
        jobs = [
            Job(self._preset, self._parameters, trial.policy, start=() if start is None else tuple(start.tolist()))
            for trial, start in zip(trials, starts, strict=True)
            if trial.policy
        ]
        solved = (self._solver.store[key] for key in self._solver.solve(jobs))
        answers = [next(solved) if trial.policy else trial.answer for trial in trials]
        for trial, answer in zip(trials, answers, strict=True):
            probes.append(replace(trial, answer={key: answer[key] for key in answer.keys() - {"margins", "start"}}))
        return answers


def _at(family: Family, levels: Floats) -> Trial:
    return unsolved(family, {axis.name: float(level) for axis, level in zip(family.axes, levels, strict=True)})


def path_notes(scenario: AnyScenario, choices: Mapping[str, Choice], improved: Mapping[str, Choice]) -> Iterator[Note]:
    field, model = ("search", "knots"), model_for(scenario.preset)
    if improved:
        beyond = f"They go beyond the policies that {model.citation} considered. " * bool(model.paper)
        text = f"Paths are local optima, climbed from the best constant policies. {beyond}"
        yield Note(f"{text}They take it that people foresee every change, and that it is carried out.", "caveat", field)
    if kept := [choice.title for name, choice in choices.items() if name not in improved]:
        yield Note(f"No path was found that beats the constant policy for {listed(kept)}, so that stands.", field=field)
