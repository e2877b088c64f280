"""Each objective's best path, found from its best constant policy and then solved as `run` would."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from epimacro import progress
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import instruments_of
from epimacro.results.outcome import Overview
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import FULL_SUPPORT_PCT, Family, Limit, Summary
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.probes import Probe
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.binding import binding_limits
from epimacro.studies.optimize.box import Path, Trial, stake, unsolved
from epimacro.studies.optimize.choices import Choice
from epimacro.studies.optimize.grids import Grids
from epimacro.studies.optimize.midway import Midway
from epimacro.studies.optimize.notes import NEGLIGIBLE
from epimacro.studies.optimize.paths.ascent import Ascent
from epimacro.studies.optimize.paths.knots import Calendar, Knots
from epimacro.studies.optimize.stages import Found
from epimacro.wording import listed

_LEAST_GAIN_PCT = 0.002
_MOST_CLIMBS = 3


class Paths:
    """`families` are the constant policies, as the model gave them."""

    def __init__(
        self,
        scenario: AnyScenario,
        count: int,
        overview: Overview,
        outbreak: dt.date,
        midway: Midway,
        families: Sequence[Family],
        limits: Sequence[Limit],
        solver: Solver,
        grids: Grids,
    ) -> None:
        self._count, self._midway, self._limits = count, midway, limits
        self._calendar = Calendar(outbreak, overview.noticed_day, overview.vaccine.policies_end)
        self._preset, self._solver, self._grids = scenario.preset, solver, grids
        self._parameters = grids.parameters("tight") or scenario.parameters
        self._families = {family.name: family for family in families}

    def improve(self, constant: Found, baseline: Summary) -> Found:
        """With a path in place of each best policy that one beats. The path for one objective competes for all."""
        choices = {name: constant.choices[name] for name in constant.best}
        tried = [
            (trial, self._midway.postponed(self._families[trial.family.name].policy(trial.values)))
            for trial in constant.trials
            if trial.solved
        ]
        found: list[Trial] = []
        probes: list[Trial] = []
        for choice in choices.values():
            progress.step(f"Searching paths: {choice.objective.title.lower()}")
            found += self._climbed(choice, tried, NEGLIGIBLE * stake(choice.objective, baseline), probes)
        improved = {}
        for name, choice in choices.items():
            objective, limits = choice.objective, self._limits
            best = max([choice.trial, *found], key=lambda trial: trial.score(objective, limits))
            gain = objective.score(best.answer) - objective.score(choice.trial.answer)
            if gain > NEGLIGIBLE * stake(objective, baseline):
                improved[name] = replace(choice, trial=best, bound_by=binding_limits(best, objective, limits, probes))
        paths = {name: choice.trial for name, choice in improved.items()}
        return replace(
            constant,
            best={**constant.best, **paths},
            peaks=[paths.get(constant.first.name, constant.peaks[0]), *constant.peaks[1:]],
            choices={**constant.choices, **improved},
            ties={name: () if name in paths else ties for name, ties in constant.ties.items()},
            trials=[*constant.trials, *{trial.key: trial for trial in found}.values()],
            constants={name: choices[name] for name in paths},
        )

    def _climbed(
        self, choice: Choice, constants: Sequence[tuple[Trial, BasePolicy]], precision: float, probes: list[Trial]
    ) -> Iterator[Trial]:
        objective, limits = choice.objective, [*self._limits, *choice.objective.limits]
        ranked = sorted(
            constants,
            key=lambda pair: (pair[0].key == choice.trial.key, pair[0].score(objective, self._limits)),
            reverse=True,
        )
        if not (tried := [policy for _, policy in ranked if instruments_of(policy)]):
            return
        knots = Knots(tried[0], tried, self._count, self._calendar)
        if not knots.axes:
            return
        path = Path(f"a path with {self._count} knots", knots.axes, knots.policy, without_past=knots.policy)
        [family] = self._midway.families([path])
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
            Job(self._preset, self._parameters, trial.policy, probe=Probe(None if start is None else start.tolist()))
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


def path_notes(scenario: AnyScenario, found: Found) -> Iterator[Note]:
    field, model = ("search", "knots"), model_for(scenario.preset)
    if found.constants:
        beyond = "They go beyond the paper, which did not search such paths. " * bool(model.paper)
        text = f"Paths are local optima, climbed from the best constant policies. {beyond}"
        yield Note(f"{text}They take it that people foresee every change, and that it is carried out.", "caveat", field)
    if kept := [found.choices[name].title for name in found.best if name not in found.constants]:
        yield Note(f"No path was found that beats the constant policy for {listed(kept)}, so that stands.", field=field)
