"""What a search found, as the record that is printed and saved."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.results.documents import PolicyEntry
from epimacro.results.outcome import Outcome
from epimacro.results.record import Record
from epimacro.results.run import side_by_side
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given, resolved
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.search import Family, Objective
from epimacro.settings.tables import Table, for_json
from epimacro.studies.evaluation import evaluate_all
from epimacro.studies.notes import notes_for
from epimacro.studies.optimize import binding, notes
from epimacro.studies.optimize.box import Path, Trial
from epimacro.studies.optimize.choices import Choice, binding_notes, edge_notes, finer_notes
from epimacro.studies.optimize.documents import (
    BestEntry,
    Located,
    SearchContext,
    SearchRecord,
    SearchSummary,
    TrialEntry,
)
from epimacro.studies.optimize.paths.refine import path_notes
from epimacro.studies.optimize.question import Question
from epimacro.studies.optimize.stages import Found
from epimacro.studies.optimize.ties import tie_name
from epimacro.studies.run.alternatives import add_alternatives
from epimacro.studies.run.solve import context_of, opening
from epimacro.treasury.figures import Treasury


def record_of(question: Question, found: Found, faults: Sequence[Note], has_grid: bool) -> SearchRecord:
    """Each policy that it names is solved once more, as `run` would. `faults` are the solver's notes."""
    scenario, searched, economy, best = question.scenario, question.searched, question.economy, found.best
    tied = {
        tie_name(each.name, rank): Choice(tie_name(each.name, rank), each, trial, ())
        for each in question.objectives
        for rank, trial in enumerate(found.ties.get(each.name, ()), 1)
    }
    offered = {**found.choices, **tied}
    choices = offered | {f"constant-{name}": each for name, each in found.constants.items()}
    policies = {name: cast(BasePolicy, each.trial.policy) for name, each in choices.items()}
    outcomes, measures = evaluate_all(economy, policies)
    Treasury(scenario, economy.overview).add_to(measures, outcomes, question.outcomes[BASELINE])
    others = add_alternatives(replace(searched, policies=policies, variants={}), economy, measures, {})
    entries = {name: _entry(each, measures[name], scenario) for name, each in choices.items()}
    for name in found.constants:
        entries[name]["constant"] = entries[f"constant-{name}"]
    if decision := question.midway.decision:
        for name in choices:
            entries[name]["decided"] = newly_decided(choices[name].trial, question.families, scenario)

    otherwise = {name: question.outcomes[name] for name in (BASELINE, decision.in_force if decision else BASELINE)}
    data = side_by_side(otherwise | {name: outcomes[name] for name in best})
    details: Table = {}
    winners, model = (
        {name: policies.get(f"constant-{name}", policies[name]) for name in best},
        model_for(scenario.preset),
    )
    if not question.search.trigger and (extension := model.extend_search(searched, economy, winners)):
        details, data = extension[0], data.merge(extension[1], join="outer", compat="no_conflicts")

    first = found.first.name
    summary: SearchSummary = {
        **opening(scenario, economy.overview),  # type: ignore[typeddict-item]  # Optional keys come later.
        "best": {each.name: entries.get(each.name) for each in question.objectives},
        "peaks": {first: [entries[name] for name in found.choices if name == first or name not in best]},
        "ties": {name: [entries[key] for key, tie in tied.items() if tie.objective.name == name] for name in best},
        "policies": question.named,
        "details": details,
        "notes": texts(_notes(question, found, offered, outcomes, [*others, *faults], has_grid)),
        "evaluated": [_evaluated(trial, question) for trial in found.trials],
    }
    if decision:
        summary["midway"] = {"start": str(decision.date), "in_force": decision.in_force}
    return Record("optimize", summary, resolved(scenario), data, _context(question, found, outcomes))


def _notes(
    question: Question,
    found: Found,
    offered: Mapping[str, Choice],
    outcomes: Mapping[str, Outcome],
    further: Sequence[Note],
    has_grid: bool,
) -> list[Note]:
    scenario, search, limits, baseline = question.scenario, question.search, question.limits, question.baseline
    model, parameters = model_for(scenario.preset), question.searched.parameters
    own = {name: each for name, each in question.named.items() if name not in question.variants}
    if (decision := question.midway.decision) and decision.in_force != BASELINE:
        del own[BASELINE]  # It is too late for that.
    typed = given(scenario.studies.get("search") or model.search())
    return [
        *question.midway.notes(question.families, outcomes),
        *(path_notes(scenario, found) if search.knots else ()),
        *binding_notes(found.choices, scenario),
        *(finer_notes(offered, found.trials, limits) if has_grid else ()),
        *notes.beaten(question.objectives, limits, found.best, own),
        *notes.toss_up(found.peaks, found.first, baseline, bool(model.uncertain(scenario.parameters))),
        *notes.slight_gain(found.peaks[0], found.first, baseline),
        *_shown_notes(question, offered, outcomes),
        *edge_notes(found.choices, scenario),
        *further,
        *notes.failures(found.trials),
        *notes.changed_parameters(scenario.parameters, parameters),
        *notes.unused_ranges(search, typed, question.families, parameters),
    ]


def _shown_notes(question: Question, choices: Mapping[str, Choice], outcomes: Mapping[str, Outcome]) -> list[Note]:
    """Those of the scenario, its policies and the chosen ones together, so that a note that they share stands once."""
    scenario, named = question.scenario, question.outcomes
    chosen = {name: cast(BasePolicy, each.trial.policy) for name, each in choices.items()}
    labels = {f"best-{name}" if name in named else name: name for name, policy in chosen.items() if given(policy)}
    policies = {BASELINE: scenario.policies[BASELINE]} | {label: chosen[name] for label, name in labels.items()}
    policies |= scenario.policies
    solved = {**named, **{label: outcomes[name] for label, name in labels.items()}}
    return notes_for(
        replace(scenario, policies=policies), question.economy.overview, solved, ["search"], question.variants
    )


def _context(question: Question, found: Found, outcomes: Mapping[str, Outcome]) -> SearchContext:
    overview, met = question.economy.overview, [each for each in question.objectives if each.name in found.best]
    return {
        **context_of(question.scenario, overview, {**question.outcomes, **outcomes}),
        "objectives": {each.name: each.title for each in question.objectives},
        "axes": {axis.name: (axis.title, axis.low, axis.high) for each in question.families for axis in each.axes},
        "limits": [binding.worded(limit) for limit in question.limits],
        "noticed_day": overview.noticed_day,
        "weights": dict(question.search.weights),
        "slices": {name: [_evaluated(trial, question) for trial in along] for name, along in found.slices.items()},
        "peak_gaps": [_gap(found.first, found.peaks[0], each) for each in found.peaks[1:]],
        "tie_gaps": {
            each.name: [_gap(each, found.best[each.name], tie) for tie in found.ties[each.name]] for each in met
        },
    }


def _gap(objective: Objective, best: Trial, other: Trial) -> str:
    return f"{objective.score(best.answer) - objective.score(other.answer):.2g}{objective.unit}"


def _entry(choice: Choice, measures: PolicyEntry, scenario: AnyScenario) -> BestEntry:
    return {
        **_located(choice.trial, scenario),
        **measures,  # type: ignore[typeddict-item]  # Optional keys come later.
        "on_bounds": [axis.name for axis in binding.on_bounds(choice.trial)],
        "binding": [each.setting for each in choice.bound_by],
        "finer_support_pct": choice.trial.finer_support,
    }


def as_table(policy: BasePolicy, scenario: AnyScenario) -> Table:
    return for_json(scenario.as_typed(given(policy), type(policy)))


def newly_decided(trial: Trial, families: Sequence[Family], scenario: AnyScenario) -> Table:
    """`families` are as the model gave them, with no past in front."""
    if isinstance(trial.family, Path):
        return as_table(trial.family.without_past(trial.values), scenario)
    return as_table(next(each for each in families if each.name == trial.family.name).policy(trial.values), scenario)


def _located(trial: Trial, scenario: AnyScenario) -> Located:
    policy = as_table(trial.policy, scenario) if trial.policy else None
    return {"policy": policy, "family": trial.family.name, "settings": trial.values}


def _evaluated(trial: Trial, question: Question) -> TrialEntry:
    marks = {"feasible": trial.solved and not any(map(trial.shortfall, question.limits)), "screened": trial.screened}
    return cast(TrialEntry, {**_located(trial, question.scenario), **trial.answer, **marks})
