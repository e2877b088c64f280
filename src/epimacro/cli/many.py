"""The commands that solve many policies."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epimacro
from epimacro.cli.options import Country, Json, Out, Pathogen, Scenario, Scheduler, Set, Workers, overrides

if TYPE_CHECKING:
    from rich.console import Console

    from epimacro.exhibits import Document

Robust = Annotated[bool, typer.Option("--robust", help="Also find the policies that do best across the sweep table.")]


def optimize(
    scenario: Scenario = "hur-october",
    country: Country = None,
    pathogen: Pathogen = None,
    settings: Set = None,
    out: Out = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    robust: Robust = False,
) -> None:
    """Find the best policies, and draw the frontier.

    Files go to epimacro-optimize unless --out is given. If interrupted, the same command resumes.
    """
    changes = overrides(settings, country, pathogen)
    options = {"overrides": changes, "workers": workers, "scheduler": scheduler, "robust": robust}
    _deliver(epimacro.optimize, out, as_json, scenario, **options)


def sweep(
    scenario: Scenario,
    country: Country = None,
    pathogen: Pathogen = None,
    settings: Set = None,
    out: Out = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Solve a scenario over grids or draws of its settings.

    Files go to epimacro-sweep unless --out is given. If interrupted, the same command resumes.
    """
    changes = overrides(settings, country, pathogen)
    _deliver(epimacro.sweep, out, as_json, scenario, overrides=changes, workers=workers, scheduler=scheduler)


def _deliver(study: Callable[..., Any], out: Path | None, as_json: bool, scenario: str, **options: object) -> None:
    from epimacro.cli.terminal import deliver, output_folder

    folder = output_folder(out, as_json, f"epimacro-{study.__name__}")
    deliver(lambda: study(scenario, resume_in=folder, **options), folder, as_json, None, _show)


def _show(document: "Document", screen: "Console") -> None:
    from epimacro.cli.terminal import print_opening
    from epimacro.exhibits import Code

    print_opening(document, screen)
    for section in document.sections:
        for code in (each for each in section.exhibits if isinstance(each, Code)):
            screen.print(f"\n# {code.title}\n{code.text}", soft_wrap=True)
