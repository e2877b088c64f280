"""The shapes of what `compare --json` prints, and of what its report needs besides."""

from typing import Literal, NotRequired, TypedDict

from epimacro.results.documents import LocalMoney, PolicyEntry, RunContext, RunSummary
from epimacro.results.record import Record
from epimacro.settings.tables import Table

Sign = Literal["lower", "unchanged", "higher"]

Effects = dict[str, float | None]
"""What the lockdown changes, by the effect's name. None where a model has no such measure."""


class LockdownEntry(TypedDict):
    depth: float
    output_cost: float
    matched: bool
    description: str
    policy: Table


class ModelEntry(RunSummary):
    lockdown: LockdownEntry
    without_epidemic: PolicyEntry
    effects: Effects
    doubling_days: NotRequired[float | None]
    """None if the epidemic does not grow."""
    matched_infection_days: NotRequired[float | None]
    """The length of infection that it was given in place of the pathogen's, if any."""


class Verdict(TypedDict):
    """The models that find each sign."""

    agree: bool | None
    lower: list[str]
    unchanged: list[str]
    higher: list[str]


class ComparisonSummary(LocalMoney):
    format: int
    question: Table
    pathogen_doubling_days: NotRequired[float | None]
    models: dict[str, ModelEntry]
    agreement: dict[str, Verdict]
    notes: list[str]


class ModelContext(RunContext):
    title: str
    citation: str
    covers: str
    foresight: str
    home: str
    period_days: int
    shared: Table
    scenario: str


ComparisonRecord = Record[ComparisonSummary, dict[str, ModelContext]]
