"""The commands."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import epimacro
from epimacro.cli import backtest, compare, data, evidence, fit, many, serve
from epimacro.cli.options import Country, Json, Out, Pathogen, Scenario, Set, overrides
from epimacro.paths import given_path

if TYPE_CHECKING:
    from rich.console import Console

    from epimacro.exhibits import Document

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"epimacro {epimacro.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """The economics of epidemics: who lives, who pays, and which policies leave everyone better off.

    Start with `epimacro run`. Exit status 2 means bad input, and 3 no solution.
    """


@app.command()
def run(
    scenario: Scenario = "hur-october",
    country: Country = None,
    pathogen: Pathogen = None,
    settings: Set = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Add how the ranking of policies moves with the uncertain settings.")
    ] = False,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Solve a scenario, print the table and write the report.

    Files go to epimacro-results unless --out is given.
    """
    from epimacro.cli.terminal import deliver, print_json, showing_progress
    from epimacro.studies.run.call import run_summary

    changes = overrides(settings, country, pathogen)
    if as_json and not out:
        with showing_progress():
            summary = run_summary(scenario, changes, sensitivity)
        print_json(summary)
        return
    deliver(
        lambda: epimacro.run(scenario, overrides=changes, sensitivity=sensitivity), out, as_json, "epimacro-results"
    )


@app.command()
def init(
    preset: Annotated[str, typer.Argument(metavar="PRESET", help="The preset to start from.")] = "hur-october",
) -> None:
    """Print a commented scenario file to edit."""
    from epimacro.scenario.resolve import starting_file

    # Bytes, so that a redirected file is UTF-8 whatever the terminal's code page.
    sys.stdout.buffer.write(starting_file(preset).encode())


app.command()(many.optimize)
app.command()(many.sweep)
app.command()(compare.compare)
app.command()(data.data)
app.command()(fit.fit)
app.command()(backtest.backtest)
app.command()(evidence.evidence)
app.command()(serve.serve)


@app.command("list")
def list_(as_json: Json = False) -> None:
    """List the presets, pathogens and countries."""
    from rich.columns import Columns
    from rich.padding import Padding

    from epimacro.cli.terminal import console, print_json
    from epimacro.data.countries import countries
    from epimacro.data.pathogens import pathogens
    from epimacro.settings.fields import BASELINE
    from epimacro.studies.presets import listed_presets

    (presets, problems), diseases = listed_presets(), pathogens()
    for problem in problems:
        print(problem, file=sys.stderr)
    if as_json:
        known = {code: {"name": each.name, "missing": each.missing} for code, each in countries().items()}
        print_json(
            {
                "presets": presets,
                "pathogens": {name: each.model_dump() for name, each in diseases.items()},
                "countries": known,
            }
        )
        return
    screen = console()
    for name, preset in presets.items():
        screen.print(f"{name} ({preset['model']} model)", style="bold")
        lines = [f"- {policy}: {text}" for policy, text in preset["policies"].items() if policy != BASELINE]
        screen.print(Padding("\n".join([preset["title"], *lines]), (0, 0, 1, 2), expand=False))
    screen.print("Pathogens", style="bold")
    for name, each in diseases.items():
        screen.print(f"  {name}: R0 {each.r0:.3g}, {each.infection_days:.3g} days of infection")
    screen.print("\nCountries (* lacks a figure that you may have to supply)", style="bold")
    entries = [f"{code} {each.name[:22]}{'*' * bool(each.missing)}" for code, each in countries().items()]
    screen.print(Padding(Columns(entries, column_first=True), (0, 0, 0, 2)))


@app.command()
def report(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="An output folder, or the results.nc in one.")],
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="Also export the charts (pdf, svg, png), the tables (latex, excel), all of those, or a two-page brief "
            "as PDF and Word (brief). May be repeated.",
        ),
    ] = None,
    title: Annotated[
        str | None, typer.Option("--title", metavar="TEXT", help="Your own title for the brief and the report.")
    ] = None,
    no_solve: Annotated[
        bool, typer.Option("--no-solve", help="Leave out of the brief what the results lack, and do not solve for it.")
    ] = False,
    out: Out = None,
) -> None:
    """Redraw saved results, and export their brief, charts and tables.

    Files go beside the results unless --out is given.
    """
    from epimacro.cli.terminal import showing_progress
    from epimacro.report.export import BRIEF, exported, parse_formats
    from epimacro.results.files import check_writable
    from epimacro.results.folder import check_no_other_results, write_beside_results
    from epimacro.results.record import results_file
    from epimacro.scenario.source import checked_title
    from epimacro.studies.saved import BRIEF_FORMATS

    names, title = parse_formats(formats or ()), checked_title(title)
    if no_solve and BRIEF not in names:
        print("--no-solve has no effect: only --format brief solves anything.", file=sys.stderr)
    source = results_file(given_path(results, "RESULTS"))
    saved = epimacro.load(source)
    folder = given_path(out, "--out") if out else source.parent
    check_writable(folder)
    if out:
        check_no_other_results(folder, source)
    with showing_progress():
        briefs = saved._briefs(BRIEF_FORMATS, title, not no_solve) if BRIEF in names else {}
        exports = exported(saved._document, names)
        remarks = write_beside_results(folder, saved._report(title) | briefs, exports)
    for remark in remarks:
        print(remark, file=sys.stderr)
    print(f"Report: {folder / 'report.html'}")
    for name in briefs:
        print(f"Brief: {folder / name}")
    for subfolder in dict.fromkeys(Path(name).parent for name in exports):
        print(f"{subfolder.name.capitalize()}: {folder / subfolder}")


def _print_figures(document: "Document", screen: "Console") -> None:
    from epimacro.cli.terminal import print_opening, print_table
    from epimacro.exhibits import Table

    for section in document.sections:
        screen.print(section.title, style="bold underline")
        screen.print("".join(f"{paragraph}\n" for paragraph in section.text))
        for table in (each for each in section.exhibits if isinstance(each, Table)):
            screen.print(table.title, style="bold")
            print_table(table, screen)
            screen.print(f"{table.caption}\n" if table.caption else "")
    print_opening(document, screen)


@app.command()
def replicate(
    paper: Annotated[str | None, typer.Argument(metavar="PAPER", help="Such as hur. By default, every paper.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Add the figures that take minutes.")] = False,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Print a paper's published numbers beside ours, and redraw its figures.

    The figures are in the report, which is written only with --out. Exit status 1 means that a number has drifted.
    """
    from epimacro.cli.terminal import deliver

    results = deliver(lambda: epimacro.replicate(paper, full=full), out, as_json, None, _print_figures)
    if not (out or as_json):
        print("\nTo see the figures redrawn, add --out FOLDER.")
    if results.drifted:
        raise typer.Exit(1)
