"""How strict a country's policy was, from the Oxford COVID-19 Government Response Tracker."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.reading.hints import Hints
from epimacro.data.reading.layout import Subject, read_grid
from epimacro.data.reading.sheet import File, Sheet
from epimacro.data.reading.words import key, says
from epimacro.errors import InputError

_WORKPLACES = re.compile(r"workplace clos(?!.*(flag|note))")
_STRINGENCY = re.compile(r"stringency")
_OTHER_INDICATOR = re.compile(r"flag|^([ehv]\d|c[13-8])m?\b")
_TOP_LEVEL, _TOP_INDEX = 3, 100


@dataclass(frozen=True)
class Strictness:
    file: str
    measure: str
    """What it is a share of, in a phrase."""
    share: pd.Series
    """For each day, from 0 to 1."""


def _titles(titles: Sequence[str]) -> list[str]:
    """Workplace closing is the nearer of the two to the models' lockdowns."""
    found = [
        title for pattern in (_WORKPLACES, _STRINGENCY) for title in sorted(titles, key=len) if says(pattern, title)
    ]
    return found[:1]


def read_strictness(file: File, country: str) -> Strictness:
    sheet = Sheet(file, Hints(place=country))
    grid = read_grid(sheet, Subject("workplace closing or stringency", _titles, is_count=False), None)
    national = [row for row, labels in grid.parts.iterrows() if all(key(each) in ("", "nattotal") for each in labels)]
    if len(national) != 1:
        raise InputError(f"{sheet.name} has regions of {country} but not one national row. Give the national file.")
    levels = pd.Series(grid.values[national[0]], pd.DatetimeIndex(grid.dates)).dropna()
    name = grid.title or sheet.name
    if levels.empty or says(_OTHER_INDICATOR, name) or not levels.between(0, _TOP_INDEX).all():
        raise InputError(
            f"{sheet.name} holds neither workplace closing (C2, from 0 to 3) nor the stringency index (from 0 to 100) "
            f"for {country}. Give one of those files."
        )
    if np.isin(levels, range(_TOP_LEVEL + 1)).all() and not says(_STRINGENCY, name):
        measure, top = f"level of workplace closing over {_TOP_LEVEL}", _TOP_LEVEL
    else:
        measure, top = f"stringency index over {_TOP_INDEX}", _TOP_INDEX
    return Strictness(sheet.name, measure, levels.resample("D").ffill() / top)
