"""`epimacro evidence`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import epimacro
from epimacro.cli.data import Decimal, Encoding, Sheet
from epimacro.cli.options import Json, Out, Set, overrides

if TYPE_CHECKING:
    from rich.console import Console

    from epimacro.exhibits import Document

Spending = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The Opportunity Insights tracker's national spending.")
]
Employment = Annotated[Path | None, typer.Option(metavar="FILE", help="The tracker's national employment.")]


def _print(document: "Document", screen: "Console") -> None:
    from epimacro.cli.terminal import print_opening, print_table

    for table in document.tables[1:]:
        screen.print(table.title, style="bold")
        print_table(table, screen)
        screen.print()
    screen.print("Regressions of log deaths per million (robust standard errors)", style="bold")
    print_opening(document, screen)


def evidence(
    states: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of US states, or of your own regions.")
    ] = None,
    controls: Annotated[
        list[str] | None,
        typer.Option("--control", metavar="COLUMN", help="A control, in place of the paper's. May be repeated."),
    ] = None,
    spending: Spending = None,
    employment: Employment = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
) -> None:
    """Show inequality and deaths in US data, or in your own.

    The figures are those of Eichenbaum, Rebelo and Trabandt, beside the published ones. Files go to epimacro-results
    unless --out is given.
    """
    from epimacro.cli.terminal import deliver

    def compute() -> "epimacro.Evidence":
        return epimacro.evidence(
            states=states,
            controls=controls,
            spending=spending,
            employment=employment,
            overrides=overrides(settings),
            decimal=decimal,
            sheet=sheet,
            encoding=encoding,
        )

    deliver(compute, out, as_json, "epimacro-results", _print)
