"""How each candidate does in each draw, roughly and at full accuracy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf, isnan, nan

import numpy as np

from epimacro.models.registry import model_for
from epimacro.numerics.arrays import Floats
from epimacro.numerics.lattice import Score
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.search import Family, Limit, measure_at
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.solver import Solver
from epimacro.studies.optimize.box import Box, Place, Trial, unsolved
from epimacro.studies.optimize.midway import Midway
from epimacro.studies.optimize.robust.draws import Draw, midway_in
from epimacro.studies.optimize.robust.yardstick import Yardstick

Draws = tuple[int, ...]
"""Their positions among all the draws."""

Wanted = Iterable[tuple[Place, Draws]]

_FEW_ENOUGH_TO_SOLVE_FULLY = 600


@dataclass(frozen=True)
class Aim:
    """The highest mean score over some draws, or the least worst regret. The limits must hold in each."""

    draws: Draws
    is_regret: bool = False


class Sheet:
    """The results at one accuracy. A row is a score and then each limit's measure, or NaNs if there is no solution."""

    def __init__(self, count: int) -> None:
        self.rows: dict[Place, dict[int, list[float]]] = {}
        self.in_draw: list[list[Place]] = [[] for _ in range(count)]
        self.best = np.full((count, 2), -inf)
        """The highest `Score` in each draw."""

    def has(self, place: Place, draws: Draws) -> bool:
        return all(map(self.rows.get(place, {}).__contains__, draws))

    def of(self, place: Place, draws: Draws) -> Floats:
        return np.array([self.rows[place][draw] for draw in draws])

    def places(self, draws: Draws) -> list[Place]:
        """Those that are known in all of these draws, with the simpler families first."""
        return sorted(place for place in self.in_draw[draws[0]] if self.has(place, draws))


class Scores:
    def __init__(
        self,
        preset: str,
        draws: Sequence[Draw],
        families: Sequence[Family],
        midway: Midway,
        yardstick: Yardstick,
        limits: Sequence[Limit],
        solver: Solver,
    ) -> None:
        self.draws, self.yardstick, self.limits = draws, yardstick, limits
        self.boxes = [Box(family) for family in midway.families(families)]
        self._preset, self._solver = preset, solver
        own = (midway_in(draw, midway) for draw in draws)
        self._own_families = [None if each is midway else each.families(families) for each in own]
        self._trials: dict[Place, Trial] = {}
        model = model_for(preset)
        size = sum(box.size for box in self.boxes) * sum(not draw.is_fresh for draw in draws)
        self._rough = [
            model.at_accuracy(draw.parameters, "screening")
            if size > _FEW_ENOUGH_TO_SOLVE_FULLY and not isinstance(draw.parameters, str)
            else None
            for draw in draws
        ]
        self.full = Sheet(len(draws))
        self.rough = Sheet(len(draws)) if any(self._rough) else self.full
        self.baselines = self.reported([(draw.policies[BASELINE], index) for index, draw in enumerate(draws)])
        self.worst = np.array([yardstick.score(each, each) for each in self.baselines])
        """The lowest score seen in each draw, which stands for any policy that has no solution there."""

    def trial(self, place: Place) -> Trial:
        if place not in self._trials:
            box = self.boxes[place[0]]
            self._trials[place] = unsolved(box.family, box.values(place[1]))
        return self._trials[place]

    def policy(self, place: Place, draw: int) -> BasePolicy | str:
        """Or why there is none."""
        trial = self.trial(place)
        if families := self._own_families[draw]:
            trial = unsolved(families[place[0]], trial.values)
        return trial.policy or str(trial.answer["error"])

    def fill(self, sheet: Sheet, wanted: Wanted) -> None:
        pairs = ((place, draw) for place, draws in wanted for draw in draws if draw not in sheet.rows.get(place, ()))
        missing, is_rough = list(dict.fromkeys(pairs)), sheet is not self.full
        answers = self._solve([(self.policy(*each), each[1]) for each in missing], is_rough)
        unsolved = []
        for (place, draw), answer in zip(missing, answers, strict=True):
            if is_rough and "error" in answer:
                unsolved.append((place, draw))
            else:
                self._enter(sheet, place, draw, self.row(answer, draw))
        if unsolved:  # A coarse grid never causes a failure.
            self.fill(self.full, ((place, (draw,)) for place, draw in unsolved))
            for place, draw in unsolved:
                self._enter(sheet, place, draw, self.full.rows[place][draw])

    def reported(self, wanted: Sequence[tuple[BasePolicy | str, int]]) -> list[Answer]:
        """Each policy in a draw, solved and checked as `sweep` would."""
        return list(self._solve(wanted, is_reported=True))

    def row(self, answer: Answer, draw: int) -> list[float]:
        if "error" in answer:
            return [nan] * (1 + len(self.limits))
        measures = (measure_at(answer, limit.measure) for limit in self.limits)
        return [self.yardstick.score(answer, self.baselines[draw]), *(nan if m is None else m for m in measures)]

    def excess(self, rows: Floats) -> Floats:
        """How far each row goes beyond each limit, as a share of it. Negative where there is room."""
        excess = np.full((len(rows), len(self.limits)), -inf)
        for column, limit in enumerate(self.limits):
            for bound, sign in ((limit.at_least, -1), (limit.at_most, 1)):
                if bound is not None:
                    over = sign * (rows[:, 1 + column] - bound) / (abs(bound) or 1)
                    excess[:, column] = np.fmax(excess[:, column], over)
        return excess

    def counted(self, rows: Floats, draws: Draws) -> Floats:
        """The scores, with the draw's worst where there is no solution."""
        return np.where(np.isnan(rows[:, 0]), self.worst[list(draws)], rows[:, 0])

    def regrets(self, rows: Floats, draws: Draws, sheet: Sheet) -> Floats:
        return np.maximum(sheet.best[list(draws), 1] - self.counted(rows, draws), 0)

    def rank(self, rows: Floats, aim: Aim, sheet: Sheet) -> Score:
        """`sheet` has the best results that regret is measured from."""
        if (failed := np.isnan(rows[:, 0])).all():
            return -inf, -inf
        # Having no solution is no way to meet a limit that no policy meets.
        least = np.nan_to_num(-sheet.best[list(aim.draws), 0], posinf=0)
        shortfall = np.where(failed, least, np.maximum(self.excess(rows), 0).sum(axis=1)).mean()
        value = -self.regrets(rows, aim.draws, sheet).max() if aim.is_regret else self.counted(rows, aim.draws).mean()
        return -float(shortfall), float(value)

    def leaders(self, aim: Aim, sheet: Sheet) -> list[tuple[Place, Score]]:
        """Every policy that is known in all the aim's draws, best first."""
        ranked = [(place, self.rank(sheet.of(place, aim.draws), aim, sheet)) for place in sheet.places(aim.draws)]
        return sorted(ranked, key=lambda each: each[1], reverse=True)

    def _enter(self, sheet: Sheet, place: Place, draw: int, row: list[float]) -> None:
        sheet.rows.setdefault(place, {})[draw] = row
        sheet.in_draw[draw].append(place)
        if not isnan(row[0]):
            self.worst[draw] = np.fmin(self.worst[draw], row[0])
            score = -np.maximum(self.excess(np.array([row])), 0).sum(), row[0]
            sheet.best[draw] = max(score, tuple(sheet.best[draw]))

    def _solve(
        self, wanted: Sequence[tuple[BasePolicy | str, int]], is_rough: bool = False, is_reported: bool = False
    ) -> Iterable[Answer]:
        def job(policy: BasePolicy | str, draw: int) -> Job | str:
            parameters: Settings | str = (is_rough and self._rough[draw]) or self.draws[draw].parameters
            if isinstance(parameters, str) or isinstance(policy, str):
                return parameters if isinstance(parameters, str) else str(policy)
            return Job(self._preset, parameters, policy, is_reported, is_cheap=not is_reported, recurs=True)

        jobs = [job(*each) for each in wanted]
        keys = iter(self._solver.solve(each for each in jobs if isinstance(each, Job)))
        return ({"error": each} if isinstance(each, str) else self._solver.store[next(keys)] for each in jobs)
