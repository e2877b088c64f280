"""A digest of all that a kernel's machine code depends on.

numba freezes the constants that a kernel reads and the functions that it calls, but looks for changes only in
the kernel's own file. This follows each name to its value, wherever that was defined.
"""

import hashlib
import sys
from collections.abc import Iterator
from enum import Enum
from types import CodeType, FunctionType, ModuleType

import numpy as np

# Their versions are part of a kernel's key, so their code need not be read.
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}


def fingerprints(function: FunctionType) -> dict[FunctionType, str]:
    """A digest of the function's own code and constants, and one for each function that it reaches."""
    found: dict[FunctionType, str] = {}
    waiting = [function]
    while waiting:
        current = waiting.pop()
        if current not in found:
            reader = _Reader(current)
            found[current] = hashlib.sha256(reader.text().encode()).hexdigest()
            waiting += reader.called
    return found


class _Reader:
    """Writes out one function, less its comments, docstring and place in the file."""

    def __init__(self, function: FunctionType) -> None:
        self.function = function
        self.names = sorted(set(_names(function.__code__)))
        self.called: list[FunctionType] = []
        self._modules: set[ModuleType] = set()

    def text(self) -> str:
        function = self.function
        enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
        defaults = (function.__defaults__, tuple((function.__kwdefaults__ or {}).items()))
        own = (function.__module__, function.__qualname__, function.__code__, defaults, enclosed)
        return self._describe(own) + self._used(function.__globals__)

    def _used(self, namespace: dict[str, object]) -> str:
        return self._describe(tuple((name, namespace[name]) for name in self.names if name in namespace))

    def _describe(self, value: object) -> str:
        if isinstance(value, Enum):
            return f"{value!r}"
        if isinstance(value, np.ndarray | np.generic):
            return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if value is None or isinstance(value, int | float | complex | str | bytes | slice | range | np.dtype):
            return repr(value)
        if isinstance(value, tuple):
            return f"{getattr(value, '_fields', '')}({','.join(map(self._describe, value))})"
        if isinstance(value, frozenset):
            return repr(sorted(map(self._describe, value)))
        if isinstance(value, CodeType):
            constants = tuple(None if each is self.function.__doc__ else each for each in value.co_consts)
            return self._describe((value.co_code, constants, value.co_names, value.co_varnames, value.co_argcount))
        if isinstance(value, ModuleType):
            if _in_library(value.__name__) or value in self._modules:
                return value.__name__
            self._modules.add(value)
            return value.__name__ + self._used(vars(value))
        return self._callable(value)

    def _callable(self, value: object) -> str:
        name = f"{getattr(value, '__module__', '')}.{getattr(value, '__name__', type(value).__name__)}"
        if isinstance(value, type):
            members = tuple(value) if issubclass(value, Enum) else ()
            defaults = tuple(getattr(value, "_field_defaults", {}).items())
            return name + self._describe((getattr(value, "_fields", ()), defaults, members))
        plain = getattr(value, "__wrapped__", value)
        if isinstance(plain, FunctionType) and not _in_library(plain.__module__):
            self.called.append(plain)
            return name + getattr(value, "compiled_as", "")
        return name


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code mentions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _in_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
