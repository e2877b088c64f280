"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Scenario = Annotated[str, typer.Argument(metavar="SCENARIO", help="A scenario file, or a preset's name.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, as in parameters.r0=2.5. May be repeated."),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON document, and write no files unless --out is given.")
]
Workers = Annotated[int | None, typer.Option("--workers", metavar="N", help="Local cores to use. By default, all.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers instead.")
]
Country = Annotated[str | None, typer.Option("--country", metavar="NAME", help="A country's name or ISO code.")]
Pathogen = Annotated[str | None, typer.Option("--pathogen", metavar="NAME", help="One that `epimacro list` shows.")]


def overrides(settings: list[str] | None, country: str | None = None, pathogen: str | None = None) -> dict[str, object]:
    from epimacro.scenario.reading import parse_override

    place = {name: value for name, value in (("country", country), ("pathogen", pathogen)) if value is not None}
    return place | dict(map(parse_override, settings or ()))
