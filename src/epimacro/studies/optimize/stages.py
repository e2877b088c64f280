"""A search from beginning to end: screen and polish, look around, and confirm all that will be reported."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from epimacro.errors import SolveError
from epimacro.settings.search import BaseSearch, Limit, Objective, Summary, measure_at
from epimacro.studies.optimize import binding
from epimacro.studies.optimize.box import Trial, stake
from epimacro.studies.optimize.choices import Choice, choices_of, peaks_of
from epimacro.studies.optimize.notes import LEAST_DIP
from epimacro.studies.optimize.searching import Searcher
from epimacro.studies.optimize.ties import detours, least_tied, ties_of


@dataclass(frozen=True)
class Found:
    """All but some of `trials` and `slices` were solved in full."""

    best: Mapping[str, Trial]
    """For each objective that any policy qualifies for."""
    first: Objective
    """The first of those, whose peaks are shown."""
    peaks: Sequence[Trial]
    choices: Mapping[str, Choice]
    """The best and the lower peaks, by name."""
    ties: Mapping[str, Sequence[Trial]]
    """By objective."""
    trials: Sequence[Trial]
    slices: Mapping[str, Sequence[Trial]]
    constants: Mapping[str, Choice] = field(default_factory=dict)
    """The best constant policy, for each objective whose best is a path."""


def find(
    searcher: Searcher, objectives: Sequence[Objective], search: BaseSearch, limits: Sequence[Limit], baseline: Summary
) -> Found:
    def winners() -> list[tuple[Objective, Trial]]:
        leaders = ((each, searcher.best(each)) for each in objectives)
        return [(each, trial) for each, trial in leaders if trial.score(each, limits)[0] == 0]

    def peaks() -> list[Trial]:
        return [trial for each, _ in winners()[:1] for trial in peaks_of(searcher, each, limits, baseline)]

    def ties(tops: Sequence[Trial]) -> dict[str, list[Trial]]:
        trials = searcher.trials
        return {
            each.name: ties_of(best, each, limits, trials, baseline, () if rank else tops)
            for rank, (each, best) in enumerate(winners())
        }

    def shown() -> list[Trial]:
        tops = peaks()
        return [*map(searcher.best, objectives), *tops, *(tie for each in ties(tops).values() for tie in each)]

    def cited() -> Iterator[Trial]:
        trials = searcher.trials
        for each, best in winners():
            yield from (held.witness for held in binding.binding_limits(best, each, limits, trials))

    searcher.search(objectives)
    anchors = _required(winners(), searcher, objectives, limits)
    slices = searcher.slices(anchors.get("pareto") or next(iter(anchors.values())))
    first = winners()[0][0]
    searcher.climb_peaks(first, LEAST_DIP * stake(first, baseline))
    searcher.seek(
        [
            (detour, least_tied(best, each, baseline))
            for each, best in winners()
            for detour in detours(best, each, limits, searcher.trials, baseline)
        ]
    )
    searcher.settle(objectives, shown, cited)

    best, tops = _required(winners(), searcher, objectives, limits), peaks()
    first, *_ = met = [each for each in objectives if each.name in best]
    choices = choices_of(searcher, met, [(first, each) for each in tops[1:]], search, limits, baseline)
    along = {name: [searcher.at(place) for place in places] for name, places in slices.items()}
    return Found(best, first, tops, choices, ties(tops), searcher.trials, along)


def _required(
    winners: Sequence[tuple[Objective, Trial]],
    searcher: Searcher,
    objectives: Sequence[Objective],
    limits: Sequence[Limit],
) -> dict[str, Trial]:
    """By name. With none, an error says how close the search came."""
    if winners:
        return {each.name: trial for each, trial in winners}
    nearest, count = searcher.best(objectives[0]), len(searcher.trials)
    closest = nearest.answer
    if "error" in closest:
        message = f"none of the {count:,} policies tried has a solution. For the first, {closest['error']}"
        raise SolveError(message, field=keys if (keys := closest.get("field", []))[:1] == ["parameters"] else ())
    if not (broken := [limit for limit in limits if limit.shortfall(closest)]):
        raise SolveError(
            f"no policy meets the constraints. The closest of the {count:,} tried loses its full support on a finer "
            "grid. Set search.min_support_pct = 99.5, or widen the ranges in [search]."
        )
    misses = [f"{round(measure_at(closest, each.measure), 5):,.10g} against {binding.worded(each)}" for each in broken]
    loosened = [f"search.{limit.setting} = {binding.admitting(limit, nearest):.10g}" for limit in broken]
    raise SolveError(
        f"no policy meets the constraints. The closest of the {count:,} tried has {' and '.join(misses)}. "
        f"Set {' and '.join(loosened)}, or widen the ranges in [search]."
    )
