"""`epimacro optimize`: the best policy under each objective, and every policy tried."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from epimacro import progress
from epimacro.errors import InputError, SolveError, shorten, suggest
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.results.documents import PolicyEntry
from epimacro.results.outcome import Outcome, Overview
from epimacro.results.record import Record
from epimacro.results.run import side_by_side
from epimacro.scenario.resolve import AnyScenario, search_of
from epimacro.scenario.writing import given, resolved
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.search import BaseSearch, Limit, Objective, Summary, measure_at
from epimacro.settings.tables import Table, for_json
from epimacro.studies.evaluation import evaluate_all, solve_scenario
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.notes import notes_for
from epimacro.studies.optimize import binding, notes
from epimacro.studies.optimize.box import Trial
from epimacro.studies.optimize.choices import Choice, binding_notes, choices_of, edge_notes, peaks_of
from epimacro.studies.optimize.documents import (
    BestEntry,
    Located,
    SearchContext,
    SearchRecord,
    SearchSummary,
    TrialEntry,
)
from epimacro.studies.optimize.midway import midway_of
from epimacro.studies.optimize.searching import Searcher
from epimacro.studies.optimize.thresholds import families_of
from epimacro.studies.run.alternatives import add_alternatives
from epimacro.studies.run.solve import context_of, opening
from epimacro.studies.variants import variant_economies
from epimacro.treasury.figures import Treasury


def optimize(scenario: AnyScenario, resources: Resources) -> SearchRecord:
    model, search = model_for(scenario.preset), search_of(scenario)
    searched = replace(scenario, parameters=search.parameters_for_search(scenario.parameters))
    families = families_of(searched, search)
    with solver_with(resources) as solver:
        progress.step(f"Calibrating the {model.title}")
        economy = model.calibrate(searched.parameters)
        overview = economy.overview
        variants = variant_economies(searched, economy)
        named_outcomes, named = solve_scenario(searched, economy, variants)
        baseline = named[BASELINE]
        limits = _limits(search, baseline, overview.group_sizes)
        objectives = search.objectives(baseline, overview.group_sizes)
        solver.share(searched.parameters, economy)
        midway = midway_of(searched, search, economy)
        searcher = Searcher(searched, midway.families(families), limits, solver)
        searcher.search(objectives)
        anchor = _best(searcher, objectives, limits)
        slices = searcher.slices(anchor.get("pareto") or next(iter(anchor.values())))
        first = next(each for each in objectives if each.name in anchor)
        peaks = peaks_of(searcher, first, limits, baseline)
        best, trials = _best(searcher, objectives, limits), searcher.trials
        met = [each for each in objectives if each.name in best]
        choices = choices_of(searcher, met, [(first, each) for each in peaks[1:]], search, limits, baseline)

    policies = {name: cast(BasePolicy, each.trial.policy) for name, each in choices.items()}
    outcomes, measures = evaluate_all(economy, policies)
    treasury = Treasury(scenario, overview)
    treasury.add_to(measures, outcomes, named_outcomes[BASELINE])
    others = add_alternatives(replace(searched, policies=policies, variants={}), economy, measures, {})
    entries = {name: _entry(each, measures[name], scenario) for name, each in choices.items()}
    data = side_by_side({BASELINE: named_outcomes[BASELINE]} | {name: outcomes[name] for name in best})
    details: Table = {}
    winners = {name: policies[name] for name in best}
    if not search.trigger and (extension := model.extend_search(searched, economy, winners)):
        details, data = extension[0], data.merge(extension[1], join="outer", compat="no_conflicts")

    typed = given(scenario.studies.get("search") or model.search())
    remarks = [
        *midway.notes(families, outcomes),
        *binding_notes(choices, scenario),
        *notes.beaten(objectives, limits, best, {name: each for name, each in named.items() if name not in variants}),
        *notes.toss_up(peaks, first, baseline, bool(model.uncertain(scenario.parameters))),
        *notes.slight_gain(peaks[0], first, baseline),
        *_shown_notes(scenario, overview, named_outcomes, policies, outcomes, variants),
        *edge_notes(choices, scenario),
        *others,
        *notes.near_tie(peaks, first, [each for each in trials if each.score(first, limits)[0] == 0], baseline),
        *solver.notes,
        *notes.failures(trials),
        *notes.changed_parameters(scenario.parameters, searched.parameters),
        *notes.unused_ranges(search, typed, families, searched.parameters),
    ]
    summary: SearchSummary = {
        **opening(scenario, overview),
        "best": {each.name: entries.get(each.name) for each in objectives},
        "peaks": {first.name: [entries[name] for name in choices if name == first.name or name not in best]},
        "policies": named,
        "details": details,
        "notes": texts(remarks),
        "evaluated": [_evaluated(trial, limits, scenario) for trial in trials],
    }
    context: SearchContext = {
        **context_of(scenario, overview, named_outcomes | outcomes),
        "objectives": {each.name: each.title for each in objectives},
        "axes": {axis.name: (axis.title, axis.low, axis.high) for family in families for axis in family.axes},
        "limits": [binding.worded(limit) for limit in limits],
        "weights": dict(search.weights),
        "slices": {name: [_evaluated(trial, limits, scenario) for trial in along] for name, along in slices.items()},
        "peak_gaps": [
            f"{first.score(peaks[0].answer) - first.score(each.answer):.2g}{first.unit}" for each in peaks[1:]
        ],
    }
    return Record("optimize", summary, resolved(scenario), data, context)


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


def _best(searcher: Searcher, objectives: Sequence[Objective], limits: Sequence[Limit]) -> dict[str, Trial]:
    """The best trial for each objective that any trial qualifies for."""
    found = {each.name: (searcher.best(each), each) for each in objectives}
    if best := {name: trial for name, (trial, each) in found.items() if trial.score(each, limits)[0] == 0}:
        return best
    nearest, count = found[objectives[0].name][0], len(searcher.trials)
    closest = nearest.answer
    if "error" in closest:
        message = f"none of the {count:,} policies tried has a solution. For the first, {closest['error']}"
        raise SolveError(message, field=keys if (keys := closest.get("field", []))[:1] == ["parameters"] else ())
    misses = [
        f"{round(measure_at(closest, limit.measure), 5):,.10g} against {binding.worded(limit)}"
        for limit in limits
        if limit.shortfall(closest)
    ]
    loosened = [
        f"search.{limit.setting} = {binding.admitting(limit, nearest):.10g}"
        for limit in limits
        if limit.shortfall(closest)
    ]
    raise SolveError(
        f"no policy meets the constraints. The closest of the {count:,} tried has {' and '.join(misses)}. "
        f"Set {' and '.join(loosened)}, or widen the ranges in [search]."
    )


def _shown_notes(
    scenario: AnyScenario,
    overview: Overview,
    named: Mapping[str, Outcome],
    chosen: Mapping[str, BasePolicy],
    outcomes: Mapping[str, Outcome],
    variants: Mapping[str, Economy[Any]],
) -> list[Note]:
    """Those of the scenario, its policies and the chosen ones together, so that a note that they share stands once."""
    labels = {f"best-{name}" if name in named else name: name for name, policy in chosen.items() if given(policy)}
    policies = {BASELINE: scenario.policies[BASELINE]} | {label: chosen[name] for label, name in labels.items()}
    policies |= scenario.policies
    solved = {**named, **{label: outcomes[name] for label, name in labels.items()}}
    return notes_for(replace(scenario, policies=policies), overview, solved, ["search"], variants)


def _entry(choice: Choice, measures: PolicyEntry, scenario: AnyScenario) -> BestEntry:
    return {
        **_located(choice.trial, scenario),
        **measures,
        "on_bounds": [axis.name for axis in binding.on_bounds(choice.trial)],
        "binding": [each.setting for each in choice.bound_by],
    }


def _located(trial: Trial, scenario: AnyScenario) -> Located:
    policy = for_json(scenario.as_typed(given(trial.policy), type(trial.policy))) if trial.policy else None
    return {"policy": policy, "family": trial.family.name, "settings": trial.values}


def _evaluated(trial: Trial, limits: Sequence[Limit], scenario: AnyScenario) -> TrialEntry:
    feasible = trial.solved and not any(limit.shortfall(trial.answer) for limit in limits)
    return cast(TrialEntry, {**_located(trial, scenario), **trial.answer, "feasible": feasible})
