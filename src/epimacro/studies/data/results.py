"""`read_deaths` and its results."""

from collections.abc import Mapping

import pandas as pd

from epimacro.data import deaths
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import Data
from epimacro.exhibits import Document
from epimacro.notes import texts
from epimacro.results.record import FORMAT, Record
from epimacro.settings.checking import checked
from epimacro.studies.data.documents import DeathsSummary
from epimacro.studies.data.report import cumulative_of, deaths_document
from epimacro.studies.saved import Saved


class Deaths(Saved[DeathsSummary]):
    """Deaths over time, as read from a file. `epimacro.read_deaths` and `epimacro.load` make these."""

    @property
    def cumulative(self) -> pd.Series:
        """Deaths so far, by date."""
        return cumulative_of(self._record.summary)

    def summary(self) -> pd.DataFrame:
        """One row a date, with the deaths so far and those since the date before."""
        cumulative = self.cumulative
        new = cumulative.diff()
        if self._record.summary["counts"] == "new":
            new.iloc[0] = cumulative.iloc[0]
        return pd.DataFrame({"cumulative_deaths": cumulative, "new_deaths": new})

    def _describe(self) -> Document:
        return deaths_document(self._record.summary)


def hints_of(options: Mapping[str, object]) -> Hints:
    return checked(Hints, {name: value for name, value in options.items() if value is not None}, "")


def read_deaths(file: Data, *, place: str | None = None, column: str | None = None, **options: object) -> Deaths:
    """Read deaths over time from a table, long or wide, cumulative or not.

    Args:
        file: A CSV or Excel file as downloaded, or a pandas Series or DataFrame, whose index may hold the dates.
        place: The country, state or region to take, if the file has several.
        column: The column of deaths, if its name does not show it.
        options: What a file may leave in doubt: `where` (a dict of columns, each with a value or a list of them),
            `counts`, `date_column`, `dates`, `weeks`, `year`, `century`, `decimal`, `sheet` and `encoding`, as for
            `epimacro data`.

    Raises:
        InputError: The file is malformed or ambiguous. The message names the option that settles it.
    """
    series = deaths.read_deaths(file, hints_of({"place": place, "column": column, **options}))
    summary: DeathsSummary = {
        "format": FORMAT,
        "file": series.file,
        "place": series.place,
        "column": series.column,
        "counts": "cumulative" if series.is_cumulative else "new",
        "days_between": series.days_between,
        "read_as": series.found,
        "notes": texts(series.notes),
        "cumulative_deaths": {
            f"{date:%Y-%m-%d}": int(count) if count.is_integer() else count for date, count in series.cumulative.items()
        },
    }
    return Deaths(Record("data", summary))
