"""How kernels are compiled: on first use, without the GIL, and cached on disk. Python can call any of them."""

import inspect
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import typeof_impl

from epimacro import progress
from epimacro.numerics.kernel_cache import KernelShelf
from epimacro.numerics.numba_internals import NO_C_ENTRY, NO_OVERLAP, NO_PYTHON_ENTRY, NO_REFERENCE_COUNTS, cache_on

Function = TypeVar("Function", bound=Callable[..., Any])

# NaN and infinity keep their meaning, so that a failed solve is seen to fail.
_FAST_MATH = ("arcp", "contract", "nsz", "reassoc")

unsigned = cast(Callable[[int], int], np.uint64)
"""Marks an index as never negative, which spares a kernel the test for one."""


def compiled(function: Function) -> Function:
    """Compile a function that may allocate arrays. Of the functions that it calls, only its like may return one."""
    return cast(Function, _compile(function, stored=True))


def kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns an array, so that slicing costs no reference count."""
    return cast(Function, _compile(function, stored=True, **NO_REFERENCE_COUNTS))


def inner(function: Function) -> Function:
    """A kernel that is inlined in others. No array that it writes may overlap another argument.

    That promise spares each loop a test for overlap, which costs as much as a hundred grid points.
    """
    return function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function, **NO_OVERLAP))


def formula(function: Function) -> Function:
    """A few lines of scalar arithmetic, inlined so that the loop around them can be vectorised."""
    return function if numba.config.DISABLE_JIT else cast(Function, _Inlined(function))


class _Inlined:
    """Kernels see a version with no entry from Python, which compiles faster. Python's is made when it calls."""

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.for_kernels = _compile(
            function, stored=False, forceinline=True, **NO_REFERENCE_COUNTS, **NO_PYTHON_ENTRY, **options
        )
        self.compiled_as = self.for_kernels.compiled_as
        self._entries: dict[tuple[object, ...], Callable[..., Any]] = {}

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @cached_property
    def _for_python(self) -> Any:
        return _compile(self.py_func, stored=True, **NO_REFERENCE_COUNTS)

    def __call__(self, *positional: object, **named: object) -> Any:
        bound = inspect.signature(self.py_func).bind(*positional, **named)
        bound.apply_defaults()
        kinds = tuple(map(numba.typeof, bound.args))
        if kinds not in self._entries:
            self._for_python.compile(kinds)
            returned = next(each.return_type for each in self._for_python.nopython_signatures if each.args == kinds)
            # Without reference counts, compiled code cannot hand a slice to Python.
            self._entries[kinds] = self.py_func if _holds_array(returned) else self._for_python
        return self._entries[kinds](*bound.args)


@typeof_impl.register(_Inlined)  # type: ignore[untyped-decorator]
def _type_in_kernels(function: _Inlined, _: object) -> Any:
    return numba.typeof(function.for_kernels)


def _holds_array(kind: Any) -> bool:
    if isinstance(kind, numba.types.BaseTuple):
        return any(map(_holds_array, kind))
    return isinstance(getattr(kind, "type", kind), numba.types.Array)


def _compile(function: Any, stored: bool, **options: object) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    options = {"nogil": True, "error_model": "numpy", **NO_C_ENTRY, **options}
    dispatcher = numba.njit(fastmath=set(_FAST_MATH), **options)(function)
    dispatcher.compiled_as = repr((_FAST_MATH, options))
    cache_on(KernelShelf(function, dispatcher.compiled_as, stored), dispatcher)
    return dispatcher


class _AnnounceCompilation(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        progress.aside("compiling the solver, on first use only")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _AnnounceCompilation())
