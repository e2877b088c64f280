"""When an epidemic is over, so that a run may stop."""

from dataclasses import dataclass
from math import inf

from epimacro.checks import Check


@dataclass(frozen=True)
class EndRule:
    """Few cases are not enough: however few, they are a new wave if each causes one more.

    Args:
        threshold: The share of people who may still be infected.
        counts_offspring: Whether that share includes all the cases that today's will cause.
    """

    threshold: float
    counts_offspring: bool = True

    def infections_left(self, infected: float, reproduction_number: float) -> float:
        """Without `counts_offspring`, the growth factor of infections serves as the reproduction number."""
        if infected == 0:
            return 0.0
        if not reproduction_number < 1:
            return inf
        return infected / (1 - reproduction_number) if self.counts_offspring else infected

    def is_over(self, infected: float, reproduction_number: float) -> bool:
        return bool(self.infections_left(infected, reproduction_number) <= self.threshold)

    def check(self, infected: float, reproduction_number: float, remedy: str) -> Check:
        left = self.infections_left(infected, reproduction_number)
        return Check("horizon", "Infections left at the end", left, self.threshold, remedy)
