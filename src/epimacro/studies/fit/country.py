"""One country's fit to the record of 2020-21, with no report: what a backtest repeats."""

import datetime as dt
from collections.abc import Mapping

from epimacro.data.pandemic import FIRST_SUNDAY
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import resolve
from epimacro.studies.fit import setting
from epimacro.studies.fit.case import Case, case_of
from epimacro.studies.fit.fitted import Fitted, optimum_of
from epimacro.studies.fit.request import Request
from epimacro.studies.fit.tracker import recorded_deaths, recorded_policy
from epimacro.studies.fit.weeks import FIRST_DEATHS, Needs, outbreak_of, weeks_of

PRESET = "planning"
_LEAST_WEEKS = 3
_PANDEMIC_DECLARED = dt.date(2020, 3, 9)
"""The Monday of that week."""


def country_case(country: str, end: dt.date, overrides: Mapping[str, object] | None = None) -> Case:
    """Where deaths are too few to date the outbreak, the weeks run from March 2020, and the priors do most."""
    scenario = resolve({"preset": PRESET, "policies": {}}, split_overrides({"country": country, **(overrides or {})}))
    place = setting.country_of(scenario)
    series, start = recorded_deaths(place), None
    latest_start = end - dt.timedelta(end.isoweekday() % 7 + 7 * _LEAST_WEEKS - 1)
    if not (series.cumulative[: str(end)] >= FIRST_DEATHS).any():
        start = min(_PANDEMIC_DECLARED, latest_start)
    elif outbreak_of(series) > latest_start + dt.timedelta(6):
        start = max(latest_start, FIRST_SUNDAY - dt.timedelta(6))
    request = Request(start=start, end=end)
    weeks = weeks_of(series, request, None, Needs(weeks=1, deaths=0))
    return case_of(scenario, series, weeks, request, setting.OXFORD_POLICY, recorded_policy(place))


def fit_country(
    country: str, end: dt.date, earlier: Fitted | None = None, overrides: Mapping[str, object] | None = None
) -> Fitted:
    """Fit the weeks until `end`, knowing nothing of later ones.

    Args:
        country: Its name or code.
        end: The last day.
        earlier: A fit of the same country to start from.
        overrides: Settings to change, as for `--set`.
    """
    return optimum_of(country_case(country, end, overrides), earlier).fitted()
