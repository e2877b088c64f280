"""What the user set to no effect, as far as that can be told before solving."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from epimacro.data.pathogens import Pathogen, pathogens
from epimacro.notes import Note
from epimacro.scenario.inherited import Inherited
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.settings.idle import idle_fields, idle_note
from epimacro.settings.scenario import Scenario
from epimacro.settings.tables import value_at, within
from epimacro.wording import listed

_MANY_OVERRULED = 3


def idle_notes(scenario: Scenario[Settings, BasePolicy], inherited: Inherited) -> Iterator[Note]:
    idle = {".".join(keys): reason for keys, reason in idle_fields(scenario.parameters)}
    idle |= dict(scenario.parameters.idle_beside([*scenario.policies.values(), *scenario.studies.values()]))
    for name, reason in idle.items():
        if any(within(each, [name]) for each in scenario.changed):
            yield idle_note(("parameters", *name.split(".")), reason)
    tables = {("policies", name): policy for name, policy in scenario.policies.items()}
    for path, table in (*tables.items(), *(((name,), section) for name, section in scenario.studies.items())):
        typed = table.model_dump(exclude_defaults=True)
        for keys, reason in idle_fields(table):
            if value_at(typed, ".".join(keys)) is not None:
                yield idle_note((*path, *keys), reason)

    # A resolved file whose country or pathogen was edited.
    overruled = [name for name in inherited.local_values if name in scenario.changed]
    if len(overruled) >= _MANY_OVERRULED:
        text = f"[parameters] overrules the country and pathogen on {', '.join(overruled)}."
        yield Note(f"{text} Remove those that should follow them.", "idle", ("parameters",))
    yield from _place_notes(inherited, idle | {name: f"parameters.{name} replaces it" for name in scenario.changed})


def _place_notes(inherited: Inherited, blocked: Mapping[str, str]) -> Iterator[Note]:
    """A figure is used if changing it changes a parameter that is not `blocked`, so no model has to say."""
    place, title = inherited.place, inherited.model.title
    if place and not inherited.inputs:
        for name in inherited.place_as_written():
            yield Note(f"{name} changes none of the {title}'s parameters.", "idle", (name,))
    if not place or not inherited.inputs or not (pathogen := place.pathogen) or pathogen in pathogens().values():
        return

    def why_unused(figure: str, value: object) -> str | None:
        nudged = replace(inherited, place=replace(place, pathogen=pathogen.model_copy(update={figure: value})))
        moved = [name for name, each in nudged.local_values.items() if each != inherited.local_values.get(name)]
        if not moved:
            return "only a fit's delay uses it" if figure == "death_days" else f"the {title} does not use it"
        if figure in moved and figure in blocked:
            return blocked[figure]
        return blocked[moved[0]] if all(name in blocked for name in moved) else None

    for figure in (name for name in Pathogen.model_fields if name in pathogen.model_fields_set):
        value = getattr(pathogen, figure)
        if isinstance(value, int | float) and (reason := why_unused(figure, _nudged(value))):
            yield idle_note(("pathogen", figure), reason)
        elif isinstance(value, dict):
            reasons = {age: why_unused(figure, value | {age: _nudged(share)}) for age, share in value.items()}
            if all(reasons.values()):
                yield idle_note(("pathogen", figure), str(reasons[max(reasons)]))
            elif ages := [str(age) for age, reason in reasons.items() if reason]:
                text = f"pathogen.{figure} has no effect for the ages from {listed(ages)} until the next entry"
                yield Note(f"{text}: the {title} covers {inherited.model.covers}.", "idle", ("pathogen", figure))


def _nudged(value: float) -> float:
    return 0.9 * value or 0.01
