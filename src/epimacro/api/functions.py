"""The public functions. Each checks its input before it imports anything slow."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import epimacro
from epimacro.errors import InputError, shorten
from epimacro.models.registry import DEFAULT_PRESET, MODEL_OF_PRESET
from epimacro.paths import given_path
from epimacro.scenario.reading import split_overrides
from epimacro.studies.resolve import AnyScenario, Source, resolve

if TYPE_CHECKING:
    from epimacro.api.optimize import SearchResults
    from epimacro.api.replication import Replication
    from epimacro.api.run import Results
    from epimacro.api.sweep import SweepResults
    from epimacro.studies.many.solver import Resources

Overrides = Mapping[str, Any] | None

_CLASS_OF_KIND = {
    "run": "Results",
    "optimize": "SearchResults",
    "sweep": "SweepResults",
    "compare": "Comparison",
    "replicate": "Replication",
    "data": "Deaths",
    "evidence": "Evidence",
    "fit": "Fit",
}


def _scenario(source: Source, overrides: Overrides) -> AnyScenario:
    return resolve(source, split_overrides(overrides))


def run(scenario: Source = DEFAULT_PRESET, *, overrides: Overrides = None) -> "Results":
    """Solve every policy of a scenario, and the baseline "none".

    Args:
        scenario: A preset's name, a scenario file, or a dict with the same content as one.
        overrides: Settings to change, as for `--set`: `{"parameters.r0": 2.5}`.

    Raises:
        InputError: The scenario is malformed.
        SolveError: It has no solution.
    """
    resolved = _scenario(scenario, overrides)
    from epimacro.api.run import Results
    from epimacro.studies.run import run

    return Results(run(resolved), resolved)


def optimize(
    scenario: Source = DEFAULT_PRESET,
    *,
    overrides: Overrides = None,
    workers: int | None = None,
    scheduler: Any = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> "SearchResults":
    """Find the best policy under each objective, within the scenario's `[search]`.

    Args:
        scenario: As for `run`.
        overrides: As for `run`.
        workers: How many local cores to use. By default, all.
        scheduler: A Dask client, or a Dask scheduler's address, to use instead.
        resume_in: A folder in which finished points are kept, until the results are saved there.
            After an interruption, the same call goes on from them.
    """
    resolved = _scenario(scenario, overrides)
    from epimacro.api.optimize import SearchResults
    from epimacro.studies.optimize import optimize

    return SearchResults(optimize(resolved, _resources(workers, scheduler, resume_in)), resolved)


def sweep(
    scenario: Source,
    *,
    overrides: Overrides = None,
    workers: int | None = None,
    scheduler: Any = None,
    resume_in: str | os.PathLike[str] | None = None,
) -> "SweepResults":
    """Solve every policy at every point of the scenario's `[sweep]`. The arguments are those of `optimize`."""
    from epimacro.studies.design import Design

    resolved = _scenario(scenario, overrides)
    design = Design(resolved)
    from epimacro.api.sweep import SweepResults
    from epimacro.studies.sweep import sweep

    return SweepResults(sweep(resolved, design, _resources(workers, scheduler, resume_in)), resolved)


def _resources(workers: int | None, scheduler: Any, resume_in: str | os.PathLike[str] | None) -> "Resources":
    from epimacro.studies.many.solver import Resources

    return Resources(workers, scheduler, None if resume_in is None else given_path(resume_in, "resume_in"))


def replicate(paper: str | None = None, *, full: bool = False) -> "Replication":
    """Compute a paper's published figures, or every paper's. `full` adds the slow ones."""
    from epimacro.api.replication import Replication
    from epimacro.studies.replicate import replicate

    return Replication(replicate(paper, full))


def load(path: str | os.PathLike[str]) -> Any:
    """Reopen saved results, from their folder or its `results.nc`, as the class that saved them."""
    from epimacro.results.record import read_record

    record = read_record(given_path(path, "path"))
    if record.kind not in _CLASS_OF_KIND:
        raise InputError(f"{path} holds results of an unknown kind, {shorten(record.kind)}. Upgrade epimacro.")
    return getattr(epimacro, _CLASS_OF_KIND[record.kind])(record)


def presets() -> dict[str, dict[str, Any]]:
    """Each preset's model, title and policies, by name."""
    return {
        name: {
            "model": model.name,
            "title": model.presets[name].title,
            "policies": {
                key: f"{policy.describe()} {policy.note}".strip() for key, policy in resolve(name).policies.items()
            },
        }
        for name, model in MODEL_OF_PRESET.items()
    }
