"""From a sheet, long or wide, to one grid: a row for each part of the chosen place and a column for each date."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.calendar import Days, date_columns, dates_start_periods, header_dates, row_dates
from epimacro.data.reading.header import usual_kind
from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.numbers import read_numbers
from epimacro.data.reading.places import code_of, gazetteer_of
from epimacro.data.reading.rows import Mask, names_in, rows_of_place, rows_where
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import IDENTIFIER, OTHER_COUNTS, PLACE_LEVELS, TOTAL, key, place_level, says, some
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats

MOST_GRID_CELLS = 60_000_000
_COLUMN = "column"
_NUMBERED_PLACES = ("region", "state", "province", "county", "district", "area")


@dataclass(frozen=True)
class Subject:
    """What is being looked for in a file."""

    name: str
    candidates: Callable[[Sequence[str]], list[str]]
    """Those of some titles that may hold it. More than one is a doubt."""
    is_count: bool


@dataclass(frozen=True)
class Grid:
    parts: pd.DataFrame
    """The labels that tell the rows apart, from the broadest to the finest."""
    dates: Days
    values: Floats
    """NaN where the file has nothing."""
    title: str
    """What the file calls the values, if anything."""
    dates_start_periods: bool


def read_grid(sheet: Sheet, subject: Subject, usual_place: str | None) -> Grid:
    across = header_dates(sheet)
    down = None if across else date_columns(sheet)
    rest = [column for column in range(len(sheet.header)) if column not in (down.columns if down else across)]
    named = [column for column in rest if _is_label(sheet, column, subject)]
    numeric = [column for column in rest if column not in named and sheet.kinds[column] != "date"]
    columns = list(across) or _value_columns(sheet, subject, numeric, named, usual_place)
    named = [column for column in named if column not in columns]

    cells = sheet.cells([*named, *columns, *(down.columns if down else ())])
    days = row_dates(sheet, down, cells, columns) if down else np.array(list(across.values()))
    filled = ~np.isnat(days) if down else _filled(cells[columns])
    labels = _labels(sheet, cells, named)[filled]
    labels = labels[rows_where(sheet, labels)]
    keep, title = _rows_of_subject(sheet, labels, subject, sheet.title(columns[0]) if down else "")
    labels = labels[keep]
    if not len(labels):
        raise InputError(f"{sheet.name} has no rows with a date and a number.")
    if "Place" not in sheet.found:
        labels = labels[rows_of_place(sheet, labels, usual_place)]
    positions = labels.index - cells.index[0]
    values = read_numbers(sheet, cells[columns].iloc[positions], subject.is_count)

    if down:
        days = days[positions]
        if len(columns) > 1:
            titles = np.repeat([sheet.title(column) for column in columns], len(labels))
            labels = pd.concat([labels] * len(columns)).assign(**{_COLUMN: pd.Categorical(titles)})
            days, values, title = np.tile(days, len(columns)), values.reshape(-1, 1, order="F"), ""
    parts, dates, grid = _gridded(sheet, labels, days[:, None] if down else days[None, :], values)
    if np.isnan(grid).all():
        raise InputError(
            f"{sheet.name} has no numbers for {sheet.found.get('Place') or shorten(title or subject.name)}."
        )
    return Grid(parts, dates, grid, title, bool(down and dates_start_periods(sheet, down)))


def _is_label(sheet: Sheet, column: int, subject: Subject) -> bool:
    title, kind = sheet.header[column], sheet.kinds[column]
    if any(key(name) == key(title) for name in sheet.hints.where):
        return True
    if subject.candidates([title]):
        return kind == "text" and not sheet.sample[column].str.contains(r"\d").any()
    if kind == "number":
        # Regions may be numbered. But a column of counts may be named after a place, such as Gotland.
        return says(IDENTIFIER, title) or key(title) in _NUMBERED_PLACES
    return kind == "text" or says(IDENTIFIER, title) or place_level(title) < len(PLACE_LEVELS)


def _value_columns(
    sheet: Sheet, subject: Subject, numeric: list[int], named: list[int], usual_place: str | None
) -> list[int]:
    """One column, or in a table with a column for each place, all that are to be added up."""
    wanted = sheet.hints.column
    filled = [column for column in numeric if sheet.kinds[column] == "number" and sheet.header[column]]
    filled = filled or [column for column in numeric if sheet.kinds[column] == "number"]
    titles = [sheet.title(column) for column in filled]
    if wanted == EVERY and filled:
        return filled
    if wanted is not None:
        is_label = any(key(wanted) == key(cell) for column in named for cell in sheet.sample[column].unique())
        if sheet.find(wanted) is not None or not is_label:
            return [sheet.column(wanted)]
    candidates = subject.candidates([sheet.header[column] for column in numeric])
    if len(candidates) == 1:
        return [sheet.column(candidates[0])]

    gazetteer = gazetteer_of("", titles)
    if place := sheet.hints.place or (usual_place if gazetteer == "countries" else None):
        code = code_of(place, gazetteer or "countries")
        for column, title in zip(filled, titles, strict=True):
            if key(title) == key(place) or (code and code == code_of(title, gazetteer or "countries")):
                sheet.found["Place"] = title
                return [column]
    others = any(says(OTHER_COUNTS, title) for title in titles)
    if (
        not candidates
        and not others
        and (len(filled) == 1 or (not place and any(says(TOTAL, title) for title in titles)))
    ):
        return filled
    if candidates:
        raise InputError(
            f"{sheet.name} has several columns that may hold {subject.name}: {some(candidates)}. Give --column NAME."
        )
    advice = "Give --column NAME"
    if not others and subject.is_count:
        advice += f'. If they are places, give --place NAME, or --column "{EVERY}" to add them up'
    numbers = f"Its columns of numbers are {some(titles)}. {advice}." if titles else "It has no column of numbers."
    raise InputError(f"{sheet.name} has no column named for {subject.name}. {numbers}")


def _filled(cells: pd.DataFrame) -> Mask:
    """The rows of a wide table that are not blanks, footnotes or units."""
    ends = cells.iloc[:, [0, cells.shape[1] // 2, -1]].to_numpy()
    filled = np.array([any(map(str.isdecimal, row)) for row in ends], bool)
    for position in np.flatnonzero(~filled):
        filled[position] = "number" in (usual_kind([text]) for text in pd.unique(cells.iloc[position].to_numpy()))
    return filled


def _labels(sheet: Sheet, cells: pd.DataFrame, columns: list[int]) -> pd.DataFrame:
    labels = {}
    for column in columns:
        codes, texts = pd.factorize(cells[column].to_numpy())
        # Spellings that differ only in letter case or spacing are one label.
        spellings: dict[str, str] = {}
        tidy = [spellings.setdefault(_folded(text), " ".join(text.split())) for text in texts]
        merged, names = pd.factorize(np.array(tidy, dtype=object))
        labels[sheet.title(column)] = pd.Categorical.from_codes(merged[codes], names)
    return pd.DataFrame(labels, index=cells.index)


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def _rows_of_subject(sheet: Sheet, labels: pd.DataFrame, subject: Subject, title: str) -> tuple[Mask, str]:
    """Some tables say in a column what each row counts. Returns those rows, and what the values are called."""
    wanted = sheet.hints.column
    for label in labels:
        names = names_in(labels[label])
        if len(names) > 200 or place_level(label) < len(PLACE_LEVELS):
            continue
        found = [name for name in names if wanted and key(name) == key(wanted)]
        if not found and not subject.candidates([title]):
            found = subject.candidates(names)
        if len(found) > 1:
            raise InputError(
                f"{sheet.name} has several kinds of row that may hold {subject.name}: {some(found)}. "
                f'Say which, as in --where "{label}={found[0]}".'
            )
        if found:
            sheet.found["Rows"] = f"where {shorten(label)} is {shorten(found[0])}"
            return (labels[label] == found[0]).to_numpy(), f"{found[0]} {title}".strip()
    if wanted and not title:
        raise InputError(
            f"{sheet.name} has a column for each date and no rows named {shorten(wanted)}. Leave out --column."
        )
    return np.ones(len(labels), bool), title


def _gridded(sheet: Sheet, labels: pd.DataFrame, days: Days, values: Floats) -> tuple[pd.DataFrame, Days, Floats]:
    """`days` is one column for a long table, and one row for a wide one."""
    when, distinct = pd.factorize(days.ravel().astype(np.int64), sort=True)
    slot = when if len(days) == len(labels) and days.shape[1] == 1 else np.zeros(len(labels), np.int64)
    keys, part = _telling_labels(labels, slot)
    if (part.max() + 1) * len(distinct) > MOST_GRID_CELLS:
        raise InputError(
            f"{sheet.name} has {part.max() + 1:,} series of {len(distinct):,} dates, and the limit is "
            f"{MOST_GRID_CELLS:,} numbers. Pick fewer with --place or --where."
        )
    grid = np.full((part.max() + 1, len(distinct)), np.nan)
    at = part[:, None], when.reshape(days.shape)
    grid[at] = values
    dates = distinct.astype("datetime64[D]")
    if repeats := pd.Series(part * len(distinct) + slot).duplicated().sum():
        differs = (grid[at] != values) & ~(np.isnan(values) & np.isnan(grid[at]))
        if differs.any():
            row, column = np.argwhere(differs)[0]
            first, *_, last = labels.index[(part == part[row]) & (slot == slot[row])]
            raise InputError(
                f"{sheet.name}, rows {first} and {last}, give different numbers for "
                f"{np.broadcast_to(days, values.shape)[row, column]}. Delete one. If a column tells them apart, "
                f'give --where COLUMN=VALUE, or --where "COLUMN={EVERY}" to add them up.'
            )
        sheet.notes.append(f"Rows that repeat another were counted once ({repeats:,} in all).")
    return labels[keys].iloc[np.unique(part, return_index=True)[1]].reset_index(drop=True), dates, grid


def _telling_labels(labels: pd.DataFrame, slot: NDArray[np.int64]) -> tuple[list[str], NDArray[np.int64]]:
    """The labels that tell apart the rows of one date, and each row's series. A remark that changes is not one."""
    keys: list[str] = []
    part = np.zeros(len(labels), np.int64)
    slots = slot.max() + 1
    told = len(pd.unique(slot))
    sizes = {title: labels[title].nunique() for title in labels}
    for title in sorted(labels, key=lambda title: (says(IDENTIFIER, title), place_level(title), -sizes[title])):
        if told < len(labels) and sizes[title] > 1:
            column = labels[title].cat
            finer = pd.factorize(part * len(column.categories) + column.codes.to_numpy())[0]
            if (count := len(pd.unique(finer * slots + slot))) > told:
                keys, part, told = [*keys, title], finer, count
    return keys, part
