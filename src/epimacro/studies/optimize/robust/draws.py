"""The worlds that a policy may meet, and the policies that the search may choose from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from epimacro.errors import EpimacroError
from epimacro.policy.instrument import instruments_of
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.settings.search import BaseSearch, Family
from epimacro.studies.optimize.midway import Midway
from epimacro.studies.optimize.question import Question
from epimacro.studies.optimize.thresholds import families_of
from epimacro.studies.sweep.design import Design
from epimacro.studies.sweep.points import Point, is_number


@dataclass(frozen=True)
class Draw:
    point: Point
    is_fresh: bool
    parameters: Settings | str
    """Or why the point gives none."""
    policies: Mapping[str, BasePolicy | str]
    """The scenario's own, as the point changes them."""


def draws_of(design: Design, scenario: AnyScenario, search: BaseSearch, is_fresh: bool) -> list[Draw]:
    points, draws = design.points(), []
    for point, cells in zip(points, design.scenarios(points), strict=True):
        parameters = cells[0] if isinstance(cells[0], str) else search.parameters_for_search(cells[0][0])
        policies = (cell if isinstance(cell, str) else cell[1] for cell in cells)
        draws.append(Draw(point, is_fresh, parameters, dict(zip(scenario.policies, policies, strict=True))))
    return draws


def widest_families(question: Question, draws: Sequence[Draw]) -> list[Family]:
    """A default range may follow a parameter, such as the vaccine's date. Each here reaches as far as any draw's."""
    families = {each.name: each for each in question.families}
    for parameters in _extremes(draws):
        try:
            others = families_of(replace(question.searched, parameters=parameters), question.search)
        except EpimacroError:
            continue
        for other in others:
            own = families.get(other.name)
            if own and [axis.name for axis in own.axes] == [axis.name for axis in other.axes]:
                axes = [
                    replace(axis, low=min(axis.low, wider.low), high=max(axis.high, wider.high))
                    for axis, wider in zip(own.axes, other.axes, strict=True)
                ]
                families[own.name] = replace(own, axes=axes, starts=[*own.starts, *other.starts])
    return list(families.values())


def _extremes(draws: Sequence[Draw]) -> list[Settings]:
    valid: list[tuple[Any, Settings]] = [(d.point, d.parameters) for d in draws if not isinstance(d.parameters, str)]
    found = {}
    for column in zip(*(point for point, _ in valid), strict=True):
        for value in (min(column), max(column)) if all(map(is_number, column)) else ():
            found[column.index(value)] = valid[column.index(value)][1]
    return list(found.values())


def midway_in(draw: Draw, midway: Midway) -> Midway:
    """With the draw's own past, if the sweep varies the policy in force. A trigger's dates are known by then."""
    if (decision := midway.decision) is None or isinstance(past := draw.policies[decision.in_force], str):
        return midway
    if past == decision.past or any(each.trigger for each in instruments_of(past).values()):
        return midway
    return replace(midway, decision=replace(decision, past=past))
