"""The results of `optimize`."""

import pandas as pd
import xarray as xr

from epimacro.exhibits import Document
from epimacro.results.charts import while_it_lasts
from epimacro.results.tidy import series_table, summary_table, to_csv
from epimacro.scenario.resolve import search_of
from epimacro.settings.tables import Table, for_json
from epimacro.studies.briefing.document import Brief
from epimacro.studies.many.results import Resumable
from epimacro.studies.optimize.brief import search_brief
from epimacro.studies.optimize.documents import SearchContext, SearchSummary
from epimacro.studies.optimize.notes import set_by_search
from epimacro.studies.optimize.report import evaluated_frame, search_document
from epimacro.studies.optimize.robust.brief import robust_brief
from epimacro.studies.optimize.robust.report import draws_frame, robust_document


class SearchResults(Resumable[SearchSummary, SearchContext]):
    """The best policies, and every one tried. `epimacro.optimize` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """The best policy's settings and measures, with one row for each objective that a policy qualifies for."""
        best = {name: entry for name, entry in self._record.summary["best"].items() if entry}
        settings = pd.DataFrame([entry["settings"] for entry in best.values()], list(best))
        return pd.concat(
            [settings, summary_table(best).drop(columns=list(settings), errors="ignore")], axis=1
        ).rename_axis("objective")

    @property
    def best(self) -> dict[str, Table]:
        """Each objective's policy, as a scenario's `policies` would hold it."""
        return {name: entry["policy"] for name, entry in self.to_dict()["best"].items() if entry}

    def evaluated(self) -> pd.DataFrame:
        """One row for each policy tried."""
        return evaluated_frame(self._record.summary["evaluated"])

    @property
    def series(self) -> xr.Dataset:
        """The paths under no policy, any policy that is in force midway, and each objective's best."""
        return self._record.data.copy(deep=True)

    @property
    def _parameters_set(self) -> Table:
        """Those that the search changed from the scenario's."""
        own = self._scenario.parameters
        return for_json(set_by_search(own, search_of(self._scenario).parameters_for_search(own)))

    def _describe(self) -> Document:
        usual = search_document(self._record, self._solved)
        return robust_document(self._record, self._scenario, usual) if "robust" in self._record.summary else usual

    def _brief(self, solve: bool) -> Brief:
        return (robust_brief if "robust" in self._record.summary else search_brief)(self._record, self._solved, solve)

    def _files(self) -> dict[str, bytes]:
        tables = {"series.csv": series_table(while_it_lasts(self._solved).data), "evaluated.csv": self.evaluated()}
        if robust := self._record.summary.get("robust"):
            tables["draws.csv"] = draws_frame(robust)
        return super()._files() | {name: to_csv(table) for name, table in tables.items()}
