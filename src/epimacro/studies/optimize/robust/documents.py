"""The shape of `robust` in what `optimize --robust --json` prints."""

from typing import TypedDict

from epimacro.studies.sweep.documents import Spread

EXPECTED, REGRET = "expected_welfare", "least_regret"


class Performance(TypedDict):
    """One policy over some draws. A score is the search's `measure`; regret is in its points."""

    expected: float
    worst: float
    worst_regret: float
    mean_regret: float
    pareto_pct: float | None
    """The chance that it leaves everyone better off than no policy does."""
    feasible_pct: float
    """The chance that it has a solution that meets the constraints."""
    failed: int
    lives_saved: Spread | None
    """Like the next two, over the draws in which it has a solution."""
    gain_pct: Spread | None
    output_index: Spread | None


class Tested(TypedDict):
    searched: Performance
    fresh: Performance | None


class Worth(TypedDict):
    """The rise in the expected score."""

    searched: float
    fresh: float | None
    classes: int
    """How many cases the one who learns can tell apart."""


class Candidate(TypedDict):
    family: str
    settings: dict[str, float]
    expected: float
    worst_regret: float
    feasible: bool
    failed: int
    screened: bool


class Result(TypedDict):
    """One policy in one draw."""

    score: float | None
    regret: float | None
    deaths: float | None
    gain_pct: float | None
    support_pct: float | None
    error: str | None


class DrawEntry(TypedDict):
    fresh: bool
    settings: dict[str, object]
    best_score: float | None
    best_settings: dict[str, float] | None
    """Of the best policy for this draw alone."""
    best: dict[str, Result]
    policies: dict[str, Result]


class RobustEntry(TypedDict):
    measure: str
    settings: dict[str, str]
    """Each one's values, as a scenario would write them."""
    searched: int
    fresh: int
    unsolved: int
    """How many of all the draws have no solution under any policy."""
    best: dict[str, Tested]
    """The two robust choices, and the best at the scenario's own values."""
    policies: dict[str, Tested]
    value_of_learning: dict[str, Worth | None]
    value_of_learning_all: Worth
    candidates: list[Candidate]
    draws: list[DrawEntry]
