"""What a report shows, said without any drawing library. Models and studies make these; `report` draws them.

A column's name is its title, unit included. A categorical column keeps the order of its categories.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

NO_POLICY = "No policy"
"""The baseline's name in a brief. It is drawn in grey, as the baseline is."""
ROUNDED, SIGNED = "rounded", "+rounded"
"""Formats of a column: to two significant digits, and the same with a plus sign."""


@dataclass(frozen=True)
class Span:
    """Dates on which a policy is in force."""

    start: "pd.Timestamp"
    end: "pd.Timestamp"
    policy: str


@dataclass(frozen=True)
class Chart:
    name: str
    """Its file name when exported, and its key in Python. Lower case and hyphens."""
    title: str
    data: "pd.DataFrame"
    x: str
    y: str
    mark: Literal["line", "step", "bar", "point", "area"] = "line"
    color: str | None = None
    muted: Sequence[str] = ()
    """Values of `color` to draw in pale grey."""
    dash: str | None = None
    panel: str | None = None
    """A column with a small chart for each of its values."""
    own_scales: bool = False
    """Whether each panel has its own y axis."""
    small: bool = False
    """Whether the panels are many, and drawn six to a row."""
    diagonal: bool = False
    """Whether to draw the line on which y equals x."""
    band: tuple[str, str] | None = None
    """Columns with the bottom and top of a range around y."""
    dots: str | None = None
    """A column of observations, drawn as dots over the marks."""
    label: str | None = None
    """A column of text. Rows that have any are ringed and named."""
    rules: Mapping[str, float] = field(default_factory=dict)
    """Named levels of y to draw across the chart."""
    log_y: bool = False
    caption: str = ""
    spans: Sequence[Span] = ()
    """Stretches of x to shade, each in its policy's colour or panel."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    data: "pd.DataFrame"
    formats: Mapping[str, str] = field(default_factory=dict)
    """A Python format for each numeric column, such as ",.0f". The default is four significant digits."""
    caption: str = ""
    folded: bool = False
    """Whether a page hides it until asked."""
    printed: bool = False
    """Whether the command line prints it too, after the answer."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit to show with a column whose name lacks it. Programs find columns by name, so those never change."""
    unit: str = ""
    """That of every other column of numbers whose name has none in brackets."""

    @property
    def added_units(self) -> list[str]:
        """For each column, or empty."""
        return [
            self.units.get(name, self.unit if dtype.kind in "fiu" and not str(name).endswith(")") else "")
            for name, dtype in self.data.dtypes.items()
        ]

    @property
    def headings(self) -> list[str]:
        pairs = zip(map(str, self.data.columns), self.added_units, strict=True)
        return [f"{name.removesuffix(' (%)')} ({unit})" if unit else name for name, unit in pairs]


@dataclass(frozen=True)
class Code:
    """Text to copy, such as a block of a scenario file."""

    title: str
    text: str


class Led(str):
    """A point of a list that opens with a name, which is set in bold."""

    lead: str

    def __new__(cls, lead: str, text: str) -> "Led":
        point = super().__new__(cls, f"{lead}: {text}")
        point.lead = f"{lead}:"
        return point


@dataclass(frozen=True)
class Section:
    title: str
    exhibits: Sequence[Chart | Table | Code] = ()
    text: Sequence[str] = ()
    """Paragraphs, shown before the exhibits."""
    points: Sequence[str] = ()
    """A bulleted list, shown after the paragraphs."""


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    answer: Sequence[str]
    """The findings, in a few plain sentences."""
    headline: Table
    """The table that opens the report and that the command line prints."""
    notes: Sequence[str]
    sections: Sequence[Section]

    @property
    def charts(self) -> list[Chart]:
        return [each for section in self.sections for each in section.exhibits if isinstance(each, Chart)]

    @property
    def tables(self) -> list[Table]:
        rest = [each for section in self.sections for each in section.exhibits if isinstance(each, Table)]
        return [self.headline, *rest]
