"""Adding up the parts of a place, so that nobody is counted twice."""

import numpy as np
import pandas as pd

from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.places import code_of
from epimacro.data.reading.rows import added_up
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import NOT_ADDITIVE, TOTAL, key, says, some
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats

_NEARLY = 0.03
"""A series whose changes are within this share of the others' sum may be their total."""
_MOST_OF = 0.8
"""A total is at least this share of the sum of its parts, which may be dated or revised differently."""


def _is_country(name: str) -> bool:
    """Among regions, two letters are a region's code and Georgia is a state."""
    return bool((len(name) > 2 or name in ("US", "UK")) and code_of(name, "countries") and not code_of(name, "states"))


class Adder:
    """Adds cumulative series, one level of labels at a time. A total that the file gives replaces its parts."""

    def __init__(self, sheet: Sheet, blank_is_part: bool) -> None:
        """`blank_is_part` is for a layout in which a row with no region is the mainland, and never a total."""
        self._sheet, self._blank_is_part = sheet, blank_is_part
        self._added: dict[str, list[str]] = {}
        self._totals: dict[str, str] = {}

    def total(self, parts: pd.DataFrame, series: Floats) -> tuple[Floats, list[int]]:
        """The whole, and the rows of `series` that make it up."""
        rows = self._rows(parts.astype(object), series)
        said = [
            f"{shorten(name)} in {shorten(title)} is a total and stands for its parts"
            for title, name in self._totals.items()
        ]
        said += [
            f"added up {len(names):,} values of {shorten(title)}: {some(names, 4)}"
            for title, names in self._added.items()
        ]
        if said:
            self._sheet.found["Parts"] = "; ".join(said)
        return series[rows].sum(axis=0), rows

    def _rows(self, parts: pd.DataFrame, series: Floats) -> list[int]:
        if len(parts) == 1:
            return [parts.index[0]]
        title, finer = parts.columns[0], parts.iloc[:, 1:]
        if parts[title].is_unique:
            groups = {name: [row] for row, name in parts[title].items()}
        else:
            groups = {name: self._rows(group, series) for name, group in finer.groupby(parts[title], sort=False)}
        if len(groups) > 1 and not added_up(self._sheet, title):
            sums = np.array([series[rows].sum(axis=0) for rows in groups.values()])
            if (total := self._total_among(title, list(groups), sums)) is not None:
                self._totals[title] = total
                return groups[total]
        if len(groups) > 1:
            self._added.setdefault(title, []).extend(groups)
        return [row for rows in groups.values() for row in rows]

    def _total_among(self, title: str, names: list[str], series: Floats) -> str | None:
        sizes = series.sum(axis=1)
        largest = int(sizes.argmax())
        if named := [index for index, name in enumerate(names) if says(TOTAL, name)]:
            best = max(named, key=lambda index: sizes[index])
            # Subtotals, or a name that only looks like one, are smaller than what is left.
            if sizes[best] >= _MOST_OF * np.delete(sizes, named).sum():
                return names[best]
            raise self._doubt(title, names[best], "is named like a total but is smaller than the sum of the others")
        if says(NOT_ADDITIVE, title):
            raise self._doubt(title, names[largest], f"may count the same people as the others ({some(names, 4)})")
        name, rest = names[largest], np.delete(series, largest, axis=0)
        if (not name and self._blank_is_part) or sizes[largest] <= 0 or sizes[largest] < _MOST_OF * rest.sum():
            return None
        if [each for each in names if _is_country(each)] == [name]:
            return name
        if key(name) == key(self._sheet.found.get("Place", EVERY)) != "" and len(names) > 2:
            return name
        own, others = (np.diff(each, prepend=0) for each in (series[largest], rest.sum(axis=0)))
        gap = abs(own - others).sum() / abs(own).sum()
        if not name:
            if sizes[largest] * _MOST_OF <= rest.sum():
                return name
            raise self._doubt(title, name, "may be a total, or a part that is larger than all the others")
        # A few deaths can match by chance.
        if rest.any(axis=1).sum() < 2 or np.count_nonzero(own) < 3 or gap > _NEARLY:
            return None
        if gap > 1e-9:
            raise self._doubt(title, name, "is nearly the sum of the others, so it may be their total")
        self._sheet.notes.append(
            f"{shorten(name)} equals the sum of the other rows, so it was taken as their total. "
            f'If it is one of the parts, give --where "{title}={EVERY}".'
        )
        return name

    def _doubt(self, title: str, name: str, problem: str) -> InputError:
        row = shorten(name) if name else "the row with no name"
        return InputError(
            f"{self._sheet.name}: in {shorten(title)}, {row} {problem}. "
            f'Give --where "{title}={name}" to take it alone, or --where "{title}={EVERY}" to add up every row.'
        )
