"""Among the rows that one column names, which to add so that each death is counted once."""

from typing import Literal

import numpy as np

from epimacro.data.reading import ages, words
from epimacro.data.reading.places import are_peers, country_among_regions, state_code
from epimacro.data.reading.sums import NEARLY, Match, Siblings
from epimacro.data.reading.words import TOTAL, key, says, some
from epimacro.errors import shorten
from epimacro.notes import Note

MOST_OF = 0.8
"""A total is at least this share of the sum of its parts, which may be dated or revised differently."""
_ALMOST_ALL = 0.9
_MOST_LEVELS = 8
_MOST_UNLISTED = 3
"""A row more than this many times the rest is taken for a large part, not a total with few of its parts."""


class DoubtError(Exception):
    """The numbers do not settle which rows overlap."""

    def __init__(
        self, row: str, problem: str, choices: list[str], remedy: Literal["once", "add"] | None = None
    ) -> None:
        """`choices` may each be read alone. Asking for all the rows is a `remedy` if it counts each death "once", or
        if the row may be a part, which it will "add".
        """
        self.row, self.problem, self.choices, self.remedy = row, problem, choices, remedy


class Level:
    """After `settle`, `taken` maps each row to add to the rows that it stands for."""

    def __init__(self, title: str, names: list[str], series: Siblings, every: bool, wholes: set[str]) -> None:
        """`every` says that the user asked for all the rows. `wholes` are names known to mean everyone."""
        self._title, self._names, self._series, self._every, self._wholes = title, names, series, every, wholes
        self.taken: dict[int, list[int]] = {index: [] for index in range(len(names))}
        self.notes: list[Note] = []
        self.sums: list[Match] = []
        self._faint: list[Match] = []
        self._loose: list[Match] = []
        self._longest_name = max(map(len, names))
        self._top = series.ascending[-1]
        # A total with one part is no larger than that part.
        for index, name in enumerate(names):
            is_marked = not name or name in wholes
            if is_marked and index != self._top and abs(series.share(index, [self._top]) - 1) <= NEARLY:
                self._top = index
        self._rest = [index for index in self.taken if index != self._top]

    def settle(self, blank_is_part: bool) -> None:
        if not self._every and words.place_level(self._title) == len(words.PLACE_LEVELS):
            self._check_for_other_measures()
        if self._by_name(self._rest):
            return
        name = self._names[self._top]
        may_be_total = bool(name) or not blank_is_part
        if says(words.NOT_ADDITIVE, self._title) and not self._every and not self._sum_of_all():
            others = some((each for each in self._names if each != name), 4)
            raise DoubtError(name, f"may count the same people as the others ({others})", [name])
        if are_peers(self._title, self._names) or (may_be_total and self._as_total_of_all()):
            return
        doubtful = self._find_subtotals()
        atoms = [index for index in self._rest if index not in {each.whole for each in self.sums}]
        if self._by_name(atoms) or (may_be_total and self._as_total_of_levels(atoms)):
            return
        if not self._every:
            for match in doubtful:
                raise DoubtError(self._names[match.whole], self._equals(match, "may be"), [], "once")
        self._take_largest_sums()
        self._check_what_is_left(may_be_total)

    def _check_for_other_measures(self) -> None:
        """Rows may be rates, estimates or other causes, which no sum would make sense of."""
        names = self._names
        covid = [name for name in names if says(words.COVID, name) and not says(words.NOT_ONLY, name)]
        if covid and len(covid) < len(names):
            raise DoubtError(covid[0], "is listed beside other causes of death", covid[:3], "once")
        views = [name for name in names if says(words.VIEW, name) or says(words.DERIVED, name)]
        if views and len(names) <= _MOST_LEVELS:
            counts = [name for name in names if not says(words.DERIVED, name)] or names
            raise DoubtError(views[0], "is named like another measure of the same deaths", counts[:3])

    def _take_whole(self, whole: int, parts: list[int]) -> bool:
        self.taken = {whole: parts}
        return True

    def _is_plain_total(self, name: str) -> bool:
        is_sex = says(words.SEX, self._title) and says(words.BOTH_SEXES, name)
        return is_sex or says(words.PLAIN_TOTAL, name)

    def _by_name(self, parts: list[int]) -> bool:
        """A name such as Total, or the country's own among its regions, needs only a size to match."""
        names, series = self._names, self._series
        named = [index for index, name in enumerate(names) if says(TOTAL, name) or self._is_plain_total(name)]
        whole = max(named, key=series.ascending.index) if named else self._top
        name, others = names[whole], [index for index in {*parts, self._top} if index not in (whole, *named)]
        share = series.share(whole, others) if others else np.inf
        if self._is_plain_total(name) and (share >= MOST_OF or whole == self._top):
            if share < MOST_OF:
                self.notes.append(
                    Note(f"The other rows of {shorten(self._title)} overlap, so {shorten(name)} was read.")
                )
            return self._take_whole(whole, others)
        if named:
            # Of several subtotals, the largest may be most of the whole.
            rivals = [each for each in named if each != whole]
            is_alone = not rivals or self._covers(whole, others) or not others
            return is_alone and share >= MOST_OF and self._take_whole(whole, others)
        if share < MOST_OF or (self._every and share > 1 / MOST_OF and name not in self._wholes):
            return False
        if not name and says(words.CODE, self._title):
            return self._take_whole(whole, others)
        is_known = name in self._wholes or (key(name) in self._wholes and len(names) > 2)
        return (is_known or self._is_only_country(name)) and self._take_whole(whole, others)

    def _covers(self, whole: int, parts: list[int]) -> bool:
        return self._series.share(whole, parts) >= 1 - NEARLY / 10

    def _is_only_country(self, name: str) -> bool:
        def is_country(each: str) -> bool:
            return bool(country_among_regions(each)) and not state_code(each)

        return is_country(name) and sum(map(is_country, self._names)) <= max(1, len(self._names) // 15)

    def _sum_of_all(self, parts: list[int] | None = None) -> Match | None:
        parts = self._rest if parts is None else parts
        # A few deaths can match by chance.
        return self._series.match(self._top, parts) if np.count_nonzero(self._series.sizes[parts]) > 1 else None

    def _as_total_of_all(self, parts: list[int] | None = None) -> bool:
        is_first_look = parts is None
        name, parts = self._names[self._top], self._rest if parts is None else parts
        share = self._series.share(self._top, parts)
        if not name and MOST_OF <= share <= 1 / MOST_OF:
            return self._take_whole(self._top, parts)
        if (match := self._sum_of_all(parts)) is None:
            return False
        # Asked for every row, it is a part if it misses by as much as chance would, or may be the sum of just some.
        is_subtotal = is_first_look or any(each.whole == self._top and each.is_exact for each in self.sums)
        if self._every and not match.is_exact and (not match.is_sure or is_subtotal):
            return False
        if not (match.is_exact or self._every or (match.is_sure and self.sums)):
            raise DoubtError(name, "is nearly the sum of the others, so it may be their total", [name])
        self._check_for_a_rival(self.sums)
        verb = "equals" if match.is_exact else "nearly equals"
        self.notes.append(Note(f"{shorten(name)} {verb} the sum of the other rows, so it was taken as their total."))
        return self._take_whole(self._top, parts)

    def _check_for_a_rival(self, sums: list[Match]) -> None:
        """A country, and the country with a small neighbour: only the user knows which is wanted."""
        sizes, top = self._series.sizes, self._top
        rivals = [each.whole for each in sums if _ALMOST_ALL * sizes[top] < sizes[each.whole] < sizes[top]]
        if rivals and not self._every and not self._is_only_country(self._names[top]):
            rival = self._names[rivals[-1]]
            problem = (
                f"({sizes[top]:,.0f}) and {shorten(rival)} ({sizes[rivals[-1]]:,.0f}) are both totals of other rows"
            )
            raise DoubtError(self._names[top], problem, [self._names[top], rival])

    def _as_total_of_levels(self, atoms: list[int]) -> bool:
        """Whether the largest row is the total, and the rest hold its deaths more than once."""
        series, top, name = self._series, self._top, self._names[self._top]
        if self._as_total_of_all(atoms):
            return True
        is_named = says(TOTAL, name) or self._is_only_country(name) or name in self._wholes or not name
        share = series.share(top, self._rest)
        times = round(1 / share) if share > 0 else 0
        if 1 < times <= _MOST_LEVELS and len(self._rest) >= 2 * times:
            match = series.match(top, self._rest, _MOST_LEVELS, times)
            # Among subtotals, one is often near a half or a third of the rest by chance.
            is_explained = any(each.is_exact and each.is_sure for each in self.sums) and not is_named
            if match and (match.is_sure or is_named if match.is_exact else match.is_sure and not is_explained):
                self.notes.append(
                    Note(f"The other rows add up to {times} times {shorten(name)}, so it was read alone.")
                )
                return self._take_whole(top, [])
        if not any(each.is_sure for each in self.sums) and (tree := series.tree()):
            self._check_for_a_rival(tree)
            if not (is_named or self._every):
                subtotals = some((self._names[each.whole] for each in tree[:-1]), 4)
                raise DoubtError(name, f"may be the total of the others, and {subtotals} subtotals", [name])
            self.notes.append(Note(f"{shorten(name)} is the total of the other rows, some of which are subtotals."))
            return self._take_whole(top, list(tree[-1].parts))
        return False

    def _find_subtotals(self) -> list[Match]:
        """Fills `sums`, from the smallest. Returns those of them that may be chance."""
        series = self._series
        atoms: list[int] = []
        doubtful: list[Match] = []
        twins: list[Match] = []
        faint: list[Match] = []
        for whole in series.ascending:
            match, is_expected = self._best_match(whole, atoms)
            if match and len(match.parts) == 1 and not is_expected and match.is_exact:
                twins.append(match)
            elif match and (is_expected or match.is_likely):
                self.sums.append(match)
                doubtful += [match] * (not is_expected and not match.is_sure)
            else:
                if not (match and match.is_exact) and (loose := series.loose_match(whole, atoms)):
                    self._loose.append(loose)
                atoms += [whole] * bool(series.sizes[whole] > 0)
                faint += [match] if match and match.is_exact else []
        # A region with one part equals it, and a table that is sure to have subtotals can be trusted with the rest.
        if any(each.is_sure for each in self.sums):
            self.sums, doubtful = [*twins, *self.sums], []
        else:
            likely = [each for each in twins if each.is_sure]
            self.sums, doubtful = [*likely, *self.sums], [*likely, *doubtful]
            self._faint = [*faint, *(each for each in twins if not each.is_sure)]
        return doubtful

    def _best_match(self, whole: int, atoms: list[int]) -> tuple[Match | None, bool]:
        """The match, and whether the names lead one to expect it."""
        series, name = self._series, self._names[whole]
        if (within := self._named_within(whole, atoms)) and (match := series.match(whole, within)):
            return match, True
        found = [
            each for parts, choices in series.subsets(whole, atoms) if (each := series.match(whole, parts, choices))
        ]
        if not found:
            return None, False
        best = max(found, key=lambda each: (each.is_exact, each.bits - each.cost))
        return best, says(TOTAL, name) or (len(best.parts) > 1 and self._is_only_country(name))

    def _named_within(self, whole: int, atoms: list[int]) -> list[int]:
        """Those whose codes extend its own, as AT11 does AT1."""
        name = self._names[whole]
        if not (name.isupper() and name.isalnum() and len(name) < self._longest_name):
            return []
        return [each for each in atoms if self._names[each].startswith(name)]

    def _take_largest_sums(self) -> None:
        """A subtotal is read in place of its parts, since it includes any counts that they withhold."""
        covered: set[int] = set()
        for match in sorted(self.sums, key=lambda each: -self._series.sizes[each.whole]):
            if covered.isdisjoint(match.parts):
                covered |= set(match.parts)
                self.taken[match.whole] = list(match.parts)
            else:
                del self.taken[match.whole]
        for index in covered:
            del self.taken[index]
        if self.sums:
            names = some((self._names[each.whole] for each in reversed(self.sums)), 4)
            self.notes.append(
                Note(f"In {shorten(self._title)}, these are sums of other rows: {names}. Each death was counted once.")
            )

    def _check_what_is_left(self, may_be_total: bool) -> None:
        names, series, top = self._names, self._series, self._top
        if says(words.AGE, self._title) or ages.are_bands(names):
            self._without_overlapping_ages()
        within = [index for index in self.taken if says(words.OF_WHICH, names[index])]
        if 0 < len(within) < len(self.taken):
            self.taken = {index: parts for index, parts in self.taken.items() if index not in within}
            self.notes.append(Note(f"These lie within other rows and were left out: {some(names[i] for i in within)}."))
        loose = [each for each in self._loose if each.whole in self.taken and set(each.parts) & set(self.taken)]
        for match in loose[-1:]:
            self._warn(f"{shorten(names[match.whole])} {self._equals(match, 'rises and falls with')}")
        for index, parts in self.taken.items():
            if says(TOTAL, names[index]) and not parts and series.sizes[index] > 0:
                problem = "is named like a total but is smaller than the sum of the others"
                if not self._every:
                    raise DoubtError(names[index], problem, [names[index]])
                self.notes.append(
                    Note(f"{shorten(names[index])} {problem}. It was added to them, as you asked.", "caveat")
                )
        rest = [index for index in self.taken if index != top]
        if top not in self.taken or self.taken[top] or not rest:
            return
        share = series.share(top, rest)
        if not names[top] and may_be_total and share >= MOST_OF and not self._every:
            raise DoubtError("", "may be a total, or a part that is larger than all the others", [""], "add")
        # Men outnumber women and the few of unknown sex, and are no total.
        is_spread = series.sizes[rest].max() < _ALMOST_ALL * series.sizes[rest].sum()
        if may_be_total and len(rest) > 1 and 1 - NEARLY <= share <= (_MOST_UNLISTED if is_spread else 1 + NEARLY):
            if top not in [each.whole for each in loose[-1:]]:
                size = "about as large as" if share < 1.15 else "larger than"
                self._warn(f"{shorten(names[top])} is {size} all the others together")
        elif may_be_total and share > 0.2 and (not names[top] or self._is_only_country(names[top])) and len(rest) > 3:
            self._warn(f"the largest row, {shorten(names[top])}, is named as a total might be")
        for match in self._faint[-1:]:
            self._warn(f"{shorten(names[match.whole])} {self._equals(match, 'is')}, which may be chance")

    def _warn(self, finding: str) -> None:
        advice = "It was added as a part. If it is a total, pick the rows with --where."
        self.notes.append(Note(f"In {shorten(self._title)}, {finding}. {advice}", "caveat"))

    def _equals(self, match: Match, verb: str) -> str:
        parts = some((self._names[each] for each in match.parts), 4)
        return f"{verb} the {'sum of' if len(match.parts) > 1 else 'same as'} {parts}"

    def _without_overlapping_ages(self) -> None:
        names, series = self._names, self._series
        bands = {index: band for index in self.taken if (band := ages.band_of(names[index]))}
        clashes = [
            (one, other)
            for one in bands
            for other in bands
            if one < other and ages.overlap(bands[one], bands[other]) and series.shared_dates(one, [other]).any()
        ]
        if not clashes:
            return
        every = {index: band for index, name in enumerate(names) if (band := ages.band_of(name))}
        if (tiles := ages.tiling(every)) is None:
            raise DoubtError(names[clashes[0][0]], f"and {shorten(names[clashes[0][1]])} overlap", [])
        self.taken = {index: [] for index in range(len(names)) if index in tiles or index not in every}
        self.notes.append(
            Note(f"Bands of ages overlap, so only these were added: {some(names[each] for each in tiles)}.")
        )
