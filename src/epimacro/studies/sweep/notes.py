"""What must be said beside a sweep: its points' own notes, its failures, and settings that do nothing."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.notes import Note
from epimacro.studies.sweep.documents import Statistics

_MOST_NOTES = 12


@dataclass
class _Sightings:
    first: Note
    reworded: bool = False
    points: set[int] = field(default_factory=set)
    policies: set[str] = field(default_factory=set)


class PointNotes:
    """Counts the notes that the points raise. Those of one kind about one setting are one note, however worded."""

    def __init__(self, points: int, policies: Sequence[str], word: str = "points") -> None:
        self._points, self._policies, self._word = points, policies, word
        self._seen: dict[Hashable, _Sightings] = {}

    def add(self, point: int, policy: str, notes: Iterable[Note]) -> None:
        earlier: Counter[Hashable] = Counter()
        for note in dict.fromkeys(notes):
            # Two notes of one solve are never the same note.
            earlier[subject := (note.kind, note.field or note.text)] += 1
            seen = self._seen.setdefault((subject, earlier[subject]), _Sightings(note))
            seen.reworded |= note.text != seen.first.text
            seen.points.add(point)
            seen.policies.add(policy)

    def merged(self) -> Iterator[Note]:
        """Each once, saying where it applies."""
        by_subject: defaultdict[Hashable, list[_Sightings]] = defaultdict(list)
        for seen in self._seen.values():
            by_subject[seen.first.kind, seen.first.field].append(seen)
        for alike in by_subject.values():
            if len(alike) > _MOST_NOTES:
                alike.sort(key=lambda seen: -len(seen.points))
            yield from map(self._located, alike[:_MOST_NOTES])
            if rest := alike[_MOST_NOTES:]:
                text = f"summary.csv has further notes on single points: {len(rest):,} more."
                yield Note(text, rest[0].first.kind)

    def _located(self, seen: _Sightings) -> Note:
        named = [name for name in self._policies if name in seen.policies]
        where = [] if len(named) == len(self._policies) else named
        if len(seen.points) < self._points or seen.reworded:
            varying = f" (its figures vary{'; summary.csv has each' * (self._word == 'points')})" * seen.reworded
            where.append(f"{'at' if where else 'At'} {len(seen.points):,} of {self._points:,} {self._word}{varying}")
        return seen.first.about(", ".join(where)) if where else seen.first


def failure_notes(summary: Statistics) -> list[Note]:
    text = (
        f"At {summary['failed']:,} of {summary['points']:,} points a policy has no solution. Rankings leave those "
        "points out, and the report lists the causes."
    )
    return [Note(text, "caveat")] if summary["failed"] else []


def without_effect(data: xr.Dataset, settings: Sequence[str]) -> Iterator[str]:
    """The settings that changed no measure, between any two points that differ in nothing else."""
    points = pd.DataFrame({name: data[name].values for name in settings})
    measures = [each.values for name, each in data.data_vars.items() if each.ndim == 2 and name != "notes"]
    for setting in settings:
        rest = [name for name in settings if name != setting]
        # For each point, the first that differs from it in this setting alone.
        groups = points.groupby(rest).ngroup() if rest else np.zeros(len(points))
        _, firsts, inverse = np.unique(groups, return_index=True, return_inverse=True)
        first, own = firsts[inverse], data[setting].values
        if (own != own[first]).any() and all(pd.DataFrame(m).equals(pd.DataFrame(m[first])) for m in measures):
            yield setting
