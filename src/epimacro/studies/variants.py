"""Solving a variant: a policy in a changed world, measured against the scenario's own baseline."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from epimacro import progress
from epimacro.errors import EpimacroError
from epimacro.models.protocol import Economy
from epimacro.models.registry import AnyModel, model_for
from epimacro.notes import Note, as_note
from epimacro.results.outcome import Measures, Outcome, Overview
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.settings.tables import plain, within
from epimacro.wording import listed

Calibrate = Callable[[Settings], Economy[Any]]

_MOST_NAMED = 4


def variant_economies(
    scenario: AnyScenario, economy: Economy[Any], calibrate: Calibrate | None = None
) -> dict[str, Economy[Any]]:
    """By the variant's name. `economy` is the scenario's own. Variants of one world share its calibration."""
    model, found = model_for(scenario.preset), {}
    worlds = {scenario.parameters.model_dump_json(): economy}
    for name, changes in scenario.variants.items():
        parameters = world_of(scenario, name).parameters
        if (key := parameters.model_dump_json()) not in worlds:
            progress.step(f"Calibrating for policy {name}")
            try:
                own = (calibrate or model.calibrate)(parameters)
            except EpimacroError as error:
                typed = error.field[:1] == ("parameters",) and set(error.field[1:2]) & {*changes.get("parameters", ())}
                field = ("policies", name, *(error.field if typed else ()))
                raise type(error)(f"policy '{name}': {error}", field=field) from None
            worlds[key] = beside(model, parameters, own, scenario.parameters, economy)
        found[name] = worlds[key]
    return found


def beside(
    model: AnyModel, parameters: Settings, economy: Economy[Any], usual: Settings, baseline: Economy[Any]
) -> Economy[Any]:
    """`economy`, of `parameters`, with its gain and support against no policy in `baseline`, of `usual`."""
    obstacles = beyond_the_epidemic(model, parameters, usual)
    measured = None if obstacles else model.measured_against(economy, baseline)
    cause = f"the {model.title} cannot compare welfare between two worlds"
    if obstacles and model.epidemic_parameters:
        names = obstacles if len(obstacles) <= _MOST_NAMED else [*obstacles[: _MOST_NAMED - 1], "others"]
        cause = f"changing {listed(names)} changes the people, their tastes or their economy, and not just the epidemic"
    notes = tuple(_unlike(economy.overview, baseline.overview))
    return _Variant(measured or economy, None if measured else cause, model.against_no_policy, notes)


def beyond_the_epidemic(model: AnyModel, parameters: Settings, usual: Settings) -> list[str]:
    """The differences between two worlds that may change the people, their tastes or their economy."""
    changed = dict.fromkeys(_differences(plain(parameters), plain(usual)))
    return [name for name in changed if not within(name, model.epidemic_parameters)]


def counts_alike(one: Overview, other: Overview) -> bool:
    """Whether deaths and lost output in these two can be set against each other."""
    return (one.population, one.output_days) == (other.population, other.output_days)


@dataclass(frozen=True)
class _Variant:
    economy: Economy[Any]
    incomparable: str | None
    """Why there is no gain or support, if so."""
    relative: tuple[str, ...]
    notes: tuple[Note, ...]

    @property
    def overview(self) -> Overview:
        return self.economy.overview

    def evaluate(self, policy: BasePolicy) -> Outcome:
        outcome = self.economy.evaluate(policy)
        outcome = replace(outcome, notes=[*outcome.notes, *self.notes])
        if not self.incomparable or outcome.measures == _unranked(outcome.measures):
            return outcome
        return replace(
            outcome,
            measures=_unranked(outcome.measures),
            groups={name: _unranked(each) for name, each in outcome.groups.items()},
            details={name: None if name in self.relative else each for name, each in outcome.details.items()},
            variables={name: each for name, each in outcome.variables.items() if name not in self.relative},
            notes=[
                *outcome.notes,
                Note(
                    f"It has no gain or support, because {self.incomparable}. Its welfare is against no epidemic in "
                    "its own world.",
                    "caveat",
                    ("gain_pct",),
                ),
            ],
        )


def _unranked(measures: Measures) -> Measures:
    return replace(measures, gain_pct=None, support_pct=None)


def _unlike(own: Overview, usual: Overview) -> Iterator[Note]:
    if own.population != usual.population:
        text = f"It has {own.population:,.0f} people, not {usual.population:,.0f}, so compare shares and not counts."
        yield Note(text, "caveat", ("parameters", "population"))
    if own.output_days != usual.output_days:
        text = f"Its output and GDP lost cover {own.output_days:,} days, and the baseline's {usual.output_days:,}."
        yield Note(text, "caveat", ("parameters", "output_days"))
    yield from (as_note(note) for note in own.notes if note not in usual.notes)


def _differences(one: object, other: object, path: tuple[str, ...] = ()) -> Iterator[str]:
    """Dotted names, which pass over positions in a list: "ages.fatality"."""
    if isinstance(one, dict) and isinstance(other, dict):
        for key in one | other:
            yield from _differences(one.get(key), other.get(key), (*path, str(key)))
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        for pair in zip(one, other, strict=True):
            yield from _differences(*pair, path)
    elif one != other:
        yield ".".join(path)
