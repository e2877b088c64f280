"""The settings that a model's ranking of policies may hang on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from epimacro.settings.fields import Settings
from epimacro.settings.scenario import Scenario
from epimacro.settings.search import measure_at
from epimacro.settings.tables import assign, plain, split_path


@dataclass(frozen=True)
class Uncertain:
    """A parameter whose true value is in doubt.

    Args:
        name: Its dotted path below `parameters`.
        title: What a table calls it, such as "Social cost of restrictions".
        values: Those to try in place of the scenario's, usually the two ends of its plausible range.
            None switches off a parameter that allows it.
        break_even: The key of an outcome's `details` that holds the value at which the policy is just as good as
            no policy, if the model works that out.
        meaning: A sentence that tells a brief's reader what it is, and the value taken.
    """

    name: str
    title: str
    values: Sequence[float | None]
    break_even: str | None = None
    meaning: str = ""

    def value_in(self, parameters: Settings) -> float | None:
        value = plain(parameters)
        for key in split_path(self.name):
            value = (value or {}).get(key)
        return value


def as_typed(setting: Uncertain, value: float | None, scenario: Scenario[Any, Any]) -> float | None:
    """In the scenario's own money, if it is an amount."""
    table: dict[str, object] = {}
    assign(table, split_path(setting.name), value)
    return measure_at(scenario.as_typed(table, type(scenario.parameters)), setting.name)
