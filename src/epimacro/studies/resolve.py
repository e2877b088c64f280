"""From what the user gave to a checked scenario: the preset, then the file, then `--set`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import DEFAULT_PRESET, MODEL_OF_PRESET, AnyModel, model_for
from epimacro.scenario.checking import checked
from epimacro.scenario.fields import BASELINE, BasePolicy, Name, Settings, Whole
from epimacro.scenario.reading import Table, assign, read_file
from epimacro.scenario.scenario import FORMAT, Scenario
from epimacro.scenario.writing import plain, template

MOST_POLICIES = 30

Source = str | os.PathLike[str] | Mapping[str, Any]
Override = tuple[list[str], Any]
AnyScenario = Scenario[Any, Any]


class _Outline(Settings):
    format: Whole = Field(FORMAT, ge=1, le=FORMAT)
    preset: Any = DEFAULT_PRESET
    parameters: dict[str, Any] = Field(default_factory=dict)
    policies: dict[Name, Any] | None = None
    search: dict[str, Any] | None = None


def study_tables(model: AnyModel) -> dict[str, type[Settings]]:
    return {"search": model.search}


def resolve(source: Source, overrides: Iterable[Override] = ()) -> AnyScenario:
    """`source` is a preset's name, a scenario file, or the tables that such a file would hold."""
    table, path = _read(source)
    overrides = [(keys, plain(value)) for keys, value in overrides]
    for keys, value in overrides:
        if len(keys) == 1:
            assign(table, keys, value)
    outline = _outline(table)
    model = model_for(outline.preset)
    preset = model.presets[outline.preset]

    # Starting from every default lets an override reach inside one, as in parameters.ages.old.fatality.
    defaults = {
        name: field.get_default(call_default_factory=True) for name, field in model.parameters.model_fields.items()
    }
    table["parameters"] = _merged(_merged(plain(defaults), plain(preset.parameters)), outline.parameters)
    table.setdefault("policies", plain(preset.policies))
    for keys, value in overrides:
        if len(keys) > 1:
            assign(table, keys, value)

    outline = _outline(table, model)
    parameters = checked(model.parameters, outline.parameters, "parameters")
    studies = {name: checked(kind, table[name], name) for name, kind in study_tables(model).items() if name in table}
    return Scenario(outline.preset, parameters, _policies(model, outline.policies or {}), studies, path)


def _read(source: Source) -> tuple[Table, Path | None]:
    if isinstance(source, Mapping):
        return plain(source), None
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"scenario = {shorten(source)} must be a preset's name, a file or a dict.")
    if isinstance(source, str) and source in MODEL_OF_PRESET:
        return {"preset": source}, None
    path = Path(source).expanduser()
    # os.path answers False where pathlib raises, as for a name that is too long.
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path} is a folder. Give a scenario file or a preset's name.")
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            f"{shorten(str(path), 200)} is neither a file nor a preset. {suggest(str(source), MODEL_OF_PRESET)}"
        )
    return read_file(path), path


def _outline(table: Table, model: AnyModel | None = None) -> _Outline:
    version = table.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"format = {version} is newer than this epimacro reads (up to {FORMAT}). Upgrade epimacro.")
    model = model or model_for(table.get("preset", DEFAULT_PRESET))
    for key in table.keys() - _Outline.model_fields.keys():
        if key in model.parameters.model_fields:
            raise InputError(f"{key} is not a known key here. Did you mean 'parameters.{key}'?")
    return checked(_Outline, table, "")


def _merged(base: Table, changes: Mapping[str, Any]) -> Table:
    """Tables are merged key by key. Anything else, a list included, is replaced."""
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if both_tables else value
    return merged


def _policies(model: AnyModel, tables: Mapping[str, Any]) -> dict[str, BasePolicy]:
    if len(tables.keys() - {BASELINE}) > MOST_POLICIES:
        raise InputError(f"policies has {len(tables)} entries, and the limit is {MOST_POLICIES}.")
    if tables.get(BASELINE):
        raise InputError(f"policies.{BASELINE} is the baseline and cannot be changed. Give your policy another name.")
    own = {name: checked(model.policy, table, f"policies.{name}") for name, table in tables.items()}
    return {BASELINE: model.policy(), **own}


def starting_file(preset: str) -> str:
    """The commented scenario that `epimacro init` prints."""
    model = model_for(preset)
    studies = {name: table() for name, table in study_tables(model).items()}
    return template(resolve(preset), model.presets[preset].title, studies)
