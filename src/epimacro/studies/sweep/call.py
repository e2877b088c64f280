"""`epimacro.sweep`. It checks its input before it imports anything slow."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import Source, resolve

if TYPE_CHECKING:
    from epimacro.studies.sweep.results import SweepResults


def sweep(
    scenario: Source,
    *,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: object = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> "SweepResults":
    """Solve every policy at every point of the scenario's `[sweep]`.

    Args:
        scenario: A scenario file, or a dict with the same content as one.
        overrides: Settings to change, as for `--set`: `{"parameters.r0": 2.5}`.
        workers: How many local cores to use. By default, all.
        scheduler: A Dask client, or a Dask scheduler's address, to use instead.
        resume_in: A folder in which finished points are kept, as for `optimize`.
    """
    from epimacro.studies.sweep.design import Design

    resolved = resolve(scenario, split_overrides(overrides))
    design = Design(resolved)
    from epimacro.studies.many.solver import resources_from
    from epimacro.studies.sweep.results import SweepResults
    from epimacro.studies.sweep.solve import sweep

    return SweepResults(sweep(resolved, design, resources_from(workers, scheduler, resume_in)), resolved)
