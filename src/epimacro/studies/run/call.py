"""`epimacro.run`. It checks its input before it imports anything slow."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from epimacro.models.registry import DEFAULT_PRESET
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import AnyScenario, Source, resolve

if TYPE_CHECKING:
    from epimacro.studies.run.results import Results
    from epimacro.studies.run.solve import RunRecord


def run(
    scenario: Source = DEFAULT_PRESET, *, overrides: Mapping[str, object] | None = None, sensitivity: bool = False
) -> "Results":
    """Solve every policy of a scenario, and the baseline "none".

    Args:
        scenario: A preset's name, a scenario file, or a dict with the same content as one.
        overrides: Settings to change, as for `--set`: `{"parameters.r0": 2.5}`.
        sensitivity: Whether to add a table of how the ranking of policies moves over the ranges that the model
            states for its uncertain settings. Every policy is solved again at each end of each range.

    Raises:
        InputError: The scenario is malformed.
        SolveError: It has no solution.
    """
    resolved = resolve(scenario, split_overrides(overrides))
    from epimacro.studies.run.results import Results

    return Results(_record(resolved, sensitivity), resolved)


def run_summary(scenario: Source, overrides: Mapping[str, object], sensitivity: bool) -> Mapping[str, object]:
    """The same as `run(...).to_dict()`, without loading what tables, charts and files need."""
    return _record(resolve(scenario, split_overrides(overrides)), sensitivity).summary


def _record(scenario: AnyScenario, sensitivity: bool) -> "RunRecord":
    from epimacro.studies.run.solve import run

    record = run(scenario)
    if sensitivity:
        from epimacro.studies.run.sensitivity import with_sensitivity

        record = with_sensitivity(record, scenario)
    return record
