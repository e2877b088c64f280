"""From a sweep's stored answers to one labelled dataset."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import numpy.typing as npt
import xarray as xr

from epimacro.errors import SolveError
from epimacro.notes import texts
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import SHARED_SERIES, Outcome
from epimacro.results.tidy import measures_of
from epimacro.settings.search import is_pareto_improvement
from epimacro.studies.many.jobs import MOST_DATES, Answer, notes_in, series_in
from epimacro.studies.many.store import Store
from epimacro.studies.sweep.notes import PointNotes
from epimacro.treasury.figures import Treasury

Days = npt.NDArray[np.int64]
"""Dates, counted from 1970."""

_GROUP_MEASURES = ("deaths_pct", "welfare_pct", "gain_pct", "support_pct")


def dataset(
    store: Store,
    keys: Sequence[str],
    refused: Mapping[int, str],
    policies: Sequence[str],
    baseline: Outcome,
    days: Days,
    raised: PointNotes,
    treasuries: Sequence[Treasury],
) -> xr.Dataset:
    """`keys` has one for each point and policy, which is empty if that was `refused`."""
    size, groups = len(keys), list(baseline.groups)
    flat: dict[str, Floats] = {}
    by_group = {name: np.full((size, len(groups)), np.nan) for name in _GROUP_MEASURES}
    paths = {name: np.full((size, len(days)), np.nan, np.float32) for name in SHARED_SERIES}
    errors, notes = np.full((2, size), "", object)
    # Many points share a baseline, or a text.
    read, without, said = lru_cache(2 * len(policies))(store.__getitem__), None, dict[str, str]()
    for index in range(size):
        answer: Answer = {"error": refused[index]} if index in refused else read(keys[index])
        if index % len(policies) == 0:  # Each point begins with no policy.
            without = answer.get("ledger")
        if "error" in answer:
            errors[index] = answer["error"]
            continue
        (dated, *series), own = series_in(answer), notes_in(answer)
        notes[index] = said.setdefault(text := "\n".join(texts(own)), text)
        raised.add(index // len(policies), policies[index % len(policies)], own)
        treasury, against = treasuries[index % len(policies)], without if answer["counts_alike"] else None
        measures = measures_of(answer) | treasury.details(answer["ledger"], against, treasuries[0])
        saved = against["deaths"] - answer["deaths"] if against else None
        for name, value in (measures | {"pareto_improvement": _pareto(answer), "lives_saved": saved}).items():
            if name not in flat:
                flat[name] = np.full(size, np.nan)
            flat[name][index] = value
        for name, values in by_group.items():
            values[index] = [answer["groups"].get(group, {}).get(name) for group in groups]
        for (name, values), path in zip(paths.items(), series, strict=True):
            # After a run's last day its dead stay dead. Nothing else is known.
            after = path[-1] if name == "cumulative_deaths_pct" else np.nan
            values[index] = np.interp(days, dated, path, left=np.nan, right=after)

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


def survey(store: Store, keys: Sequence[str]) -> tuple[Days, dict[int, str]]:
    """Dates that cover every point, whose starts and horizons may differ; and the policies that could not apply."""
    spans, inapplicable = set(), {}
    for key in filter(None, dict.fromkeys(keys)):
        if "series" in (answer := store[key]):
            first, second, last = series_in(answer)[0, [0, 1, -1]].astype(int).tolist()
            spans.add((first, last, second - first))
        elif answer.get("refused"):
            inapplicable[key] = answer["error"]
    if not spans:
        raise SolveError(
            f"no point of the sweep has a solution. At the first, {store[next(filter(None, keys))]['error']}"
        )
    firsts, lasts, steps = zip(*spans, strict=True)
    step = min(steps) * int(np.ceil((max(lasts) - min(firsts)) / (min(steps) * MOST_DATES)))
    return np.arange(min(firsts), max(lasts) + 1, step), {
        n: inapplicable[key] for n, key in enumerate(keys) if key in inapplicable
    }
