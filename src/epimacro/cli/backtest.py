"""`epimacro backtest`."""

from typing import Annotated

import typer

import epimacro
from epimacro.cli.evidence import Employment, Spending
from epimacro.cli.options import Json, Out, Scheduler, Set, Workers, overrides


def backtest(
    countries: Annotated[
        list[str] | None,
        typer.Option("--country", metavar="NAME", help="A country's name or ISO code. May be repeated."),
    ] = None,
    scored: Annotated[bool, typer.Option("--scored", help="The 54 countries whose GDP is scored.")] = False,
    all_countries: Annotated[bool, typer.Option("--all", help="Every country with a record of 2020-21.")] = False,
    forecasts: Annotated[
        bool, typer.Option("--forecasts", help="Also score forecasts of deaths from 23 earlier dates.")
    ] = False,
    spending: Spending = None,
    employment: Employment = None,
    settings: Set = None,
    out: Out = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Set the planning model beside real GDP in 2020-21.

    Each country is fitted to its deaths alone. By default there are twelve. Files go to epimacro-backtest unless --out
    is given. If interrupted, the same command resumes.
    """
    from epimacro.cli.terminal import deliver, output_folder

    folder = output_folder(out, as_json, "epimacro-backtest")

    def compute() -> "epimacro.Backtest":
        return epimacro.backtest(
            countries or None,
            scored=scored,
            all_countries=all_countries,
            forecasts=forecasts,
            spending=spending,
            employment=employment,
            overrides=overrides(settings),
            workers=workers,
            scheduler=scheduler,
            resume_in=folder,
        )

    deliver(compute, folder, as_json, None)
