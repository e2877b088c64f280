"""The results of `backtest`."""

from pathlib import Path

import pandas as pd

from epimacro.exhibits import Document
from epimacro.results.tidy import to_csv
from epimacro.studies.backtest.documents import BacktestContext, BacktestSummary
from epimacro.studies.backtest.report import backtest_document
from epimacro.studies.backtest.tables import countries_frame, gdp_frame
from epimacro.studies.many.store import discard_store
from epimacro.studies.saved import Saved


class Backtest(Saved[BacktestSummary, BacktestContext]):
    """The model beside what happened in 2020-21. `epimacro.backtest` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """One row a country. A miss is in points of GDP, and in 2020Q2 it is the model less the data."""
        return countries_frame(self._record.summary["countries"])

    def gdp(self) -> pd.DataFrame:
        """The `model` and the `data`, with one row for each country and quarter. With no epidemic = 100."""
        return gdp_frame(self._record.summary["countries"])

    def _describe(self) -> Document:
        return backtest_document(self._record.summary, self._record.context)

    def _files(self) -> dict[str, bytes]:
        return super()._files() | {"gdp.csv": to_csv(self.gdp().reset_index())}

    def _save(self, folder: Path) -> list[str]:
        remarks = super()._save(folder)
        discard_store(folder)
        return remarks
