"""`epimacro data`, and the options of every command that reads a data file."""

from pathlib import Path
from typing import Annotated, Any

import typer

import epimacro
from epimacro.cli.options import Json, Out
from epimacro.errors import InputError, shorten


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


Place = Annotated[str | None, _option("--place", "NAME", "The country, state or region to take from the file.")]
Column = Annotated[str | None, _option("--column", "NAME", 'The column of deaths. "*" adds up every column.')]
Where = Annotated[
    list[str] | None,
    _option("--where", "COLUMN=VALUE", 'Keep only these rows. Repeat it to add up several. "COLUMN=*" adds up all.'),
]
Counts = Annotated[
    str | None, _option("--counts", "KIND", "cumulative, new (each day or week), or rows (each a death).")
]
DateColumn = Annotated[str | None, _option("--date-column", "NAME", "The column of dates.")]
Dates = Annotated[str | None, _option("--dates", "ORDER", "day-first, month-first or year-first.")]
WeekSystem = Annotated[str | None, _option("--weeks", "SYSTEM", "iso (to Sunday) or mmwr (to Saturday).")]
Year = Annotated[int | None, _option("--year", "YEAR", "That of the earliest date, if the dates have none.")]
Century = Annotated[int | None, _option("--century", "YEAR", "1900 or 2000, for years of two digits.")]
Decimal = Annotated[str | None, _option("--decimal", "MARK", "point or comma.")]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The sheet of an Excel workbook.")]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "The text's code page, if it was guessed wrongly.")]


def conditions(where: list[str] | None) -> dict[str, str | list[str]]:
    found: dict[str, list[str]] = {}
    for text in where or ():
        column, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--where {shorten(text)} must look like sex=female.", field=("where",))
        found.setdefault(column.strip(), []).append(value.strip())
    return {column: values if len(set(values)) > 1 else values[0] for column, values in found.items()}


def data(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or Excel file of dates and deaths.")],
    place: Place = None,
    column: Column = None,
    where: Where = None,
    counts: Counts = None,
    date_column: DateColumn = None,
    dates: Dates = None,
    weeks: WeekSystem = None,
    year: Year = None,
    century: Century = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show how a file of deaths is read.

    Options are needed only for what the file leaves in doubt. A report is written only with --out.
    """
    from epimacro.cli.terminal import deliver

    options: dict[str, Any] = {"where": conditions(where), "counts": counts, "date_column": date_column, "dates": dates}
    options |= {"weeks": weeks, "year": year, "century": century}
    options |= {"decimal": decimal, "sheet": sheet, "encoding": encoding}
    deliver(lambda: epimacro.read_deaths(file, place=place, column=column, **options), out, as_json, None)
