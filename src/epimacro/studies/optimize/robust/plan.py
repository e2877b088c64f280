"""Which points of a sweep a robust search sees, and which it keeps back. It imports nothing slow."""

from dataclasses import dataclass, replace

from epimacro.errors import InputError
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.sweep import Column, Distribution, Sweep
from epimacro.studies.sweep.design import Design

MOST_DRAWS = 1024
FEWEST_ROWS_TO_SPLIT = 16


@dataclass(frozen=True)
class Plan:
    searched: Design
    fresh: Design | None
    """None if the sweep has nothing more to draw."""


def plan_of(scenario: AnyScenario) -> Plan:
    sweep = scenario.studies.get("sweep")
    if not isinstance(sweep, Sweep) or not sweep.varied():
        raise InputError(
            "a robust search needs to know what is uncertain. Add a [sweep] table with, for example, "
            "parameters.r0 = { uniform = [1.8, 2.8] }, or use the scenario that `epimacro fit` saves.",
            field=["sweep"],
        )
    searched, fresh = _halves(sweep)
    if not 2 <= (count := searched.count()) <= MOST_DRAWS:
        raise InputError(
            f"the sweep has {count:,} {'point' if count == 1 else 'points'}, and a robust search takes from 2 to "
            f"{MOST_DRAWS:,}. Change sweep.samples, or the number of values.",
            field=["sweep"],
        )

    def design(table: Sweep) -> Design:
        return Design(replace(scenario, studies={**scenario.studies, "sweep": table}))

    return Plan(design(searched), design(fresh) if fresh else None)


def _halves(sweep: Sweep) -> tuple[Sweep, Sweep | None]:
    kinds, rows = {type(each.over) for each in sweep.varied()}, sweep.rows or ()
    next_seed = {"seed": (sweep.seed + 1) % 2**32}
    if Column in kinds and "samples" in sweep.model_fields_set:
        if unused := rows[sweep.samples :]:
            return sweep, sweep.model_copy(update={"rows": unused, **next_seed})
    elif len(rows) >= FEWEST_ROWS_TO_SPLIT:
        # Every other row, in case they are sorted.
        return sweep.model_copy(update={"rows": rows[::2]}), sweep.model_copy(update={"rows": rows[1::2], **next_seed})
    return sweep, sweep.model_copy(update=next_seed) if Distribution in kinds else None
