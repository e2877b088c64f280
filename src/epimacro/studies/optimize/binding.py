"""What holds a best policy back. A constraint or a range binds only if a better policy was solved beyond it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from pydantic import ValidationError

from epimacro.scenario.writing import given
from epimacro.settings.search import Axis, BaseSearch, Limit, Objective, measure_at
from epimacro.settings.tables import assign
from epimacro.studies.optimize.box import Path, Trial
from epimacro.studies.optimize.searching import Searcher

_ROUNDING = 1e-7


@dataclass(frozen=True)
class Binding:
    setting: str
    """A key of `[search]`, or the name of an objective's own condition."""
    value: float | list[float]
    """Its bound, or its range."""
    gain: float
    """What the better policy adds to the objective's score."""
    loosened: Mapping[str, float | list[float]]
    """The values of `[search]` that would let it in. Empty if there is no such setting."""
    witness: Trial
    """The better policy."""


def worded(limit: Limit) -> str:
    return f"{limit.setting} = {limit.bound:,.10g}"


def on_bounds(trial: Trial) -> list[Axis]:
    free = [axis for axis in trial.family.axes if axis.low < axis.high and not isinstance(trial.family, Path)]
    return [axis for axis in free if trial.values[axis.name] in (axis.low, axis.high)]


def binding_limits(
    best: Trial, objective: Objective, limits: Sequence[Limit], trials: Sequence[Trial]
) -> list[Binding]:
    """Where a better policy breaks two constraints, they count only if breaking one of them is not enough."""
    gains: dict[frozenset[Limit], tuple[float, Trial]] = {}
    for trial in trials:
        if gain := _gain(trial, best, objective):
            broken = frozenset(limit for limit in (*limits, *objective.limits) if limit.shortfall(trial.answer))
            if broken and gain > gains.get(broken, (0,))[0]:
                gains[broken] = gain, trial
    found: dict[Limit, Binding] = {}
    for broken, (gain, trial) in gains.items():
        own = broken & set(objective.limits)
        if own in (broken, set()) and not any(other < broken for other in gains):
            loosened = {limit.setting: admitting(limit, trial) for limit in limits if limit in broken}
            found |= {limit: Binding(limit.setting, limit.bound or 0, gain, loosened, trial) for limit in broken}
    return [found[limit] for limit in (*limits, *objective.limits) if limit in found]


def binding_ranges(
    best: Trial, objective: Objective, limits: Sequence[Limit], search: BaseSearch, searcher: Searcher, least: float
) -> Iterator[Binding]:
    """Solves policies past each bound that the best is on. A gain up to `least` counts as none."""
    for axis in on_bounds(best):
        at = best.values[axis.name]
        sign = 1 if at == axis.high else -1
        steps = round((axis.high - axis.low) / axis.step)
        # Half as wide again, or as near to that as is allowed, and one step wider.
        widths = dict.fromkeys(max(steps // share, 1) for share in (2, 4, 10, steps + 1))
        ends = [round(at + sign * width * axis.step, 10) for width in widths]
        if settable := axis.name.partition(".")[0] in type(search).model_fields:
            ends = [end for end in ends if _allows(search, axis.name, _reaching(axis, end))]
        beyond = searcher.solve((best.family, best.values | {axis.name: end}) for end in ends[:1] + ends[1:][-1:])
        better = max((best, *beyond), key=lambda each: each.score(objective, limits))
        if (gain := _gain(better, best, objective)) > least:
            loosened = {axis.name: _reaching(axis, ends[0])} if settable else {}
            yield Binding(axis.name, [axis.low, axis.high], gain, loosened, better)


def _gain(trial: Trial, best: Trial, objective: Objective) -> float:
    score = objective.score(best.answer)
    gain = objective.score(trial.answer) - score if trial.solved else 0
    return gain if gain > _ROUNDING * max(abs(score), 1) else 0


def admitting(limit: Limit, trial: Trial) -> float:
    """A bound that the trial meets: its own measure, rounded outwards."""
    rounding = ROUND_CEILING if limit.at_least is None else ROUND_FLOOR
    return float(Context(3, rounding).create_decimal(Decimal(measure_at(trial.answer, limit.measure))))


def _reaching(axis: Axis, end: float) -> list[float]:
    return [min(axis.low, end), max(axis.high, end)]


def _allows(search: BaseSearch, setting: str, bounds: list[float]) -> bool:
    table = given(search)
    assign(table, setting.split("."), bounds)
    try:
        type(search).model_validate(table)
    except ValidationError:
        return False
    return True
