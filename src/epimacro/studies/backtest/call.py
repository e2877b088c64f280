"""`epimacro.backtest`."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from epimacro.data.reading.sheet import File
    from epimacro.studies.backtest.results import Backtest


def backtest(
    countries: str | Iterable[str] | None = None,
    *,
    scored: bool = False,
    all_countries: bool = False,
    forecasts: bool = False,
    spending: "File | None" = None,
    employment: "File | None" = None,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: object = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> "Backtest":
    """Fit `planning` to each country's deaths to 28 March 2021, and set its output beside real GDP.

    Args:
        countries: Names or ISO codes. By default, twelve large ones.
        scored: Take the 54 countries whose GDP is scored instead.
        all_countries: Take every country that has a record of 2020-21 instead.
        forecasts: Also refit at 23 earlier dates, and score each four weeks' forecast of deaths.
        spending: The Opportunity Insights tracker's national file of card spending, to compare with the United States.
        employment: Its national file of employment.
        overrides: Changes to the model's parameters in every country, as for `--set`.
        workers: Local cores to use. By default, all.
        scheduler: A Dask client, or a scheduler's address, to use instead.
        resume_in: A folder in which finished countries are kept, so that the same call resumes.

    Raises:
        InputError: A country is unknown or has no record, or a file or a setting is malformed.
        SolveError: No country could be fitted. If only some fail, the results name them.
    """
    from epimacro.scenario.reading import checked_overrides
    from epimacro.studies.backtest import places, solve
    from epimacro.studies.backtest.results import Backtest
    from epimacro.studies.many.solver import resources_from

    codes = places.chosen(countries, bool(all_countries), bool(scored))
    trackers = {name: file for name, file in (("spending", spending), ("employment", employment)) if file is not None}
    resources = resources_from(workers, scheduler, resume_in)
    return Backtest(solve.backtest(codes, bool(forecasts), trackers, checked_overrides(overrides), resources))
