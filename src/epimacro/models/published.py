"""How a model states its paper's numbers, claims and figures for `epimacro replicate`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, Protocol

from epimacro.exhibits import Chart

if TYPE_CHECKING:
    from epimacro.results.run import AnySolved

Kind = Literal["result", "input", "claim", "no target", "reading"]
"""Only a result tests the solution with a number. A reading is a way to read the paper that the presets do not take."""

_GAIN_TOLERANCE = 0.1
"""As a share of the published gain."""
_TOO_SMALL = "The published gain is no larger than its rounding, so doing nothing would match it too."


class Lab(Protocol):
    """Runs scenarios, given as the tables that a scenario file would hold."""

    @property
    def full(self) -> bool:
        """Whether the user asked for the slow figures too."""

    def run(self, scenario: Mapping[str, object]) -> "AnySolved": ...

    def optimize(self, scenario: Mapping[str, object]) -> "AnySolved": ...

    def evidence(self) -> Mapping[str, Chart]:
        """The charts of `epimacro evidence` on the data that ship, by name."""


@dataclass(frozen=True)
class Unknown:
    """Stands for a reason where no cause has been shown."""

    lead: str = ""
    """What has been ruled out, or is suspected."""

    def __str__(self) -> str:
        return f"Cause not known. {self.lead}".strip()


Reason = str | Unknown | None


@dataclass(frozen=True)
class Held:
    """The number of ours that must stay near its earlier value, if a figure differs from the paper."""

    value: float
    leeway: float


@dataclass(frozen=True)
class Levels:
    """What lies behind a gain over no policy."""

    published: float
    ours: float
    measure: str | None = None


@dataclass(frozen=True)
class Figure:
    topic: str
    name: str
    published: float | str
    ours: float | str
    matches: bool
    tolerance: float | None = None
    reason: Reason = None
    """Why it differs. A figure with no reason must match."""
    kind: Kind = "result"
    held: Held | None = None
    levels: Levels | None = None
    measure: str | None = None
    """Results and levels with the same measure are pooled in the test for one-sided bias."""


@dataclass(frozen=True)
class Picture:
    """One of the paper's own figures: our charts of it, and what they lack."""

    name: str
    """It names the charts. Lower case and hyphens."""
    number: str
    """As the paper has it, such as "Figure 3"."""
    title: str
    charts: Sequence[Chart] = ()
    needs: str = ""


@dataclass(frozen=True)
class Remark:
    """A paragraph for the paper's part of the report."""

    text: str


Finding = Figure | Picture | Remark


def number(
    topic: str,
    name: str,
    published: float,
    ours: float,
    tolerance: float,
    reason: Reason = None,
    *,
    measure: str | None = None,
    leeway: float | None = None,
) -> Figure:
    """A published number. It matches if ours is within `tolerance`, in the same unit."""
    held = Held(float(ours), tolerance / 5 if leeway is None else leeway)
    matches = bool(abs(ours - published) <= tolerance)
    return Figure(topic, name, published, float(ours), matches, tolerance, reason, held=held, measure=measure)


def gain(
    topic: str,
    name: str,
    published: float,
    ours: float,
    rounding: float,
    reason: Reason = None,
    *,
    levels: Levels | None = None,
    measure: str | None = None,
    leeway: float | None = None,
) -> Figure:
    """A policy's effect against no policy. It matches within a tenth of the paper's, or the paper's `rounding`.

    One that cannot be told from zero can be missed, but never counts as a match.
    """
    tolerance = round(max(_GAIN_TOLERANCE * abs(published), rounding), 6)
    figure = number(topic, name, round(published, 6), ours, tolerance, reason, measure=measure, leeway=leeway)
    figure = replace(figure, levels=levels)
    return without_target(figure, _TOO_SMALL) if figure.matches and round(abs(published), 6) <= tolerance else figure


def claim(
    topic: str, name: str, published: str, ours: str, holds: bool, reason: Reason = None, held: Held | None = None
) -> Figure:
    """A published statement, and in `ours` what was found. One with a `reason` needs `held`."""
    return Figure(topic, name, published, ours, bool(holds), None, reason, "claim", held)


def without_target(figure: Figure, why: str) -> Figure:
    return replace(figure, matches=False, reason=why, kind="no target")


def counted_as(kind: Kind, figures: Iterable[Figure]) -> list[Figure]:
    return [each if each.kind == "no target" else replace(each, kind=kind) for each in figures]


def misses(figures: Iterable[Figure]) -> int:
    return sum(not each.matches and each.kind != "no target" for each in figures)
