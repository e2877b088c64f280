"""A view as a scenario file, a command and Python. Each holds only what the user changed."""

import pprint
import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given, inline, resolved
from epimacro.settings.fields import BASELINE, Settings
from epimacro.settings.money import Money
from epimacro.settings.tables import Table, for_json, plain

_SECTIONS = {"optimize": "search", "sweep": "sweep"}


def scenario_file(request: Table, scenario: AnyScenario) -> str:
    return resolved(replace(scenario, parameters=changes_in(request, scenario).get("parameters", {})))


def code(verb: str, request: Table, scenario: AnyScenario) -> dict[str, str]:
    """`verb` is "run", "optimize" or "sweep"."""
    changes = changes_in(request, scenario)
    if (section := _SECTIONS.get(verb, "")) in scenario.studies:
        changes[section] = _typed(scenario.studies[section], scenario)
    return _code(f"{verb} {scenario.preset}", changes, verb, {"preset": scenario.preset, **changes})


def question_code(question: Table) -> dict[str, str]:
    return _code("compare", question, "compare", question)


def _code(opening: str, changes: Table, function: str, whole: Table) -> dict[str, str]:
    command = [f"epimacro {opening}", *(shlex.join(option) for option in _options(changes))]
    table = pprint.pformat(for_json(whole), width=88, sort_dicts=False).replace("\n", "\n" + " " * len("scenario = "))
    call = f"results = epimacro.{function}(scenario)\nprint(results.summary())\n"
    return {"command": " \\\n  ".join(command), "python": f"import epimacro\n\nscenario = {table}\n{call}"}


def changes_in(request: Table, scenario: AnyScenario) -> Table:
    """What the request sets, with each value as it was understood: a date, say, in place of its text."""
    request = plain(request)
    changes = {name: value for name, value in scenario.place.items() if name in request}
    if scenario.title:
        changes["title"] = scenario.title
    if money := given(scenario.studies.get("money") or Money()):
        changes["money"] = money
    if request.get("parameters"):
        parameters = scenario.as_typed(plain(scenario.parameters), type(scenario.parameters))
        changes["parameters"] = _within(parameters, request["parameters"])
    if "policies" in request:
        changes["policies"] = {
            name: {**_typed(each, scenario), **scenario.variants.get(name, {})}
            for name, each in scenario.policies.items()
            if name != BASELINE
        }
    return changes


def _typed(settings: Settings, scenario: AnyScenario) -> Any:
    return scenario.as_typed(given(settings), type(settings))


def _within(understood: Any, typed: Any) -> Any:
    if isinstance(understood, dict) and isinstance(typed, dict):
        return {key: _within(understood[key], value) for key, value in typed.items() if key in understood}
    return understood


def _options(changes: Table) -> Iterator[tuple[str, str]]:
    for name, value in changes.items():
        if isinstance(value, str) and name in ("country", "pathogen"):
            yield f"--{name}", value
        elif name in ("parameters", "search", "sweep", "lockdown", "money"):
            yield from (_set(path, each) for path, each in _leaves(name, value))
        else:
            yield _set(name, value)


def _leaves(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A table is set key by key, so that its other keys keep the preset's values."""
    if isinstance(value, dict) and value and all(key.isidentifier() for key in value):
        for key, each in value.items():
            yield from _leaves(f"{path}.{key}", each)
    else:
        yield path, value


def _set(path: str, value: Any) -> tuple[str, str]:
    return "--set", f"{path}=" + re.sub(r"\n *", " ", inline(value))
