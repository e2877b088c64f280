"""A cross-section of regions: their inequality, their other traits and their deaths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import as_file, files

import numpy as np
import pandas as pd

from epimacro.data.countries import country_code
from epimacro.data.reading import words
from epimacro.data.reading.header import kind_of
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.places import state_code
from epimacro.data.reading.sheet import File, Sheet
from epimacro.data.reading.values import read_numbers
from epimacro.data.reading.words import says
from epimacro.errors import InputError, shorten
from epimacro.notes import Note

GINI, PHYSICIANS = "gini", "physicians_per_1000"
CONTROLS = ("real_income_per_capita", "pct_65_plus", "pct_urban", PHYSICIANS)
MOST_REGIONS = 20_000
MOST_SAMPLES = 12
_PERCENTAGES = (GINI, "pct_65_plus", "pct_urban")
_POPULATION = re.compile(r"^pop(ulation)? ?\d*$")
_PER_MILLION = re.compile(r"million")


@dataclass(frozen=True)
class Regions:
    file: str | None
    """None for the table that ships."""
    traits: pd.DataFrame
    """By region: the Gini times 100, and then the controls."""
    deaths_per_million: pd.DataFrame
    """A column for each sample period."""
    notes: list[Note]

    @property
    def are_the_states(self) -> bool:
        codes = {state_code(name) for name in self.traits.index}
        return None not in codes and len(codes) == 50


def read_regions(file: File | None, controls: Sequence[str] | None, hints: Hints) -> Regions:
    """`controls` are columns to use in place of the usual four."""
    if file is None:
        with as_file(files("epimacro.data").joinpath("tables", "states.csv")) as path:
            shipped = read_regions(path, controls, Hints())
        return Regions(None, shipped.traits, shipped.deaths_per_million, [])

    sheet = Sheet(file, hints)
    if controls is None:
        controls = [name for name in CONTROLS if name != PHYSICIANS or sheet.find(name) is not None]
    traits = {sheet.column(GINI, "gini_coefficient", "gini_index"): GINI}
    for name in controls:
        try:
            column = sheet.column(name)
        except InputError as error:
            raise InputError(f"{error} To use other controls, name each with --control.") from None
        traits.setdefault(column, next((each for each in CONTROLS if words.key(each) == words.key(name)), name))
    deaths = _death_columns(sheet)
    counts = [column for column in deaths if not says(_PER_MILLION, sheet.header[column])]
    people = [_population_column(sheet)] if counts else []
    names = _name_columns(sheet)

    cells = sheet.cells([*names, *traits, *deaths, *people])
    cells = _region_rows(sheet, cells, names)
    measured = pd.DataFrame(read_numbers(sheet, cells[list(traits)]), cells.index, list(traits))
    counted = pd.DataFrame(index=cells.index)
    for columns, are_counts in (([*counts, *people], True), ([each for each in deaths if each not in counts], False)):
        if columns:
            counted[columns] = read_numbers(sheet, cells[columns], are_counts)
    labels = _labels(sheet, cells, names)
    for table in (measured, counted):
        _check_positive(sheet, table, cells, labels)

    for column, name in traits.items():
        if name in _PERCENTAGES:
            measured[column] = _out_of_100(sheet, measured[column], labels)
    measured = measured.rename(columns=traits)
    for column in counts:
        counted[column] *= 1e6 / counted[people[0]]
    rates = counted[deaths].rename(columns=sheet.title)
    return Regions(sheet.name, measured.set_axis(labels), rates.set_axis(labels), sheet.notes)


def _death_columns(sheet: Sheet) -> list[int]:
    titles = [title for title in sheet.header if says(words.DEATHS, title)]
    titles = [title for title in titles if says(_PER_MILLION, title) or not says(words.DERIVED, title)]
    if len(titles) > MOST_SAMPLES:
        raise InputError(f"{sheet.name} has {len(titles)} columns of deaths, and the limit is {MOST_SAMPLES}.")
    return [sheet.column(title) for title in titles] or [sheet.column("deaths", "deaths_per_million")]


def _population_column(sheet: Sheet) -> int:
    titles = [title for title in sheet.header if says(_POPULATION, title)]
    return sheet.column(titles[0] if len(titles) == 1 else "population")


def _name_columns(sheet: Sheet) -> list[int]:
    """The column that names the regions, if one does."""
    texts = [column for column in range(len(sheet.header)) if sheet.kinds[column] == "text"]
    texts.sort(key=lambda column: (-sheet.sample[column].nunique(), words.place_level(sheet.header[column])))
    return texts[:1]


def _region_rows(sheet: Sheet, cells: pd.DataFrame, names: list[int]) -> pd.DataFrame:
    """Without blanks, footnotes, units and totals."""
    cells = cells[(cells != "").any(axis=1)]
    if len(cells) > MOST_REGIONS:
        raise InputError(f"{sheet.name} has {len(cells):,} rows, and the limit is {MOST_REGIONS:,} regions.")
    has_numbers = (cells.drop(columns=names).map(kind_of) == "number").any(axis=1)
    is_total = pd.Series(False, cells.index)
    for column in names:
        is_total = cells[column].map(lambda name: says(words.TOTAL, name))
        if cells[column].map(state_code).notna().mean() > 0.7:
            is_total |= cells[column].map(lambda name: country_code(name) == "USA")
    if left_out := list(cells.index[is_total | ~has_numbers]):
        sheet.note(f"Left out as totals or for having no numbers: row {', '.join(map(str, left_out[:10]))}.")
    return cells[has_numbers & ~is_total]


def _labels(sheet: Sheet, cells: pd.DataFrame, names: list[int]) -> list[str]:
    written = [" ".join(name.split()) for name in cells[names[0]]] if names else [""] * len(cells)
    labels = [name or f"row {row}" for name, row in zip(written, cells.index, strict=True)]
    repeated = cells.duplicated()
    if repeated.any():
        row = repeated.idxmax()
        raise InputError(
            f"{sheet.name}, row {row}, repeats {shorten(labels[cells.index.get_loc(row)])}. Give each region once."
        )
    return labels


def _check_positive(sheet: Sheet, numbers: pd.DataFrame, cells: pd.DataFrame, labels: list[str]) -> None:
    for position, at in np.argwhere(~(numbers.to_numpy() > 0))[:1]:
        row, column = numbers.index[position], numbers.columns[at]
        text = cells.at[row, column].strip()
        value = "the value is missing" if np.isnan(numbers.iat[position, at]) else f"{text} has no logarithm"
        raise InputError(
            f"{sheet.cell(row, column)} ({labels[position]}): {value}. "
            "It must be above 0. Correct it or delete the row."
        )


def _out_of_100(sheet: Sheet, shares: pd.Series, labels: list[str]) -> pd.Series:
    """A share may be written out of 1 or out of 100, but the same way in every row."""
    whole = 1 if shares.median() <= 1 else 100
    for position in np.flatnonzero(shares > whole)[:1]:
        raise InputError(
            f"{sheet.cell(shares.index[position], shares.name)} ({labels[position]}): {shares.iloc[position]:g} is "
            f"above {whole}. Write the whole column out of 1, or out of 100."
        )
    return shares * 100 / whole
