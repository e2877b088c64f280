"""Any instrument's course, written as a dated schedule."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar, get_args

from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Step

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

AnyInstrument = TypeVar("AnyInstrument", bound=Instrument)

Entry = dict[str, object]

_CLOSE_ENOUGH = 1e-4
"""How far, as a share of its range, a straight line may stray from a curved path."""


def step_of(instrument: Instrument) -> type[Step] | None:
    """The kind of entry that its schedule holds, if it takes one."""
    field = type(instrument).model_fields.get("schedule")
    unopened: list[object] = [field.annotation] if field else []
    while unopened:
        if isinstance(kind := unopened.pop(), type) and issubclass(kind, Step):
            return kind
        unopened += get_args(kind)
    return None


def with_schedule(instrument: AnyInstrument, entries: Sequence[Entry], gradual: bool) -> AnyInstrument:
    """With these entries in place of its level and dates. It still reaches the same people on the same terms."""
    kept = {name: getattr(instrument, name) for name in instrument.terms if name in instrument.model_fields_set}
    return instrument.model_validate(kept | {"schedule": entries} | ({"gradual": True} if gradual else {}))


def entries_for(
    paths: Mapping[str, "Floats"], outbreak: dt.date, may_be_gradual: bool = True
) -> tuple[list[int], list[Entry], bool]:
    """The shorter of the stepped and the gradual schedule for levels given day by day, and the days of its entries."""
    import numpy as np

    levels = np.column_stack(list(paths.values()))
    days = [0, *(np.flatnonzero(np.diff(levels, axis=0).any(axis=1)) + 1).tolist()]
    corners = _corners(levels) if may_be_gradual else days
    is_gradual = len(corners) < len(days)
    days = corners if is_gradual else days
    entries: list[Entry] = [
        {"date": outbreak + dt.timedelta(day), **{name: float(path[day]) for name, path in paths.items()}}
        for day in days
    ]
    return days, entries, is_gradual


def _corners(levels: "Floats") -> list[int]:
    """Ramer, Douglas and Peucker's: split each stretch at the day furthest from its chord, until none is far."""
    import numpy as np

    scaled = levels / np.maximum(np.ptp(levels, axis=0), 1e-300)
    corners, stretches = {0, len(levels) - 1}, [(0, len(levels) - 1)]
    while stretches:
        first, last = stretches.pop()
        gaps = np.abs(scaled[first : last + 1] - np.linspace(scaled[first], scaled[last], last - first + 1)).max(axis=1)
        if gaps.max() > _CLOSE_ENOUGH:
            corners.add(furthest := first + int(gaps.argmax()))
            stretches += [(first, furthest), (furthest, last)]
    return sorted(corners)
