"""`epimacro.sweep`. It checks its input before it imports anything slow."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import Source, resolve

if TYPE_CHECKING:
    from epimacro.studies.sweep.results import SweepResults


def sweep(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> "SweepResults":
    """Solve every policy at every point of the scenario's `[sweep]`. The arguments are those of `optimize`."""
    from epimacro.studies.sweep.design import Design

    resolved = resolve(scenario, split_overrides(overrides))
    design = Design(resolved)
    from epimacro.studies.many.solver import resources_from
    from epimacro.studies.sweep.results import SweepResults
    from epimacro.studies.sweep.solve import sweep

    return SweepResults(sweep(resolved, design, resources_from(workers, scheduler, resume_in)), resolved)
