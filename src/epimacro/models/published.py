"""How a model states its paper's figures for `epimacro replicate`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from epimacro.results.run import Solved


class Lab(Protocol):
    """Runs scenarios, given as the tables that a scenario file would hold."""

    @property
    def full(self) -> bool:
        """Whether the user asked for the slow figures too."""

    def run(self, scenario: Mapping[str, object]) -> "Solved[Any, Any]": ...

    def optimize(self, scenario: Mapping[str, object]) -> "Solved[Any, Any]": ...


@dataclass(frozen=True)
class Figure:
    topic: str
    name: str
    published: float | str
    ours: float | str
    matches: bool
    tolerance: float | None = None
    reason: str | None = None
    """Why it differs. A figure with no reason must match, and one that does not has drifted."""

    @property
    def drifted(self) -> bool:
        return not self.matches and self.reason is None


def number(topic: str, name: str, published: float, ours: float, tolerance: float, reason: str | None = None) -> Figure:
    """A published number. It matches if ours is within `tolerance`, in the same unit."""
    return Figure(topic, name, published, float(ours), bool(abs(ours - published) <= tolerance), tolerance, reason)


def claim(topic: str, name: str, published: str, ours: str, holds: bool, reason: str | None = None) -> Figure:
    """A published statement, and in `ours` what was found."""
    return Figure(topic, name, published, ours, bool(holds), None, reason)
