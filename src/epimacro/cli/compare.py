"""`epimacro compare`."""

from typing import Annotated

import typer

import epimacro
from epimacro.cli.options import Country, Json, Out, Pathogen, Set, overrides


def compare(
    question: Annotated[str | None, typer.Argument(metavar="QUESTION", help="A file that holds the question.")] = None,
    country: Country = None,
    pathogen: Pathogen = None,
    infected: Annotated[
        float | None, typer.Option(metavar="SHARE", help="The share of people infected at first. By default, 0.001.")
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The lockdown's first day. By default the outbreak's, 2030-01-01."),
    ] = None,
    months: Annotated[float | None, typer.Option(metavar="N", help="The lockdown's length. By default, 3.")] = None,
    output_cost: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="The share of output that it costs with no epidemic. By default, 0.1."),
    ] = None,
    match_doubling: Annotated[
        bool, typer.Option("--match-doubling", help="Make the epidemic start at the pathogen's speed in every model.")
    ] = False,
    added: Annotated[
        list[str] | None,
        typer.Option("--with", metavar="MODEL", help="Add planning, or a model of your own. May be repeated."),
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="MODEL", help="Leave a model out. May be repeated.")
    ] = None,
    settings: Set = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Put one lockdown to every model, and see where they agree.

    By default the country is the US and the pathogen covid-19. Files go to epimacro-compare unless --out is given.
    """
    from epimacro.cli.terminal import deliver

    flags = {
        "parameters.initial_infected_share": infected,
        "lockdown.start": start,
        "lockdown.months": months,
        "lockdown.output_cost": output_cost,
        "match_doubling": match_doubling or None,
        "with": added or None,
        "without": without or None,
    }
    changes: dict[str, object] = {name: value for name, value in flags.items() if value is not None}
    changes |= overrides(settings, country, pathogen)
    deliver(lambda: epimacro.compare(question, overrides=changes), out, as_json, "epimacro-compare")
