"""The `[search]` table: which policies `optimize` may try, and which outcomes it may accept."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from epimacro.errors import InputError
from epimacro.settings.fields import BasePolicy, Date, Name, Number, Settings, Whole

FULL_SUPPORT_PCT = 99.9
NEGLIGIBLE_GAIN_PCT = 1e-3

Bound = TypeVar("Bound")

Summary = Mapping[str, Any]
"""A policy's entry in `--json`. Which of its measures are None depends on the model."""


def is_pareto_improvement(summary: Summary) -> bool:
    support, gain = summary["support_pct"], summary["gain_pct"]
    return support is not None and support >= FULL_SUPPORT_PCT and gain > NEGLIGIBLE_GAIN_PCT


def _pair(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value, value)


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(f"[{pair[0]:g}, {pair[1]:g}] must give the lowest value first")
    return pair


Range = Annotated[tuple[Bound, Bound], BeforeValidator(_pair), AfterValidator(_ordered)]
"""[lowest, highest]. A single number fixes the value."""


@dataclass(frozen=True)
class Axis:
    """One number that the search varies.

    Args:
        name: Its key in the point that the family's `policy` is given.
        title: With its unit, as a chart shows it.
        low: The least value.
        high: The greatest.
        step: Tried values are multiples of this above `low`, and `high`.
        typical: Where the report holds it while other axes vary, if the best policy has no such axis.
    """

    name: str
    title: str
    low: float
    high: float
    step: float
    typical: float | None = None


@dataclass(frozen=True)
class Family:
    """Policies of one form: a box of numbers, and how to turn a point of it into a policy.

    Args:
        name: What the results call this form.
        axes: The sides of the box.
        policy: Makes the policy at a point, which maps each axis's name to its value. Where a point does
            nothing, return the empty policy, so that the results call it no policy.
        starts: Promising points, for optima so narrow that a coarse grid could step over them.
    """

    name: str
    axes: Sequence[Axis]
    policy: Callable[[Mapping[str, float]], BasePolicy]
    starts: Sequence[Mapping[str, float]] = ()


@dataclass(frozen=True)
class Limit:
    """A constraint on a policy's summary. `measure` is a dotted path, such as "details.tax_pct"."""

    setting: str
    measure: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def bound(self) -> float | None:
        return self.at_most if self.at_least is None else self.at_least

    def shortfall(self, summary: Summary) -> float:
        """0 if it is met, and otherwise the miss as a share of the bound."""
        value = measure_at(summary, self.measure)
        if self.at_least is not None and value < self.at_least:
            return (self.at_least - value) / (abs(self.at_least) or 1)
        if self.at_most is not None and value > self.at_most:
            return (value - self.at_most) / (abs(self.at_most) or 1)
        return 0


def measure_at(summary: Summary, path: str) -> Any:
    value: Any = summary
    for key in path.split("."):
        value = value[key]
    return value


@dataclass(frozen=True)
class Objective:
    """What a search maximises.

    Args:
        name: Its key in the results.
        title: Such as "Highest welfare".
        score: Maps a policy's summary to a number that is better when higher.
        limits: Its own conditions, beside the search's.
        unit: What follows a difference of scores in a sentence.
        without_epidemic: The score with no epidemic and no policy.
    """

    name: str
    title: str
    score: Callable[[Summary], float]
    limits: Sequence[Limit] = ()
    unit: str = "% of lifelong consumption"
    without_epidemic: float = 0


class TriggerSearch(Settings):
    policy: Name | None = None
    """The scenario's policy whose trigger is varied. By default, the only one that has a trigger."""
    instrument: Name | None = None
    """Which of its instruments, if that is unclear. Others that have the same trigger keep step with it."""
    on: Range[Annotated[Number, Field(ge=1e-6, le=1e12)]] | None = None
    """The signal's level above which it switches on. By default, from a tenth of the policy's own to three times it."""
    off: Range[Annotated[Number, Field(ge=0, le=1e12)]] | None = None
    """The level below which it switches off, and never above on. By default, from a fifth of the lowest on."""
    min_weeks: Range[Annotated[Number, Field(ge=0, le=104)]] | None = None
    """The least time between switches. By default, the policy's own."""
    level: Range[Number] | None = None
    """The instrument's level, share or amount while it is on. By default, the policy's own."""


class BaseSearch(Settings):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    min_support_pct: Annotated[Number, Field(ge=0, le=100)] | None = None
    """The least share of people, in percent, who must be no worse off than with no policy."""
    min_output_index: Annotated[Number, Field(ge=0, le=200)] | None = None
    """The least output, with no epidemic = 100."""
    max_deaths: Annotated[Number, Field(ge=0)] | None = None
    """The most deaths, in people."""
    max_deaths_pct: Annotated[Number, Field(ge=0, le=100)] | None = None
    """The most deaths, in percent of the population."""
    weights: dict[Name, Annotated[Number, Field(ge=0, le=1e6)]] = Field(default_factory=dict)
    """The weight in welfare of each person in a group, by the group's name. Other groups have 1."""
    trigger: TriggerSearch | None = None
    """Search the thresholds of one of the scenario's triggered policies, in place of the model's own policies."""
    knots: Annotated[Whole, Field(ge=2, le=26)] | None = None
    """Search a path for each instrument, in straight lines between this many evenly spaced dates."""
    start: Date | None = None
    """The day of decision. Until then the policy in force holds. By default, the day the outbreak starts."""
    in_force: Name | None = None
    """Which of the scenario's policies holds until start. By default its only one, or none if it has several."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.knots and self.trigger:
            raise ValueError("has both knots and a trigger; a search is of paths or of rules, so give one or the other")
        return self

    def idle(self) -> Iterator[tuple[str, str]]:
        if self.start is None:
            yield "in_force", "there is no search.start for it to hold until"

    def families(self, parameters: Any) -> Sequence[Family]:
        """The forms of policy to try, given the scenario's `parameters`."""
        raise InputError("this model declares no search, so it has no policies to optimize. Try `epimacro sweep`.")

    def parameters_for_search(self, parameters: Any) -> Any:
        """The scenario's parameters, with any change that a fair comparison of policies needs."""
        return parameters

    def limits(self) -> list[Limit]:
        """Those with no bound are ignored."""
        return [
            Limit("min_support_pct", "support_pct", at_least=self.min_support_pct),
            Limit("min_output_index", "output_index", at_least=self.min_output_index),
            Limit("max_deaths", "deaths", at_most=self.max_deaths),
            Limit("max_deaths_pct", "deaths_pct", at_most=self.max_deaths_pct),
        ]

    def welfare(self, summary: Summary, group_sizes: Mapping[str, float]) -> float:
        """What the welfare objectives maximise: the model's own measure, unless groups are weighted."""
        if not self.weights:
            return summary["welfare_pct"]
        weights = {group: size * self.weights.get(group, 1) for group, size in group_sizes.items()}
        total = sum(weight * summary["groups"][group]["welfare_pct"] for group, weight in weights.items())
        return total / sum(weights.values())

    def objectives(self, baseline: Summary, group_sizes: Mapping[str, float]) -> list[Objective]:
        """The standard objectives, less any whose measure the baseline's summary lacks."""

        def welfare(summary: Summary) -> float:
            return self.welfare(summary, group_sizes)

        full_support = Limit("full support", "support_pct", at_least=FULL_SUPPORT_PCT)
        needs = {"welfare": "welfare_pct", "pareto": "support_pct", "output": "output_index", "deaths": "deaths"}
        standard = [
            Objective("welfare", "Highest welfare", welfare),
            Objective("pareto", "Highest welfare with full support", welfare, [full_support]),
            Objective(
                "output", "Highest output", lambda summary: summary["output_index"], (), " points of output", 100
            ),
            Objective(
                "deaths", "Fewest deaths", lambda summary: -summary["deaths_pct"], (), " points of the death rate"
            ),
        ]
        return [each for each in standard if baseline[needs[each.name]] is not None]
