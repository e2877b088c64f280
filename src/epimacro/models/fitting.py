"""What a model may offer `fit`, so as to be fitted quickly and by one recipe. Arrays count days from start_date."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from epimacro.settings.scenario import ParametersT, PolicyT

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

AnyParameters = TypeVar("AnyParameters", contravariant=True)
AnyPolicy = TypeVar("AnyPolicy", contravariant=True)
Steps = Sequence[tuple[dt.date, float]]
"""Shares from 0 to 1, each holding from its date until the next."""

StandIn = Callable[[Mapping[str, "Floats"], "Floats"], "Floats"]
"""From trials' values of the recipe's estimates and their unexplained factors, by trial and day, to their deaths."""


@dataclass(frozen=True)
class Course:
    """One solve, by day."""

    deaths: "Floats"
    output: "Floats | None"
    """With no epidemic = 100."""
    nearby: StandIn | None = None
    """A cheap approximation to the deaths at other values."""


class CourseSolver(Protocol[AnyParameters, AnyPolicy]):
    """It may start each solve from the last, so one thread owns it."""

    def __call__(self, parameters: AnyParameters, policy: AnyPolicy) -> Course: ...


@dataclass(frozen=True)
class Outbreak:
    """The dates that a fit reads from the deaths."""

    arrival: dt.date
    """Of the first infections."""
    alarm: dt.date | None
    """When people began to heed the risk. None leaves that as the scenario has it."""
    plans_from: dt.date
    """The day after the forecast's last."""


class Recipe(ABC, Generic[ParametersT, PolicyT]):
    """The model's parameters must include `unexplained`."""

    prior_sds: Mapping[str, float]
    """What to estimate beside r0 and initial_infected_share, each with a normal prior around the scenario's value."""

    @abstractmethod
    def prepared(self, parameters: ParametersT, own: Collection[str], outbreak: Outbreak) -> ParametersT:
        """The parameters as they are fitted, with room for r0 to rise. Those named in `own` are left alone."""

    @abstractmethod
    def highest_r0(self, parameters: ParametersT) -> float:
        """The most that these parameters allow."""

    @abstractmethod
    def policy(self, stringency: Steps, schools: Steps) -> PolicyT:
        """The policy that follows the Oxford tracker's stringency and school closing."""

    @abstractmethod
    def policies_end(self, parameters: ParametersT) -> dt.date:
        """The day on which restrictions that are held for as long as they are needed would be lifted."""

    def check_lasts(self, parameters: ParametersT, last: dt.date) -> None:
        """Raise InputError if these parameters end the epidemic, or the run, before the last day to fit."""

    def assumptions(self, parameters: ParametersT) -> Sequence[str]:
        """Sentences for the report, on what `prepared` set."""
        return ()

    @abstractmethod
    def days_to_death(self, parameters: ParametersT) -> tuple[float, float]:
        """The mean and variance of the days from infection to death within the model."""

    @abstractmethod
    def solver(
        self, in_force: PolicyT, days: int, is_quick: bool, voluntary_share: float = 0
    ) -> CourseSolver[ParametersT, PolicyT]:
        """One whose courses have `days` days.

        Args:
            in_force: The policy that is fitted.
            days: The length of a course.
            is_quick: Whether to solve roughly and look no further. If not, it solves as `run` does.
            voluntary_share: The share of what `in_force` cuts from contacts that people would have cut anyway.
        """
