"""`fit` and its results."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from epimacro.data.reading.sheet import Data
from epimacro.exhibits import Document
from epimacro.results.tidy import to_csv
from epimacro.scenario.reading import checked_overrides
from epimacro.scenario.resolve import Source
from epimacro.settings.checking import checked
from epimacro.studies.briefing.document import Brief
from epimacro.studies.data.results import hints_of
from epimacro.studies.fit import solve as study
from epimacro.studies.fit.brief import fit_brief
from epimacro.studies.fit.documents import FitContext, FitSummary
from epimacro.studies.fit.factor_report import forecast_frame
from epimacro.studies.fit.report import fit_document, weeks_frame
from epimacro.studies.fit.request import Request
from epimacro.studies.saved import OfScenario


class Fit(OfScenario[FitSummary, FitContext]):
    """A model fitted to deaths. Its `scenario` holds the estimates. `epimacro.fit` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """One row a parameter: its estimate, its 95% interval, and whether the data identify it."""
        return pd.DataFrame.from_dict(self._record.summary["estimates"], orient="index").rename_axis("parameter")

    def weeks(self) -> pd.DataFrame:
        """Observed and modelled deaths, by each week's last day."""
        return weeks_frame(self._record.summary)

    def forecast(self) -> pd.DataFrame:
        """Deaths in the four weeks after the fit, with a 90% band and two plain forecasts. Empty for a plain fit."""
        return forecast_frame(self._record.summary)

    def _describe(self) -> Document:
        return fit_document(self._record, self._scenario)

    def _brief(self, solve: bool) -> Brief:
        return fit_brief(self._record, self._scenario, solve)

    def _files(self) -> dict[str, bytes]:
        frames = {"series.csv": self.weeks(), "forecast.csv": self.forecast()}
        return super()._files() | {name: to_csv(each.reset_index()) for name, each in frames.items() if len(each)}


def fit(
    scenario: Source,
    deaths: Data | None = None,
    *,
    estimate: str | Sequence[str] | None = None,
    policy: str | None = None,
    oxford: Data | None = None,
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    holdout_weeks: int | None = None,
    delay_days: float | None = None,
    reporting_ratio: float | None = None,
    lockdown_depth: float | None = None,
    death_days: float | None = None,
    unexplained: bool | None = None,
    overrides: Mapping[str, object] | None = None,
    **reading: object,
) -> Fit:
    """Estimate a scenario's parameters from weekly deaths.

    Args:
        scenario: A preset's name, a scenario file, or a dict with the same content as one.
        deaths: A file, a pandas Series or a DataFrame that `read_deaths` can read. By default, the record of 2020-21
            that ships for the scenario's country.
        estimate: The parameters. By default "r0", "initial_infected_share" and "reporting_ratio", and for
            `planning` "contact_cut".
        policy: The scenario's policy that was in force.
        oxford: In its place, the Oxford tracker's file of workplace closing or of stringency.
        start: The first day to fit. By default, the Monday of the week in which deaths reach 10.
        end: The last day to fit. By default 20 weeks later, or for `planning` the data's last.
        holdout_weeks: Weeks after `end` to score the forecast on. By default, 4.
        delay_days: Days from a death in the model to its date in the file. By default, 0.
        reporting_ratio: Reported over true deaths, or the value that an estimate is held near. By default, 1.
        lockdown_depth: What the Oxford tracker's share of its scale is multiplied by to give a depth. By default, 1.
        death_days: Mean days from infection to a reported death, around which they are spread. By default the
            pathogen's for `planning` or with `unexplained`, and otherwise no such delay.
        unexplained: Whether a smooth factor on transmission takes up what the model does not explain. By default,
            only for `planning`.
        overrides: Settings to change, as for `--set`: `{"country": "DEU"}`.
        reading: `place`, `column` and the other options of `read_deaths`.

    Raises:
        InputError: The scenario, a file or an option is malformed.
        SolveError: The model has no solution, or the fit does not converge.
    """
    if isinstance(estimate, str):
        estimate = [name.strip() for name in estimate.split(",") if name.strip()]
    asked: dict[str, Any] = {
        "estimate": estimate,
        "policy": policy,
        "start": start,
        "end": end,
        "holdout_weeks": holdout_weeks,
        "death_days": death_days,
        "unexplained": unexplained,
    }
    asked |= {"delay_days": delay_days, "reporting_ratio": reporting_ratio, "lockdown_depth": lockdown_depth}
    request = checked(Request, {name: value for name, value in asked.items() if value is not None}, "")
    return Fit(*study.fit(scenario, checked_overrides(overrides), deaths, hints_of(reading), oxford, request))
