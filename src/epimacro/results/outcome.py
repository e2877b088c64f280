"""What a model returns, in the same shape for every model."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

from epimacro.checks import Check, require
from epimacro.epidemic.vaccine import Vaccine
from epimacro.notes import Note
from epimacro.results.bill import Cost
from epimacro.results.documents import MeasuresEntry, PolicyEntry, SwitchedEntry
from epimacro.settings.fields import BasePolicy

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

SHARED_SERIES = ("infected_pct", "cumulative_deaths_pct", "output_index")
"""The variables that every model has."""


@dataclass(frozen=True)
class Measures:
    """The headline numbers, for everyone or for one group. None where a model has no such measure."""

    deaths: float
    deaths_pct: float
    ever_infected_pct: float | None = None
    peak_infected_pct: float | None = None
    output_index: float | None = None
    welfare_pct: float | None = None
    gain_pct: float | None = None
    support_pct: float | None = None

    def as_dict(self) -> MeasuresEntry:
        return cast(MeasuresEntry, {name: None if each is None else float(each) for name, each in vars(self).items()})


@dataclass(frozen=True)
class Variable:
    """A labelled array. Its dimensions are keys of the outcome's `coordinates`."""

    title: str
    unit: str
    dims: tuple[str, ...]
    values: "Floats"


@dataclass(frozen=True)
class Switch:
    instrument: str
    date: dt.date
    on: bool


@dataclass(frozen=True)
class Switched:
    """What a policy's triggers came to."""

    switches: Sequence[Switch]
    policy: BasePolicy
    """With those switches as plain schedules."""
    miss: float
    """The largest gap between a signal and its threshold where a rule is disobeyed, as a share of the threshold."""

    def entry(self) -> SwitchedEntry:
        return {
            "switches": [
                {"instrument": each.instrument, "date": str(each.date), "on": each.on} for each in self.switches
            ],
            "trigger_miss_pct": 100 * self.miss,
            "as_scheduled": self.policy.model_dump(mode="json", exclude_defaults=True),
        }


@dataclass(frozen=True)
class Outcome:
    """One policy, solved. An outcome that fails one of its checks cannot be made.

    Args:
        measures: For everyone.
        groups: The same, for each group of the overview's `group_sizes`.
        details: Further numbers, by name.
        variables: At least `infected_pct`, `cumulative_deaths_pct` and `output_index`, each over `date` alone.
        coordinates: The labels along each dimension. `date` holds evenly spaced days, starting with the outbreak.
        iterations: How many the solver took.
        residual: The gap that it left.
        checks: What it verified about itself.
    """

    measures: Measures
    groups: Mapping[str, Measures]
    details: Mapping[str, float | None]
    variables: Mapping[str, Variable]
    coordinates: Mapping[str, Any]
    iterations: int = 1
    residual: float = 0.0
    checks: Sequence[Check] = ()
    notes: Sequence[Note | str] = ()
    """Sentences that the reader of this policy's results must see."""
    payments: float | None = None
    """All that the policy pays out over the run, undiscounted, in the model's dollars. None if it has no budget."""
    bill: Sequence[Cost] = ()
    """The cost in money of the epidemic and the policy, if the model puts one on them."""
    verify: Callable[[], Iterable[Check]] | None = field(default=None, compare=False, repr=False)
    """Measures the solution against the model's stated equations. A search's trials skip it."""
    switched: Switched | None = None
    """Set by epimacro, not by a model, for a policy with triggers."""

    def __post_init__(self) -> None:
        require(self.checks)

    def verified(self) -> "Outcome":
        """With the checks of `verify` passed, and added to the others."""
        return replace(self, checks=[*self.checks, *self.verify()], verify=None) if self.verify else self

    def summary(self, seconds: float) -> PolicyEntry:
        """This policy's entry in `--json`."""
        return {
            **self.measures.as_dict(),
            "groups": {name: measures.as_dict() for name, measures in self.groups.items()},
            "details": {name: None if value is None else float(value) for name, value in self.details.items()},
            "solver": {
                "iterations": int(self.iterations),
                "residual": float(self.residual),
                "seconds": seconds,
                "checks": {check.name: float(check.value) for check in self.checks},
            },
            **(self.switched.entry() if self.switched else SwitchedEntry()),
        }


@dataclass(frozen=True)
class Fact:
    """A number that the model derived from the user's targets."""

    title: str
    value: float


@dataclass(frozen=True)
class Overview:
    """What holds for a calibrated model under every policy."""

    population: float
    output_days: int
    group_sizes: Mapping[str, float]
    """People in each group at the start."""
    calibration: Mapping[str, Fact] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    """Sentences for the report's list of assumptions, the quirks in force among them."""
    notes: Sequence[Note | str] = ()
    """Warnings that are shown beside the results, wherever those are."""
    group_ages: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Each group's first age and the age at which it ends (`math.inf` if open), for years of life lost."""
    vaccine: Vaccine = field(default_factory=Vaccine)
    noticed_day: int = 0
    """Days from the outbreak until people can respond to it, or to any policy."""
