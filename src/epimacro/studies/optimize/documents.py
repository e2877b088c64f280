"""The shapes of what `optimize --json` prints, and of what its report needs besides."""

from typing import NotRequired, TypedDict, final

from epimacro.results.documents import PolicyEntry, RunContext, RunSummary
from epimacro.results.record import Record
from epimacro.settings.tables import Table
from epimacro.studies.optimize.robust.documents import RobustEntry


class Located(TypedDict):
    """Where a policy lies in the search."""

    policy: Table | None
    """None if the settings make no valid policy."""
    family: str
    settings: dict[str, float]


@final
class SolvedTrial(Located, PolicyEntry):
    feasible: bool
    screened: NotRequired[bool]
    """Whether it was solved only on a coarse grid, so that its results are estimates."""


@final
class FailedTrial(Located):
    error: str
    feasible: bool
    screened: NotRequired[bool]


TrialEntry = SolvedTrial | FailedTrial


class BestEntry(Located, PolicyEntry):
    on_bounds: list[str]
    """The settings that are at an end of their range."""
    binding: NotRequired[list[str]]
    """The constraints and ranges without which a better policy was found."""
    finer_support_pct: NotRequired[float | None]
    """Of a policy with full support, its support on a finer grid. None if it was not solved there."""
    constant: NotRequired["BestEntry"]
    """Of a path, the best constant policy under the same objective."""
    decided: NotRequired[Table]
    """Of a policy that is decided midway, what is new: without the past, and counting months from that day."""


class MidwayEntry(TypedDict):
    start: str
    in_force: str


class SearchSummary(RunSummary):
    best: dict[str, BestEntry | None]
    peaks: NotRequired[dict[str, list[BestEntry]]]
    """For the first objective, the best policy at each peak, the highest first."""
    ties: NotRequired[dict[str, list[BestEntry]]]
    """By objective, the policies that do nearly as well as its best and far better on another outcome."""
    details: Table
    """The model's own further results."""
    evaluated: list[TrialEntry]
    midway: NotRequired[MidwayEntry]
    robust: NotRequired[RobustEntry]


class SearchContext(RunContext):
    objectives: dict[str, str]
    axes: dict[str, tuple[str, float, float]]
    """Each one's title, lowest value and highest value."""
    limits: list[str]
    noticed_day: NotRequired[int]
    weights: dict[str, float]
    slices: dict[str, list[TrialEntry]]
    peak_gaps: NotRequired[list[str]]
    """How far each peak after the first falls short of it, with the unit."""
    tie_gaps: NotRequired[dict[str, list[str]]]
    """The same for each objective's near ties."""


SearchRecord = Record[SearchSummary, SearchContext]


def solved_among(entries: list[TrialEntry]) -> dict[int, SolvedTrial]:
    """By their place among all the entries, from 1."""
    return {place: entry for place, entry in enumerate(entries, 1) if "error" not in entry}
