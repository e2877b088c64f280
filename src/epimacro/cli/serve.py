"""The command that serves the page."""

from typing import Annotated

import typer

from epimacro.cli.options import Scenario, Workers


def serve(
    scenario: Scenario = "planning",
    port: Annotated[
        int | None,
        typer.Option("--port", metavar="N", min=0, max=65535, help="By default 8765, or the next that is free."),
    ] = None,
    host: Annotated[
        str, typer.Option("--host", metavar="ADDRESS", help="The address to listen on. The default is private.")
    ] = "127.0.0.1",
    names: Annotated[
        list[str] | None,
        typer.Option("--allow-host", metavar="NAME", help="Another host name to answer to. May be repeated."),
    ] = None,
    workers: Workers = None,
    open_browser: Annotated[bool, typer.Option("--open/--no-open", help="Open the page in a browser.")] = True,
) -> None:
    """Explore scenarios in a browser.

    The page opens on SCENARIO. It needs no internet connection, and saves nothing by itself.
    """
    from epimacro.scenario.reading import read_file
    from epimacro.scenario.resolve import resolve
    from epimacro.settings.tables import for_json

    source = resolve(scenario).source
    start = for_json(read_file(source)) if source else {"preset": scenario}
    from epimacro.web import server

    server.serve(start, host, port, names or [], workers, open_browser)
