"""What the user sees in the terminal: progress on stderr, and results on stdout."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from epimacro import progress
from epimacro.exhibits import Document, Table
from epimacro.paths import given_path
from epimacro.results.files import check_writable

if TYPE_CHECKING:
    from epimacro.studies.saved import Saved

Results = TypeVar("Results", bound="Saved")


def console(stderr: bool = False) -> Console:
    """Users' text is never read as markup. A pipe gets whole lines, however long."""
    screen = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, 120)
    return screen


class _Lines:
    """Progress for a log: a line for each step, and for each tenth of a long one."""

    def __init__(self, screen: Console) -> None:
        self._screen, self._last_aside, self._tenths = screen, "", 0

    def step(self, text: str) -> None:
        self._tenths = 0
        self._screen.print(text, soft_wrap=True)

    def aside(self, text: str) -> None:
        if text != self._last_aside:
            self._last_aside = text
            self._screen.print(f"  {text}", soft_wrap=True)

    def count(self, done: int, total: int) -> None:
        if total >= 50 and (tenths := 10 * done // total) > self._tenths:
            self._tenths = tenths
            self._screen.print(f"  {done:,} of {total:,}")


class _Bar:
    """Progress for a person: one line that changes."""

    def __init__(self, bar: Progress) -> None:
        self._bar, self._text = bar, "Starting"
        self._task = bar.add_task(self._text, total=None, done="")

    def step(self, text: str) -> None:
        self._bar.remove_task(self._task)
        self._text, self._task = text, self._bar.add_task(text, total=None, done="")

    def aside(self, text: str) -> None:
        self._bar.update(self._task, description=f"{self._text} ({text})")

    def count(self, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total, done=f"{done:,}/{total:,}")


@contextmanager
def showing_progress() -> Iterator[None]:
    screen = console(stderr=True)
    if not screen.is_terminal:
        with progress.sent_to(_Lines(screen)):
            yield
        return
    text, done = TextColumn("{task.description}", markup=False), TextColumn("{task.fields[done]}")
    columns = SpinnerColumn(), text, BarColumn(12), done, TimeElapsedColumn()
    with Progress(*columns, console=screen, transient=True) as bar, progress.sent_to(_Bar(bar)):
        yield


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(table: Table, screen: Console) -> None:
    from epimacro.cli.grid import print_grid

    print_grid(table, screen)


def print_opening(document: Document, screen: Console) -> None:
    print_table(document.headline, screen)
    if document.headline.caption:
        screen.print(document.headline.caption, style="dim", soft_wrap=not screen.is_terminal)
    screen.print("\n" + "\n".join(document.answer), soft_wrap=not screen.is_terminal)
    for table in (each for each in document.tables if each.printed):
        screen.print(f"\n{table.title}", style="bold")
        print_table(table, screen)
    for note in document.notes:
        screen.print(f"\nNote: {note}", soft_wrap=not screen.is_terminal)


def output_folder(out: Path | None, as_json: bool, default: str | None) -> Path | None:
    return given_path(out, "--out") if out else None if as_json or not default else Path(default)


def deliver(
    compute: Callable[[], Results],
    out: Path | None,
    as_json: bool,
    default_out: str | None,
    show: Callable[[Document, Console], None] = print_opening,
) -> Results:
    """What every command that computes does: check the folder, compute, save, and print."""
    folder = output_folder(out, as_json, default_out)
    if folder:
        check_writable(folder)
    with showing_progress():
        results = compute()
        remarks = results._save(folder) if folder else []
    for remark in remarks:
        console(stderr=True).print(remark, soft_wrap=True)
    if as_json:
        print_json(results.to_dict())
    else:
        screen = console()
        show(results._document, screen)
        if folder:
            screen.print(f"\nReport: {folder / 'report.html'}", soft_wrap=True)
    return results
