"""`epimacro optimize`: the best policy under each objective, and every policy tried."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from epimacro import progress
from epimacro.errors import InputError, SolveError, shorten, suggest
from epimacro.models.registry import model_for
from epimacro.notes import texts
from epimacro.results.record import Record
from epimacro.results.run import side_by_side
from epimacro.scenario.resolve import AnyScenario, search_of
from epimacro.scenario.writing import given, resolved
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import BaseSearch, Limit, Objective, measure_at
from epimacro.settings.tables import for_json
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.notes import policy_notes
from epimacro.studies.optimize.searching import Searcher, Trial
from epimacro.studies.run.solve import context_of, evaluate_all, opening

Summary = Mapping[str, Any]

_NEGLIGIBLE = 1e-4


def optimize(scenario: AnyScenario, resources: Resources) -> Record:
    model, search = model_for(scenario.preset), search_of(scenario)
    searched = replace(scenario, parameters=search.parameters_for_search(scenario.parameters))
    families = search.families(searched.parameters)
    with solver_with(resources) as solver:
        progress.step(f"Calibrating the {model.title}")
        economy = model.calibrate(searched.parameters)
        overview = economy.overview
        named_outcomes, named = evaluate_all(economy, scenario.policies)
        limits = _limits(search, named[BASELINE], overview.group_sizes)
        objectives = search.objectives(named[BASELINE], overview.group_sizes)
        solver.share(searched.parameters, economy)
        searcher = Searcher(searched, families, limits, solver)
        searcher.search(objectives)
        anchor = _best(searcher, objectives, limits)
        slices = searcher.slices(anchor.get("pareto") or next(iter(anchor.values())))

    best = _best(searcher, objectives, limits)
    policies = {name: trial.policy for name, trial in best.items() if trial.policy}
    outcomes, summaries = evaluate_all(economy, {BASELINE: scenario.policies[BASELINE], **policies})
    data, details = side_by_side(outcomes), {}
    if extension := model.extend_search(searched, economy, policies):
        details, data = extension[0], data.merge(extension[1], join="outer", compat="no_conflicts")

    notes = [*scenario.notes, *overview.notes, *policy_notes(scenario.policies, named_outcomes)]
    notes += policy_notes(policies, outcomes)
    notes += [f"No policy in the search qualifies for “{each.title}”." for each in objectives if each.name not in best]
    notes += _beaten(objectives, limits, summaries, named)
    summary = opening(scenario, overview) | {
        "best": {
            each.name: _described(best[each.name]) | summaries[each.name] | {"on_bounds": _on_bounds(best[each.name])}
            if each.name in best
            else None
            for each in objectives
        },
        "policies": named,
        "details": details,
        "notes": texts(notes),
        "evaluated": [_evaluated(trial, limits) for trial in searcher.trials],
    }
    context = context_of(scenario, overview, outcomes) | {
        "objectives": {each.name: each.title for each in objectives},
        "axes": {axis.name: [axis.title, axis.low, axis.high] for family in families for axis in family.axes},
        "limits": [_worded(limit) for limit in limits],
        "weights": dict(search.weights),
        "slices": {name: [_evaluated(trial, limits) for trial in trials] for name, trials in slices.items()},
    }
    return Record("optimize", summary, resolved(scenario), data, context)


def _limits(search: BaseSearch, baseline: Summary, group_sizes: Mapping[str, float]) -> list[Limit]:
    """The limits in force, once it is known that the model measures what they and the weights need."""
    for group in search.weights.keys() - group_sizes.keys():
        raise InputError(f"search.weights has {shorten(group)}, which is not a group. {suggest(group, group_sizes)}")
    if search.weights and baseline["welfare_pct"] is None and baseline["gain_pct"] is None:
        raise InputError("search.weights cannot apply: this model has no measure of welfare. Remove it.")
    if not any(search.weights.get(group, 1) for group in group_sizes):
        raise InputError("search.weights are all 0. At least one must be above 0.")
    limits = [limit for limit in search.limits() if limit.at_least is not None or limit.at_most is not None]
    for limit in limits:
        if measure_at(baseline, limit.measure) is None:
            raise InputError(f"search.{limit.setting} cannot apply: this model has no {limit.measure}. Remove it.")
    return limits


def _best(searcher: Searcher, objectives: Sequence[Objective], limits: Sequence[Limit]) -> dict[str, Trial]:
    """The best trial for each objective that any trial qualifies for."""
    found = {each.name: (searcher.best(each), each) for each in objectives}
    if best := {name: trial for name, (trial, each) in found.items() if trial.score(each, limits)[0] == 0}:
        return best
    closest, count = found[objectives[0].name][0].answer, len(searcher.trials)
    if "error" in closest:
        raise SolveError(f"none of the {count:,} policies tried has a solution. For the first, {closest['error']}")
    misses = [
        f"{round(measure_at(closest, limit.measure), 5):,.10g} against {_worded(limit)}"
        for limit in limits
        if limit.shortfall(closest)
    ]
    raise SolveError(
        f"no policy meets the constraints. The closest of the {count:,} tried has {' and '.join(misses)}. "
        "Loosen them, or widen the ranges in [search]."
    )


def _beaten(
    objectives: Sequence[Objective], limits: Sequence[Limit], best: Mapping[str, Summary], named: Mapping[str, Summary]
) -> Iterator[str]:
    """The scenario's own policies may lie outside the ranges searched, and do better."""
    for each in objectives:
        fit = [name for name in named if not any(limit.shortfall(named[name]) for limit in (*limits, *each.limits))]
        if each.name in best and fit:
            scores = {name: each.score(named[name]) for name in fit}
            rival, found = max(scores, key=scores.__getitem__), each.score(best[each.name])
            if scores[rival] > found + _NEGLIGIBLE * max(abs(found), 1):
                yield f"The scenario's “{rival}” does better on “{each.title}” than any policy in the search."


def _worded(limit: Limit) -> str:
    return f"{limit.setting} = {limit.at_most if limit.at_least is None else limit.at_least:,.10g}"


def _described(trial: Trial) -> dict[str, Any]:
    policy = for_json(given(trial.policy)) if trial.policy else None
    return {"policy": policy, "family": trial.family.name, "settings": trial.values}


def _evaluated(trial: Trial, limits: Sequence[Limit]) -> dict[str, Any]:
    feasible = "error" not in trial.answer and not any(limit.shortfall(trial.answer) for limit in limits)
    return _described(trial) | trial.answer | {"feasible": feasible}


def _on_bounds(trial: Trial) -> list[str]:
    free = [axis for axis in trial.family.axes if axis.low < axis.high]
    return [axis.name for axis in free if trial.values[axis.name] in (axis.low, axis.high)]
