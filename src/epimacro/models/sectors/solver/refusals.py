"""Scenarios that the model cannot follow, each with its cause and a remedy that works."""

import datetime as dt
from math import floor, log10

import numpy as np

from epimacro.errors import InputError, SolveError
from epimacro.models.sectors import equations
from epimacro.models.sectors.equations import EVERYONE
from epimacro.models.sectors.settings.parameters import MOST_DAYS, YEAR, Parameters
from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.models.sectors.symbols import HOSPITAL
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date


def require_within_reach(parameters: Parameters, shutdown_day: int, distancing_day: int) -> None:
    for name, day, field in (
        ("the shutdown", shutdown_day, ("shutdown",)),
        ("parameters.distancing", distancing_day, ("parameters", "distancing")),
    ):
        if day > MOST_DAYS:
            last = long_date(parameters.start_date + dt.timedelta(MOST_DAYS))
            raise InputError(
                f"{name} runs to day {day:,}, and the limit is {MOST_DAYS:,} days after start_date. End it by {last}.",
                field=field,
            )


def endless() -> SolveError:
    return SolveError(
        f"the epidemic has not ended after {MOST_DAYS // YEAR} years, because its reproduction number stays near 1 "
        "or a shutdown has left almost no cases to restart it. Set vaccine_months, to end it.",
        field=("parameters", "vaccine_months"),
    )


def unaffordable(calibration: Calibration, path: Floats, shutdown: Floats, steps_a_day: int) -> InputError:
    """For a path on which hospitals cost more than is produced."""
    shut = np.append(shutdown.max(axis=1), shutdown[-1, -1])
    workers = equations.workers(path, shut) @ EVERYONE
    step = int(workers.argmin())
    milder = ", or shut less of the luxury sector" if shut[step] > 0.01 else ""
    return InputError(
        f"output cannot cover hospitals: on day {step // steps_a_day:,} only {workers[step]:.3g} of the population is "
        f"at work, and hospital_capacity = {calibration.coefficients.capacity:g} costs as many workers' output. "
        f"Lower hospital_capacity to {_safely_below(workers[step]):g}{milder}.",
        field=("parameters", "hospital_capacity"),
    )


def require_survivors(calibration: Calibration, path: Floats) -> None:
    """The draft's overload has no ceiling, and can kill more patients than would have recovered."""
    coefficients = calibration.coefficients
    excess = float((path[:, HOSPITAL] @ EVERYONE).max()) - coefficients.capacity
    recovery = min(coefficients.most_overload)
    if calibration.parameters.max_overload_ratio is None and coefficients.overload * excess > recovery:
        raise InputError(
            f"overload_mortality = {coefficients.overload:g} adds {coefficients.overload * excess:.3g} to patients' "
            f"daily death rate at the peak, which is more than their recovery rate of {recovery:.3g}. Set "
            f"max_overload_ratio = 2, so that overload levels off, or lower overload_mortality to "
            f"{_safely_below(recovery / excess):g}.",
            field=("parameters", "overload_mortality"),
        )


def _safely_below(limit: float) -> float:
    """Two digits, with a margin for the path's own response to the change."""
    if limit <= 0:
        return 0
    unit = 10.0 ** (floor(log10(limit)) - 1)
    return floor(0.95 * limit / unit) * unit
