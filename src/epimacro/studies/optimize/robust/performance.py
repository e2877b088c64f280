"""The reported policies in every draw, at full accuracy and checked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import is_pareto_improvement
from epimacro.studies.many.jobs import Answer
from epimacro.studies.optimize.box import Place
from epimacro.studies.optimize.robust.documents import Candidate, Performance, Result, Tested
from epimacro.studies.optimize.robust.scores import Aim, Draws, Scores
from epimacro.studies.sweep.statistics import spread


@dataclass(frozen=True)
class Run:
    """One policy, with an answer for each draw."""

    scores: Scores
    answers: Sequence[Answer]

    def rows(self, draws: Draws) -> Floats:
        return np.array([self.scores.row(self.answers[draw], draw) for draw in draws])

    def tested(self, searched: Draws, fresh: Draws) -> Tested:
        return {"searched": self._over(searched), "fresh": self._over(fresh) if fresh else None}

    def result(self, draw: int) -> Result:
        scores, answer, rows = self.scores, self.answers[draw], self.rows((draw,))
        is_known = not np.isnan(scores.worst[draw])
        return {
            "score": float(scores.counted(rows, (draw,))[0]) if is_known else None,
            "regret": float(scores.regrets(rows, (draw,), scores.full)[0]) if is_known else None,
            "deaths": answer.get("deaths"),
            "gain_pct": answer.get("gain_pct"),
            "support_pct": answer.get("support_pct"),
            "error": answer.get("error"),
        }

    def _over(self, draws: Draws) -> Performance:
        scores, rows = self.scores, self.rows(draws)
        counted, regrets = scores.counted(rows, draws), scores.regrets(rows, draws, scores.full)
        solved = {draw: self.answers[draw] for draw in draws if "error" not in self.answers[draw]}
        without = {draw: scores.baselines[draw] for draw in solved if "error" not in scores.baselines[draw]}
        has_support = any(each.get("support_pct") is not None for each in (*scores.baselines, *solved.values()))
        is_feasible = ~np.isnan(rows[:, 0]) & (scores.excess(rows) <= 0).all(axis=1)
        return {
            "expected": float(counted.mean()),
            "worst": float(counted.min()),
            "worst_regret": float(regrets.max()),
            "mean_regret": float(regrets.mean()),
            "pareto_pct": 100 * sum(map(is_pareto_improvement, solved.values())) / len(draws) if has_support else None,
            "feasible_pct": float(100 * is_feasible.mean()),
            "failed": len(draws) - len(solved),
            "lives_saved": spread(
                np.array([each["deaths"] - solved[draw]["deaths"] for draw, each in without.items()])
            ),
            "gain_pct": spread(np.array([each["gain_pct"] for each in solved.values()], float)),
            "output_index": spread(np.array([each["output_index"] for each in solved.values()], float)),
        }


def runs_of(scores: Scores, policies: Sequence[Sequence[BasePolicy | str]]) -> list[Run]:
    """Each of `policies` is one policy as it stands in each draw."""
    answers = scores.reported([(policy, draw) for each in policies for draw, policy in enumerate(each)])
    count = len(scores.draws)
    runs = [Run(scores, answers[start : start + count]) for start in range(0, len(answers), count)]
    for run in runs:
        scores.worst = np.fmin(scores.worst, run.rows(tuple(range(count)))[:, 0])
    return runs


def candidates(scores: Scores, draws: Draws, anchor: Place) -> list[Candidate]:
    """Each policy that was scored on all the draws, once, at the best accuracy that it was."""
    found: dict[str, Candidate] = {}
    # The coarse grid's error with the best policy stands for its error with all.
    errors = (scores.counted(each.of(anchor, draws), draws) for each in (scores.full, scores.rough))
    shift = float(np.subtract(*errors).mean())
    for sheet in (scores.full, scores.rough):
        for place in sheet.places(draws):
            trial, rows = scores.trial(place), sheet.of(place, draws)
            if trial.policy and trial.key not in found:
                found[trial.key] = {
                    "family": trial.family.name,
                    "settings": trial.values,
                    "expected": float(scores.counted(rows, draws).mean()) + shift * (sheet is not scores.full),
                    "worst_regret": float(scores.regrets(rows, draws, sheet).max()),
                    "feasible": scores.rank(rows, Aim(draws), sheet)[0] == 0,
                    "failed": int(np.isnan(rows[:, 0]).sum()),
                    "screened": sheet is not scores.full,
                }
    return list(found.values())
