"""The results of `sweep`."""

from typing import Any

import pandas as pd
import xarray as xr

from epimacro.exhibits import Document
from epimacro.results.tidy import series_table, to_csv
from epimacro.studies.many.results import Resumable
from epimacro.studies.sweep.bands import bands, bands_table
from epimacro.studies.sweep.documents import SweepContext, SweepSummary
from epimacro.studies.sweep.report import sweep_document


class SweepResults(Resumable[SweepSummary, SweepContext]):
    """Every policy at every point. `epimacro.sweep` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """One row for each point and policy: the settings, the measures, and the cause of any failure."""
        data, settings = self._record.data, self._record.summary["settings"]
        measures = [name for name, variable in data.data_vars.items() if variable.ndim == 2]
        return data[measures].to_dataframe(["point", "policy"])[[*settings, *measures]]

    @property
    def series(self) -> xr.Dataset:
        """Everything, labelled by point, policy, group and date. The settings are coordinates of `point`."""
        return self._record.data.copy(deep=True)

    def to_dict(self) -> dict[str, Any]:
        rows = self.summary().reset_index().astype(object)
        return super().to_dict() | {"evaluated": rows.where(rows.notna() & (rows != ""), None).to_dict("records")}

    def _describe(self) -> Document:
        return sweep_document(self._record, self._scenario)

    def _files(self) -> dict[str, bytes]:
        table = series_table(bands(self._record.data)).rename(columns={"group": "percentile"})
        apart = bands_table(self._record.data, self._record.summary)
        return super()._files() | {"series.csv": to_csv(table), "bands.csv": to_csv(apart)}
