"""A pandas Series or DataFrame, as text."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from epimacro.data.reading.workbook import cell_text
from epimacro.errors import InputError

MOST_CELLS = 60_000_000
_OPENING_ROWS = 300


class Frame:
    separator = encoding = title = None

    def __init__(self, table: pd.Series | pd.DataFrame) -> None:
        kind = "Series" if isinstance(table, pd.Series) else "DataFrame"
        self.name, self.description = f"the {kind}", f"pandas {kind}"
        if table.size > MOST_CELLS:
            raise InputError(f"{self.name} has {table.size:,} cells, and the limit is {MOST_CELLS:,}.")
        if isinstance(table, pd.Series):
            table = table.to_frame("deaths" if table.name is None else table.name)
        levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
        # An index of unnamed whole numbers only counts the rows.
        levels = [each for each in levels if each.name is not None or not pd.api.types.is_integer_dtype(each)]
        levels = [each for each in levels if each.name is None or each.name not in list(table.columns)]
        names = [f"index {at + 1}" if each.name is None else each.name for at, each in enumerate(levels)]
        self._columns = [*levels, *(table.iloc[:, at] for at in range(table.shape[1]))]
        rows = zip(*(_texts(pd.Index(column)[:_OPENING_ROWS]) for column in self._columns), strict=True)
        self.opening = [[_text(name) for name in (*names, *table.columns)], *map(list, rows)]

    def cells(self, skip: int, width: int, columns: Collection[int]) -> pd.DataFrame:
        return pd.DataFrame({column: _texts(self._columns[column]) for column in columns}, dtype=object)


def _texts(column: pd.Series | pd.Index) -> np.ndarray:
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # Lists and the like cannot be hashed.
        codes, values = pd.factorize(np.array([str(each) for each in column], object))
    return np.array([*map(_text, values), ""], object)[codes]


def _text(value: object) -> str:
    if isinstance(value, tuple):
        dates = [each for each in value if isinstance(each, pd.Timestamp | pd.Period)]
        return " ".join(map(_text, dates or value))
    if isinstance(value, pd.Period):
        value = value.end_time
    return cell_text(value.item() if isinstance(value, np.number) else value)
