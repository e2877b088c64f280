"""Finding, from the numbers alone, which of some series are sums of others.

A match is weighed in bits: how unlikely it would be between unrelated series, less the number of matches that could
have been tried. Series that are all in proportion match by chance, as 1 + 2 matches 3, and so earn none.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import comb, log2

import numpy as np

from epimacro.numerics.arrays import Floats, Mask

NEARLY = 0.03
"""A series within this share of the sum of others, date by date, may be their total."""
_SURE_BITS, _FEWEST_BITS = 6, 3
_MOST_WITHHELD = 9
"""Publishers withhold counts below 10."""
_FEWEST_DATES = 3
_FEWEST_DEATHS = 20
_FEW_SERIES, _LOOSELY_SEARCHED, _MANY_SERIES = 12, 30, 400


@dataclass(frozen=True)
class Match:
    whole: int
    parts: tuple[int, ...]
    is_exact: bool
    """But for rounding and blank cells."""
    bits: float
    cost: float

    @property
    def is_sure(self) -> bool:
        return self.bits >= self.cost + _SURE_BITS

    @property
    def is_likely(self) -> bool:
        return self.bits >= max(self.cost, _FEWEST_BITS)


class Siblings:
    """New counts by series and date, with 0 where there is none."""

    def __init__(self, counts: Floats, present: Mask, blank: Mask, is_withheld: bool) -> None:
        """`blank` marks counts that exist but are not known. If `is_withheld`, they may be small ones kept secret."""
        self.counts, self._present, self._blank, self._is_withheld = counts, present, blank, is_withheld
        self.sizes = counts.sum(axis=1)

    @cached_property
    def ascending(self) -> list[int]:
        """Each is judged on its own dates, since a total may begin later than its parts."""
        largest = abs(self.counts).max(axis=0)
        shares = self.sizes / np.maximum((self._present & ~self._blank) @ largest, 1e-9)
        is_sparse = self.sizes < 0.05 * self.sizes.max()
        return np.lexsort((self.sizes, np.where(is_sparse, 0, shares.round(9)))).tolist()

    @cached_property
    def _rounded_to(self) -> float:
        """0 if the counts look exact."""
        counts = self.counts[self.counts != 0]
        units = (100, 10, 5, 1, 0.1, 0.01)
        unit = next((unit for unit in units if np.allclose(counts / unit, (counts / unit).round(), 0, 1e-6)), 0)
        return 0 if unit == 1 else unit

    def shared_dates(self, whole: int, parts: Sequence[int]) -> Mask:
        return self._present[whole] & ~self._blank[whole] & self._present[list(parts)].any(axis=0)

    def share(self, whole: int, parts: Sequence[int]) -> float:
        """The whole over the sum of the parts, on the dates that they share. Infinite if there are none."""
        dates = self.shared_dates(whole, parts)
        rest = self.counts[list(parts)][:, dates].sum()
        return self.counts[whole, dates].sum() / rest if rest > 0 else np.inf

    def match(
        self, whole: int, parts: Sequence[int], choices: float = 1, times: float = 1, roughness: Floats | None = None
    ) -> Match | None:
        """Whether the parts add up to `times` the whole. `choices` is how many sets of parts were open to try."""
        rows = list(parts)
        # A sparse file has no row for a count of none, so a small count may stand alone.
        dates = self.shared_dates(whole, rows) | (self._present[whole] & ~self._blank[whole] & self._is_inside(rows))
        own, others = self.counts[whole, dates], self.counts[rows][:, dates]
        if np.count_nonzero(own) < _FEWEST_DATES or own.sum() <= 0:
            return None
        gap = own - others.sum(axis=0) / times
        blanks = self._blank[rows][:, dates].sum(axis=0)
        is_excused = (blanks > 0) & ((gap > 0) | (not self._is_withheld)) & (gap != 0)
        is_small = is_excused & (gap <= _MOST_WITHHELD * blanks) & self._is_withheld
        scale = abs(own).sum()
        if abs(own[is_excused & ~is_small]).sum() > scale / 2 or gap[is_small].sum() > 0.3 * scale:
            return None
        miss = np.where(is_excused, 0, abs(gap))
        is_rounding = (miss <= self._rounded_to * (len(rows) + 1) / 2 + 1e-6).all()
        if miss.sum() > (5 * NEARLY if is_rounding else NEARLY) * scale:
            return None

        if roughness is None:
            roughness = self.roughness(own, others) if len(rows) > 1 else self._distinctness(whole, rows[0], dates)
        else:
            roughness = roughness[dates]
        # Unrelated counts would miss by as much as they stray from proportion, and at least Poisson's scatter is asked.
        spread = 1 + np.minimum(roughness, np.sqrt(abs(own)))
        bits = np.log2(spread / (1 + 2 * miss))[~is_excused].sum()
        bits += np.log2(spread / (1 + _MOST_WITHHELD * blanks))[is_small].clip(min=0).sum()
        is_exact = (miss.max() < 1e-6 or (is_rounding and self._rounded_to < 1)) and is_excused.mean() < 0.5
        return Match(whole, tuple(rows), bool(is_exact), float(bits), log2(choices) + log2(len(self.counts)))

    def _is_inside(self, rows: list[int]) -> Mask:
        return between_ends(np.asarray(self._present[rows].any(axis=0)))

    def _distinctness(self, whole: int, twin: int, dates: Mask) -> Floats:
        """Two equal series are in proportion with each other, so they are judged against the rest."""
        own = self.counts[whole, dates]
        everyone = self.counts.sum(axis=0)[dates] - self.counts[twin, dates]
        return np.maximum(self.roughness(everyone, own[None]) - 1, 0)

    @staticmethod
    def roughness(whole: Floats, parts: Floats) -> Floats:
        """How far, on each date, the parts stray from their usual shares."""
        return abs(parts - np.outer(parts.sum(axis=1) / max(whole.sum(), 1e-9), whole)).max(axis=0)

    def subsets(self, whole: int, smaller: list[int]) -> Iterator[tuple[list[int], float]]:
        """Sets of `smaller` that may add up to `whole`, each with the number of choices that finding it took."""
        size, sizes = self.sizes[whole], self.sizes
        if size < self._least_searched or not smaller:
            return
        order = np.sort(smaller)
        # Tables list parts just after their subtotal, or just before.
        for side in (order[order > whole], order[order < whole][::-1]):
            misses = abs(np.cumsum(sizes[side]) - size)
            if len(side) and misses.min() <= 3 * NEARLY * size:
                yield side[: misses.argmin() + 1].tolist(), 2 * len(side)
        if whole in self._dependent and len(smaller) <= _MANY_SERIES:
            from scipy.optimize import nnls

            dates = self.shared_dates(whole, smaller)
            clean = dates & ~self._blank[smaller].any(axis=0)
            dates = clean if clean.sum() >= min(2 * len(smaller), dates.sum() / 2) else dates
            own, others = self.counts[whole, dates], self.counts[smaller][:, dates]
            fits = others.sum(axis=1) <= (1 + NEARLY) * own.sum()
            if fits.any() and dates.any():
                weight = 1 / np.sqrt(1 + abs(own))
                try:
                    taken = nnls((others[fits] * weight).T, own * weight, maxiter=50 * len(smaller))[0] > 0.5
                except (RuntimeError, np.linalg.LinAlgError):
                    return
                if taken.any():
                    yield np.array(smaller)[fits][taken].tolist(), comb(int(fits.sum()), int(taken.sum()))

    def loose_match(self, whole: int, smaller: list[int]) -> Match | None:
        """A subtotal whose parts are not all there still shares the chance ups and downs of those that are."""
        if len(self.counts) > _LOOSELY_SEARCHED:
            return None
        order, tries = np.sort(smaller).tolist(), []
        for side in ([each for each in order if each > whole], [each for each in order[::-1] if each < whole]):
            tries += [(side[:count], 2.0 * len(side)) for count in range(2, len(side) + 1)]
        found = [
            match
            for parts, choices in [*tries, *self.subsets(whole, smaller)]
            if len(parts) > 1 and 0.85 < (share := self.share(whole, parts)) < 1.6
            if (match := self.match(whole, parts, choices, 1 / share)) and match.is_likely
        ]
        return max(found, key=lambda each: each.bits - each.cost, default=None)

    @cached_property
    def _least_searched(self) -> float:
        """Subtotals are large, and a search of thousands of series would take seconds."""
        return max(_FEWEST_DEATHS, np.sort(self.sizes)[-_MANY_SERIES:][0])

    @cached_property
    def _dependent(self) -> set[int]:
        """The series worth a search: among many, those that smaller ones predict better than counting noise allows."""
        order = self.ascending
        clean = ~self._blank.any(axis=0)
        if len(order) <= _FEW_SERIES or (len(order) <= 80 and clean.sum() < 2 * len(order)):
            return set(order)
        if clean.sum() <= len(order):
            return set(order[-_FEW_SERIES:])
        counts = self.counts[order][:, clean]
        left = np.diag(np.linalg.qr(counts.T, mode="r")) ** 2
        noise = abs(counts).sum(axis=1) * (1 - np.arange(len(order)) / clean.sum())
        return {*np.array(order)[left < 0.1 * noise].tolist(), *order[-3:]}

    def tree(self) -> list[Match]:
        """Subtotals within one total that account exactly for every series, with the total last. Empty if there
        are none, or too many series to try.
        """
        order = [each for each in self.ascending if self.sizes[each] > 0]
        if not 3 < len(order) <= _FEW_SERIES + 4 or self.sizes[order[-1]] == self.sizes[order[-2]]:
            return []
        # One number stands for each series, so that sums are quick to compare.
        marks = self.counts @ np.random.default_rng(0).uniform(1, 2, self.counts.shape[1])
        tries = iter(range(200_000))

        def grown(roots: list[int], rest: list[int]) -> list[Match] | None:
            whole, *later = rest
            for count in range(2, len(roots) + 1) if later else [len(roots)]:
                for parts, _ in zip(combinations(roots, count), tries, strict=False):
                    is_sum = abs(sum(marks[each] for each in parts) - marks[whole]) < 1e-9 * marks[whole]
                    if is_sum and count > 1 and (match := self.match(whole, parts)):
                        left = [each for each in roots if each not in parts]
                        if (above := grown([*left, whole], later) if later else []) is not None:
                            return [match, *above]
            return grown([*roots, whole], later) if later and next(tries, None) is not None else None

        return grown([], order) or []


def between_ends(known: Mask) -> Mask:
    return np.maximum.accumulate(known, axis=-1) & np.maximum.accumulate(known[..., ::-1], axis=-1)[..., ::-1]
