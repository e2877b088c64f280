"""`run --sensitivity`: how the ranking of policies moves over the ranges that the model states."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from epimacro import progress
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.models.uncertain import Uncertain, as_typed
from epimacro.notes import Note, texts
from epimacro.results.documents import Case, PolicyEntry, Sensitivity, SensitivitySummary
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE, Settings
from epimacro.settings.search import NEGLIGIBLE_GAIN_PCT, measure_at
from epimacro.settings.tables import assign, plain, split_path
from epimacro.studies.many.jobs import Answer, Job
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.run.sensitivity_report import written
from epimacro.studies.run.solve import RunRecord
from epimacro.wording import listed, quoted

_SIGNS = {"gain_pct": 1, "output_index": 1, "deaths_pct": -1}
"""What policies are ranked by: the first of these that the model has."""


def with_sensitivity(record: RunRecord, scenario: AnyScenario) -> RunRecord:
    """Solves every policy again at each end of each range, with the other settings as in the scenario."""
    model, summary = model_for(scenario.preset), record.summary.copy()
    settings = model.uncertain(scenario.parameters)
    if not settings or len(scenario.policies) < 2:
        reason = "the scenario has no policy to rank against none"
        if not settings:
            reason = f"the {model.title} states no ranges. Give your own in a [sweep] table, for `epimacro sweep`"
        summary["notes"] = [*summary["notes"], f"The sensitivity table is left out: {reason}."]
        return replace(record, summary=summary)

    measure = next(name for name in _SIGNS if measure_at(summary["policies"][BASELINE], name) is not None)
    cases = [
        (setting, value, _jobs(scenario, _changed(scenario.parameters, setting, value)))
        for setting in settings
        for value in setting.values
        if value != setting.value_in(scenario.parameters)
    ]
    progress.step(f"Solving the policies under {len(cases)} other assumptions")
    with solver_with(Resources()) as solver:
        valid = [job for *_, jobs in cases for job in jobs.values() if not isinstance(job, str)]
        answers = iter([solver.store[key] for key in solver.solve(valid)])

    def solved(jobs: Mapping[str, Job | str]) -> dict[str, Answer]:
        return {name: {"error": job} if isinstance(job, str) else next(answers) for name, job in jobs.items()}

    found: Sensitivity = {
        "measure": measure,
        "ranking": _ranking(_scores(summary["policies"], measure), measure),
        "cases": [
            _case(setting, as_typed(setting, value, scenario), solved(jobs), measure) for setting, value, jobs in cases
        ],
    }
    notes = [*texts([*solver.notes, *_failures(found)]), *summary["notes"]]
    extended: SensitivitySummary = {**summary, "notes": notes, "sensitivity": found}
    return replace(record, summary=extended)


def _changed(parameters: Settings, setting: Uncertain, value: float | None) -> Settings | str:
    """The parameters, or why the scenario's others rule this value out."""
    table = plain(parameters)
    try:
        assign(table, split_path(setting.name), value)
        return checked(type(parameters), table, "parameters")
    except InputError as error:
        return str(error)


def _jobs(scenario: AnyScenario, parameters: Settings | str) -> dict[str, Job | str]:
    """For each policy, or why it is ruled out. A variant makes its own changes to these parameters."""

    def job(name: str, parameters: Settings) -> Job | str:
        try:
            world = world_of(replace(scenario, parameters=parameters), name)
        except InputError as error:
            return str(error)
        # Asking for the series has each solve checked against the model's equations.
        return Job(scenario.preset, parameters, scenario.policies[name], True, world.parameters)

    return {name: parameters if isinstance(parameters, str) else job(name, parameters) for name in scenario.policies}


def _case(setting: Uncertain, value: float | None, answers: Mapping[str, Answer], measure: str) -> Case:
    errors = {name: answer["error"] for name, answer in answers.items() if "error" in answer}
    scores = _scores({name: cast(PolicyEntry, each) for name, each in answers.items() if name not in errors}, measure)
    return {
        "setting": setting.name,
        "title": setting.title,
        "value": value,
        "ranking": _ranking(scores, measure),
        "scores": scores,
        "errors": errors,
    }


def _scores(policies: Mapping[str, PolicyEntry], measure: str) -> dict[str, float]:
    """A variant that has no gain is not ranked."""
    scores = {name: measure_at(entry, measure) for name, entry in policies.items()}
    return {name: score for name, score in scores.items() if score is not None}


def _ranking(scores: Mapping[str, float], measure: str) -> list[str]:
    """Best first. A policy must gain something to pass doing nothing."""
    margin = {BASELINE: NEGLIGIBLE_GAIN_PCT} if measure == "gain_pct" else {}
    return sorted(scores, key=lambda name: -_SIGNS[measure] * scores[name] - margin.get(name, 0))


def _failures(found: Sensitivity) -> list[Note]:
    return [
        Note(
            f"With parameters.{case['setting']} = {written(case['value'])}, the ranking leaves out "
            f"{listed(map(quoted, case['errors']))}: {next(iter(case['errors'].values()))}",
            "caveat",
            ("parameters", *split_path(case["setting"])),
        )
        for case in found["cases"]
        if case["errors"]
    ]
