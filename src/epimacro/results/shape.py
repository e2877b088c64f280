"""Mistakes in what a model returns are named here, before they surface in a table or a file."""

from collections.abc import Mapping, Sized
from math import isfinite
from numbers import Real

from epimacro.errors import SolveError, shorten

_PLAIN = (int, float)


def malformed(fault: str) -> SolveError:
    return SolveError(f"{fault}. This is a defect in the model's code, not in the scenario.")


def number(value: object, name: str) -> float:
    """One that JSON can hold, which most of numpy's are not."""
    if isinstance(value, _PLAIN):
        return value
    value = value.item() if getattr(value, "ndim", None) == 0 and hasattr(value, "item") else value
    if not isinstance(value, Real):
        raise malformed(f"{name} = {' '.join(shorten(value).split())} must be one number")
    return value if isinstance(value, int) else float(value)


def require_finite(numbers: Mapping[str, object], where: str) -> None:
    for name, value in numbers.items():
        if value is not None and not isfinite(value if isinstance(value, float) else number(value, f"{where}.{name}")):
            raise malformed(f"{where}.{name} = {value} must be finite, or None if the model has no such number")


def require_dates(dates: object) -> None:
    import numpy as np

    given = np.asarray(dates)
    try:
        unit = given.dtype if given.dtype.kind == "M" else np.dtype("datetime64[s]")
        times = given.astype(unit, copy=False) if given.dtype.kind in "MOU" and given.ndim == 1 else None
    except (TypeError, ValueError):
        times = None
    if times is None or not len(times) or not (times[1:] > times[:-1]).all():
        raise malformed('coordinates["date"] must hold dates in order, such as np.datetime64("2030-01-01") + days')


def require_shape(name: str, dims: tuple[str, ...], shape: tuple[int, ...], coordinates: Mapping[str, Sized]) -> None:
    labelled = tuple([len(coordinates[dim]) if dim in coordinates else None for dim in dims])
    if labelled == shape:
        return
    if len(shape) != len(dims) or any(wanted not in (None, size) for wanted, size in zip(labelled, shape, strict=True)):
        raise malformed(f"the variable {name} has shape {shape}, but its dims {dims} have {labelled} coordinates")
