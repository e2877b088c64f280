"""What the user gave, as a table: a preset's name, a scenario file, or a dict."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from epimacro.errors import InputError, shorten
from epimacro.models.registry import DEFAULT_PRESET, AnyModel, find_model, model_for, unknown_preset_advice
from epimacro.paths import given_path
from epimacro.scenario.reading import read_file
from epimacro.settings.checking import checked
from epimacro.settings.fields import Name, Settings, Text, Title, Whole
from epimacro.settings.money import Money
from epimacro.settings.scenario import FORMAT
from epimacro.settings.sweep import Sweep
from epimacro.settings.tables import Table, plain

Source = str | os.PathLike[str] | Mapping[str, object]


class Outline(Settings):
    """The top level of a scenario. What is inside each table is checked later, against the model."""

    format: Whole = Field(FORMAT, ge=1, le=FORMAT)
    preset: Any = DEFAULT_PRESET
    title: Title | None = None
    country: object = None
    pathogen: object = None
    caveats: tuple[Text, ...] = Field((), max_length=20)
    parameters: Table = Field(default_factory=dict)
    policies: dict[Name, object] | None = None
    money: Table | None = None
    search: Table | None = None
    sweep: Table | None = None


def checked_title(title: object) -> str | None:
    return checked(Outline, {"title": title}, "").title


def sections_of(model: AnyModel) -> dict[str, type[Settings]]:
    """The tables that a scenario may have beside its parameters and policies. Each is a field of `Outline` too."""
    return {"search": model.search, "sweep": Sweep, "money": Money}


def read_source(source: Source) -> tuple[Table, Path | None]:
    """A table of our own to change, and the file that it came from."""
    if isinstance(source, Mapping):
        return plain(source), None
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"scenario = {shorten(source)} must be a preset's name, a file or a dict.")
    if find_model(source):
        return {"preset": source}, None
    path = given_path(source, "scenario")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a scenario file or a preset's name.")
    if not path.exists():
        advice = unknown_preset_advice(str(source))
        raise InputError(f"{shorten(str(path), 200)} is neither a file nor a preset. {advice}")
    return read_file(path), path


def outline_of(table: Table) -> Outline:
    version = table.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"format = {version} is newer than this epimacro reads (up to {FORMAT}). Upgrade epimacro."
        raise InputError(message, field=["format"])
    parameters = model_for(table.get("preset", DEFAULT_PRESET)).parameters.model_fields
    for key in table.keys() & parameters.keys() - Outline.model_fields.keys():
        raise InputError(f"{key} is not a known key here. Did you mean 'parameters.{key}'?", field=["parameters", key])
    return checked(Outline, table, "")
