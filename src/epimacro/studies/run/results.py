"""The results of `run`."""

import pandas as pd
import xarray as xr

from epimacro.errors import InputError, shorten, suggest
from epimacro.exhibits import Document
from epimacro.models.registry import model_for
from epimacro.results.documents import RunContext, RunSummary
from epimacro.results.tidy import group_table, series_table, summary_table, to_csv
from epimacro.scenario.variants import world_of
from epimacro.settings.fields import BASELINE
from epimacro.studies.briefing.document import Brief
from epimacro.studies.run.brief import run_brief
from epimacro.studies.run.report import run_document
from epimacro.studies.saved import OfScenario


class Results(OfScenario[RunSummary, RunContext]):
    """A solved scenario. `epimacro.run` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """The headline measures and the model's own, with one row a policy."""
        return summary_table(self._record.summary["policies"])

    def groups(self) -> pd.DataFrame:
        """The headline measures, with one row for each policy and group."""
        return group_table(self._record.summary["policies"])

    @property
    def series(self) -> xr.Dataset:
        """Every path and distribution, labelled by policy, date and group."""
        return self._record.data.copy(deep=True)

    def households(self, policy: str = BASELINE) -> xr.Dataset:
        """The distribution, choices and values of households, by date, age, wage, health and wealth.

        The policy is solved again for this, so that saved results need not hold it.

        Args:
            policy: One of the scenario's policies.

        Raises:
            InputError: There is no such policy, or the model has no distribution of wealth.
        """
        scenario = self._scenario
        if self._unavailable:
            raise InputError(f"households are solved afresh, which needs the model. {self._unavailable}")
        if not isinstance(policy, str) or policy not in scenario.policies:
            advice = suggest(str(policy), scenario.policies)
            raise InputError(f"policy = {shorten(policy)} is not in the scenario. {advice}")
        model = model_for(scenario.preset)
        economy, chosen = model.calibrate(world_of(scenario, policy).parameters), scenario.policies[policy]
        dated = self._record.summary["policies"][policy].get("as_scheduled")
        return model.households(economy, model.policy.model_validate(dated) if dated else chosen)

    def _describe(self) -> Document:
        return run_document(self._record, self._solved)

    def _brief(self, solve: bool) -> Brief:
        return run_brief(self._record, self._solved, solve)

    def _files(self) -> dict[str, bytes]:
        return super()._files() | {"series.csv": to_csv(series_table(self._record.data))}
