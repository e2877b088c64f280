"""From what the user gave to a checked scenario: the preset, the place, the file, then `--set`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from epimacro.data.pathogens import Pathogen, pathogen_from
from epimacro.errors import InputError, suggest
from epimacro.models.registry import AnyModel, model_for
from epimacro.notes import Note
from epimacro.scenario.currency import Exchange, country_of, currency_of, for_region
from epimacro.scenario.idle import idle_notes
from epimacro.scenario.inherited import Inherited
from epimacro.scenario.source import Source, outline_of, read_source, sections_of
from epimacro.scenario.variants import split_policy, variant_notes
from epimacro.scenario.writing import given, template
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.money import Money
from epimacro.settings.scenario import Scenario
from epimacro.settings.search import BaseSearch
from epimacro.settings.tables import Table, assign, defaults_of, for_json, leaves, merged, plain

__all__ = ["AnyScenario", "Override", "Source", "policy_from", "resolve", "search_of", "starting_file"]

MOST_POLICIES = 30

_SPELT_OUT = 0.75
"""A file that sets this share of the parameters is a resolved one. Not all: later releases add some."""

_SET_FIRST = ("pathogen", "money")
_NEAR_MISSES = {"parameter": "parameters", "params": "parameters", "pathogens": "pathogen"}

Override = tuple[list[str], Any]
AnyScenario = Scenario[Any, Any]


def resolve(source: Source, overrides: Iterable[Override] = ()) -> AnyScenario:
    """`source` is a preset's name, a scenario file, or the tables that such a file would hold."""
    table, path = read_source(source)
    overrides = [(keys, plain(value)) for keys, value in overrides]
    if any(keys[0] in ("country", "pathogen") for keys, _ in overrides):
        table = _free_to_move(table)
    return replace(_assembled(table, overrides), source=path)


def _assembled(table: Table, overrides: Sequence[Override] = ()) -> AnyScenario:
    # The preset, country, pathogen and currency must be known before what they give can be changed.
    later = [(keys, value) for keys, value in overrides if len(keys) > 1 and keys[0] not in _SET_FIRST]
    for keys, value in overrides:
        if len(keys) > 1 and keys[0] == "pathogen":
            _spell_out_pathogen(table, overrides)
        if len(keys) == 1 or keys[0] in _SET_FIRST:
            assign(table, keys, value)
    outline = outline_of(table)

    typed = outline.parameters | {keys[1]: value for keys, value in later if keys[:-1] == ["parameters"]}
    inherited = Inherited.of(outline.preset, outline.country, outline.pathogen).switched(typed)
    set_later = (".".join(keys[1:]) for keys, _ in later if keys[0] == "parameters")
    inherited.require_figures([*leaves(outline.parameters), *set_later])

    model, money = inherited.model, checked(Money, outline.money or {}, "money")
    exchange = Exchange(currency_of(inherited, money))
    table["parameters"] = merged(exchange.as_typed(inherited.parameters(), model.parameters), outline.parameters)
    if "policies" not in table:
        table["policies"] = {name: exchange.as_typed(each, model.policy) for name, each in inherited.policies().items()}
    listed_policies = list(table["policies"] or ())
    for keys, value in later:
        assign(table, keys, value)

    scenario = _checked(table, inherited, exchange, money)
    _refuse_misspelt_policies(scenario.policies, later, [*listed_policies, *scenario.variants])
    caveats = [Note(text, "caveat", ("caveats",)) for text in scenario.caveats]
    notes = [*caveats, *idle_notes(scenario, inherited), *inherited.notes(scenario.changed)]
    notes += (note for name in scenario.variants for note in variant_notes(scenario, name))
    return replace(scenario, notes=notes)


def _spell_out_pathogen(table: Table, overrides: Sequence[Override]) -> None:
    """So that an override can change one figure of a named pathogen, or of the preset's unless they make a new one."""
    outline, figures = outline_of(table), {keys[1] for keys, _ in overrides if keys[:1] == ["pathogen"] and keys[1:]}
    is_new = all(name in figures for name, field in Pathogen.model_fields.items() if field.is_required())
    named = outline.pathogen or (None if is_new else model_for(outline.preset).presets[outline.preset].pathogen)
    if isinstance(named, str):
        table["pathogen"] = for_json(plain(pathogen_from(named)))


def _checked(table: Table, inherited: Inherited, exchange: Exchange, money: Money) -> AnyScenario:
    outline, model, start = outline_of(table), inherited.model, inherited.parameters()
    parameters = exchange.checked(model.parameters, outline.parameters, "parameters", start)
    kinds = sections_of(model).items()
    sections = {name: exchange.checked(kind, table[name], name) for name, kind in kinds if name in table}
    policies, variants = _policies(model, outline.policies or {}, exchange)
    place, sources = inherited.place_as_written(), inherited.sources(plain(parameters))
    country = country_of(inherited)
    return Scenario(
        outline.preset,
        parameters,
        policies,
        sections,
        place,
        sources,
        caveats=outline.caveats,
        title=outline.title,
        country=country.code if country else None,
        currency=for_region(exchange.currency, money, inherited, getattr(parameters, "population", None)),
        variants=variants,
    )


def _policies(
    model: AnyModel, tables: Mapping[str, object], exchange: Exchange
) -> tuple[dict[str, BasePolicy], dict[str, Table]]:
    """Each one's instruments, and the changes that some make to the world."""
    if len(tables.keys() - {BASELINE}) > MOST_POLICIES:
        raise InputError(f"policies has {len(tables)} entries, and the limit is {MOST_POLICIES}.", field=["policies"])
    if tables.get(BASELINE):
        message = f"policies.{BASELINE} is the baseline and cannot be changed. Give your policy another name."
        raise InputError(message, field=["policies", BASELINE])
    parts = {name: split_policy(table, model) for name, table in tables.items()}
    own = {name: _policy(model, name, table, exchange) for name, (table, _) in parts.items()}
    return {BASELINE: model.policy(), **own}, {name: changes for name, (_, changes) in parts.items() if changes}


def _policy(model: AnyModel, name: str, table: object, exchange: Exchange) -> BasePolicy:
    for key in table.keys() - model.policy.model_fields.keys() if isinstance(table, dict) else ():
        meant = f"parameters.{key}" if key in model.parameters.model_fields else _NEAR_MISSES.get(key)
        if meant:
            message = f"policies.{name}.{key} is not a known key. Did you mean '{meant}'?"
            raise InputError(message, field=["policies", name, key])
    return exchange.checked(model.policy, table, ("policies", name))


def _refuse_misspelt_policies(
    policies: Mapping[str, BasePolicy], overrides: Iterable[Override], known: Collection[str]
) -> None:
    for name in {keys[1] for keys, _ in overrides if keys[0] == "policies" and len(keys) > 2} - set(known):
        if policies[name].describe() == policies[BASELINE].describe():
            advice = suggest(name, known, "Set one of its instruments too.")
            message = f"policies.{name} is not in the scenario, and as set it would do nothing. {advice}"
            raise InputError(message, field=["policies", name])


def _free_to_move(table: Table) -> Table:
    """A resolved scenario less what its preset and place gave it. Any other stays as it is."""
    with suppress(InputError):
        written = _assembled(plain(table))
        switches = {name: getattr(written.parameters, name) for name in written.parameters.place_switches}
        place = {key: table[key] for key in ("preset", "country", "pathogen") if key in table}
        start = _assembled(place | {"parameters": switches})
        inherited = plain(start.parameters)
        if len(inherited.keys() & table.get("parameters", {}).keys()) >= _SPELT_OUT * len(inherited):
            own = {name: value for name, value in plain(written.parameters).items() if value != inherited.get(name)}
            typed = written.as_typed(own, type(written.parameters))
            dropped = ("policies",) if (written.policies, written.variants) == (start.policies, start.variants) else ()
            return {key: value for key, value in table.items() if key not in dropped} | {"parameters": typed | switches}
    return table


def policy_from(values: object, scenario: AnyScenario) -> BasePolicy:
    """A policy that is written as the scenario's own are, in its money."""
    return Exchange(scenario.currency).checked(model_for(scenario.preset).policy, values, "policy")


def search_of(scenario: AnyScenario) -> BaseSearch:
    """The scenario's `[search]`, with the default ranges of money scaled to its country."""
    inherited = Inherited.of(scenario.preset, scenario.place.get("country"))
    table = inherited.model.search
    typed = given(scenario.studies.get("search") or table())
    rest = {name: value for name, value in defaults_of(table).items() if name not in typed}
    return checked(table, inherited.in_local_money(rest, table, "its range in [search]") | typed, "search")


def starting_file(preset: str) -> str:
    """The commented scenario that `epimacro init` prints."""
    inherited = Inherited.of(preset)
    sections = {name: table() for name, table in sections_of(inherited.model).items()}
    return template(resolve(preset), inherited.preset.title, sections)
