"""`epimacro.optimize`. It checks its input before it imports anything slow."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from epimacro.errors import InputError, shorten
from epimacro.models.registry import DEFAULT_PRESET
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import Source, resolve

if TYPE_CHECKING:
    from epimacro.studies.optimize.results import SearchResults


def optimize(
    scenario: Source = DEFAULT_PRESET,
    *,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: object = None,
    resume_in: str | os.PathLike[str] | None = None,
    robust: bool = False,
) -> "SearchResults":
    """Find the best policy under each objective, within the scenario's `[search]`.

    Args:
        scenario: As for `run`.
        overrides: As for `run`.
        workers: How many local cores to use. By default, all.
        scheduler: A Dask client, or a Dask scheduler's address, to use instead.
        resume_in: A folder in which finished points are kept, until the results are saved there.
            After an interruption, the same call goes on from them.
        robust: Whether to search, too, across the scenario's `[sweep]`. `best` then gains `expected_welfare` and
            `least_regret`.
    """
    resolved = resolve(scenario, split_overrides(overrides))
    if not isinstance(robust, bool):
        raise InputError(f"robust = {shorten(robust)} is not allowed. It must be True or False.")
    if robust:
        from epimacro.studies.optimize.robust.plan import plan_of

        plan = plan_of(resolved)
    from epimacro.studies.many.solver import resources_from
    from epimacro.studies.optimize.results import SearchResults
    from epimacro.studies.optimize.robust.solve import optimize_robustly
    from epimacro.studies.optimize.solve import optimize

    resources = resources_from(workers, scheduler, resume_in)
    record = optimize_robustly(resolved, plan, resources) if robust else optimize(resolved, resources)
    return SearchResults(record, resolved)
