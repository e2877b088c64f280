"""How strict a country's policy was, from the Oxford COVID-19 Government Response Tracker.

The tracker's files all look alike, so one is read only if its names or its numbers show what it holds.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from epimacro.data.reading.columns import Subject
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.layout import read_table
from epimacro.data.reading.sheet import Data, Sheet
from epimacro.data.reading.words import key, says, words
from epimacro.errors import InputError, shorten
from epimacro.notes import Note
from epimacro.wording import counted

_WORKPLACES = re.compile(r"work ?place|\b[cs]2[a-z]{0,2}\b")
_SCHOOLS = re.compile(r"school|\b[cs]1[a-z]{0,2}\b")
_STRINGENCY = re.compile(r"stringen")
_ABOUT_A_MEASURE = re.compile(r"flag|note|is ?general|combined")
_OTHER_MEASURE = re.compile(
    r"\b([eh]\d|^v\d|c[13-8]|s([13-9]|1[0-3]))[a-z]{0,2}\b|school|event|gathering|transport|stay ?(at )?home|movement"
    r"|travel|econom|income|debt|government ?response|containment|health|testing|tracing|facial|vaccin|elderly|campaign"
    r"|confirmed|openness"
)
_FIRST_SCALE = re.compile(r"\bs[12]\b")
"""Until April 2020 school and workplace closing were S1 and S2, and ran from 0 to 2."""
_TOP_LEVEL, _TOP_INDEX = 3, 100
_STRINGENCY_STEPS = 108
"""The index is the mean of nine scores, each in halves, thirds, quarters or half steps of those."""
_BY_VACCINATION = re.compile(r"(non ?|\b)vaccinated|\bc2n?v\b")


@dataclass(frozen=True)
class Strictness:
    file: str
    measure: str
    """What it is a share of, in a phrase."""
    share: pd.Series
    """For each day, from 0 to 1."""
    notes: list[Note] = field(default_factory=list)


def _titles(measures: Sequence[re.Pattern[str]], titles: Sequence[str]) -> list[str]:
    """That of the first of `measures` that is there."""
    levels = [title for title in titles if not says(_ABOUT_A_MEASURE, title)]
    levels.sort(key=lambda title: (says(_BY_VACCINATION, title), len(title)))
    return [title for pattern in measures for title in levels if says(pattern, title)][:1]


def names_a_measure(name: str) -> bool:
    return any(says(pattern, name) for pattern in (_WORKPLACES, _STRINGENCY, _OTHER_MEASURE, _ABOUT_A_MEASURE))


def read_strictness(
    file: Data, country: str, sheet_name: str | None = None, prefers_stringency: bool = False
) -> Strictness:
    """`sheet_name` picks from a workbook. Of the two measures, workplace closing is the nearer to most lockdowns."""
    measures = (_STRINGENCY, _WORKPLACES) if prefers_stringency else (_WORKPLACES, _STRINGENCY)
    sheet, names, levels = _levels(file, country, sheet_name, "workplace closing or stringency", measures)
    return _daily(sheet, levels, *_scale(sheet, names, levels, country))


def read_school_closing(file: Data, country: str) -> Strictness | None:
    """From a file that `read_strictness` can read. None unless it has a column or a sheet of that too."""
    try:
        sheet, names, levels = _levels(file, country, None, "school closing", (_SCHOOLS,))
    except InputError:
        return None
    name = next(filter(names_a_measure, names), "")
    top = 2 if says(_FIRST_SCALE, name) else _TOP_LEVEL
    if levels.empty or not says(_SCHOOLS, name) or not levels.between(0, top).all():
        return None
    return _daily(sheet, levels, "level of school closing", top)


def _levels(
    file: Data, country: str, sheet_name: str | None, subject: str, measures: Sequence[re.Pattern[str]]
) -> tuple[Sheet, list[str], pd.Series]:
    """The nation's levels by date, after the names that may say what they are, from the nearest to the numbers."""
    titles = partial(_titles, measures)
    sheet = Sheet(file, Hints(place=country, sheet=sheet_name), titles)
    table = read_table(sheet, Subject(subject, titles, is_count=False), None)
    grid = table.grid
    national = [row for row, labels in grid.parts.iterrows() if all(key(each) in ("", "nattotal") for each in labels)]
    if len(national) != 1:
        raise InputError(
            f"{sheet.name} has regions of {country} but not one national row. Give the national file.", field=["oxford"]
        )
    levels = pd.Series(grid.values[national[0]], pd.DatetimeIndex(grid.dates)).dropna()
    return sheet, [table.title, sheet.tab or "", sheet.name], levels


def _daily(sheet: Sheet, levels: pd.Series, measure: str, top: int) -> Strictness:
    notes = [each.about(sheet.name) for each in sheet.notes if each.kind != "remark"]
    daily = levels.resample("D").mean()
    if missing := int(daily.isna().sum()):
        days, first = counted(missing, "day", "days"), daily.index[daily.isna()][0]
        text = f"{sheet.name} has no level on {days}, from {first:%Y-%m-%d}. Each keeps the level before it."
        notes.append(Note(text, "assumed", ("oxford",)))
    return Strictness(sheet.name, f"{measure} over {top}", daily.ffill() / top, notes)


def _scale(sheet: Sheet, names: list[str], levels: pd.Series, country: str) -> tuple[str, int]:
    """What the levels measure, and the top of their scale. `names` run from the nearest to the numbers."""
    name = next(filter(names_a_measure, names), None)
    is_index = not levels.empty and levels.between(0, _TOP_INDEX).all()
    if name is None:
        if is_index and _moves_like_stringency(levels):
            return "stringency index", _TOP_INDEX
        raise InputError(
            f"nothing in {sheet.name} says which of the Oxford tracker's measures it holds, and they all look alike. "
            "Rename it c2_workplace_closing or stringency_index, if it is one of those.",
            field=("oxford",),
        )
    plain = _BY_VACCINATION.sub("", words(name))
    if is_index and not says(_ABOUT_A_MEASURE, name) and not _OTHER_MEASURE.search(plain):
        top = 2 if says(_FIRST_SCALE, name) else _TOP_LEVEL
        if says(_WORKPLACES, name) and np.isin(levels, range(top + 1)).all():
            return "level of workplace closing", top
        if says(_STRINGENCY, name) and not says(_WORKPLACES, name) and not 0 < levels.max() <= _TOP_LEVEL:
            return "stringency index", _TOP_INDEX
    raise InputError(
        f"to judge by {shorten(name)} and its numbers, {sheet.name} holds neither workplace closing (C2, from 0 to 3) "
        f"nor the stringency index (from 0 to 100) for {country}. Give one of those files.",
        field=("oxford",),
    )


def _moves_like_stringency(levels: pd.Series) -> bool:
    """The tracker's other indices average other numbers of scores, and so take other values."""
    steps = np.unique(levels) * _STRINGENCY_STEPS / _TOP_INDEX
    is_on_a_step = abs(steps - steps.round()) < 0.011
    return bool(is_on_a_step.mean() > 0.9 and (steps.round()[is_on_a_step] % 27).any())
