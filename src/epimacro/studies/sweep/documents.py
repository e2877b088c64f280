"""The shapes of what `sweep --json` prints, and of what its report needs besides."""

from typing import NotRequired, TypedDict

from epimacro.results.documents import Opening, RunContext
from epimacro.results.record import Record


class Spread(TypedDict):
    p5: float
    median: float
    p95: float


class AcrossPoints(TypedDict):
    """One policy, over the points at which it has a solution. None where the model has no such measure."""

    failed: int
    first_pct: dict[str, float | None]
    """By objective."""
    pareto_pct: float | None
    deaths: Spread | None
    deaths_pct: Spread | None
    output_index: Spread | None
    welfare_pct: Spread | None
    gain_pct: Spread | None
    support_pct: Spread | None
    lives_saved: NotRequired[Spread | None]
    importance_pct: dict[str, dict[str, float | None]]
    """By measure, then by setting."""


class Statistics(TypedDict):
    points: int
    failed: int
    policies: dict[str, AcrossPoints]


class AtGridValue(Statistics):
    """Across the draws alone."""

    settings: dict[str, object]


class Estimate(TypedDict):
    """With its 95% interval."""

    value: float
    low: float
    high: float


class Index(TypedDict):
    """Sobol's, in percent of the variance across draws."""

    first_order_pct: Estimate
    total_pct: Estimate


class Indices(TypedDict):
    settings: dict[str, Index]
    emulated_pct: float
    """The share of the variance that the emulator predicts, at draws that it was not fitted to."""


class SweepSummary(Opening, Statistics):
    settings: list[str]
    idle_settings: NotRequired[list[str]]
    grids: NotRequired[list[str]]
    draws: NotRequired[int]
    """At each value of the grids."""
    by_grid: NotRequired[list[AtGridValue]]
    indices: NotRequired[dict[str, dict[str, Indices]]]
    """By policy, then by measure."""
    resumed: int
    notes: list[str]


class SweepContext(RunContext):
    varied: dict[str, str]
    """Each setting's values, as a scenario would write them."""


SweepRecord = Record[SweepSummary, SweepContext]
