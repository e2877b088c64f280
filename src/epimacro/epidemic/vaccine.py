"""When a vaccine comes and what it does. The papers mean different things by one, so that is a setting."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epimacro.errors import shorten, suggest
from epimacro.policy.schedule import DAYS_A_MONTH, amount
from epimacro.settings.fields import Name, Number, Settings

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

Effect = Literal["stops transmission", "cures", "is rolled out"]


@dataclass(frozen=True)
class Vaccine:
    """By default, one that never comes.

    Args:
        day: Days from the outbreak until it comes. If the date is not known, the mean wait.
        effect: One that "cures" also stops transmission. One that "is rolled out" immunises people in turn.
        ends_policies: Whether every policy stops on that day.
        date_known: If false, it has the same chance of coming on any day.
    """

    day: float = inf
    effect: Effect = "stops transmission"
    ends_policies: bool = False
    date_known: bool = True

    @classmethod
    def after(cls, months: float | None, ends_policies: bool = False) -> "Vaccine":
        """One that stops transmission on the nearest whole day, or never if `months` is None."""
        return cls(inf if months is None else round(months * DAYS_A_MONTH), ends_policies=ends_policies)

    @property
    def transmission_ends(self) -> float:
        """The day from which nobody is infected, as far as it is known in advance."""
        return self.day if self.date_known and self.effect != "is rolled out" else inf

    @property
    def policies_end(self) -> float:
        return self.transmission_ends if self.ends_policies else inf

    def describe(self) -> str:
        if self.day == inf:
            return "There is no vaccine."
        wait = f"after {amount(round(self.day / DAYS_A_MONTH, 1), 'month')}{'' if self.date_known else ' on average'}"
        if self.effect == "is rolled out":
            return f"A vaccine's rollout starts {wait}."
        effect = "cures the infected and stops transmission" if self.effect == "cures" else self.effect
        return f"A vaccine {effect} {wait}{', which ends all policies' if self.ends_policies else ''}."


class Rollout(Settings):
    share_per_month: Number = Field(0.1, ge=0.005, le=100)
    """Share of the population vaccinated each month."""
    efficacy: Number = Field(0.9, ge=0, le=1)
    """Share of the vaccinated who become immune. The rest stay susceptible."""
    order: Annotated[tuple[Name, ...], Field(min_length=1, max_length=20)] | None = None
    """The age groups that are vaccinated, in turn. By default all, oldest first."""

    @property
    def months(self) -> float:
        """How long it takes to reach everyone."""
        return 1 / self.share_per_month

    def check_order(self, groups: list[str]) -> None:
        """Raise unless `order` names each of these age groups at most once."""
        for index, name in enumerate(self.order or ()):
            if name not in groups:
                raise ValueError(
                    f"vaccine_rollout.order has {shorten(name)}, not an age group. {suggest(name, groups)}"
                )
            if name in (self.order or ())[:index]:
                raise ValueError(f"vaccine_rollout.order has {shorten(name)} twice; each group may appear once")

    def protected_shares(self, months: "Floats", shares: Mapping[str, float]) -> "Floats":
        """By time and group: the share vaccinated, times the efficacy.

        Args:
            months: Since the rollout began. Before then they are negative.
            shares: Each age group's share of the population, youngest first.
        """
        import numpy as np

        names, doses = list(shares), self.share_per_month * months
        protected = np.zeros((len(months), len(names)))
        for name in self.order or names[::-1]:
            protected[:, names.index(name)] = self.efficacy * np.clip(doses / shares[name], 0, 1)
            doses = doses - shares[name]
        return protected


def protection_chances(protected_shares: "Floats") -> "Floats":
    """The chance that a susceptible person is protected in each period, so as to give these shares by its end."""
    import numpy as np

    before = np.vstack([np.zeros_like(protected_shares[0]), protected_shares[:-1]])
    return (protected_shares - before) / np.maximum(1 - before, 1e-300)
