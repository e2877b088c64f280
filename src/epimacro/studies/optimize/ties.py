"""Near ties: policies that do almost as well on an objective as its best, and far better on something else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from epimacro.settings.search import Limit, Objective, Summary
from epimacro.studies.optimize.box import Trial, stake

NEAR_TIE = 0.005
"""As a share of what is at stake."""

_OUTCOMES = {"output_index": 1, "deaths": -1, "welfare_pct": 1, "support_pct": 1}
"""Each with the direction in which it is better."""
_SOUGHT = ("output_index", "deaths")
_NOTABLE_OUTPUT, _NOTABLE_SUPPORT = 3, 20
_NOTABLE_SHARE = 0.1
_FAR_ENOUGH = 0.75
"""Of the ties that go this share of the furthest way, the closest on the objective is shown."""


def detours(
    best: Trial, objective: Objective, limits: Sequence[Limit], trials: Sequence[Trial], baseline: Summary
) -> Iterator[Objective]:
    """The objective again, among the policies that go halfway from its best to the most output, or the fewest deaths.

    A climb stops anywhere on a flat ridge, so its far end is seen only if it is looked for.
    """
    allowed = [each.answer for each in trials if each.score(objective, limits)[0] == 0]
    for measure, sign in _OUTCOMES.items():
        if measure in _SOUGHT and baseline[measure] is not None:
            halfway = (best.answer[measure] + sign * max(sign * each[measure] for each in allowed)) / 2
            if measure in advantages({**best.answer, measure: halfway}, best.answer, baseline):
                limit = Limit(measure, measure, *((halfway, None) if sign > 0 else (None, halfway)))
                yield replace(objective, limits=[*objective.limits, limit])


def tie_name(objective: str, rank: int) -> str:
    return f"{objective}-tie" + (f"-{rank}" if rank > 1 else "")


def least_tied(best: Trial, objective: Objective, baseline: Summary) -> float:
    return objective.score(best.answer) - NEAR_TIE * stake(objective, baseline)


def ties_of(
    best: Trial,
    objective: Objective,
    limits: Sequence[Limit],
    trials: Sequence[Trial],
    baseline: Summary,
    shown: Sequence[Trial] = (),
) -> list[Trial]:
    """For each outcome, a near tie that is far better on it than the best, and than any other chosen or `shown`."""
    least = least_tied(best, objective, baseline)
    close = [each for each in trials if each.score(objective, limits) >= (0, least)]
    known = [best, *(each for each in shown if each.score(objective, limits) >= (0, least))]
    ties: list[Trial] = []
    for measure, sign in _OUTCOMES.items():
        if baseline[measure] is not None:
            unlike = [
                each
                for each in close
                if all(measure in advantages(each.answer, other.answer, baseline) for other in (*known, *ties))
            ]
            leads = [sign * (each.answer[measure] - best.answer[measure]) for each in unlike]
            far = [each for each, lead in zip(unlike, leads, strict=True) if lead >= _FAR_ENOUGH * max(leads)]
            ties += [max(far, key=lambda each: objective.score(each.answer))] if far else []
    return ties


def advantages(one: Summary, other: Summary, baseline: Summary) -> Iterator[str]:
    """The outcomes on which `one` is far better."""
    notable = {
        "output_index": _NOTABLE_OUTPUT,
        "deaths": max(_NOTABLE_SHARE * other["deaths"], _NOTABLE_SHARE**2 * baseline["deaths"], 1),
        "welfare_pct": max(_NOTABLE_SHARE * abs(baseline["welfare_pct"] or 0), 0.01),
        "support_pct": _NOTABLE_SUPPORT,
    }
    for measure, sign in _OUTCOMES.items():
        if baseline[measure] is not None and sign * (one[measure] - other[measure]) >= notable[measure]:
            yield measure
