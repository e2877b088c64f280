"""What a model returns, in the same shape for every model."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

from epimacro.checks import Check, require
from epimacro.epidemic.vaccine import Vaccine
from epimacro.notes import Note
from epimacro.results import shape
from epimacro.results.bill import Cost
from epimacro.results.documents import MeasuresEntry, PolicyEntry, SwitchedEntry
from epimacro.settings.fields import BasePolicy

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

SHARED_SERIES = ("infected_pct", "cumulative_deaths_pct", "output_index")
"""The variables that every model has."""


@dataclass(frozen=True)
class Measures:
    """The headline numbers, for everyone or for one group. None where a model has no such measure.

    Args:
        deaths: People who die of the disease.
        deaths_pct: The same, as a percent of those alive at the start.
        ever_infected_pct: Percent who are ever infected.
        peak_infected_pct: The highest percent infected at once.
        output_index: Mean output over the overview's `output_days`, with no epidemic = 100.
        welfare_pct: The change in lifelong consumption, in percent, that is worth as much as the epidemic and policy.
        gain_pct: The same for the policy alone, against no policy.
        support_pct: Percent of people who are no worse off than with no policy.
    """

    deaths: float
    deaths_pct: float
    ever_infected_pct: float | None = None
    peak_infected_pct: float | None = None
    output_index: float | None = None
    welfare_pct: float | None = None
    gain_pct: float | None = None
    support_pct: float | None = None

    def __post_init__(self) -> None:
        for name, each in vars(self).items():
            if not (each is None or isinstance(each, float)):
                vars(self)[name] = shape.number(each, name)

    def as_dict(self) -> MeasuresEntry:
        """As `--json` holds them."""
        return cast(MeasuresEntry, {name: None if each is None else float(each) for name, each in vars(self).items()})


@dataclass(frozen=True)
class Variable:
    """A labelled array.

    Args:
        title: What a chart calls it, such as "Infected".
        unit: Such as "% of people". It may be empty.
        dims: The name of each axis, such as ("date", "group"). They are keys of the outcome's `coordinates`.
        values: An array with those axes, in that order.
    """

    title: str
    unit: str
    dims: tuple[str, ...]
    values: "Floats"

    def __post_init__(self) -> None:
        import numpy as np

        if isinstance(self.dims, tuple) and type(self.values) is np.ndarray:
            return
        dims = (self.dims,) if isinstance(self.dims, str) else tuple(self.dims)
        vars(self).update(dims=dims, values=np.asarray(self.values))


@dataclass(frozen=True)
class Gains:
    """What each kind of household gains from a policy, in percent of lifelong consumption, and its share of them."""

    pct: "Floats"
    mass: "Floats"

    def margin_pct(self, support_pct: float = 99.9) -> float:
        """The least gain among the `support_pct` who gain most. Unlike support, it never jumps."""
        from epimacro.numerics.weighted import quantiles

        return float(-quantiles(-self.pct, self.mass, min(support_pct / 100, 1 - 1e-12)))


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
        notes: Sentences that the reader of this policy's results must see.
        payments: All that the policy pays out over the run, undiscounted, in the model's dollars. None if it has
            no budget.
        bill: The cost in money of the epidemic and the policy, if the model puts one on them.
        verify: Measures the solution against the model's stated equations. A search's trials skip it.
        switched: Set by epimacro, not by a model, for a policy with triggers.
        start: A small array from which a like policy is solved sooner. See `Model.for_trials`.
        gains: By household, in a model that has support.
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
    payments: float | None = None
    bill: Sequence[Cost] = ()
    verify: Callable[[], Iterable[Check]] | None = field(default=None, compare=False, repr=False)
    switched: Switched | None = None
    start: "Floats | None" = field(default=None, compare=False, repr=False)
    gains: Gains | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        require(self.checks)
        shape.require_finite(vars(self.measures), "measures")
        if self.measures.support_pct is not None and self.measures.gain_pct is None:
            raise shape.malformed("measures has support_pct, and so needs gain_pct")
        shape.require_dates(self.coordinates.get("date"))
        self._check_variables()
        vars(self).update(notes=_several(self.notes))

    def _check_variables(self) -> None:
        import numpy as np

        for name, each in self.variables.items():
            if not isinstance(each, Variable):
                raise shape.malformed(f"the variable {name} must be a Variable(title, unit, dims, values)")
            shape.require_shape(name, each.dims, each.values.shape, self.coordinates)
        for name in SHARED_SERIES:
            if name not in self.variables or self.variables[name].dims != ("date",):
                raise shape.malformed(f'an outcome needs the variable {name}, with dims ("date",)')
            if not (finite := np.isfinite(self.variables[name].values)).all():
                date = np.asarray(self.coordinates["date"], "datetime64[D]")[finite.argmin()]
                raise shape.malformed(f"the variable {name} is not finite on {date}")

    @property
    def outbreak(self) -> dt.date:
        import numpy as np

        return np.datetime64(self.coordinates["date"][0], "D").item()

    def verified(self) -> "Outcome":
        """With the checks of `verify` passed, and added to the others."""
        shape.require_finite(self.details, "details")
        for name, measures in self.groups.items():
            shape.require_finite(vars(measures), f"groups.{name}")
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
    """A number that the model derived from the user's targets.

    Args:
        title: What the report's table of the calibration calls it.
        value: The number.
    """

    title: str
    value: float


@dataclass(frozen=True)
class Overview:
    """What holds for a calibrated model under every policy.

    Args:
        population: People at the start.
        output_days: Days over which `output_index` is averaged.
        group_sizes: People in each group at the start.
        calibration: Numbers that the model derived, by name.
        assumptions: Sentences for the report's list of assumptions, the quirks in force among them.
        notes: Warnings that are shown beside the results, wherever those are.
        group_ages: Each group's first age and the age at which it ends (`math.inf` if open), for years of life lost.
        vaccine: When one comes, and what it does.
        noticed_day: Days from the outbreak until people can respond to it, or to any policy.
    """

    population: float
    output_days: int
    group_sizes: Mapping[str, float]
    calibration: Mapping[str, Fact] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    notes: Sequence[Note | str] = ()
    group_ages: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    vaccine: Vaccine = field(default_factory=Vaccine)
    noticed_day: int = 0

    def __post_init__(self) -> None:
        vars(self).update(
            population=shape.number(self.population, "population"),
            output_days=int(self.output_days),
            noticed_day=int(self.noticed_day),
            group_sizes={name: shape.number(size, f"group_sizes.{name}") for name, size in self.group_sizes.items()},
            notes=_several(self.notes),
        )


def _several(notes: Sequence[Note | str] | Note) -> Sequence[Note | str]:
    """One note by itself would be read letter by letter."""
    return [notes] if isinstance(notes, Note | str) else notes
