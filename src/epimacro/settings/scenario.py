"""A scenario with everything filled in and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from epimacro.notes import Note
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.settings.money import Currency

FORMAT = 1
OWN = "Set in the scenario"

ParametersT = TypeVar("ParametersT", bound=Settings)
PolicyT = TypeVar("PolicyT", bound=BasePolicy)


@dataclass(frozen=True)
class Scenario(Generic[ParametersT, PolicyT]):
    preset: str
    parameters: ParametersT
    policies: Mapping[str, PolicyT]
    """The baseline comes first."""
    studies: Mapping[str, Settings] = field(default_factory=dict)
    """The tables that only some commands read, by name."""
    place: Mapping[str, Any] = field(default_factory=dict)
    """`country` and `pathogen`, if they apply, as a file would hold them."""
    sources: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Where a parameter came from, by its dotted name. The rest are the preset's."""
    source: Path | None = field(default=None, compare=False)
    """The file that it was read from."""
    notes: Sequence[Note] = field(default=(), compare=False)
    """Warnings about how it was put together, and its caveats."""
    caveats: Sequence[str] = ()
    """Warnings that are saved with it, and shown beside every result from it."""
    country: str | None = None
    """The code of the country that it describes: the one named, or else the paper's."""
    currency: Currency | None = None
    """That country's money, if it is known. The scenario itself holds every amount in dollars."""
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The `parameters` and `pathogen` of those policies that have their own, as typed: in the file's money."""
    title: str | None = None
    """The user's own, for the report and the brief."""

    def as_typed(self, values: Any, table: type[Settings]) -> Any:
        """The plain values of a `table` of settings, in the money that this scenario's file uses."""
        return self.currency.as_typed(values, table) if self.currency else values

    @property
    def changed(self) -> list[str]:
        """The dotted names of the parameters that differ from what the preset and the place give."""
        return [name for name, source in self.sources.items() if source == OWN]

    @property
    def name(self) -> str:
        return self.source.stem if self.source else self.preset
