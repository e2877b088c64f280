"""The value of an uncertain setting at which a policy is no better than none."""

from collections.abc import Iterator

from epimacro.models.registry import model_for
from epimacro.results.documents import PolicyEntry
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.search import measure_at
from epimacro.settings.tables import plain


def break_even(subject: str, entry: PolicyEntry, scenario: AnyScenario) -> Iterator[str]:
    """A sentence for each setting whose break-even value the model gives."""
    for each in model_for(scenario.preset).uncertain(scenario.parameters):
        if each.break_even and (value := entry["details"].get(each.break_even)) is not None:
            own = measure_at(plain(scenario.parameters), each.name)
            yield (
                f"{subject} breaks even with no policy where the {each.title[0].lower()}{each.title[1:]} "
                f"(parameters.{each.name}) is {value:.2g}. The scenario has {own:g}."
            )
