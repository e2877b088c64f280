"""`epimacro sweep`: every policy at every point of a design, as one labelled dataset."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import numpy.typing as npt

from epimacro import progress
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.results.outcome import Outcome, Overview
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.scenario.writing import inline, resolved
from epimacro.settings.fields import BASELINE
from epimacro.settings.idle import idle_note
from epimacro.studies.evaluation import evaluate_all
from epimacro.studies.many.jobs import Job
from epimacro.studies.many.solver import Resources, Solver, solver_with
from epimacro.studies.notes import notes_for
from epimacro.studies.run.solve import context_of, opening
from epimacro.studies.sweep.design import Cell, Design
from epimacro.studies.sweep.documents import SweepContext, SweepRecord, SweepSummary
from epimacro.studies.sweep.gathering import Gathering
from epimacro.studies.sweep.indices import indices_of
from epimacro.studies.sweep.notes import failure_notes, without_effect
from epimacro.studies.sweep.points import Point, as_written, is_number, shares_of
from epimacro.studies.sweep.statistics import at_each_grid_value, statistics
from epimacro.treasury.figures import Treasury


def sweep(scenario: AnyScenario, design: Design, resources: Resources) -> SweepRecord:
    model, points, policies = model_for(scenario.preset), design.points(), list(scenario.policies)
    _check_some_valid((_refusals(row) for row in design.scenarios(points)), policies)
    replaced = design.idle(points)
    with solver_with(resources) as solver:
        progress.step(f"Calibrating the {model.title}")
        economy = model.calibrate(scenario.parameters)
        outcomes, _ = evaluate_all(economy, {BASELINE: scenario.policies[BASELINE]})
        solver.share(scenario.parameters, economy)
        # A variant's pathogen gives its life table. Each ledger has its own population.
        places = (world_of(scenario, name).place for name in policies)
        treasuries = [Treasury(replace(scenario, place=place), economy.overview) for place in places]
        gathering = Gathering(solver.store, len(points), policies, outcomes[BASELINE], treasuries)
        progress.step(f"Solving {len(points):,} points")
        _solve(scenario, design, points, solver, gathering)
        progress.step("Gathering the results")
        starts, columns = range(0, len(points) * len(policies), len(policies)), range(len(policies))
        _check_some_valid(([gathering.refused.get(start + n) for n in columns] for start in starts), policies)
        data, raised = gathering.dataset(), list(gathering.raised.merged())
    remarks, resumed = solver.notes, solver.resumed
    del gathering, solver  # They hold a key for every solve.

    # netCDF has no room for a slash in a name.
    varied = {each.name.replace("/", "|"): each for each in design.varied}
    data = data.assign_coords({name: ("point", _labels(column)) for name, *column in zip(varied, *points, strict=True)})
    drawn = {name: each.drawn for name, each in varied.items()}
    found, draws = statistics(data, drawn, design.variants), design.sweep.draws()
    # Settings that are drawn together have no Sobol indices of their own.
    independent = [] if design.sweep.rows else [name for name in varied if drawn[name]]
    idle = dict.fromkeys(without_effect(data, list(varied)), "all its values give the same results")
    idle |= {name: replaced[each.name] for name, each in varied.items() if each.name in replaced}
    notes = [
        *_scenario_notes(scenario, economy.overview, outcomes[BASELINE], design),
        *raised,
        *remarks,
        *failure_notes(found),
        *(idle_note(("sweep", *varied[name].path), reason) for name, reason in idle.items()),
    ]
    summary: SweepSummary = {
        **opening(scenario, economy.overview),
        "settings": list(varied),
        "idle_settings": list(idle),
        "resumed": resumed,
        **found,
        "grids": [name for name in varied if not drawn[name]],
        "draws": draws,
        "by_grid": at_each_grid_value(data, drawn, draws, design.variants),
        "indices": indices_of(data, independent, shares_of(design.sweep)),
        "notes": texts(notes),
    }
    context: SweepContext = {
        **context_of(scenario, economy.overview, outcomes),
        "varied": {name: as_written(each) for name, each in varied.items()},
    }
    return Record("sweep", summary, resolved(scenario), data, context)


def _scenario_notes(scenario: AnyScenario, overview: Overview, baseline: Outcome, design: Design) -> list[Note]:
    """Less the model's own, which each point raises for itself, and those on a value that the sweep replaces."""
    notes = notes_for(scenario, replace(overview, notes=()), {BASELINE: replace(baseline, notes=())}, reads=["sweep"])
    varied = {each.path for each in design.varied}
    return [note for note in notes if note.kind == "caveat" or note.field not in varied]


def _solve(scenario: AnyScenario, design: Design, points: Sequence[Point], solver: Solver, into: Gathering) -> None:
    order, places = design.by_world(points), deque[int]()

    def jobs() -> Iterator[Job]:
        for position, row in zip(order, design.scenarios(points[each] for each in order), strict=True):
            for place, cell in enumerate(row, start=position * len(row)):
                if isinstance(cell, str):
                    into.refuse(place, cell)
                else:
                    places.append(place)
                    yield Job(scenario.preset, cell[0], cell[1], True, cell[2])

    for key in solver.stream(jobs(), design.solves(points)):
        into.add(places.popleft(), key)


def _refusals(row: Sequence[Cell]) -> list[str | None]:
    return [cell if isinstance(cell, str) else None for cell in row]


def _check_some_valid(faults: Iterator[Sequence[str | None]], policies: Sequence[str]) -> None:
    """A setting that is wrong at every point is a mistake in the table, not a failed point."""
    always = {column: fault for column, fault in enumerate(next(faults)) if fault}
    while always and (row := next(faults, None)):
        always = {column: fault for column, fault in always.items() if row[column]}
    for column, fault in always.items():
        which = "" if policies[column] == BASELINE else f" for policy '{policies[column]}'"
        raise InputError(f"no point of the sweep is valid{which}. At the first, {fault}", field=["sweep"])


def _labels(values: Sequence[object]) -> npt.NDArray[np.generic]:
    if all(map(is_number, values)):
        return np.array(values, dtype=float)
    return np.array([value if isinstance(value, str) else " ".join(inline(value).split()) for value in values], object)
