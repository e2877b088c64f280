"""`epimacro run`: solve every policy of a scenario."""

from collections.abc import Mapping
from typing import Any

from epimacro import progress
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import texts
from epimacro.results.documents import Opening, RunContext, RunSummary
from epimacro.results.later import side_by_side_later
from epimacro.results.outcome import Outcome, Overview
from epimacro.results.record import FORMAT, Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import resolved
from epimacro.settings.money import shown_in
from epimacro.studies.evaluation import solve_scenario
from epimacro.studies.notes import notes_for
from epimacro.studies.run.alternatives import add_alternatives
from epimacro.studies.variants import variant_economies
from epimacro.treasury.figures import Treasury

RunRecord = Record[RunSummary, RunContext]


def run(
    scenario: AnyScenario, economy: Economy[Any] | None = None, variants: Mapping[str, Economy[Any]] | None = None
) -> RunRecord:
    """`economy` is the scenario's parameters calibrated, if that has been done, and `variants` its variants'."""
    model = model_for(scenario.preset)
    progress.step(f"Calibrating the {model.title}")
    economy = economy or model.calibrate(scenario.parameters)
    with shown_in(scenario.currency):
        variants = variants or variant_economies(scenario, economy)
        outcomes, summaries = solve_scenario(scenario, economy, variants)
    caveats = add_alternatives(scenario, economy, summaries, variants)
    summary: RunSummary = {
        **opening(scenario, economy.overview),
        "policies": summaries,
        "notes": texts([*caveats, *notes_for(scenario, economy.overview, outcomes, variants=variants)]),
    }
    context = context_of(scenario, economy.overview, outcomes)
    return Record("run", summary, resolved(scenario), side_by_side_later(outcomes), context)


def opening(scenario: AnyScenario, overview: Overview) -> Opening:
    """The keys that begin the summary of any study of one scenario."""
    return {
        "format": FORMAT,
        "model": model_for(scenario.preset).name,
        "preset": scenario.preset,
        "population": float(overview.population),
        "output_days": int(overview.output_days),
        "group_sizes": {name: float(size) for name, size in overview.group_sizes.items()},
        "calibration": {name: float(fact.value) for name, fact in overview.calibration.items()},
        **Treasury(scenario, overview).opening(),
    }


def context_of(scenario: AnyScenario, overview: Overview, outcomes: Mapping[str, Outcome]) -> RunContext:
    checks = [check for outcome in outcomes.values() for check in outcome.checks]
    return {
        "sources": dict(scenario.sources),
        "assumptions": list(overview.assumptions),
        "calibration": {name: fact.title for name, fact in overview.calibration.items()},
        "bill": Treasury(scenario, overview).bill_lines(outcomes),
        "vaccine": overview.vaccine.describe(),
        "checks": {check.name: {"title": check.title, "limit": check.limit} for check in checks},
    }
