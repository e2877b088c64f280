"""`epimacro.load`."""

import os
from typing import Any

import epimacro
from epimacro.errors import InputError, shorten
from epimacro.paths import given_path

_CLASS_OF_KIND = {
    "run": "Results",
    "optimize": "SearchResults",
    "sweep": "SweepResults",
    "compare": "Comparison",
    "replicate": "Replication",
    "data": "Deaths",
    "evidence": "Evidence",
    "fit": "Fit",
    "backtest": "Backtest",
}


def load(path: str | os.PathLike[str]) -> Any:
    """Reopen saved results, as the class that saved them.

    Args:
        path: Their folder, or its `results.nc`.

    Raises:
        InputError: There are no results there, or they are damaged.
    """
    from epimacro.results.record import read_record

    record = read_record(given_path(path, "path"))
    if record.kind not in _CLASS_OF_KIND:
        raise InputError(f"{path} holds results of an unknown kind, {shorten(record.kind)}. Upgrade epimacro.")
    return getattr(epimacro, _CLASS_OF_KIND[record.kind])(record)
