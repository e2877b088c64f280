"""What a search is asked, and what is known before it begins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from epimacro import progress
from epimacro.errors import InputError, shorten, suggest
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.results.documents import PolicyEntry
from epimacro.results.outcome import Outcome
from epimacro.scenario.resolve import AnyScenario, search_of
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import BaseSearch, Family, Limit, Objective, Summary, measure_at
from epimacro.studies.evaluation import solve_scenario
from epimacro.studies.optimize.midway import Midway, midway_of
from epimacro.studies.optimize.thresholds import families_of
from epimacro.studies.variants import variant_economies


@dataclass(frozen=True)
class Question:
    scenario: AnyScenario
    searched: AnyScenario
    """With any change to its parameters that a fair comparison needs."""
    search: BaseSearch
    families: Sequence[Family]
    """As the model gave them, before `midway` puts the past in front."""
    midway: Midway
    objectives: Sequence[Objective]
    limits: Sequence[Limit]
    economy: Economy[Any]
    variants: Mapping[str, Economy[Any]]
    outcomes: Mapping[str, Outcome]
    """Of the scenario's own policies."""
    named: dict[str, PolicyEntry]
    """Their entries."""

    @property
    def baseline(self) -> PolicyEntry:
        return self.named[BASELINE]


def question_of(scenario: AnyScenario) -> Question:
    model, search = model_for(scenario.preset), search_of(scenario)
    searched = replace(scenario, parameters=search.parameters_for_search(scenario.parameters))
    families = families_of(searched, search)
    progress.step(f"Calibrating the {model.title}")
    economy = model.calibrate(searched.parameters)
    variants, sizes = variant_economies(searched, economy), economy.overview.group_sizes
    outcomes, named = solve_scenario(searched, economy, variants)
    limits, objectives = _limits(search, named[BASELINE], sizes), search.objectives(named[BASELINE], sizes)
    midway = midway_of(searched, search, economy)
    return Question(
        scenario, searched, search, families, midway, objectives, limits, economy, variants, outcomes, named
    )


def _limits(search: BaseSearch, baseline: Summary, group_sizes: Mapping[str, float]) -> list[Limit]:
    """The limits in force, once it is known that the model measures what they and the weights need."""
    weights = ("search", "weights")
    for group in search.weights.keys() - group_sizes.keys():
        advice = suggest(group, group_sizes) if group_sizes else "This model has none. Remove it."
        raise InputError(f"search.weights has {shorten(group)}, which is not a group. {advice}", field=weights)
    if search.weights and baseline["welfare_pct"] is None and baseline["gain_pct"] is None:
        raise InputError("search.weights cannot apply: this model has no measure of welfare. Remove it.", field=weights)
    if search.weights and not any(search.weights.get(group, 1) for group in group_sizes):
        raise InputError("search.weights are all 0. At least one must be above 0.", field=weights)
    limits = [limit for limit in search.limits() if limit.bound is not None]
    for limit in limits:
        if measure_at(baseline, limit.measure) is None:
            message = f"search.{limit.setting} cannot apply: this model has no {limit.measure}. Remove it."
            raise InputError(message, field=("search", limit.setting))
    return limits
