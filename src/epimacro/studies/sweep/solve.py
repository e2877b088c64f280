"""`epimacro sweep`: every policy at every point of a design, as one labelled dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import numpy.typing as npt
import xarray as xr

from epimacro import progress
from epimacro.errors import InputError, SolveError
from epimacro.models.registry import model_for
from epimacro.notes import Note, texts
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import SHARED_SERIES, Outcome, Overview
from epimacro.results.record import Record
from epimacro.results.tidy import measures_of
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.scenario.writing import inline, resolved
from epimacro.settings.fields import BASELINE
from epimacro.settings.idle import idle_note
from epimacro.settings.search import is_pareto_improvement
from epimacro.settings.sweep import Column, Varied
from epimacro.settings.tables import for_json
from epimacro.studies.evaluation import evaluate_all
from epimacro.studies.many.jobs import MOST_DATES, Answer, Job
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.many.store import Store
from epimacro.studies.notes import notes_for
from epimacro.studies.run.solve import context_of, opening
from epimacro.studies.sweep.design import Design
from epimacro.studies.sweep.documents import SweepContext, SweepRecord, SweepSummary
from epimacro.studies.sweep.notes import PointNotes, failure_notes, without_effect
from epimacro.studies.sweep.statistics import statistics
from epimacro.treasury.figures import Treasury

Days = npt.NDArray[np.int64]
"""Dates, counted from 1970."""

_GROUP_MEASURES = ("deaths_pct", "welfare_pct", "gain_pct", "support_pct")


def sweep(scenario: AnyScenario, design: Design, resources: Resources) -> SweepRecord:
    model, points, policies = model_for(scenario.preset), design.points(), list(scenario.policies)
    cells = [cell for row in design.scenarios(points) for cell in row]
    refused = {index: cell for index, cell in enumerate(cells) if isinstance(cell, str)}
    _check_some_valid(refused, len(points), policies)
    replaced, raised = design.idle(cells, points), PointNotes(len(points), policies)
    with solver_with(resources) as solver:
        progress.step(f"Calibrating the {model.title}")
        economy = model.calibrate(scenario.parameters)
        outcomes, _ = evaluate_all(economy, {BASELINE: scenario.policies[BASELINE]})
        solver.share(scenario.parameters, economy)
        progress.step(f"Solving {len(points):,} points")
        keys = solver.solve(
            Job(scenario.preset, cell[0], cell[1], True, cell[2]) for cell in cells if not isinstance(cell, str)
        )
        progress.step("Gathering the results")
        places = [index for index in range(len(cells)) if index not in refused]
        del cells  # The bulk of a large sweep's memory.
        days, inapplicable = _survey(solver.store, dict(zip(places, keys, strict=True)))
        _check_some_valid(refused | inapplicable, len(points), policies)
        # A variant's pathogen gives its life table. Each ledger has its own population.
        places_of = (world_of(scenario, name).place for name in policies)
        treasuries = [Treasury(replace(scenario, place=place), economy.overview) for place in places_of]
        data = _dataset(solver.store, keys, refused, policies, outcomes[BASELINE], days, raised, treasuries)

    # netCDF has no room for a slash in a name.
    varied = {each.name.replace("/", "|"): each for each in design.varied}
    data = data.assign_coords({name: ("point", _labels(column)) for name, *column in zip(varied, *points, strict=True)})
    found = statistics(data, {name: each.drawn for name, each in varied.items()})
    idle = dict.fromkeys(without_effect(data, list(varied)), "all its values give the same results")
    idle |= {name: replaced[each.name] for name, each in varied.items() if each.name in replaced}
    notes = [
        *_scenario_notes(scenario, economy.overview, outcomes[BASELINE], design),
        *raised.merged(),
        *solver.notes,
        *failure_notes(found),
        *(idle_note(("sweep", *varied[name].path), reason) for name, reason in idle.items()),
    ]
    summary: SweepSummary = {
        **opening(scenario, economy.overview),
        "settings": list(varied),
        "idle_settings": list(idle),
        "resumed": solver.resumed,
        **found,
        "notes": texts(notes),
    }
    context: SweepContext = {
        **context_of(scenario, economy.overview, outcomes),
        "varied": {name: _as_written(each) for name, each in varied.items()},
    }
    return Record("sweep", summary, resolved(scenario), data, context)


def _scenario_notes(scenario: AnyScenario, overview: Overview, baseline: Outcome, design: Design) -> list[Note]:
    """Less the model's own, which each point raises for itself, and those on a value that the sweep replaces."""
    notes = notes_for(scenario, replace(overview, notes=()), {BASELINE: replace(baseline, notes=())}, reads=["sweep"])
    varied = {each.path for each in design.varied}
    return [note for note in notes if note.kind == "caveat" or note.field not in varied]


def _as_written(varied: Varied) -> str:
    over = varied.over
    if isinstance(over, Column):
        return f"{len(over.values):,} joint draws, in rows"
    return inline(for_json(over if isinstance(over, list) else over.model_dump(exclude_unset=True)))


def _check_some_valid(refused: dict[int, str], points: int, policies: Sequence[str]) -> None:
    """A setting that is wrong at every point is a mistake in the table, not a failed point."""
    for column, name in enumerate(policies):
        if all(column + point * len(policies) in refused for point in range(points)):
            which = "" if name == BASELINE else f" for policy '{name}'"
            raise InputError(f"no point of the sweep is valid{which}. At the first, {refused[column]}", field=["sweep"])


def _labels(values: Sequence[object]) -> npt.NDArray[np.generic]:
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        return np.array(values, dtype=float)
    return np.array([value if isinstance(value, str) else " ".join(inline(value).split()) for value in values], object)


def _dataset(
    store: Store,
    keys: Sequence[str],
    refused: dict[int, str],
    policies: Sequence[str],
    baseline: Outcome,
    days: Days,
    raised: PointNotes,
    treasuries: Sequence[Treasury],
) -> xr.Dataset:
    size, groups = len(keys) + len(refused), list(baseline.groups)
    flat: dict[str, Floats] = {}
    by_group = {name: np.full((size, len(groups)), np.nan) for name in _GROUP_MEASURES}
    paths = {name: np.full((size, len(days)), np.nan, np.float32) for name in SHARED_SERIES}
    errors, notes = np.full((2, size), "", object)
    remaining, without = iter(keys), None
    for index in range(size):
        answer: Answer = {"error": refused[index]} if index in refused else store[next(remaining)]
        if index % len(policies) == 0:  # Each point begins with no policy.
            without = answer.get("ledger")
        if "error" in answer:
            errors[index] = answer["error"]
            continue
        series, own = (
            answer["series"],
            [Note(each["text"], each["kind"], tuple(each["field"])) for each in answer["notes"]],
        )
        notes[index] = "\n".join(texts(own))
        raised.add(index // len(policies), policies[index % len(policies)], own)
        treasury, against = treasuries[index % len(policies)], without if answer["counts_alike"] else None
        measures = measures_of(answer) | treasury.details(answer["ledger"], against, treasuries[0])
        for name, value in (measures | {"pareto_improvement": _pareto(answer)}).items():
            if name not in flat:
                flat[name] = np.full(size, np.nan)
            flat[name][index] = value
        for name, values in by_group.items():
            values[index] = [answer["groups"].get(group, {}).get(name) for group in groups]
        for name, values in paths.items():
            # After a run's last day its dead stay dead. Nothing else is known.
            after = series[name][-1] if name == "cumulative_deaths_pct" else np.nan
            values[index] = np.interp(days, series["days"], series[name], left=np.nan, right=after)

    def shaped(values: npt.NDArray[np.generic], *dims: str) -> tuple[tuple[str, ...], npt.NDArray[np.generic]]:
        return ("point", "policy", *dims), values.reshape(size // len(policies), len(policies), *values.shape[1:])

    variables: dict[str, tuple[object, ...]] = {name: shaped(values) for name, values in flat.items()}
    variables |= {"error": shaped(errors), "notes": shaped(notes)}
    variables |= {f"group_{name}": shaped(values, "group") for name, values in by_group.items()}
    for name, values in paths.items():
        described = {"long_name": baseline.variables[name].title, "units": baseline.variables[name].unit}
        variables[f"{name}_path"] = (*shaped(values, "date"), described)
    dates = days.astype("datetime64[D]").astype("datetime64[ns]")
    return xr.Dataset(
        variables, {"point": np.arange(size // len(policies)), "policy": policies, "group": groups, "date": dates}
    )


def _pareto(answer: Answer) -> bool | None:
    return None if answer["support_pct"] is None else is_pareto_improvement(answer)


def _survey(store: Store, keys: Mapping[int, str]) -> tuple[Days, dict[int, str]]:
    """Dates that cover every point, whose starts and horizons may differ; and the policies that could not apply."""
    spans, inapplicable = set(), {}
    for index, key in keys.items():
        answer = store[key]
        if days := answer.get("series", {}).get("days"):
            spans.add((days[0], days[-1], days[1] - days[0]))
        elif answer.get("refused"):
            inapplicable[index] = answer["error"]
    if not spans:
        raise SolveError(f"no point of the sweep has a solution. At the first, {store[keys[min(keys)]]['error']}")
    firsts, lasts, steps = zip(*spans, strict=True)
    step = min(steps) * int(np.ceil((max(lasts) - min(firsts)) / (min(steps) * MOST_DATES)))
    return np.arange(min(firsts), max(lasts) + 1, step), inapplicable
