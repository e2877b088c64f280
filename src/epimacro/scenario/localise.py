"""Moving a preset to a country and a pathogen. Whatever the user set stays as it is."""

from collections.abc import Collection
from typing import Any

from epimacro.data.countries import country_named
from epimacro.data.pathogens import pathogen_from
from epimacro.data.place import MissingFigureError, Place
from epimacro.errors import InputError
from epimacro.models.protocol import Preset
from epimacro.models.registry import AnyModel
from epimacro.settings.describe import Kind
from epimacro.settings.money import rescaled
from epimacro.settings.tables import Table, assign, plain


def place_of(preset: Preset, country: Any, pathogen: Any) -> Place | None:
    country = preset.country if country is None else country
    pathogen = preset.pathogen if pathogen is None else pathogen
    if country is None and pathogen is None:
        return None
    return Place(
        country_named(preset.home if country is None else country),
        None if pathogen is None else pathogen_from(pathogen),
        moved=country is not None,
    )


def localised(model: AnyModel, place: Place, parameters: Table, typed: Collection[str]) -> dict[str, tuple[Any, str]]:
    """Change a preset's `parameters`, and return each change's value and source by its name.

    `typed` holds the dotted names that the user set, for which a missing figure does no harm.
    """
    changes, missing = {}, {}
    for each in model.localise(place, model.parameters.model_validate(parameters)):
        try:
            changes[each.name] = (plain(each.value()), each.source)
        except MissingFigureError as error:
            if not any(f"{each.name}.".startswith(f"{name}.") for name in typed):
                missing[each.name] = str(error)
    if missing:
        figures = " or ".join(dict.fromkeys(missing.values()))
        names = ", ".join(f"parameters.{name}" for name in missing)
        raise InputError(f"the data have no figure for {figures}. Set {names} yourself.")
    for name, (value, _) in changes.items():
        assign(parameters, name.split("."), plain(value))  # A copy, which --set may go on to change.
    return changes


def in_local_money(values: Table, table: type[Any], place: Place | None, where: str) -> Table:
    """A preset's amounts, which are American, in proportion to the country's income."""
    kind = Kind(table, ())
    if not place or not place.moved or rescaled(values, kind, 2) == values:
        return values
    try:
        return rescaled(values, kind, place.relative_income)
    except MissingFigureError as error:
        raise InputError(f"the data have no figure for {error}, to scale money by. Write {where} yourself.") from None
