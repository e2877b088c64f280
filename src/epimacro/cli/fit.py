"""`epimacro fit`."""

from pathlib import Path
from typing import Annotated

import typer

import epimacro
from epimacro.cli import data
from epimacro.cli.options import Country, Json, Out, Pathogen, Scenario, Set, overrides


def fit(
    scenario: Scenario,
    deaths: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="As `epimacro data` reads them. By default, --country's in 2020-21."),
    ] = None,
    estimate: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="What to estimate, such as r0,initial_infected_share,reporting_ratio."),
    ] = None,
    policy: Annotated[str | None, typer.Option(metavar="NAME", help="The scenario's policy that was in force.")] = None,
    oxford: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Or the Oxford tracker's workplace closing or stringency.")
    ] = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first day to fit. By default, at 10 deaths.")
    ] = None,
    end: Annotated[
        str | None,
        typer.Option("--to", metavar="DATE", help="The last day to fit. By default, 20 weeks on; for planning, all."),
    ] = None,
    holdout_weeks: Annotated[
        int | None, typer.Option(metavar="N", help="Later weeks to score the forecast on. By default, 4.")
    ] = None,
    delay_days: Annotated[
        float | None, typer.Option(metavar="DAYS", help="From a death in the model to its date in the file.")
    ] = None,
    reporting_ratio: Annotated[
        float | None, typer.Option(metavar="RATIO", help="Reported over true deaths. By default, near 1.")
    ] = None,
    lockdown_depth: Annotated[
        float | None, typer.Option(metavar="DEPTH", help="Depth over Oxford's level, from 0 to 3. By default, 1.")
    ] = None,
    death_days: Annotated[
        float | None,
        typer.Option(metavar="DAYS", help="Mean days from infection to death. For planning, the pathogen's."),
    ] = None,
    unexplained: Annotated[
        bool | None,
        typer.Option(help="Let a smooth factor take up what the model does not explain. On for planning."),
    ] = None,
    country: Country = None,
    pathogen: Pathogen = None,
    place: data.Place = None,
    column: data.Column = None,
    where: data.Where = None,
    counts: data.Counts = None,
    date_column: data.DateColumn = None,
    dates: data.Dates = None,
    weeks: data.WeekSystem = None,
    year: data.Year = None,
    century: data.Century = None,
    decimal: data.Decimal = None,
    sheet: data.Sheet = None,
    encoding: data.Encoding = None,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
) -> None:
    """Fit a scenario to observed deaths.

    Try `epimacro fit planning --country Germany`.

    Files go to epimacro-results unless --out is given. Their scenario.toml holds the estimates, ready for `run` and
    `optimize`.
    """
    from epimacro.cli.terminal import deliver

    def compute() -> "epimacro.Fit":
        return epimacro.fit(
            scenario,
            deaths,
            estimate=",".join(estimate) if estimate else None,
            policy=policy,
            oxford=oxford,
            start=start,
            end=end,
            holdout_weeks=holdout_weeks,
            delay_days=delay_days,
            reporting_ratio=reporting_ratio,
            lockdown_depth=lockdown_depth,
            death_days=death_days,
            unexplained=unexplained,
            overrides=overrides(settings, country, pathogen),
            place=place,
            column=column,
            where=data.conditions(where),
            counts=counts,
            date_column=date_column,
            dates=dates,
            weeks=weeks,
            year=year,
            century=century,
            decimal=decimal,
            sheet=sheet,
            encoding=encoding,
        )

    deliver(compute, out, as_json, "epimacro-results")
