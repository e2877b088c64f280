"""`epimacro optimize`: the best policy under each objective, and every policy tried."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from epimacro import progress
from epimacro.errors import InputError, shorten, suggest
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
from epimacro.studies.optimize.choices import Choice, binding_notes, edge_notes, finer_notes
from epimacro.studies.optimize.documents import (
    BestEntry,
    Located,
    SearchContext,
    SearchRecord,
    SearchSummary,
    TrialEntry,
)
from epimacro.studies.optimize.midway import midway_of
from epimacro.studies.optimize.paths.refine import Paths, path_notes
from epimacro.studies.optimize.searching import Searcher
from epimacro.studies.optimize.stages import find
from epimacro.studies.optimize.thresholds import families_of
from epimacro.studies.optimize.ties import tie_name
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
        found = find(searcher, objectives, search, limits, baseline)
        if search.knots:
            outbreak = named_outcomes[BASELINE].outbreak
            paths = Paths(searched, search.knots, overview, outbreak, midway, families, limits, solver, searcher.grids)
            found = paths.improve(found, baseline)

    best, first, peaks, trials = found.best, found.first, found.peaks, found.trials
    tied = {
        tie_name(each.name, rank): Choice(tie_name(each.name, rank), each, trial, ())
        for each in objectives
        for rank, trial in enumerate(found.ties.get(each.name, ()), 1)
    }
    constants = {f"constant-{name}": each for name, each in found.constants.items()}
    offered = {**found.choices, **tied}
    choices = offered | constants
    policies = {name: cast(BasePolicy, each.trial.policy) for name, each in choices.items()}
    outcomes, measures = evaluate_all(economy, policies)
    treasury = Treasury(scenario, overview)
    treasury.add_to(measures, outcomes, named_outcomes[BASELINE])
    others = add_alternatives(replace(searched, policies=policies, variants={}), economy, measures, {})
    entries = {name: _entry(each, measures[name], scenario) for name, each in choices.items()}
    for name in found.constants:
        entries[name]["constant"] = entries[f"constant-{name}"]
    data = side_by_side({BASELINE: named_outcomes[BASELINE]} | {name: outcomes[name] for name in best})
    details: Table = {}
    winners = {name: policies.get(f"constant-{name}", policies[name]) for name in best}
    if not search.trigger and (extension := model.extend_search(searched, economy, winners)):
        details, data = extension[0], data.merge(extension[1], join="outer", compat="no_conflicts")

    typed = given(scenario.studies.get("search") or model.search())
    remarks = [
        *midway.notes(families, outcomes),
        *(path_notes(scenario, found) if search.knots else ()),
        *binding_notes(found.choices, scenario),
        *(finer_notes(offered, trials, limits) if searcher.grids.has_grid else ()),
        *notes.beaten(objectives, limits, best, {name: each for name, each in named.items() if name not in variants}),
        *notes.toss_up(peaks, first, baseline, bool(model.uncertain(scenario.parameters))),
        *notes.slight_gain(peaks[0], first, baseline),
        *_shown_notes(scenario, overview, named_outcomes, offered, outcomes, variants),
        *edge_notes(found.choices, scenario),
        *others,
        *solver.notes,
        *notes.failures(trials),
        *notes.changed_parameters(scenario.parameters, searched.parameters),
        *notes.unused_ranges(search, typed, families, searched.parameters),
    ]
    summary: SearchSummary = {
        **opening(scenario, overview),
        "best": {each.name: entries.get(each.name) for each in objectives},
        "peaks": {first.name: [entries[name] for name in found.choices if name == first.name or name not in best]},
        "ties": {name: [entries[key] for key, tie in tied.items() if tie.objective.name == name] for name in best},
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
        "noticed_day": overview.noticed_day,
        "weights": dict(search.weights),
        "slices": {
            name: [_evaluated(trial, limits, scenario) for trial in along] for name, along in found.slices.items()
        },
        "peak_gaps": [_gap(first, peaks[0], each) for each in peaks[1:]],
        "tie_gaps": {
            each.name: [_gap(each, best[each.name], tie) for tie in found.ties[each.name]]
            for each in objectives
            if each.name in best
        },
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


def _shown_notes(
    scenario: AnyScenario,
    overview: Overview,
    named: Mapping[str, Outcome],
    choices: Mapping[str, Choice],
    outcomes: Mapping[str, Outcome],
    variants: Mapping[str, Economy[Any]],
) -> list[Note]:
    """Those of the scenario, its policies and the chosen ones together, so that a note that they share stands once."""
    chosen = {name: cast(BasePolicy, each.trial.policy) for name, each in choices.items()}
    labels = {f"best-{name}" if name in named else name: name for name, policy in chosen.items() if given(policy)}
    policies = {BASELINE: scenario.policies[BASELINE]} | {label: chosen[name] for label, name in labels.items()}
    policies |= scenario.policies
    solved = {**named, **{label: outcomes[name] for label, name in labels.items()}}
    return notes_for(replace(scenario, policies=policies), overview, solved, ["search"], variants)


def _gap(objective: Objective, best: Trial, other: Trial) -> str:
    return f"{objective.score(best.answer) - objective.score(other.answer):.2g}{objective.unit}"


def _entry(choice: Choice, measures: PolicyEntry, scenario: AnyScenario) -> BestEntry:
    return {
        **_located(choice.trial, scenario),
        **measures,
        "on_bounds": [axis.name for axis in binding.on_bounds(choice.trial)],
        "binding": [each.setting for each in choice.bound_by],
        "finer_support_pct": choice.trial.finer_support,
    }


def _located(trial: Trial, scenario: AnyScenario) -> Located:
    policy = for_json(scenario.as_typed(given(trial.policy), type(trial.policy))) if trial.policy else None
    return {"policy": policy, "family": trial.family.name, "settings": trial.values}


def _evaluated(trial: Trial, limits: Sequence[Limit], scenario: AnyScenario) -> TrialEntry:
    feasible = trial.solved and not any(map(trial.shortfall, limits))
    return cast(
        TrialEntry, {**_located(trial, scenario), **trial.answer, "feasible": feasible, "screened": trial.screened}
    )
