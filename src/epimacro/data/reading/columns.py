"""Which columns of a long table hold labels and which hold the values, or whether each row is itself a death."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from epimacro.data.countries import country_code
from epimacro.data.reading import words
from epimacro.data.reading.calendar import DateColumns
from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.numbers import rough_number
from epimacro.data.reading.places import country_among_regions, country_of, listing_of
from epimacro.data.reading.rows import Scope
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import IDENTIFIER, OTHER_COUNTS, PLACE_LEVELS, TOTAL, key, place_level, says, some
from epimacro.errors import InputError

COUNT_ROWS = "If each row is one death, give --counts rows."

_NUMBERED_PLACES = ("region", "state", "province", "county", "district", "area")
_OF_A_PERSON = re.compile(
    rf"{words.AGE.pattern}|{words.SEX.pattern}|\bzip|postal|ubigeo|{words.ABOUT_A_DEATH.pattern}"
    r"|^(case|record|patient|certificate) (no|nr|number)$|^record$"
)
_FEWEST_NUMBERED = 6


@dataclass(frozen=True)
class Subject:
    """What is being looked for in a file."""

    name: str
    candidates: Callable[[Sequence[str]], list[str]]
    """Those of some titles that may hold it. More than one is a doubt."""
    is_count: bool


def is_label(sheet: Sheet, column: int, subject: Subject) -> bool:
    title, kind = sheet.header[column], sheet.kinds[column]
    if any(key(name) == key(title) for name in sheet.hints.where):
        return True
    if subject.candidates([title]):
        return kind == "text" and not sheet.sample[column].str.contains(r"\d").any()
    if kind == "number":
        # Regions may be numbered. But a column of counts may be named after a place, such as Gotland.
        return says(IDENTIFIER, title) or key(title) in (*_NUMBERED_PLACES, *words.NUMBERED_GROUPS)
    return kind == "text" or says(IDENTIFIER, title) or place_level(title) < len(PLACE_LEVELS)


def has_repeated_dates(sheet: Sheet, dates: DateColumns) -> bool:
    return sheet.sample[list(dates.columns)].duplicated().any()


def lists_deaths(sheet: Sheet, dates: DateColumns, numeric: list[int]) -> bool:
    """Whether each row is one death: the file is about deaths, and no column counts them."""
    if sheet.hints.counts == "rows":
        if sheet.hints.column:
            raise InputError(
                "--counts rows counts the rows, and reads no column. Leave out --column.", field=["column"]
            )
        return True
    if sheet.hints.column:
        return False
    numbers = [column for column in numeric if sheet.kinds[column] == "number"]
    counters = [column for column in numbers if _numbers_the_rows(sheet, column, dates)]
    if any(column not in counters and not _describes_a_person(sheet.header[column]) for column in numbers):
        return False
    identifiers = [title for title in sheet.header if re.search(r"\bid\b", words.words(title))]
    telling = [*(sheet.header[column] for column in (*dates.columns, *counters)), *identifiers]
    if any(says(words.DEATHS, title) for title in telling):
        return not any(_is_empty_count(sheet, column) for column in numeric)
    about_deaths = [title for title in sheet.header if says(words.DEATHS, title)]
    return says(words.DEATHS, sheet.name) and has_repeated_dates(sheet, dates) and not about_deaths


def _is_empty_count(sheet: Sheet, column: int) -> bool:
    title = sheet.header[column]
    return sheet.kinds[column] == "empty" and says(words.DEATHS, title) and not _describes_a_person(title)


def _describes_a_person(title: str) -> bool:
    if says(words.ABOUT_A_DEATH, title) or key(title) in words.DATE_PIECES:
        return True
    is_count = says(words.DEATHS, title) or says(TOTAL, title) or re.search(r"\d", title)
    return says(_OF_A_PERSON, title) and not is_count


def _numbers_the_rows(sheet: Sheet, column: int, dates: DateColumns) -> bool:
    """A column that goes up by one in each row, while dates repeat, is no count."""
    numbers = np.sort([int(cell) for cell in sheet.sample[column] if cell.isdecimal() and len(cell) < 16])
    return len(numbers) >= _FEWEST_NUMBERED and bool((np.diff(numbers) == 1).all()) and has_repeated_dates(sheet, dates)


def value_columns(
    sheet: Sheet, subject: Subject, dates: DateColumns, numeric: list[int], named: list[int], usual_place: str | None
) -> tuple[list[int], Scope | None]:
    """One column, or in a table with a column for each place, all that are to be added up. If the column is that of
    a place, also whose it is.
    """
    wanted = sheet.hints.column
    filled = [column for column in numeric if sheet.kinds[column] == "number" and sheet.header[column]]
    filled = [column for column in filled if key(sheet.header[column]) not in words.DATE_PIECES] or filled
    filled = filled or [column for column in numeric if sheet.kinds[column] == "number"]
    titles = [sheet.title(column) for column in filled]
    if wanted == EVERY and filled:
        return _of_one_measure(sheet, filled), None
    if wanted is not None:
        names_rows = any(key(wanted) == key(cell) for column in named for cell in sheet.sample[column].unique())
        if sheet.find(wanted) is not None or not names_rows:
            return [sheet.column(wanted, field="column")], None
    candidates = subject.candidates([sheet.header[column] for column in numeric])
    if len(candidates) == 1:
        return [sheet.column(candidates[0])], None
    if of_place := _column_of_place(sheet, filled, usual_place):
        return of_place
    if candidates:
        add = f', or --column "{EVERY}" if they are parts to add up' if subject.is_count else ""
        raise InputError(
            f"{sheet.name} has several columns that may hold {subject.name}: {some(candidates)}. "
            f"Give --column NAME{add}.",
            field=("column",),
        )

    others = any(says(OTHER_COUNTS, title) for title in titles)
    totals = [column for column in filled if says(TOTAL, sheet.header[column])]
    if not others and len(filled) == 1:
        return filled, None
    if not others and totals and (taken := _with_their_total(sheet, filled, totals)):
        return taken, None
    advice = "Give --column NAME"
    if likely := [sheet.header[column] for column in totals if not says(words.DERIVED, sheet.header[column])]:
        name = min(likely, key=len)
        option = f"--column {name}" if name.isalnum() else f'--column "{name}"'
        advice = advice if others else f"Name the one that holds them, as in {option}"
    elif not others and subject.is_count:
        advice += f'. If they are places, give --place NAME, or --column "{EVERY}" to add them up'
    numbers = f"Its columns of numbers are {some(titles)}. {advice}." if titles else "It has no column of numbers."
    if subject.is_count and not likely and not others and (has_repeated_dates(sheet, dates) or not titles):
        numbers += f" {COUNT_ROWS}"
    raise InputError(f"{sheet.name} has no column named for {subject.name}. {numbers}", field=("column",))


def _of_one_measure(sheet: Sheet, columns: list[int]) -> list[int]:
    """Without those, such as cases or rates, that cannot be added to the rest."""
    kept = columns
    for pattern, wanted in ((words.DEATHS, True), (words.DERIVED, False), (words.CUMULATIVE, False)):
        kept = [column for column in kept if says(pattern, sheet.header[column]) == wanted] or kept
    if left := [sheet.title(column) for column in columns if column not in kept]:
        sheet.note(f"These columns are named for other measures, and were left out: {some(left)}.", "assumed")
    return kept


def _column_of_place(sheet: Sheet, columns: list[int], usual_place: str | None) -> tuple[list[int], Scope] | None:
    titles = [sheet.title(column) for column in columns]
    listing = listing_of("", titles)
    if not (place := sheet.hints.place or (usual_place if listing and listing.are_countries else None)):
        return None
    code_of = listing.code if listing else country_among_regions
    code = listing.code(place) if listing else country_code(place)
    for column, title in zip(columns, titles, strict=True):
        country = country_of(title, listing)
        if (
            key(title) == key(place)
            or (code and code == code_of(title))
            or (country and country == country_code(place))
        ):
            sheet.found["Place"] = title
            return [column], Scope(country, listing.within if listing else None)
    return None


def _with_their_total(sheet: Sheet, columns: list[int], totals: list[int]) -> list[int]:
    """The columns, if one of them is the total of the rest. Nothing if they measure different things."""
    sizes = {column: np.nansum([rough_number(cell) for cell in sheet.sample[column]]) for column in columns}
    total = max(totals, key=lambda column: sizes[column])
    rest = sum(size for column, size in sizes.items() if column not in totals)
    if sizes[total] < max(sizes.values()):
        return []
    if sizes[total] > 1.25 * rest and not sheet.hints.place:
        return [total]
    return columns if says(words.PLAIN_TOTAL, sheet.header[total]) or sizes[total] >= 0.8 * rest else []
