"""From what the user gave to a checked scenario: the preset, the place, the file, then `--set`."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError

from epimacro.data.pathogens import pathogens
from epimacro.data.place import Place
from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import DEFAULT_PRESET, AnyModel, find_model, model_for, unknown_preset_advice
from epimacro.notes import Note
from epimacro.paths import given_path
from epimacro.scenario.localise import in_local_money, localised, place_of
from epimacro.scenario.reading import read_file
from epimacro.scenario.writing import given, template
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE, BasePolicy, Name, Settings, Text, Whole
from epimacro.settings.idle import idle_fields, idle_note
from epimacro.settings.scenario import FORMAT, OWN, Scenario
from epimacro.settings.search import BaseSearch
from epimacro.settings.sweep import Sweep
from epimacro.settings.tables import Table, assign, plain

MOST_POLICIES = 30
_MANY_OVERRULED = 3

Source = str | os.PathLike[str] | Mapping[str, Any]
Override = tuple[list[str], Any]
AnyScenario = Scenario[Any, Any]


class _Outline(Settings):
    format: Whole = Field(FORMAT, ge=1, le=FORMAT)
    preset: Any = DEFAULT_PRESET
    country: Any = None
    pathogen: Any = None
    parameters: dict[str, Any] = Field(default_factory=dict)
    policies: dict[Name, Any] | None = None
    search: dict[str, Any] | None = None
    sweep: dict[str, Any] | None = None
    caveats: tuple[Text, ...] = Field((), max_length=20)


def study_tables(model: AnyModel) -> dict[str, type[Settings]]:
    return {"search": model.search, "sweep": Sweep}


def resolve(source: Source, overrides: Iterable[Override] = ()) -> AnyScenario:
    """`source` is a preset's name, a scenario file, or the tables that such a file would hold."""
    table, path = _read(source)
    overrides = [(keys, plain(value)) for keys, value in overrides]
    if any(keys[0] in ("country", "pathogen") for keys, _ in overrides):
        table = _unresolved(table)
    # The preset, country and pathogen must be known before they can be filled in and then changed.
    deep = [(keys, value) for keys, value in overrides if len(keys) > 1 and keys[0] != "pathogen"]
    for keys, value in overrides:
        if len(keys) == 1 or keys[0] == "pathogen":
            assign(table, keys, value)
    outline = _outline(table)
    model = model_for(outline.preset)
    preset = model.presets[outline.preset]

    place = place_of(preset, outline.country, outline.pathogen)
    typed = [*_leaves(outline.parameters), *(".".join(keys[1:]) for keys, _ in deep if keys[0] == "parameters")]

    # Starting from every default lets an override reach inside one, as in parameters.ages.old.fatality.
    start = _merged(_defaults(model.parameters), plain(preset.parameters))
    changes = localised(model, place, start, typed) if place else {}
    table["parameters"] = _merged(start, outline.parameters)
    if "policies" not in table:
        own = plain(preset.policies)
        table["policies"] = {name: in_local_money(own[name], model.policy, place, "[policies]") for name in own}
    known = list(table["policies"] or ())
    for keys, value in deep:
        assign(table, keys, value)

    outline = _outline(table, model)
    parameters = checked(model.parameters, outline.parameters, "parameters")
    studies = {name: checked(kind, table[name], name) for name, kind in study_tables(model).items() if name in table}
    policies = _policies(model, outline.policies or {})
    for name in {keys[1] for keys, _ in deep if keys[0] == "policies" and len(keys) > 2} - set(known):
        if policies[name].describe() == policies[BASELINE].describe():
            advice = suggest(name, known, "Set one of its instruments too.")
            raise InputError(f"policies.{name} is not in the scenario, and as set it would do nothing. {advice}")
    sources = _sources(plain(parameters), plain(preset.parameters), model, changes)
    notes = [*(Note(text, "caveat", ("caveats",)) for text in outline.caveats), *_overruled(changes, sources)]
    for idle, reason in idle_fields(parameters):
        if any(f"{name}.".startswith(f"{'.'.join(idle)}.") for name in sources if sources[name] == OWN):
            notes.append(idle_note(("parameters", *idle), reason))
    for name, policy in policies.items():
        typed_fields = policy.model_dump(exclude_defaults=True)
        unused = [
            (idle, reason) for idle, reason in idle_fields(policy) if _at(typed_fields, ".".join(idle)) is not None
        ]
        notes += [idle_note(("policies", name, *idle), reason) for idle, reason in unused]
    return Scenario(
        outline.preset, parameters, policies, studies, _as_written(place), sources, path, notes, outline.caveats
    )


def _unresolved(table: Table) -> Table:
    """A resolved scenario less what its preset and place gave it, so that it can move. Any other stays as it is."""
    opening: Table = {key: table[key] for key in ("preset", "country", "pathogen") if key in table}
    with suppress(InputError):
        start, written = resolve(opening), resolve(table)
        inherited, parameters = plain(start.parameters), plain(written.parameters)
        if inherited.keys() <= table.get("parameters", {}).keys():
            own = {name: value for name, value in parameters.items() if value != inherited.get(name)}
            rest = {
                key: value for key, value in table.items() if key != "policies" or written.policies != start.policies
            }
            return rest | {"parameters": own}
    return table


def _overruled(changes: Collection[str], sources: Mapping[str, str]) -> list[Note]:
    """A warning for a resolved file whose country or pathogen was edited, to little effect."""
    own = [name for name in changes if sources.get(name) == OWN]
    text = f"[parameters] overrules the country and pathogen on {', '.join(own)}. Remove those that should follow them."
    return [Note(text, "idle", ("parameters",))] if len(own) >= _MANY_OVERRULED else []


def search_of(scenario: AnyScenario) -> BaseSearch:
    """The scenario's `[search]`, with the default ranges of money scaled to its country."""
    model = model_for(scenario.preset)
    place = place_of(model.presets[scenario.preset], scenario.place.get("country"), None)
    typed = given(scenario.studies.get("search") or model.search())
    rest = {name: value for name, value in _defaults(model.search).items() if name not in typed}
    return checked(model.search, in_local_money(rest, model.search, place, "its range in [search]") | typed, "search")


def _defaults(table: type[Settings]) -> Table:
    return plain({name: field.get_default(call_default_factory=True) for name, field in table.model_fields.items()})


def _leaves(table: Table, prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        yield from _leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [f"{prefix}{key}"]


def _at(table: Any, dotted: str) -> Any:
    for key in dotted.split("."):
        table = table.get(key) if isinstance(table, dict) else None
    return table


def _sources(final: Table, preset: Table, model: AnyModel, changes: Mapping[str, tuple[Any, str]]) -> dict[str, str]:
    """Judged by value, so that a resolved file, which spells everything out, keeps its sources."""
    start = _merged(_defaults(model.parameters), preset)
    for name, (value, _) in changes.items():
        assign(start, name.split("."), value)
    expected = plain(start)
    with suppress(ValidationError):  # The place alone may be incomplete; the user's values complete it.
        expected = plain(model.parameters.model_validate(start))
    own = {name: OWN for name in _leaves(final) if _at(final, name) != _at(expected, name)}
    return {name: source for name, (_, source) in changes.items() if _at(final, name) is not None} | own


def _as_written(place: Place | None) -> Table:
    if place is None:
        return {}
    pathogen = place.pathogen
    written = None if pathogen is None else pathogen.name if pathogen in pathogens().values() else pathogen
    return plain({"country": place.country.code if place.moved else None, "pathogen": written})


def _read(source: Source) -> tuple[Table, Path | None]:
    if isinstance(source, Mapping):
        return plain(source), None
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"scenario = {shorten(source)} must be a preset's name, a file or a dict.")
    if isinstance(source, str) and find_model(source):
        return {"preset": source}, None
    path = given_path(source, "scenario")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a scenario file or a preset's name.")
    if not path.exists():
        raise InputError(
            f"{shorten(str(path), 200)} is neither a file nor a preset. {unknown_preset_advice(str(source))}"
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
