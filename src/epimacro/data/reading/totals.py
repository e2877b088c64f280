"""Adding up the parts of a place, one column of labels at a time, so that nobody is counted twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.gaps import carried_forward
from epimacro.data.reading.grid import Grid
from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.layout import COLUMN
from epimacro.data.reading.levels import MOST_OF, DoubtError, Level
from epimacro.data.reading.nesting import same_deaths_twice
from epimacro.data.reading.renaming import renamed
from epimacro.data.reading.rows import Claim, added_up, asked_for
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.sums import NEARLY, Siblings, between_ends
from epimacro.data.reading.words import CLASSIFICATION, PLACE_LEVELS, key, place_level, says, some
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats, Mask

_FEWEST_DEATHS = 50
_MOST_CLASSES = 12


@dataclass(frozen=True)
class Cells:
    """Some rows of the grid, each on the dates on which it is to be added."""

    rows: NDArray[np.intp]
    used: Mask

    @staticmethod
    def joined(each: Sequence["Cells"]) -> "Cells":
        return Cells(np.concatenate([cells.rows for cells in each]), np.concatenate([cells.used for cells in each]))

    def on(self, dates: Mask) -> "Cells":
        return Cells(self.rows, self.used & dates)


class Adder:
    """A total that the file gives replaces its parts."""

    def __init__(self, sheet: Sheet, grid: Grid, is_cumulative: bool, claim: Claim | None) -> None:
        self._sheet, self._grid, self._is_cumulative, self._claim = sheet, grid, is_cumulative, claim
        self._known = ~np.isnan(grid.values)
        self._is_whole = np.asarray(self._known.all(axis=1))
        self._filled = np.nan_to_num(carried_forward(grid.values) if is_cumulative else grid.values)
        holes = between_ends(self._known) & ~self._known
        # A file that lacks many rows leaves out its zeros.
        is_sparse = not is_cumulative and (holes & ~grid.written).mean() > 0.02
        self._blank = holes & grid.written if is_sparse else holes
        self._blank |= grid.written & ~self._known & (not is_cumulative)
        self._added: dict[str, list[str]] = {}
        self._totals: dict[str, str] = {}
        self._wholes: dict[str, set[str]] = {}
        self._settled: dict[tuple[str, frozenset[str]], dict[str, list[str]]] = {}

    def cells(self) -> Cells:
        """Those that make up the whole."""
        parts = self._grid.parts.astype(object)
        if self._claim and self._claim.title not in parts:
            raise self._claim.otherwise
        cells = self._of(self._one_class(parts), is_outermost=True)
        said = [
            f"{shorten(name)} in {shorten(title.strip())} is a total and stands for its parts"
            for title, name in self._totals.items()
        ]
        said += [
            f"added up {len(set(names)):,} values of {shorten(title.strip())}: {some(dict.fromkeys(names), 4)}"
            for title, names in self._added.items()
        ]
        if said:
            self._sheet.found["Parts"] = "; ".join(said)
        return cells

    def _one_class(self, parts: pd.DataFrame) -> pd.DataFrame:
        """A file may list the same people by age and then by sex, or by state and then by county."""
        for title, column in self._grid.classes.astype(object).items():
            names = list(column.unique())
            rows = [np.flatnonzero(column == name) for name in names]
            series = self._siblings([self._whole_rows(each) for each in rows])
            levels = {place_level(name) for name in names} - {len(PLACE_LEVELS)}
            is_named = says(CLASSIFICATION, title) and not isinstance(asked_for(self._sheet, title), tuple)
            best = self._same_people(series, rows, is_named)
            if best is None and is_named and len(levels) > 1:
                best = min(
                    range(len(names)), key=lambda at: (series.sizes[at] < 0.97 * series.sizes.max(), len(rows[at]))
                )
            if best is not None:
                self._note_class(title, names[best])
                return parts.iloc[rows[best]]
        return parts

    def _same_people(self, series: Siblings, rows: list[NDArray[np.intp]], is_named: bool) -> int | None:
        """Of groups that are split in different ways, the one to read if two of them add up to the same."""
        for one, other in combinations(series.ascending[::-1][:_MOST_CLASSES], 2):
            if series.sizes[one] >= MOST_OF * series.sizes.max() and len(rows[one]) + len(rows[other]) > 2:
                finest = self._siblings([self._whole_rows([row]) for row in max(rows[one], rows[other], key=len)])
                match = series.match(one, [other], roughness=finest.roughness(finest.counts.sum(axis=0), finest.counts))
                if match and (match.is_sure or (match.is_exact and is_named)):
                    return min(one, other, key=lambda at: (-series.sizes[at], len(rows[at])))
        return None

    def _note_class(self, title: str, name: str) -> None:
        self._sheet.note(f"The values of {shorten(title)} count the same people, so only {shorten(name)} was read.")

    def _whole_rows(self, rows: Sequence[int] | NDArray[np.intp]) -> Cells:
        return Cells(np.asarray(rows, np.intp), np.ones((len(rows), len(self._grid.dates)), bool))

    def _of(self, parts: pd.DataFrame, is_outermost: bool = False) -> Cells:
        if len(parts) == 1:
            return self._whole_rows(parts.index)
        title, finer = parts.columns[0], parts.iloc[:, 1:]
        if parts[title].is_unique:
            groups = {name: self._whole_rows([row]) for row, name in parts[title].items()}
        else:
            members = dict(iter(finer.groupby(parts[title], sort=False)))
            # The largest go first, because what their numbers show holds for the small ones too.
            order = sorted(members, key=lambda name: -self._filled[members[name].index].sum())
            found = {name: self._of(members[name]) for name in order}
            groups = {name: found[name] for name in members}
            if len(groups) > 1 and (name := self._one_split(title, members, groups)) is not None:
                return groups[name]
        if len(groups) == 1:
            return next(iter(groups.values()))
        if isinstance(asked_for(self._sheet, title), tuple):
            return self._as_listed(title, groups)
        groups = self._finest_periods(title, groups)
        try:
            return self._among(title, groups)
        except DoubtError as doubt:
            is_local = not is_outermost and all((self._grid.parts[title] == name).sum() == 1 for name in doubt.choices)
            raise self._refusal(title, doubt, is_local) from None

    def _one_split(self, title: str, members: dict[str, pd.DataFrame], groups: dict[str, Cells]) -> str | None:
        """Groups whose members have different names may be different ways to split the same people."""
        inner = [set(each.iloc[:, 0]) for each in members.values()]
        if len(groups) > _MOST_CLASSES or sum(map(len, inner)) > 1.3 * len(set.union(*inner)):
            return None
        series, rows = self._siblings(list(groups.values())), [cells.rows for cells in groups.values()]
        best = self._same_people(series, rows, says(CLASSIFICATION, title))
        if best is None or isinstance(asked_for(self._sheet, title), tuple):
            return None
        if series.match(series.ascending[-1], series.ascending[:-1]) and len(groups) > 2:
            return None
        self._note_class(title, list(groups)[best])
        return list(groups)[best]

    def _as_listed(self, title: str, groups: dict[str, Cells]) -> Cells:
        series = self._siblings(list(groups.values()))
        *rest, top = series.ascending
        if len(rest) > 1 and series.match(top, rest):
            name = shorten(list(groups)[top])
            self._sheet.note(
                f"{name} looks like the total of the others. It was added to them, as you asked.", "caveat"
            )
        self._added.setdefault(title, []).extend(groups)
        return Cells.joined(list(groups.values()))

    def _finest_periods(self, title: str, groups: dict[str, Cells]) -> dict[str, Cells]:
        """Without groups that give the same deaths as another, over longer periods."""
        if len(groups) > _MOST_CLASSES:
            return groups
        days = self._grid.dates.astype(float)
        running = {}
        for name, cells in groups.items():
            values, present = self._sum(cells)
            running[name] = days[present], (values if self._is_cumulative else values.cumsum())[present]
        finest = max(running, key=lambda name: len(running[name][0]))
        longer = []
        for name, (dates, totals) in running.items():
            if 0 < 2 * len(dates) <= len(running[finest][0]) and totals[-1] >= _FEWEST_DEATHS:
                steps = np.diff(dates) if len(dates) > 1 else dates - days[0]
                is_spaced = np.median(steps) >= 2 * np.median(np.diff(running[finest][0]))
                miss = abs(np.interp(dates, *running[finest]) - totals).max()
                longer += [name] * bool(is_spaced and miss <= NEARLY * totals[-1])
        if longer and not added_up(self._sheet, title) and title != COLUMN:
            raise same_deaths_twice(self._sheet, title, finest, longer)
        if longer:
            self._sheet.note(f"These were left out, as the same deaths over longer periods: {some(longer)}.")
        return {name: cells for name, cells in groups.items() if name not in longer}

    def _under_one_name(self, title: str, groups: dict[str, Cells]) -> dict[str, Cells]:
        if self._is_whole[np.concatenate([cells.rows for cells in groups.values()])].all():
            return groups
        names, groups = list(groups), dict(groups)
        values, present = map(np.array, zip(*map(self._sum, groups.values()), strict=True))
        for usual, rare in renamed(values, present):
            name, dates = names[usual], present[rare]
            groups[name] = Cells.joined([groups[name].on(~dates), groups.pop(names[rare]).on(dates)])
            both = some([name, names[rare]])
            self._sheet.note(f"In {shorten(title.strip())}, these take turns and were read as one: {both}.", "assumed")
        return groups

    def _among(self, title: str, groups: dict[str, Cells]) -> Cells:
        if self._claim and self._claim.title == title:
            return groups[self._claimed(self._claim, list(groups), self._siblings(list(groups.values())))]
        groups = self._under_one_name(title, groups)
        names = list(groups)
        if len(names) == 1:
            return groups[names[0]]
        if (case := (title, frozenset(names))) not in self._settled:
            wholes = self._wholes.setdefault(title, {key(self._sheet.found.get("Place", ""))} - {""})
            every = added_up(self._sheet, title) or (title == COLUMN and self._sheet.hints.column == EVERY)
            level = Level(title.strip(), names, self._siblings(list(groups.values())), every, wholes)
            level.settle(blank_is_part=self._sheet.is_johns_hopkins)
            self._settled[case] = {names[at]: [names[each] for each in parts] for at, parts in level.taken.items()}
            if len(level.taken) == 1 < len(names):
                self._totals[title] = names[next(iter(level.taken))]
                wholes.add(self._totals[title])
            for note in level.notes:
                self._sheet.note(note.text, note.kind)
        taken = self._settled[case]
        if len(taken) > 1:
            self._added.setdefault(title, []).extend(taken)
        return Cells.joined([self._completed(name, groups, parts) for name, parts in taken.items()])

    def _claimed(self, claim: Claim, names: list[str], series: Siblings) -> str:
        """The row must be the total of those that are smaller, apart from their own subtotals."""
        whole = series.ascending[-1] if claim.name is None else names.index(claim.name)
        smaller = [each for each in series.ascending[: series.ascending.index(whole)] if series.sizes[each] > 0]
        tries = [(smaller, 1.0), *series.subsets(whole, smaller)]
        matches = [
            match for parts, choices in tries if len(parts) > 1 and (match := series.match(whole, parts, choices))
        ]
        is_total = any(
            each.is_sure or series.sizes[list(each.parts)].sum() >= MOST_OF * series.sizes[smaller].sum()
            for each in matches
        )
        levels = [series.match(whole, smaller, times=times) for times in (2, 3, 4) if len(smaller) >= 2 * times]
        tree = series.tree() if claim.name is not None else []
        if not (is_total or any(each and each.is_sure for each in levels) or whole in [each.whole for each in tree]):
            raise claim.otherwise
        self._totals[claim.title] = self._sheet.found["Place"] = names[whole]
        return names[whole]

    def _completed(self, name: str, groups: dict[str, Cells], parts: list[str]) -> Cells:
        """A total, with its parts on the dates that it lacks, if they agree with it on the others."""
        whole = groups[name]
        if not parts:
            return whole
        own, has_own = self._sum(whole)
        if has_own.all():
            return whole
        pieces = Cells.joined([groups[each] for each in parts])
        rest, has_rest = self._sum(pieces)
        shared, lacking = has_own & has_rest, has_rest & ~has_own
        if not lacking.any() or abs(own - rest)[shared].sum() > NEARLY * abs(own[shared]).sum():
            return whole
        self._sheet.note(f"On dates for which {shorten(name)} has no number, its parts were added up.")
        return Cells.joined([whole.on(~lacking), pieces.on(lacking)])

    def _sum(self, cells: Cells) -> tuple[Floats, Mask]:
        """Their sum on each date, and whether any of them has a number."""
        present = np.asarray((self._known[cells.rows] & cells.used).any(axis=0))
        return (self._filled[cells.rows] * cells.used).sum(axis=0), present

    def _siblings(self, groups: list[Cells]) -> Siblings:
        every = Cells.joined(groups)
        values = self._filled[every.rows] * every.used
        present, blank = self._known[every.rows] & every.used, self._blank[every.rows] & every.used
        if len(every.rows) > len(groups):
            firsts = np.cumsum([0, *(len(cells.rows) for cells in groups[:-1])])
            values = np.add.reduceat(values, firsts)
            present, blank = np.logical_or.reduceat(present, firsts), np.logical_or.reduceat(blank, firsts)
        if not self._is_cumulative:
            return Siblings(values, present, blank, is_withheld=True)
        # What a series adds on a date is known only if it had a total on the date before.
        counts = np.diff(values, prepend=0, axis=1)
        blank[:, 1:] |= blank[:, :-1] | (present[:, 1:] & ~present[:, :-1] & (counts[:, 1:] > 5))
        return Siblings(counts, present, blank, is_withheld=False)

    def _refusal(self, title: str, doubt: DoubtError, is_local: bool) -> InputError:
        """`is_local` says that the row lies within one place of several, so that it cannot stand for the file."""

        def option(name: str) -> str:
            return f'--column "{name}"' if title == COLUMN else f'--where "{title}={name}"'

        remedies = []
        if doubt.choices and not is_local:
            remedies.append(f"Give {' or '.join(map(option, doubt.choices))} to take it alone.")
        if doubt.remedy == "add":
            remedies.append(f"If it is a part, give {option(EVERY)} to add up every row.")
        elif doubt.remedy == "once" or (is_local and doubt.choices):
            remedies.append(f"Give {option(EVERY)} to add up the rows with each death counted once.")
        if doubt.remedy != "add" and title != COLUMN:
            remedies.append("To add up rows of your choice, name each with its own --where.")
        row = shorten(doubt.row) if doubt.row else "the row with no name"
        where = "among the columns" if title == COLUMN else f"in {shorten(title)}"
        message = f"{self._sheet.name}: {where}, {row} {doubt.problem}. {' '.join(remedies)}"
        return InputError(message, field=("column" if title == COLUMN else "where",))
