"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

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


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from epimacro.scenario.reading import parse_override

    return dict(map(parse_override, settings or ()))
