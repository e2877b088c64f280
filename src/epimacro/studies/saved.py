"""What the results of every command can do: be shown, saved and exported."""

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic

import pandas as pd

from epimacro import progress
from epimacro.errors import EpimacroError, InputError, SolveError, shorten
from epimacro.exhibits import Document, Table
from epimacro.models.registry import MODELS, find_model
from epimacro.paths import given_path
from epimacro.report import page, vega
from epimacro.report.export import BRIEF, exported, parse_formats
from epimacro.results.files import check_writable
from epimacro.results.folder import write_beside_results, write_results
from epimacro.results.record import ContextT, Record, SummaryT
from epimacro.results.run import Solved, on_common_dates
from epimacro.results.seal import BLANK, sealed
from epimacro.results.tidy import to_csv
from epimacro.scenario.reading import parse
from epimacro.scenario.resolve import AnyScenario, resolve
from epimacro.scenario.source import checked_title
from epimacro.scenario.variants import world_of
from epimacro.settings.fields import Settings
from epimacro.settings.money import shown_in
from epimacro.settings.scenario import Scenario
from epimacro.studies.briefing.document import ON_SCREEN, Brief, versions

Folder = str | os.PathLike[str]
BRIEF_FORMATS = ("pdf", "docx")


class Saved(ABC, Generic[SummaryT, ContextT]):
    def __init__(self, record: Record[SummaryT, ContextT]) -> None:
        self._record = record

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """The main results as a table."""

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return copy.deepcopy(dict(self._record.summary))

    @property
    def charts(self) -> Mapping[str, Any]:
        """The report's charts by name, as Altair charts."""
        return _Charts(self._document)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The report's tables by name."""
        return {table.name: table.data.copy() for table in self._document.tables}

    def save(self, folder: Folder = "epimacro-results") -> Path:
        """Write the report and the results to a folder, and return it. `epimacro.load` reopens them."""
        path = given_path(folder, "folder")
        self._save(path)
        return path

    def export(self, folder: Folder, formats: str | Iterable[str] = "all", *, title: str | None = None) -> list[Path]:
        """Write the charts and tables as files, and return their paths.

        Args:
            folder: Where to. It is made if need be.
            formats: One or several of "pdf", "svg" and "png" for the charts and "latex" and "excel" for the tables,
                or "all" for those. "brief" writes brief.pdf and brief.docx.
            title: The brief's, in place of the scenario's.
        """
        path, names = given_path(folder, "folder"), parse_formats([formats] if isinstance(formats, str) else formats)
        if title is not None and BRIEF not in names:
            raise InputError(f'title = {shorten(title)} is for the brief. Add "brief" to the formats.')
        check_writable(path)
        briefs = self._briefs(BRIEF_FORMATS, title, solve=True) if BRIEF in names else {}
        files = exported(self._document, names)
        write_beside_results(path, briefs, files)
        return [path / name for name in (*files, *briefs)]

    def brief(self, format: str = "pdf", title: str | None = None, *, solve: bool = True) -> bytes:
        """The two-page brief of a run, a search or a fit, as the content of a file.

        Args:
            format: "pdf", or "docx" for Word.
            title: In place of the scenario's `title`, or the usual one.
            solve: Whether to solve what the brief shows and the results lack: the ranking under other assumptions,
                and the costs of a fitted epidemic.

        Raises:
            InputError: These results have no brief, or an argument is malformed.
        """
        if not isinstance(format, str) or format not in BRIEF_FORMATS:
            raise InputError(f'format = {shorten(format)} must be "pdf" or "docx".', field=["format"])
        return self._briefs([format], title, solve)[f"brief.{format}"]

    def __repr__(self) -> str:
        return self.summary().to_string(max_rows=40)

    def _repr_html_(self) -> str:
        return page.render_opening(self._document)

    @abstractmethod
    def _describe(self) -> Document: ...

    def _files(self) -> dict[str, bytes]:
        """What is saved beside the report and the record."""
        return {"summary.csv": to_csv(self.summary().reset_index())}

    @cached_property
    def _document(self) -> Document:
        return self._describe()

    def _brief(self, solve: bool) -> Brief | None:
        """For the studies that have one."""
        return None

    def _in_brief(self, solve: bool) -> Brief | None:
        return self._brief(solve)

    def _briefs(self, formats: Sequence[str], title: str | None, solve: bool) -> dict[str, bytes]:
        title = checked_title(title)
        if not (brief := self._in_brief(solve)):
            raise self._no_brief()
        from epimacro.report.brief.files import brief_files

        return brief_files(versions(brief, title), formats, self._record.version)

    def _no_brief(self) -> InputError:
        return InputError(
            f"format = 'brief' is for the results of run, optimize and fit, and these come from {self._record.kind}. "
            "Their report and the other formats still work."
        )

    def _report(self, title: str | None = None) -> dict[str, bytes]:
        document, at_any_length = self._document, self._in_brief(solve=False)
        brief = at_any_length(ON_SCREEN) if at_any_length else None
        if title:
            document, brief = replace(document, title=title), brief and replace(brief, title=title)
        content = page.render(document, self._record.version, brief).encode()
        # The results hold the checksum of the report under its first title only.
        return {"report.html": sealed(content + b"<!-- " + BLANK + b" -->\n") if title else content}

    def _save(self, folder: Path) -> list[str]:
        progress.step("Writing the report")
        try:
            report = self._report()
        except Exception as error:  # Whatever stops the report must not lose the results.
            cause = str(error) if isinstance(error, EpimacroError) else f"unexpected {error!r}."
            stand_in = {"report.html": page.render_failure(cause).encode()}
            write_results(folder, self._record, stand_in | self._files(), self._source)
            raise SolveError(
                f"the results are saved in {folder}, but their report could not be drawn: {cause} "
                "To try again without solving, run `epimacro report` on that folder."
            ) from error
        return write_results(folder, self._record, report | self._files(), self._source)

    @property
    def _source(self) -> Path | None:
        return None


class OfScenario(Saved[SummaryT, ContextT]):
    """Results that came from one scenario."""

    def __init__(self, record: Record[SummaryT, ContextT], scenario: AnyScenario | None = None) -> None:
        super().__init__(record)
        self._unavailable = ""
        try:
            self._scenario = scenario or resolve(self.scenario)
        except InputError as error:
            model = str(record.summary["model"])
            if any(model == each.name for each in MODELS):
                raise InputError(f"these results were saved by epimacro {record.version}, and {error}") from None
            cause = f"has changed since ({error})" if find_model(record.summary["preset"]) else "is not installed"
            self._unavailable = f"These results come from the plug-in '{model}', which {cause}."
            self._scenario = Scenario(str(record.summary["preset"]), Settings(), {})

    @cached_property
    def _document(self) -> Document:
        """Without the model that made them, results are still a table."""
        if not self._unavailable:
            with shown_in(self._scenario.currency):
                document = self._describe()
            return replace(document, title=self._scenario.title or document.title)
        table = Table("summary", "Summary", self.summary().reset_index())
        notes = [f"{self._unavailable} Only their table is shown.", *self.to_dict()["notes"]]
        return Document("Saved results", f"Preset {self._scenario.preset}.", [], table, notes, [])

    def _in_brief(self, solve: bool) -> Brief | None:
        with shown_in(self._scenario.currency):
            return None if self._unavailable else self._brief(solve)

    def _no_brief(self) -> InputError:
        if self._unavailable:
            return InputError(f"a brief needs the model that made the results. {self._unavailable}")
        return super()._no_brief()

    @property
    def scenario(self) -> dict[str, Any]:
        """The resolved scenario, which reruns to the same numbers."""
        return parse(self._record.scenario, "the saved scenario")

    @property
    def _solved(self) -> Solved[Any, Any]:
        scenario, data = self._scenario, self._record.data
        variants = {name: world_of(scenario, name).parameters for name in scenario.variants}
        return Solved(scenario, dict(self._record.summary), on_common_dates(data) if variants else data, variants)

    @property
    def _source(self) -> Path | None:
        return self._scenario.source

    def _files(self) -> dict[str, bytes]:
        return super()._files() | {"scenario.toml": self._record.scenario.encode()}


class _Charts(Mapping[str, Any]):
    """Builds each Altair chart when it is asked for."""

    def __init__(self, document: Document) -> None:
        self._charts = {chart.name: chart for chart in document.charts}
        self._notes = document.notes

    def __getitem__(self, name: str) -> Any:
        import altair

        return altair.Chart.from_dict(vega.standalone(self._charts[name], self._notes, hover=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._charts)

    def __len__(self) -> int:
        return len(self._charts)

    def __repr__(self) -> str:
        return f"Charts({', '.join(self)})"
