"""The settings that a model's ranking of policies may hang on."""

from collections.abc import Sequence
from dataclasses import dataclass

from epimacro.settings.fields import Settings
from epimacro.settings.tables import plain, split_path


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
    """

    name: str
    title: str
    values: Sequence[float | None]
    break_even: str | None = None

    def value_in(self, parameters: Settings) -> float | None:
        value = plain(parameters)
        for key in split_path(self.name):
            value = (value or {}).get(key)
        return value
