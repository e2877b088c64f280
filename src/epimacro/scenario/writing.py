"""Scenarios as TOML: resolved ones that rerun, and commented ones to start from."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import tomlkit

from epimacro.policy.instrument import Instrument
from epimacro.settings.describe import fields_of
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.money import Currency
from epimacro.settings.scenario import FORMAT, Scenario
from epimacro.settings.tables import plain

_WIDTH = 100


def given(settings: Settings) -> dict[str, Any]:
    """Only the fields that were set, which is how a person would write them."""
    names = [name for name in type(settings).model_fields if name in settings.model_fields_set]
    if isinstance(settings, Instrument):  # What, then to whom, then when.
        names.sort(key=lambda name: (name in Instrument.model_fields, isinstance(getattr(settings, name), tuple)))
    values = {name: getattr(settings, name) for name in names}
    return plain({name: given(value) if isinstance(value, Settings) else value for name, value in values.items()})


def inline(value: Any) -> str:
    """A value as the right-hand side of a TOML assignment."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_assignments(value)) + " }" if value else "{}"
    if isinstance(value, list):
        entries = [inline(each) for each in value]
        if any(isinstance(each, dict) for each in value):
            return "[\n" + "".join(f"    {entry},\n" for entry in entries) + "]"
        return f"[{', '.join(entries)}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return tomlkit.item(value).as_string()


def _assignments(table: Mapping[str, Any]) -> Iterator[str]:
    return (f"{tomlkit.key(str(key)).as_string()} = {inline(value)}" for key, value in table.items())


def _block(header: str, table: Mapping[str, Any]) -> str:
    return "\n".join([f"[{header}]", *_assignments(table)])


def policy_block(
    name: str, policy: BasePolicy, currency: Currency | None = None, variant: Mapping[str, Any] | None = None
) -> str:
    """A policy as it can be pasted into a scenario whose currency this is, with a variant's changes as typed."""
    values = currency.as_typed(given(policy), type(policy)) if currency else given(policy)
    return _block(f"policies.{tomlkit.key(name).as_string()}", {**values, **(variant or {})})


def _opening(scenario: Scenario[Any, Any]) -> str:
    caveats = {"caveats": list(scenario.caveats)} if scenario.caveats else {}
    named = {"preset": scenario.preset} | ({"title": scenario.title} if scenario.title else {})
    return "\n".join(_assignments({"format": FORMAT, **named, **scenario.place, **caveats}))


def _policies(scenario: Scenario[Any, Any]) -> list[str]:
    return [
        policy_block(name, each, scenario.currency, scenario.variants.get(name))
        for name, each in scenario.policies.items()
        if name != BASELINE
    ] or ["[policies]"]


def resolved(scenario: Scenario[Any, Any]) -> str:
    """Every parameter spelt out, so that the file reruns to the same numbers."""
    parameters = scenario.as_typed(plain(scenario.parameters), type(scenario.parameters))
    sections = {name: scenario.as_typed(given(table), type(table)) for name, table in scenario.studies.items()}
    if sections.get("money") and scenario.currency:  # So that its figures cannot pass for another country's.
        sections["money"]["currency"] = scenario.currency.code
    blocks = [_opening(scenario), _block("parameters", parameters), *_policies(scenario)]
    blocks += [_block(name, table) for name, table in sections.items()]
    return "\n\n".join(blocks) + "\n"


def _comment(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="# ", subsequent_indent=f"# {indent}")


def _commented_out(settings: Settings) -> list[str]:
    values = plain(settings)
    blocks = []
    for field in fields_of(type(settings)):
        if len(field.path) == 1:
            name = field.path[0]
            lines = [_comment(f"{field.description} {field.kind.allowed[0].upper()}{field.kind.allowed[1:]}.")]
            assignment = f"{name} = {inline(values[name])}" if name in values else f"{name}: not set"
            blocks.append("\n".join(lines + [f"# {line}" for line in assignment.splitlines()]))
    return blocks


def template(scenario: Scenario[Any, Any], title: str, studies: Mapping[str, Settings]) -> str:
    """A scenario to edit, with every setting explained and the preset's values commented out."""
    policy_fields = [
        _comment(f"  {'.'.join(field.path)}: {field.description}", indent="      ")
        for field in fields_of(type(scenario.policies[BASELINE]))
    ]
    blocks = [
        _comment(title) + "\n# Run it with: epimacro run FILE\n" + _opening(scenario),
        _comment(
            f'Policies here replace the preset\'s, and "{BASELINE}" always runs too. Their amounts mean what they say, '
            "in any country; delete them all to get the preset's, scaled to the country's income. Each may have:"
        )
        + "\n"
        + "\n".join([*policy_fields, "#   parameters, pathogen: Tables that change the world for this policy alone."]),
        *_policies(scenario),
        "# To change a parameter, remove the # before its name.\n[parameters]",
        *_commented_out(scenario.parameters),
    ]
    for name, table in studies.items():
        blocks += [f"{_comment((type(table).__doc__ or '').strip())}\n# [{name}]", *_commented_out(table)]
    return "\n\n".join(blocks) + "\n"
