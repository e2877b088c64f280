"""Near ties: policies that do almost as well on an objective as its best, and far better on something else."""

from collections.abc import Iterator, Sequence

from epimacro.settings.search import Limit, Objective, Summary
from epimacro.studies.optimize.box import Trial, stake

NEAR_TIE = 0.0025
"""As a share of what is at stake."""

_OUTCOMES = {"output_index": 1, "deaths": -1, "welfare_pct": 1, "support_pct": 1}
"""Each with the direction in which it is better."""
_NOTABLE_OUTPUT, _NOTABLE_SUPPORT = 3, 20
_NOTABLE_SHARE = 0.1


def tie_name(objective: str, rank: int) -> str:
    return f"{objective}-tie" + (f"-{rank}" if rank > 1 else "")


def ties_of(
    best: Trial,
    objective: Objective,
    limits: Sequence[Limit],
    trials: Sequence[Trial],
    baseline: Summary,
    shown: Sequence[Trial] = (),
) -> list[Trial]:
    """For each outcome, the near tie that is best on it, unless one that is chosen or `shown` is much the same."""
    least = objective.score(best.answer) - NEAR_TIE * stake(objective, baseline)
    close = [each for each in trials if each.score(objective, limits) >= (0, least)]
    known = [best, *(each for each in shown if each.score(objective, limits) >= (0, least))]
    ties: list[Trial] = []
    for measure, sign in _OUTCOMES.items():
        if close and baseline[measure] is not None:
            rival = max(close, key=lambda each: (sign * each.answer[measure], objective.score(each.answer)))
            if all(measure in advantages(rival.answer, each.answer, baseline) for each in (*known, *ties)):
                ties.append(rival)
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
