"""Variants: policies with their own `parameters` or `pathogen`, which change the world for them alone."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from epimacro.data.pathogens import Pathogen, pathogen_from
from epimacro.errors import InputError, shorten
from epimacro.models.registry import AnyModel
from epimacro.notes import Note
from epimacro.scenario.currency import Exchange, currency_of, for_region
from epimacro.scenario.idle import idle_notes
from epimacro.scenario.inherited import Inherited
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE
from epimacro.settings.idle import Keys, idle_note
from epimacro.settings.money import Money
from epimacro.settings.scenario import OWN, Scenario
from epimacro.settings.tables import Table, assign, plain, value_at, within

TABLES = ("parameters", "pathogen")

_Scenario = Scenario[Any, Any]


def split_policy(table: Any, model: AnyModel) -> tuple[Any, Table]:
    """A policy's table as its instruments, and its changes to the world."""
    if not isinstance(table, dict):
        return table, {}
    names = [name for name in TABLES if name in table and name not in model.policy.model_fields]
    changes = {name: value for name, value in plain({name: table[name] for name in names}).items() if value != {}}
    return {name: value for name, value in table.items() if name not in names}, changes


def world_of(scenario: _Scenario, name: str) -> _Scenario:
    """The scenario in which this policy is solved. For a variant, that of a separate run."""
    if name not in scenario.variants:
        return scenario
    world = changed_world(scenario, scenario.variants[name], ("policies", name))
    return replace(world, policies={key: scenario.policies[key] for key in (BASELINE, name)}, variants={})


def changed_world(scenario: _Scenario, changes: Mapping[str, Any], where: Keys = ()) -> _Scenario:
    """As if `changes`, which are in the scenario's own money, had been typed into its file. Errors name `where`."""
    typed = changes.get("parameters", {})
    if not isinstance(typed, dict):
        raise InputError(
            f"{'.'.join(where)}.parameters = {shorten(typed)} must be a table, such as {{ r0 = 2.5 }}.",
            field=(*where, "parameters"),
        )
    start, before = plain(scenario.parameters), _inherited(scenario)
    after = before
    if "pathogen" in changes:
        pathogen = _pathogen(scenario.place.get("pathogen"), changes["pathogen"], (*where, "pathogen"))
        after = Inherited.of(scenario.preset, scenario.place.get("country"), pathogen)
    if after is not before or typed.keys() & before.switches.keys():
        after = after.switched(start | typed)
        _follow(start, before, after)

    exchange, kind = Exchange(scenario.currency), type(scenario.parameters)
    table = {"parameters": plain(exchange.as_typed(start, kind))}
    for keys, value in settings_in({"parameters": typed}):
        try:
            assign(table, list(keys), plain(value))
        except InputError as error:
            raise InputError(f"{'.'.join(where)}: {error}", field=(*where, *keys)) from None
    parameters = exchange.checked(kind, table["parameters"], (*where, "parameters"), start)
    world = replace(scenario, parameters=parameters, place=after.place_as_written())
    population, money = getattr(parameters, "population", None), scenario.studies.get("money")
    if population != getattr(scenario.parameters, "population", None):
        money = money if isinstance(money, Money) else Money()
        world = replace(world, currency=for_region(currency_of(after, money), money, after, population))
    return world


def settings_in(table: Mapping[str, Any], path: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Each value that is not itself a table, with the keys that lead to it."""
    for key, value in table.items():
        here = (*path, str(key))
        yield from settings_in(value, here) if isinstance(value, dict) else [(here, value)]


def variant_notes(scenario: _Scenario, name: str) -> Iterator[Note]:
    """Which of a variant's changes do nothing, and what its pathogen leaves to be assumed. It checks them too."""
    world, changes = world_of(scenario, name), scenario.variants[name]
    inherited, own, usual = _inherited(world), plain(world.parameters), plain(scenario.parameters)
    typed = [".".join(keys) for keys, _ in settings_in(changes)]
    changed = inherited.sources(own) | {
        each.removeprefix("parameters."): OWN for each in typed if each.startswith("parameters.")
    }
    for note in idle_notes(replace(world, sources=changed), inherited):
        about = ".".join(note.field)
        if len(note.field) > 1 and any(within(each, [about]) for each in typed):
            yield Note(f"policies.{name}.{note.text}", note.kind, ("policies", name, *note.field))
    for key in changes.get("parameters", {}):
        if own.get(key) == usual.get(key) and "pathogen" not in changes:
            yield idle_note(("policies", name, "parameters", key), "the scenario has that value already")
    own_names = [key for key, source in changed.items() if source == OWN]
    said = {*scenario.notes, *_inherited(scenario).notes(())}
    yield from (note.about(name) for note in inherited.notes(own_names) if note not in said)


def _inherited(scenario: _Scenario) -> Inherited:
    place = scenario.place
    return Inherited.of(scenario.preset, place.get("country"), place.get("pathogen")).switched(
        dict(scenario.parameters)
    )


def _follow(parameters: Table, before: Inherited, after: Inherited) -> None:
    """Move the parameters that came from the place. Those that the scenario sets itself still win."""
    own = [name for name, source in before.sources(parameters).items() if source == OWN]
    old, new = before.parameters(), after.parameters()
    for name in before.local_values | after.local_values:
        if value_at(new, name) != value_at(old, name) and not within(name, own):
            assign(parameters, name.split("."), value_at(new, name))


def _pathogen(usual: object, change: object, where: Keys) -> object:
    """A name replaces the scenario's pathogen. A table changes its figures, each as a whole."""
    try:
        if not isinstance(change, dict):
            return pathogen_from(change).name
    except InputError as error:
        raise InputError(".".join((*where[:-1], str(error))), field=where) from None
    try:
        return plain(checked(Pathogen, (plain(pathogen_from(usual)) if usual else {}) | change, where))
    except InputError as error:
        if usual or error.field[len(where) :][:1] in [(key,) for key in change]:
            raise
        advice = 'The scenario has no pathogen to change: name one, as in pathogen = "covid-19".'
        raise InputError(f"{error} {advice}", field=error.field) from None
