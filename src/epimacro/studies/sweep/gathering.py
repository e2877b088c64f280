"""From a sweep's answers to one labelled dataset. It is filled while they come, so that the cores wait for nothing."""

from collections.abc import Callable, Sequence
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
from epimacro.treasury.ledger import Ledger

Days = npt.NDArray[np.int64]
"""Dates, counted from 1970."""

_GROUP_MEASURES = ("deaths_pct", "welfare_pct", "gain_pct", "support_pct")


class Gathering:
    """A place is a point's number times the count of policies, plus a policy's. Each point begins with no policy."""

    def __init__(
        self, store: Store, points: int, policies: Sequence[str], baseline: Outcome, treasuries: Sequence[Treasury]
    ) -> None:
        self._policies, self._baseline, self._treasuries = policies, baseline, treasuries
        self._read: Callable[[str], Answer] = lru_cache(2 * len(policies))(store.__getitem__)  # Baselines recur.
        self._size, self._groups = points * len(policies), list(baseline.groups)
        self._flat: dict[str, Floats] = {}
        self._by_group = {name: np.full((self._size, len(self._groups)), np.nan) for name in _GROUP_MEASURES}
        self._errors, self._notes = np.full((2, self._size), "", object)
        self._texts: dict[str, str] = {}
        self._solved: dict[int, str] = {}
        self._spans: set[tuple[int, int, int]] = set()
        self._days: Days = np.empty(0, int)
        self._paths: list[npt.NDArray[np.float32]] = []
        self._without: tuple[int, Ledger | None] = -1, None
        self.raised = PointNotes(points, policies)
        self.refused: dict[int, str] = {}
        """Why a place is not valid, or its policy cannot apply."""

    def refuse(self, place: int, cause: str) -> None:
        self.refused[place] = self._errors[place] = cause

    def add(self, place: int, key: str) -> None:
        answer, (point, column) = self._read(key), divmod(place, len(self._policies))
        if column == 0:
            self._without = point, answer.get("ledger")
        if answer.get("refused"):
            self.refused[place] = answer["error"]
        if "error" in answer:
            self._errors[place] = answer["error"]
            return
        self._solved[place], own = key, notes_in(answer)
        self._notes[place] = self._texts.setdefault(text := "\n".join(texts(own)), text)
        self.raised.add(point, self._policies[column], own)
        self._add_measures(place, answer, self._without[1] if self._without[0] == point else None)
        first, second, last = (series := series_in(answer))[0, [0, 1, -1]].astype(int).tolist()
        self._spans.add((first, last, second - first))
        if not self._paths:
            self._start_paths()
        self._add_paths(place, series)
        if len(self._solved) == self._size // 2:
            xr.DataArray(np.zeros(1))  # The first one imports Dask, which is better done while the cores are busy.

    def dataset(self) -> xr.Dataset:
        if not self._solved:
            cause = next(error for place, error in enumerate(self._errors) if place not in self.refused)
            raise SolveError(f"no point of the sweep has a solution. At the first, {cause}")
        if not np.array_equal(self._days, self._common_days()):
            self._start_paths()
            for place, key in self._solved.items():
                self._add_paths(place, series_in(self._read(key)))
        width = len(self._policies)

        def shaped(values: npt.NDArray[np.generic], *dims: str) -> tuple[tuple[str, ...], npt.NDArray[np.generic]]:
            return ("point", "policy", *dims), values.reshape(self._size // width, width, *values.shape[1:])

        variables: dict[str, tuple[object, ...]] = {name: shaped(values) for name, values in self._flat.items()}
        variables |= {"error": shaped(self._errors), "notes": shaped(self._notes)}
        variables |= {f"group_{name}": shaped(values, "group") for name, values in self._by_group.items()}
        for name, values in zip(SHARED_SERIES, self._paths, strict=True):
            described = self._baseline.variables[name]
            variables[f"{name}_path"] = (
                *shaped(values, "date"),
                {"long_name": described.title, "units": described.unit},
            )
        dates = self._days.astype("datetime64[D]").astype("datetime64[ns]")
        labels = {"point": np.arange(self._size // width), "policy": self._policies, "group": self._groups}
        return xr.Dataset(variables, labels | {"date": dates})

    def _add_measures(self, place: int, answer: Answer, without: Ledger | None) -> None:
        treasury, against = self._treasuries[place % len(self._policies)], without if answer["counts_alike"] else None
        measures = measures_of(answer) | treasury.details(answer["ledger"], against, self._treasuries[0])
        measures["pareto_improvement"] = None if answer["support_pct"] is None else is_pareto_improvement(answer)
        measures["lives_saved"] = against["deaths"] - answer["deaths"] if against else None
        for name, value in measures.items():
            if name not in self._flat:
                self._flat[name] = np.full(self._size, np.nan)
            self._flat[name][place] = value
        for name, values in self._by_group.items():
            values[place] = [answer["groups"].get(group, {}).get(name) for group in self._groups]

    def _common_days(self) -> Days:
        """Dates that cover every point so far. Their starts and horizons may differ."""
        firsts, lasts, steps = zip(*self._spans, strict=True)
        step = min(steps) * int(np.ceil((max(lasts) - min(firsts)) / (min(steps) * MOST_DATES)))
        return np.arange(min(firsts), max(lasts) + 1, step)

    def _start_paths(self) -> None:
        self._paths.clear()
        self._days = self._common_days()
        self._paths += (np.full((self._size, len(self._days)), np.nan, np.float32) for _ in SHARED_SERIES)

    def _add_paths(self, place: int, series: Floats) -> None:
        for name, values, path in zip(SHARED_SERIES, self._paths, series[1:], strict=True):
            # After a run's last day its dead stay dead. Nothing else is known.
            after = path[-1] if name == "cumulative_deaths_pct" else np.nan
            values[place] = np.interp(self._days, series[0], path, left=np.nan, right=after)
