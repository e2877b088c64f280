"""Compiled kernels on disk, each under a name that changes with anything that could change its code."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np

from epimacro.cache import cache_folder, keep, recall
from epimacro.numerics.fingerprint import fingerprints

_first_seen: dict[FunctionType, str] = {}
# A constant that is changed while Python runs reaches only the callees not yet compiled. No name fits such code.
_changed_since: set[FunctionType] = set()


class KernelShelf:
    """One function's entries. With `stored` off, it only watches for changes to the function."""

    def __init__(self, function: FunctionType, options: str, stored: bool) -> None:
        self.function, self.options, self.stored = function, options, stored

    def take(self, signature: Any, processor: object) -> bytes | None:
        path = self._path(signature, processor)
        return recall(path) if path else None

    def put(self, signature: Any, processor: object, code: Callable[[], bytes]) -> None:
        if self.stored and (path := self._path(signature, processor)):
            keep(path, code())

    def _path(self, signature: Any, processor: object) -> Path | None:
        reached = fingerprints(self.function)
        _changed_since.update(each for each, now in reached.items() if _first_seen.setdefault(each, now) != now)
        if not self.stored or _changed_since & reached.keys():
            return None
        arguments = [_spelled_out(each) for each in getattr(signature, "args", signature)]
        key = repr((list(reached.values()), self.options, arguments, processor, _toolchain()))
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return root / "kernels" / f"{self.function.__name__.strip('<>')}-{digest}"


def _spelled_out(kind: Any) -> str:
    """A type with the names of its fields, which numba's own name for it leaves out."""
    if isinstance(kind, numba.types.BaseTuple):
        owner = getattr(kind, "instance_class", tuple)
        members = ",".join(map(_spelled_out, kind))
        return f"{owner.__module__}.{owner.__qualname__}{getattr(kind, 'fields', '')}({members})"
    return str(kind)


@cache
def _toolchain() -> tuple[object, ...]:
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    settings = [item for item in settings if item[0] not in ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")]
    return sys.version, sys.platform, numba.__version__, llvmlite.__version__, np.__version__, settings
