"""A policy's results on a coarse grid, less the bias that the grid shows at a policy nearby."""

from collections.abc import Sequence
from dataclasses import replace

from epimacro.settings.search import FULL_SUPPORT_PCT, Limit
from epimacro.studies.many.jobs import Answer
from epimacro.studies.optimize.box import Trial

_MOST_RATIO = 1.25
"""A measure that moves by more than this between the grids is near 0, and says nothing of other policies."""
_INDIFFERENCE_PCT = 1e-4


def corrected(trial: Trial, coarse: Trial, full: Trial, limits: Sequence[Limit]) -> Trial:
    """Its measures, its groups' and the details that `limits` read. `coarse` and `full` are of the nearby policy."""
    own, before, after = trial.answer, coarse.answer, full.answer
    limited = {limit.measure.removeprefix("details.") for limit in limits}
    details = {name: value for name, value in own["details"].items() if name in limited}
    answer: Answer = _scaled(own, before, after) | {
        "groups": {
            name: _scaled(at, before["groups"][name], after["groups"][name]) for name, at in own["groups"].items()
        },
        "details": own["details"] | _scaled(details, before["details"], after["details"]),
    }
    margin = trial.margin
    if margin and coarse.margin and full.margin:
        # Support moves in jumps, so whether it is full is judged by the least gain, which does not.
        margin, support = margin + full.margin - coarse.margin, answer["support_pct"]
        opposed = opposed_at(margin)
        answer["support_pct"] = min(support, FULL_SUPPORT_PCT - opposed) if opposed else max(support, FULL_SUPPORT_PCT)
        answer["support_pct"] = max(answer["support_pct"], 0)
    return replace(trial, answer=answer, margin=margin)


def opposed_at(margin: float) -> float:
    """A stand-in for the points by which support falls short of full: 0 if it does not, and rising with the loss."""
    return min(max(-margin - _INDIFFERENCE_PCT, 0), 0.1)


def _scaled(own: Answer, before: Answer, after: Answer) -> Answer:
    """Ratios leave a zero as it is, and never change a sign."""
    scaled = dict(own)
    for name, value in own.items():
        old, new = before.get(name), after.get(name)
        if isinstance(value, float) and old is not None and new is not None:
            scaled[name] = _times(value, old, new)
            if name == "support_pct":  # It is those opposed who are few.
                scaled[name] = max(100 - _times(100 - value, 100 - old, 100 - new), 0)
    return scaled


def _times(value: float, old: float, new: float) -> float:
    return value * new / old if old and 1 / _MOST_RATIO <= new / old <= _MOST_RATIO else value
