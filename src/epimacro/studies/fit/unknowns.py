"""The parameters to estimate, each on a scale that has no bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log
from typing import Any

from scipy.special import expit, logit

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.describe import Kind, fields_of
from epimacro.settings.tables import plain, split_path
from epimacro.studies.fit.request import REPORTING, Link, Request

REPORTING_SD = 0.1
"""Of the log of the reporting ratio, before seeing the data."""
_FAINT_SD = 10
"""For every other unknown. It only keeps one that the data say nothing of near its start."""
_USUAL_R0 = 2.5
_INSIDE = 0.1
"""A value on a bound starts this share of its range inside it."""


@dataclass(frozen=True)
class Unknown:
    name: str
    path: tuple[str, ...]
    """Its place in a scenario. Empty for a part of the link between model and data."""
    low: float
    high: float | None
    start: float

    @property
    def prior_sd(self) -> float:
        return REPORTING_SD if self.name == REPORTING else _FAINT_SD

    def free(self, value: float) -> float:
        """The log of the distance from the lower bound, or the log odds between two bounds."""
        if self.high is None:
            return log(value - self.low)
        return float(logit((value - self.low) / (self.high - self.low)))

    def value(self, free: float) -> float:
        if self.high is None:
            return self.low + exp(min(free, 100))
        return self.low + (self.high - self.low) * float(expit(free))


def unknowns_of(scenario: AnyScenario, request: Request, policy: str) -> list[Unknown]:
    found = [_unknown(name, scenario, request, policy) for name in request.estimate]
    names = [each.name for each in found]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"estimate names {repeated[0]} twice. Name it once.", field=("estimate",))
    return found


def _unknown(name: str, scenario: AnyScenario, request: Request, policy: str) -> Unknown:
    model, keys = model_for(scenario.preset), split_path(name)
    if keys[0] == "policies":
        if keys[1:2] != [policy]:
            raise InputError(
                f"estimate = {shorten(name)} is not part of the policy in force, '{policy}'.", field=("estimate",)
            )
        root, table, settings, keys = ["policies", policy], model.policy, scenario.policies[policy], keys[2:]
    elif keys[0] in Link.model_fields:
        root, table, settings = [], Link, request
    else:
        root, table, settings = ["parameters"], model.parameters, scenario.parameters
        keys = keys[keys[0] == "parameters" :]

    kind, value = _field(Kind(table, ()), plain(settings), keys)
    if kind is None:
        numbers = [".".join(each.path) for each in fields_of(table) if each.kind.base is float]
        advice = suggest(".".join(keys), [*numbers, *Link.model_fields], otherwise="`epimacro init` lists them.")
        raise InputError(
            f"estimate = {shorten(name)} is not a parameter of the {model.title}. {advice}", field=("estimate",)
        )
    if kind.base is not float:
        raise InputError(
            f"estimate = {shorten(name)} cannot be estimated: it must be {kind.allowed}, not any number.",
            field=("estimate",),
        )
    if value is None and keys != ["r0"]:
        raise InputError(
            f"estimate = {shorten(name)} has no value to start from. Give it one in the scenario.", field=("estimate",)
        )
    low, high = kind.limit("ge") or kind.limit("gt") or 0, kind.limit("le") or kind.limit("lt")
    margin = _INSIDE * (1 if high is None else high - low)
    start = _USUAL_R0 if value is None else value
    start = low + margin if start <= low else high - margin if high is not None and start >= high else start
    path = (*root, *keys) if root else ()
    return Unknown(".".join(path if keys and root[:1] == ["policies"] else keys), path, low, high, start)


def _field(table: Kind, values: object, keys: Sequence[str]) -> tuple[Kind | None, Any]:
    """A nested field's kind and value. An entry of a list is picked by its name or its position."""
    kind: Kind | None = table
    for key in keys:
        kind = kind.child(key) if kind else None
        if isinstance(values, list):
            named = {each["name"]: each for each in values if isinstance(each, dict) and "name" in each}
            values = {str(position): each for position, each in enumerate(values)} | named
            kind = kind if key in values else None
        values = values.get(key) if isinstance(values, dict) else None
    return kind, values
