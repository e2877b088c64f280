"""What `optimize` adds for this model: each chooser's free-form path, and how the optimum moves with its inputs."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import ceil
from typing import Any

import numpy as np
import xarray as xr

from epimacro import progress
from epimacro.errors import EpimacroError
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.search import PLANNER, Search
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Policy
from epimacro.models.sectors.solver.optimal import LogisticPaths, best_free_form
from epimacro.numerics.arrays import Floats

FORMS = ("logistic", "free-form")

_OVERLOAD_MULTIPLES = (0, 0.25, 0.5, 1, 2)


def extend_search(
    economy: SectorsEconomy, search: Search, best: Mapping[str, Policy]
) -> tuple[dict[str, Any], xr.Dataset]:
    parameters, weights = economy.calibration.parameters, search.choosers()
    failures: list[str] = []
    logistic = {name: best[name] for name in weights if name in best}
    free_form = {}
    if search.free_form and not search.start:
        progress.step("Finding the free-form optima")
        for name, own_weights in weights.items():
            with _recording(failures, f"The free-form path for “{name}”"):
                guesses = [logistic[name], Policy()] if name in logistic else [Policy()]
                policy = best_free_form(economy, own_weights, search.share[1], guesses)
                free_form[name] = policy, _entry(economy, policy)

    def varying(name: str, values: set[float], among: Mapping[str, Floats]) -> list[dict[str, Any]]:
        progress.step(f"Varying {name}")
        rows = []
        for value in () if search.start else sorted(values):
            with _recording(failures, f"The search at {name} = {value:g}"):
                rows.append({name: value, "best": best_logistic(parameters, {name: value}, search, among)})
        return rows

    costs = {parameters.transfer_cost, *search.transfer_costs}
    overloads = {parameters.overload_mortality * multiple for multiple in _OVERLOAD_MULTIPLES}
    details = {
        "free_form": {name: entry for name, (_, entry) in free_form.items()},
        "by_transfer_cost": varying("transfer_cost", costs, weights),
        "by_overload_mortality": varying("overload_mortality", overloads, {PLANNER: weights[PLANNER]}),
        "failures": failures,
    }
    return details, _paths(economy, list(weights), [logistic, {name: pair[0] for name, pair in free_form.items()}])


def best_logistic(
    parameters: Parameters, changes: Mapping[str, float], search: Search, among: Mapping[str, Floats]
) -> dict[str, dict[str, Any]]:
    """Each chooser's best logistic path, and its summary, when some parameters are changed."""
    economy = SectorsEconomy(parameters.model_copy(update=changes))
    paths = LogisticPaths(economy, search.logistic_ranges)
    return {name: _entry(economy, paths.best(weights)) for name, weights in among.items()}


def _entry(economy: SectorsEconomy, policy: Policy) -> dict[str, Any]:
    start = time.perf_counter()
    summary = economy.evaluate(policy).verified().summary(time.perf_counter() - start)
    return {"policy": policy.model_dump(mode="json", exclude_unset=True), **summary}


def _paths(economy: SectorsEconomy, names: list[str], policies: list[dict[str, Policy]]) -> xr.Dataset:
    """The shutdown on each day. `policies` has a table for each of FORMS."""
    outbreak = economy.calibration.parameters.start_date
    shutdowns = [policy.shutdown for table in policies for policy in table.values() if policy.shutdown]
    days = np.arange(max([30, *(ceil(shutdown.last_change(outbreak)) for shutdown in shutdowns)]) + 1)
    shut = np.full((len(FORMS), len(names), len(days)), np.nan)
    for form, table in enumerate(policies):
        for name, policy in table.items():
            shut[form, names.index(name)] = 100 * policy.shutdown.path(outbreak, days + 0.5) if policy.shutdown else 0
    attributes = {"long_name": "Shut", "units": "% of the luxury sector"}
    return xr.Dataset(
        {"preferred_shutdown_pct": (("form", "objective", "day"), shut, attributes)},
        {"form": list(FORMS), "objective": names, "day": days},
    )


@contextmanager
def _recording(failures: list[str], what: str) -> Iterator[None]:
    """One extra result that has no solution does not cost the user the rest."""
    try:
        yield
    except EpimacroError as error:
        failures.append(f"{what} failed: {error}")
