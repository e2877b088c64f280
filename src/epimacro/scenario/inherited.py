"""What a scenario starts from: the model's defaults, then the preset, then its country and pathogen."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from pydantic import ValidationError

from epimacro.data.countries import country_named
from epimacro.data.pathogens import pathogen_from, pathogens
from epimacro.data.place import Input, MissingFigureError, Place
from epimacro.errors import InputError
from epimacro.models.protocol import Preset
from epimacro.models.registry import AnyModel, model_for
from epimacro.notes import Note
from epimacro.settings.describe import Kind
from epimacro.settings.fields import Settings
from epimacro.settings.money import rescaled
from epimacro.settings.scenario import OWN
from epimacro.settings.tables import Table, assign, defaults_of, leaves, merged, plain, value_at, within


@dataclass(frozen=True)
class Inherited:
    model: AnyModel
    preset: Preset
    place: Place | None
    switches: Table = field(default_factory=dict)

    @classmethod
    def of(cls, preset_name: str, country: object = None, pathogen: object = None) -> "Inherited":
        model = model_for(preset_name)
        preset = model.presets[preset_name]
        country = preset.country if country is None else country
        pathogen = preset.pathogen if pathogen is None else pathogen
        if country is None and pathogen is None:
            return cls(model, preset, None)
        where = country_named(preset.home if country is None else country)
        return cls(
            model, preset, Place(where, None if pathogen is None else pathogen_from(pathogen), country is not None)
        )

    def switched(self, typed: Table) -> "Inherited":
        """With those of the user's parameters that decide what the place sets."""
        names = self.model.parameters.place_switches
        return replace(self, switches={name: typed[name] for name in names if isinstance(typed.get(name), bool)})

    def _unmoved(self) -> Table:
        # Starting from every default lets an override reach inside one, as in parameters.ages.old.fatality.
        return merged(defaults_of(self.model.parameters), plain(self.preset.parameters))

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The parameters that follow from the place, by dotted name."""
        if not self.place:
            return {}
        found = self.model.localise(self.place, self.model.parameters.model_validate(self._unmoved() | self.switches))
        return {each.name: each for each in found}

    @cached_property
    def _looked_up(self) -> tuple[Table, dict[str, str]]:
        values, missing = {}, {}
        for name, each in self.inputs.items():
            try:
                values[name] = plain(each.value())
            except MissingFigureError as error:
                missing[name] = str(error)
        return values, missing

    @property
    def local_values(self) -> Table:
        """Those of `inputs` that the data can give."""
        return self._looked_up[0]

    def require_figures(self, typed: Collection[str]) -> None:
        """A figure that the data lack does no harm if the user set the parameter that needs it."""
        missing = {name: figure for name, figure in self._looked_up[1].items() if not within(name, typed)}
        if missing:
            figures = " or ".join(dict.fromkeys(missing.values()))
            names = [f"parameters.{name}" for name in missing]
            message = f"the data have no figure for {figures}. Set {', '.join(names)} yourself."
            raise InputError(message, field=names[0].split("."))

    def parameters(self) -> Table:
        """A fresh table, for the user's values to change."""
        table = self._unmoved()
        for name, value in self.local_values.items():
            assign(table, name.split("."), plain(value))
        return table

    def policies(self) -> Table:
        own = plain(self.preset.policies)
        return {name: self.in_local_money(own[name], self.model.policy, "[policies]") for name in own}

    def in_local_money(self, values: Table, table: type[Settings], where: str) -> Table:
        """A preset's amounts, which are American, in proportion to the country's income."""
        kind = Kind(table, ())
        if not self.place or not self.place.moved or rescaled(values, kind, 2) == values:
            return values
        try:
            return rescaled(values, kind, self.place.relative_income)
        except MissingFigureError as error:
            message = f"the data have no figure for {error}, to scale money by. Write {where} yourself."
            raise InputError(message, field=["country"]) from None

    def sources(self, final: Table) -> dict[str, str]:
        """Judged by value, so that a resolved file, which spells everything out, keeps its sources."""
        expected = self.parameters()
        with suppress(ValidationError):  # The place alone may be incomplete; the user's values complete it.
            expected = plain(self.model.parameters.model_validate(expected))
        own = {name: OWN for name in leaves(final) if value_at(final, name) != value_at(expected, name)}
        return {name: self.inputs[name].source for name in self.local_values if value_at(final, name) is not None} | own

    def notes(self, changed: Collection[str]) -> list[Note]:
        """Those of the inputs that the user left as they were."""
        return [note for name in self.local_values if not within(name, changed) for note in self.inputs[name].notes]

    def place_as_written(self) -> Table:
        if self.place is None:
            return {}
        pathogen = self.place.pathogen
        written = None if pathogen is None else pathogen.name if pathogen in pathogens().values() else pathogen
        return plain({"country": self.place.country.code if self.place.moved else None, "pathogen": written})
