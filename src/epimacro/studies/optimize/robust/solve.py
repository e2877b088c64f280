"""The usual search, at the scenario's own values, and then the two robust choices beside it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np

from epimacro import progress
from epimacro.errors import EpimacroError, SolveError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.results.outcome import Outcome
from epimacro.results.run import side_by_side
from epimacro.scenario.resolve import AnyScenario, policy_from, search_of
from epimacro.scenario.writing import resolved
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.tables import for_json
from epimacro.studies.evaluation import evaluate, evaluate_all
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.optimize.binding import on_bounds
from epimacro.studies.optimize.box import Place, Trial, stake
from epimacro.studies.optimize.documents import BestEntry, SearchRecord, SearchSummary
from epimacro.studies.optimize.question import question_of
from epimacro.studies.optimize.recording import as_table, newly_decided
from epimacro.studies.optimize.robust import notes
from epimacro.studies.optimize.robust.deciding import Decision, decide
from epimacro.studies.optimize.robust.documents import EXPECTED, DrawEntry, RobustEntry
from epimacro.studies.optimize.robust.draws import draws_of, widest_families
from epimacro.studies.optimize.robust.performance import Run, candidates, runs_of
from epimacro.studies.optimize.robust.plan import Plan
from epimacro.studies.optimize.robust.scores import Aim, Scores
from epimacro.studies.optimize.robust.yardstick import yardstick_for
from epimacro.studies.optimize.solve import optimize
from epimacro.studies.sweep.points import as_written
from epimacro.treasury.figures import Treasury


def optimize_robustly(scenario: AnyScenario, plan: Plan, resources: Resources) -> SearchRecord:
    model, search = model_for(scenario.preset), search_of(scenario)
    draws = draws_of(plan.searched, scenario, search, is_fresh=False)
    if all(isinstance(each.parameters, str) for each in draws):
        raise notes.no_valid_draw(draws)
    idle = notes.idle_settings(plan.searched, scenario, search)
    question = question_of(replace(scenario, studies={k: v for k, v in scenario.studies.items() if k != "sweep"}))
    usual, families = optimize(question.scenario, resources, question), widest_families(question, draws)
    draws += draws_of(plan.fresh, scenario, search, is_fresh=True) if plan.fresh else []
    worlds = [each.parameters for each in draws if not isinstance(each.parameters, str)]
    yardstick = yardstick_for(model, question, worlds)
    limits = [*question.limits, *yardstick.objective.limits]
    rivals = {
        name: entry for name in (yardstick.objective.name, "pareto") if (entry := usual.summary["best"].get(name))
    }
    named = [name for name in scenario.policies if name not in scenario.variants]

    with solver_with(resources) as solver:
        progress.step(f"Solving {len(draws):,} draws with no policy")
        scores = Scores(scenario.preset, draws, families, question.midway, yardstick, limits, solver)
        at_stake = stake(yardstick.objective, question.baseline) if yardstick.objective in question.objectives else 1
        decision = decide(scores, plan.searched.varied, list(_places_of(usual.summary, scores)), at_stake)
        progress.step("Checking the chosen policies in every draw")
        every = range(len(draws))
        runs = runs_of(
            scores,
            [
                *([scores.policy(place, draw) for draw in every] for place in decision.chosen.values()),
                *([policy_from(entry["policy"], scenario)] * len(draws) for entry in rivals.values()),
                *([draw.policies[name] for draw in draws] for name in named),
            ],
        )
        best = dict(zip([*decision.chosen, *rivals], runs, strict=False))
        policies = dict(zip(named, runs[len(best) :], strict=True))
        robust = _entry(scores, decision, plan, best, policies)
        remarks = [*solver.notes, *idle, *notes.on_the_search(scores, decision, robust, best, search)]

    trials = {name: scores.trial(place) for name, place in decision.chosen.items()}
    outcomes, entries, elsewhere = _at_own_values(question.searched, question.economy, trials, worlds)
    if question.midway.decision:
        for name, trial in trials.items():
            entries[name]["decided"] = newly_decided(trial, families, scenario)
    summary: SearchSummary = {
        **usual.summary,
        "best": {**usual.summary["best"], **entries},
        "notes": list(dict.fromkeys([*texts([*remarks, *elsewhere]), *usual.summary["notes"]])),
        "robust": robust,
    }
    context = usual.context.copy()
    context["objectives"] = context["objectives"] | notes.titles(robust["measure"])
    context["axes"] = {axis.name: (axis.title, axis.low, axis.high) for each in families for axis in each.axes}
    context["axes"] = usual.context["axes"] | context["axes"]
    order = [*usual.data["policy"].values.tolist(), *outcomes]
    data = usual.data.merge(side_by_side(outcomes), join="outer", compat="no_conflicts").sel(policy=order)
    labels = {name: index for name, index in usual.data.indexes.items() if name not in ("policy", "date")}
    return replace(usual, summary=summary, scenario=resolved(scenario), arrays=data.reindex(labels), context=context)


def _places_of(summary: SearchSummary, scores: Scores) -> Iterator[Place]:
    """Where the usual search's optima lie."""
    peaks = (each for entries in summary.get("peaks", {}).values() for each in entries)
    for entry in filter(None, (*summary["best"].values(), *peaks)):
        for number, box in enumerate(scores.boxes):
            names = {axis.name for axis in box.family.axes}
            if box.family.name == entry["family"] and names <= entry["settings"].keys():
                yield number, box.nearest(entry["settings"])


def _entry(
    scores: Scores, decision: Decision, plan: Plan, best: Mapping[str, Run], policies: Mapping[str, Run]
) -> RobustEntry:
    searched, fresh, varied = decision.searched, decision.fresh, plan.searched.varied

    def row(index: int) -> DrawEntry:
        draw = scores.draws[index]
        leaders = [each for each in scores.leaders(Aim((index,)), scores.full) if np.isfinite(each[1][1])]
        return {
            "fresh": draw.is_fresh,
            "settings": for_json({each.name: value for each, value in zip(varied, draw.point, strict=True)}),
            "best_score": leaders[0][1][1] if leaders else None,
            "best_settings": scores.trial(leaders[0][0]).values if leaders else None,
            "best": {name: run.result(index) for name, run in best.items()},
            "policies": {name: run.result(index) for name, run in policies.items()},
        }

    tested = {name: run.tested(searched, fresh) for name, run in best.items()}
    on_fresh = tested[EXPECTED]["fresh"]
    everything: Any = {
        "searched": tested[EXPECTED]["searched"]["mean_regret"],
        "fresh": on_fresh["mean_regret"] if on_fresh else None,
        "classes": len(searched),
    }
    return {
        "measure": scores.yardstick.measure,
        "settings": {each.name: as_written(each) for each in varied},
        "searched": len(searched),
        "fresh": len(fresh),
        "unsolved": len(scores.draws) - len(searched) - len(fresh),
        "best": tested,
        "policies": {name: run.tested(searched, fresh) for name, run in policies.items()},
        "value_of_learning": {each.name: decision.worth.get(each.name, everything) for each in varied},
        "value_of_learning_all": everything,
        "candidates": candidates(scores, searched, decision.chosen[EXPECTED]),
        "draws": [row(index) for index in range(len(scores.draws))],
    }


def _at_own_values(
    scenario: AnyScenario, economy: Economy[Any], trials: Mapping[str, Trial], worlds: Sequence[Settings]
) -> tuple[dict[str, Outcome], dict[str, BestEntry], list[Note]]:
    """As `run` gives them. A policy that has no solution there is shown in the first draw in which it has one."""
    model, treasury = model_for(scenario.preset), Treasury(scenario, economy.overview)
    outcomes, entries, remarks = {}, dict[str, BestEntry](), []
    for name, trial in trials.items():
        policy = cast(BasePolicy, trial.policy)
        for number, world in enumerate([None, *worlds]):
            with suppress(EpimacroError):
                own = model.calibrate(world) if world else economy
                outcomes[name], measures = evaluate(own, policy)
                without = evaluate_all(own, {BASELINE: scenario.policies[BASELINE]})[0][BASELINE]
                remarks += [notes.shown_in_a_draw(name, number)] * bool(world)
                break
        else:
            raise SolveError(f"the policy for {name} fails its checks in every draw. Narrow the ranges in [search].")
        treasury.add_to({name: measures}, outcomes, without)
        entries[name] = {
            "policy": as_table(policy, scenario),
            "family": trial.family.name,
            "settings": trial.values,
            **measures,  # type: ignore[typeddict-item]  # Optional keys come later.
            "on_bounds": [axis.name for axis in on_bounds(trial)],
            "binding": [],
            "finer_support_pct": None,
        }
    return outcomes, entries, remarks
