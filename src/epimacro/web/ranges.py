"""The ranges from which the page draws its uncertainty bands, until the user gives others."""

from collections.abc import Sequence

from epimacro.data.pathogens import Pathogen, pathogen_from
from epimacro.models.registry import model_for
from epimacro.models.uncertain import as_typed
from epimacro.scenario.resolve import AnyScenario, resolve
from epimacro.settings.describe import kind_of
from epimacro.settings.tables import Table

DRAWS = 32
_R0_DOUBT, _FATALITY_DOUBT = 0.2, 0.5


def with_ranges(request: Table) -> Table:
    """A request that gives at most the number of draws gets the usual ranges."""
    own = request.get("sweep") or {}
    if not isinstance(own, dict) or own.keys() - {"samples"}:
        return request
    return request | {"sweep": usual_ranges(resolve(request)) | own}


def usual_ranges(scenario: AnyScenario) -> Table:
    """A `[sweep]` of R0 and of the ranges that the model states, each likeliest at the scenario's own value."""
    parameters = scenario.parameters
    ranges: Table = {}
    if isinstance(r0 := getattr(parameters, "r0", None), float) and r0:
        ranges["r0"] = _around(r0, _R0_DOUBT, kind_of(type(parameters).model_fields["r0"]).limit("le"))
    for setting in model_for(scenario.preset).uncertain(parameters):
        typed = [as_typed(setting, each, scenario) for each in (setting.value_in(parameters), *setting.values)]
        own, *ends = numbers = [each for each in typed if each is not None] or [0]
        # One other value is another opinion, and no range.
        if numbers == typed and len(set(ends)) > 1:
            ranges[setting.name] = _triangle(own, ends)
    sweep: Table = {"samples": DRAWS, "parameters": ranges}
    if "pathogen" in scenario.place and (fatality := _one_fatality(pathogen_from(scenario.place["pathogen"]))):
        sweep["pathogen"] = {"fatality": _around(fatality, _FATALITY_DOUBT, 1)}
    return sweep


def _one_fatality(pathogen: Pathogen) -> float | None:
    return pathogen.fatality[0] if len(pathogen.fatality) == 1 else None


def _around(value: float, doubt: float, most: float | None) -> Table:
    low, high = (float(f"{value * factor:.3g}") for factor in (1 - doubt, 1 + doubt))
    return _triangle(value, [low, min(high, most or high)])


def _triangle(likeliest: float, ends: Sequence[float]) -> Table:
    return {"triangular": [min(likeliest, *ends), likeliest, max(likeliest, *ends)]}
