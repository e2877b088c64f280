"""A slider's range. A field's limits are what the model can take, which is often far more than is of interest."""

import math

from epimacro.settings.describe import Kind

_HEADROOM = 4
_MONTHS = 36
_WIDEST_WITHOUT_EXAMPLE = 100


def slider(name: str, kind: Kind, typical: object, searched: float = 0) -> dict[str, float] | None:
    """`typical` is a value that the field might have, and `searched` the top of its range in a search."""
    low = next((limit for limit in (kind.limit("ge"), kind.limit("gt")) if limit is not None), 0)
    limit = next((limit for limit in (kind.limit("le"), kind.limit("lt")) if limit is not None), math.inf)
    wanted = max(_HEADROOM * typical if isinstance(typical, int | float) else 0, searched)
    if name.endswith("months"):
        high = min(limit, max(_MONTHS, wanted / 2))
    elif wanted > max(low, 0) and not (limit <= 1 and wanted >= 0.2):
        high = min(limit, _round_up(wanted, (1, 1.5, 2, 3, 4, 5, 6, 8, 10)))
    elif limit <= _WIDEST_WITHOUT_EXAMPLE:
        high = limit
    else:
        return None
    step = _round_up((high - low) / 160, (1, 2, 5, 10))
    step = max(step, 1) if kind.base is int else step
    # Both ends are multiples of the step, so that the stops are round numbers, and both are allowed values.
    first, last = math.ceil(round(low / step, 9)), math.floor(round(high / step, 9))
    first += math.isclose(first * step, low) and kind.limit("gt") is not None
    last -= math.isclose(last * step, limit) and kind.limit("lt") is not None
    return {"low": _tidy(first * step), "high": _tidy(last * step), "step": step}


def scaled(ends: dict[str, float], factor: float) -> dict[str, float]:
    """The same slider in another unit, with round stops."""
    high = _round_up(factor * ends["high"], (1, 1.5, 2, 3, 4, 5, 6, 8, 10))
    step = _round_up(high / 160, (1, 2, 5, 10))
    return {"low": _tidy(step * math.ceil(factor * ends["low"] / step)), "high": high, "step": step}


def _round_up(value: float, leading: tuple[float, ...]) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(_tidy(each * power) for each in leading if each * power >= value * (1 - 1e-9))


def _tidy(value: float) -> float:
    return float(f"{value:.10g}")
