"""`compare` and its results."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from epimacro.exhibits import Document
from epimacro.paths import given_path
from epimacro.results.tidy import group_table, series_table, to_csv
from epimacro.scenario.reading import checked_overrides, parse, split_overrides
from epimacro.scenario.resolve import Source
from epimacro.studies.compare import solve as study
from epimacro.studies.compare.documents import ComparisonRecord, ComparisonSummary, ModelContext
from epimacro.studies.compare.migration import upgraded
from epimacro.studies.compare.question import question_from
from epimacro.studies.compare.report import comparison_document, results_frame
from epimacro.studies.saved import Saved


class Comparison(Saved[ComparisonSummary, dict[str, ModelContext]]):
    """One lockdown in every model. `epimacro.compare` and `epimacro.load` make these."""

    def __init__(self, record: ComparisonRecord, source: Path | None = None) -> None:
        super().__init__(upgraded(record))
        self._file = source

    def summary(self) -> pd.DataFrame:
        """The headline measures, with one row for each model and policy."""
        return results_frame(self._record.summary["models"])

    def groups(self) -> pd.DataFrame:
        """The same, with one row for each model, policy and group."""
        models = self._record.summary["models"]
        return pd.concat({name: group_table(each["policies"]) for name, each in models.items()}, names=["model"])

    @property
    def series(self) -> xr.Dataset:
        """Infections, deaths and output, labelled by model, policy and day."""
        return self._record.data.copy(deep=True)

    @property
    def scenarios(self) -> dict[str, dict[str, Any]]:
        """Each model's resolved scenario, with its matched lockdown, ready for `run` or `optimize`."""
        return {name: parse(about["scenario"], "the saved scenario") for name, about in self._record.context.items()}

    def _describe(self) -> Document:
        return comparison_document(self._record)

    @property
    def _source(self) -> Path | None:
        return self._file

    def _files(self) -> dict[str, bytes]:
        record = self._record
        series = {name: series_table(record.data.sel(model=name, drop=True)) for name in record.context}
        return super()._files() | {
            "series.csv": to_csv(pd.concat(series, names=["model"]).reset_index("model")),
            "scenario.toml": record.scenario.encode(),
            **{f"scenario-{name}.toml": about["scenario"].encode() for name, about in record.context.items()},
        }


def compare(
    question: Source | None = None,
    *,
    country: str | None = None,
    pathogen: str | Mapping[str, object] | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Comparison:
    """Put one epidemic and one lockdown to the neutral preset of each paper's model, and of any other asked for.

    Args:
        question: A question's file, or a dict with the same content. By default: the US, covid-19, 0.1% of
            people infected, and a lockdown that starts at once, lasts three months and costs 10% of output.
        country: A name or ISO code, in place of the question's.
        pathogen: A name or a table, in place of the question's.
        overrides: Settings to change, as for `--set`: `{"lockdown.months": 6}`. `{"match_doubling": True}` gives
            every model the pathogen's early speed, and `{"with": ["planning"]}` adds a model.

    Raises:
        InputError: The question is malformed.
        SolveError: A model has no solution. The message names it.
    """
    place = {name: value for name, value in (("country", country), ("pathogen", pathogen)) if value is not None}
    changes = split_overrides(place | checked_overrides(overrides))
    record = study.compare(question_from(question, changes))
    return Comparison(record, given_path(question, "question") if isinstance(question, str | os.PathLike) else None)
