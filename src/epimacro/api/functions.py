"""The public functions. Each checks its input before it imports anything slow."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epimacro.errors import InputError, shorten
from epimacro.models.registry import DEFAULT_PRESET, MODEL_OF_PRESET
from epimacro.scenario.reading import split_path
from epimacro.studies.resolve import AnyScenario, Source, resolve

if TYPE_CHECKING:
    from epimacro.api.replication import Replication
    from epimacro.api.run import Results
    from epimacro.api.saved import Saved

Overrides = Mapping[str, Any] | None


def _scenario(source: Source, overrides: Overrides) -> AnyScenario:
    return resolve(source, [(split_path(name), value) for name, value in (overrides or {}).items()])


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


def replicate(paper: str | None = None, *, full: bool = False) -> "Replication":
    """Compute a paper's published figures, or every paper's. `full` adds the slow ones."""
    from epimacro.api.replication import Replication
    from epimacro.studies.replicate import replicate

    return Replication(replicate(paper, full))


def load(path: str | os.PathLike[str]) -> Any:
    """Reopen saved results, from their folder or its `results.nc`, as the class that saved them."""
    from epimacro.api.replication import Replication
    from epimacro.api.run import Results
    from epimacro.results.record import read_record

    classes: dict[str, type[Saved]] = {"run": Results, "replicate": Replication}
    record = read_record(Path(path).expanduser())
    if record.kind not in classes:
        raise InputError(f"{path} holds results of an unknown kind, {shorten(record.kind)}. Upgrade epimacro.")
    return classes[record.kind](record)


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
