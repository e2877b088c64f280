"""Solve the other readings of a scenario's policies that its model asks for."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from epimacro import progress
from epimacro.errors import InputError, SolveError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.results.documents import PolicyEntry
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.studies.triggered import solve_policy

_MEASURES = ("deaths_pct", "output_index", "gain_pct", "support_pct")


def add_alternatives(
    scenario: AnyScenario,
    economy: Economy[Any],
    entries: Mapping[str, PolicyEntry],
    variants: Mapping[str, Economy[Any]],
) -> list[Note]:
    """Put their results in the `details` of `entries`, and return the caveats that state them."""
    notes = []
    for name, policy in scenario.policies.items():
        if other := model_for(scenario.preset).alternative(world_of(scenario, name).parameters, policy):
            progress.step(f"Solving policy {name} for {other.name}")
            try:
                found = asdict(solve_policy(variants.get(name, economy), other.policy).verified().measures)
            except (InputError, SolveError) as error:
                text = f"{other.condition}, there is no answer: {error}"
            else:
                for key in _MEASURES:
                    entries[name]["details"][f"{other.name}_{key}"] = None if found[key] is None else float(found[key])
                text = f"{other.condition}, {_compared(found, entries[name])}."
            notes.append(Note(text, "caveat", ("policies", name)).about(name))
    return notes


def _compared(found: Mapping[str, float | None], own: Mapping[str, Any]) -> str:
    def stated(key: str, subject: str, form: str) -> str:
        other, usual = (format(each[key], form) for each in (found, own))
        return f"{subject} {other}% " + ("either way" if other == usual else f"(not {usual}%)")

    forms = [("deaths_pct", "deaths are", "#.3g"), ("gain_pct", "the gain is", ".2f")]
    forms.append(("support_pct", "support is", ".0f"))
    *first, last = (stated(*each) for each in forms if found[each[0]] is not None)
    return f"{', '.join(first)} and {last}" if first else last
