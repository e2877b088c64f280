"""The dates on which triggers switch: a schedule that the rules, read on its own path, give back.

Time is counted in reviews. Each rule's switches alternate, on first, and come in pairs. Where nobody looks ahead,
adding each switch as it falls due is exact. Where people foresee a switch it bends the path before it, so the dates
are then repaired, the earliest first.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from math import ceil, inf, isfinite, log
from typing import NamedTuple

from epimacro.errors import SolveError

MOST_SWITCHES = 120
MOST_REPAIRS = 60

_FIRST_SPELL = 26
"""Reviews for which a new spell is taken to last, until its own path shows when it should end."""
_LONGEST_DELAY = 8

Switches = tuple[int, ...]
Dates = tuple[Switches, ...]
"""Each rule's switches."""
Signals = Sequence[Sequence[float]]
"""Each rule's signal at each review, for as long as the run lasts."""


@dataclass(frozen=True)
class Rule:
    on: float
    off: float
    least: int
    """Reviews from one switch to the next."""
    first: int
    lapse: int
    """The review at which it is off for good, whatever the signal."""
    begins_on: bool = False
    """Whether it takes over an instrument in force, which its first review lifts only below `off`."""

    def threshold(self, switch: int) -> float:
        return self.off if switch % 2 else self.on


class Breach(NamedTuple):
    """A review at which a schedule disobeys its rule."""

    review: int
    rule: int
    switch: int
    """The position of the switch that is due, or that comes too early."""
    is_due: bool
    miss: float
    """The gap between signal and threshold, as a share of the threshold."""


def breaches(rules: Sequence[Rule], dates: Dates, signals: Signals) -> list[Breach]:
    """In the order of time."""
    found = (_breaches(index, *each) for index, each in enumerate(zip(rules, dates, signals, strict=True)))
    return sorted(chain.from_iterable(found))


def _breaches(index: int, rule: Rule, switches: Switches, signal: Sequence[float]) -> Iterator[Breach]:
    for review in range(rule.first, min(rule.lapse, len(signal))):
        position = bisect_left(switches, review)
        if position and review - switches[position - 1] < rule.least:
            continue
        threshold = rule.off if rule.begins_on and review == rule.first else rule.threshold(position)
        is_due = signal[review] < threshold if position % 2 else signal[review] > threshold
        if is_due != (switches[position : position + 1] == (review,)):
            gap = abs(signal[review] - threshold) / (threshold or rule.on)
            yield Breach(review, index, position, is_due, gap if isfinite(gap) else inf)


class _Finder:
    def __init__(self, rules: Sequence[Rule], solve: Callable[[Dates], Signals]) -> None:
        self._rules, self._solve = rules, solve
        self.tried: dict[Dates, tuple[Signals, list[Breach]]] = {}

    def breaches(self, dates: Dates) -> list[Breach]:
        if dates not in self.tried:
            signals = self._solve(dates)
            self.tried[dates] = signals, breaches(self._rules, dates, signals)
        return self.tried[dates][1]

    def miss(self, dates: Dates) -> tuple[float, int]:
        found = self.breaches(dates)
        return max((each.miss for each in found), default=0.0), len(found)

    def build(self) -> Dates:
        dates: Dates = tuple(() for _ in self._rules)
        settled = (-1, 0)
        while breach := next((each for each in self.breaches(dates) if each[:2] > settled), None):
            switches = dates[breach.rule]
            if breach.is_due:
                dates, settled = self._moved(dates, breach, breach.review), breach[:2]
            else:
                dates = self._moved(dates, breach, 2 * breach.review - switches[breach.switch - 1])
            if sum(map(len, dates)) > MOST_SWITCHES:
                raise SolveError(
                    f"its trigger switches more than {MOST_SWITCHES} times. Raise min_weeks, widen the gap between "
                    "on and off, or give the instrument months after which the rule lapses."
                )
        return dates

    def repair(self, dates: Dates, most_solves: int) -> None:
        """A schedule that recurs is a cycle: its best member is pinned up to the first switch that varies."""
        trail: list[Dates] = []
        pinned = -1
        while len(self.tried) < most_solves:
            if dates in trail:
                cycle, trail = trail[trail.index(dates) :], []
                dates = min(cycle, key=self.miss)
                pinned = max(breach.review for each in cycle if (breach := self._first_open(each, pinned)))
            if not (breach := self._first_open(dates, pinned)):
                return
            trail.append(dates)
            dates = self._moved(dates, breach, breach.review + (0 if breach.is_due else self._delay(dates, breach)))

    def polish(self, most_solves: int) -> None:
        """An exact schedule that the repairs circle around is often one review from the best of them."""
        visited: set[Dates] = set()
        while len(self.tried) < most_solves and self.miss(best := min(self.tried, key=self.miss))[1]:
            fresh = [each for each in self._neighbours(best) if each not in visited]
            if not fresh:
                return
            visited.add(fresh[0])
            self.repair(fresh[0], min(most_solves, len(self.tried) + 6))

    def _neighbours(self, dates: Dates) -> Iterator[Dates]:
        breach = self.breaches(dates)[0]
        switches = dates[breach.rule]
        for position in sorted(range(len(switches)), key=lambda each: abs(each - breach.switch - 0.25))[:4]:
            for step in (1, -1):
                moved = (*switches[:position], switches[position] + step, *switches[position + 1 :])
                yield self._with(dates, breach.rule, moved)

    def _first_open(self, dates: Dates, pinned: int) -> Breach | None:
        return next((each for each in self.breaches(dates) if each.review > pinned), None)

    def _delay(self, dates: Dates, breach: Breach) -> int:
        """The path after a switch is bent by it, so the growth just before it is carried on to the threshold."""
        signal, rule = self.tried[dates][0][breach.rule], self._rules[breach.rule]
        before, now, threshold = signal[max(breach.review - 1, 0)], signal[breach.review], rule.threshold(breach.switch)
        if min(before, now, threshold) > 0 and (now > before if threshold > now else now < before):
            return min(max(ceil(log(threshold / now) / log(now / before)), 1), _LONGEST_DELAY)
        last_wave_has_turned = breach.switch + 2 == len(dates[breach.rule])
        return rule.lapse if last_wave_has_turned else 1

    def _moved(self, dates: Dates, breach: Breach, review: int) -> Dates:
        """Later switches move as far, so that what people foresee keeps its shape."""
        kept, later = dates[breach.rule][: breach.switch], dates[breach.rule][breach.switch :]
        later = later or (0, kept[-1] - kept[-2] + 2 if kept else _FIRST_SPELL)
        return self._with(dates, breach.rule, (*kept, *(each - later[0] + review for each in later)))

    def _with(self, dates: Dates, index: int, switches: Switches) -> Dates:
        """Held to the rule's dates and its least duration."""
        rule = self._rules[index]
        allowed: list[int] = []
        for review in switches:
            review = min(max(review, allowed[-1] + rule.least if allowed else rule.first), rule.lapse)
            if review < rule.lapse or len(allowed) % 2:
                allowed.append(review)
        return (*dates[:index], tuple(allowed), *dates[index + 1 :])


def find_switches(rules: Sequence[Rule], solve: Callable[[Dates], Signals]) -> tuple[Dates, list[Breach]]:
    """The schedule that misses its rules least, of those tried, and where it disobeys them."""
    finder = _Finder(rules, solve)
    built = finder.build()
    most_solves = len(finder.tried) + MOST_REPAIRS
    finder.repair(built, most_solves)
    finder.polish(most_solves + MOST_REPAIRS // 2)
    best = min(finder.tried, key=finder.miss)
    return best, finder.breaches(best)
