"""From a sheet, long or wide, to one grid: a row for each part of the chosen place and a column for each date."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.reading.across import header_dates
from epimacro.data.reading.calendar import DateColumns, date_columns, dates_start_periods, row_dates
from epimacro.data.reading.columns import Subject, is_label, lists_deaths, value_columns
from epimacro.data.reading.grid import Grid, gridded, tallied
from epimacro.data.reading.header import usual_kind
from epimacro.data.reading.nesting import shortest_periods
from epimacro.data.reading.rows import Places, Scope, names_in, rows_where
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.values import read_numbers
from epimacro.data.reading.words import DEATHS, PLACE_LEVELS, key, place_level, says, some
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats, Mask

COLUMN = "\tcolumn"
"""The label of a row that came from one of several columns. No title in a file has a tab."""
_DIED = re.compile(rf"^(is )?({DEATHS.pattern})\w*( yn| flag)?$")
_YES = re.compile(r"^(y|yes|true|ja|oui|si|sim)$")
_DEAD = re.compile(rf"{DEATHS.pattern}|^fatal$")
_ALIVE = re.compile(r"recover|recuper|alive|surviv|resolved|discharg|\bactive|genesen|gueri|\bcur[ae]|^no[nt]\b")


@dataclass(frozen=True)
class Table:
    grid: Grid
    title: str
    """What the file calls the values, if anything."""
    scope: Scope
    dates_start_periods: bool = False
    is_list: bool = False
    """Whether the file has a row for each death."""


def read_table(sheet: Sheet, subject: Subject, usual_place: str | None) -> Table:
    """`usual_place` is taken from a file of several countries if the hints name no place."""
    if across := header_dates(sheet):
        table = _wide(sheet, subject, across, usual_place)
    else:
        table = _long(sheet, subject, date_columns(sheet), usual_place)
    if np.isnan(table.grid.values).all():
        what = sheet.found.get("Place") or shorten(table.title or subject.name)
        raise InputError(f"{sheet.name} has no numbers for {what}.")
    return table


def _wide(sheet: Sheet, subject: Subject, across: dict[int, np.datetime64], usual_place: str | None) -> Table:
    if sheet.hints.counts == "rows":
        raise InputError(f"{sheet.name} has a column for each date, so its rows are not deaths.", field=("counts",))
    named = [column for column in range(len(sheet.header)) if column not in across and is_label(sheet, column, subject)]
    cells = sheet.cells([*named, *across])
    labels = _labels(sheet, cells, named)[_filled(cells[list(across)])]
    labels, title, scope = _wanted(sheet, labels, subject, "", None, usual_place)
    values = read_numbers(sheet, cells[list(across)].loc[labels.index], subject.is_count)
    days = np.array(list(across.values()))[None]
    return Table(gridded(sheet, labels, days, values, scope.claim.title if scope.claim else None), title, scope)


def _long(sheet: Sheet, subject: Subject, dates: DateColumns, usual_place: str | None) -> Table:
    rest = [column for column in range(len(sheet.header)) if column not in dates.columns]
    named = [column for column in rest if is_label(sheet, column, subject)]
    numeric = [column for column in rest if column not in named and sheet.kinds[column] != "date"]
    is_list = subject.is_count and lists_deaths(sheet, dates, numeric)
    columns, scope = ([], None) if is_list else value_columns(sheet, subject, dates, numeric, named, usual_place)
    named = [column for column in named if column not in columns]

    cells = sheet.cells([*named, *columns, *dates.needed])
    dated = row_dates(sheet, dates, cells, columns)
    is_observation = ~np.isnat(dated.days)
    is_observation[list(dated.faults)] = True
    title = sheet.title(columns[0]) if columns else ""
    labels = _labels(sheet, cells, named)[is_observation]
    labels, title, scope = _wanted(sheet, labels, None if is_list else subject, title, scope, usual_place)
    positions = labels.index.to_numpy() - cells.index[0]
    for position in positions[np.isnat(dated.days[positions])][:1]:
        raise dated.faults[position]
    if is_list:
        return Table(tallied(dated.days[positions], _died(sheet, labels).astype(float)), "", scope, is_list=True)

    keep = shortest_periods(sheet, labels, dated.first[positions], dated.last[positions])
    labels, positions = labels[keep], positions[keep]
    days, values = dated.days[positions], read_numbers(sheet, cells[columns].iloc[positions], subject.is_count)
    if subject.is_count and _are_people(labels, days, values, sheet):
        sheet.note(f"Each row was taken for one person, who died if {shorten(title)} is 1.", "assumed")
        return Table(tallied(days, values[:, 0]), title, scope, is_list=True)
    if len(columns) > 1:
        titles = np.repeat([sheet.title(column) for column in columns], len(labels))
        labels = pd.concat([labels] * len(columns)).assign(**{COLUMN: pd.Categorical(titles)})
        days, values, title = np.tile(days, len(columns)), values.reshape(-1, 1, order="F"), ""
    may_list = subject.is_count and len(columns) == 1 and not subject.candidates([title]) and not sheet.hints.column
    grid = gridded(sheet, labels, days[:, None], values, scope.claim.title if scope.claim else None, may_list)
    return Table(grid, title, scope, dates_start_periods(sheet, dates))


def _wanted(
    sheet: Sheet,
    labels: pd.DataFrame,
    subject: Subject | None,
    title: str,
    scope: Scope | None,
    usual_place: str | None,
) -> tuple[pd.DataFrame, str, Scope]:
    """The labels of the rows that were asked for, what their values are called, and whose they are."""
    wanted = labels[rows_where(sheet, labels)]
    if subject:
        keep, title = _rows_of_subject(sheet, wanted, subject, title)
        wanted = wanted[keep]
    if not len(wanted):
        raise InputError(f"{sheet.name} has no rows with a date and a number.")
    if scope is None:
        keep, scope = Places(sheet, wanted, labels).pick(usual_place)
        wanted = wanted[keep]
    return wanted, title, scope


def _are_people(labels: pd.DataFrame, days: np.ndarray, values: Floats, sheet: Sheet) -> bool:
    """A list may mark each death with a 1. Its rows have their own numbers, or else many look alike."""
    if values.shape[1] > 1 or sheet.hints.counts == "cumulative" or not np.isin(np.nan_to_num(values), (0, 1)).all():
        return False
    if len(np.unique(days)) == len(days):
        return False
    is_numbered = any(labels[title].is_unique for title in labels)
    return is_numbered or labels.assign(**{COLUMN: days}).duplicated().sum() > max(2, 0.05 * len(days))


def _died(sheet: Sheet, labels: pd.DataFrame) -> Mask:
    """The rows of a list that are deaths: all of them, unless a column says who survived."""
    died = np.ones(len(labels), bool)
    if sheet.hints.counts != "rows":
        sheet.note("No column counts deaths, so each row was taken for one death.", "assumed")
    for title in labels:
        names = names_in(labels[title]) if labels[title].nunique() <= 12 else []
        is_flag = says(_DIED, title)
        dead = [name for name in names if says(_YES if is_flag else _DEAD, name) and not says(_ALIVE, name)]
        if 0 < len(dead) < len(names) and (is_flag or any(says(_ALIVE, name) for name in names)):
            died &= labels[title].isin(dead).to_numpy()
            sheet.note(f"Only the rows where {shorten(title)} is {some(dead)} were counted.", "assumed")
        elif 0 < len(dead) < len(names) and not says(DEATHS, title):
            sheet.note(
                f'Rows were counted whatever their {shorten(title)}. To pick, give --where "{title}={dead[0]}".',
                "caveat",
            )
        filled = labels[title][labels[title] != ""]
        if key(title).endswith("id") and 0 < (repeats := filled.duplicated().sum()) < 0.1 * len(filled):
            sheet.note(f"{repeats:,} rows have the same {shorten(title)} as another. Each was counted.", "caveat")
    return died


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
                f'Say which, as in --where "{label}={found[0]}".',
                field=("where",),
            )
        if found:
            sheet.found["Rows"] = f"where {shorten(label)} is {shorten(found[0])}"
            return (labels[label] == found[0]).to_numpy(), f"{found[0]} {title}".strip()
    if wanted and not title:
        raise InputError(
            f"{sheet.name} has a column for each date and no rows named {shorten(wanted)}. Leave out --column.",
            field=("column",),
        )
    return np.ones(len(labels), bool), title
