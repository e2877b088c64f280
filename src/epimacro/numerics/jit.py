"""How kernels are compiled: on first use, without the GIL, and cached on disk."""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import compiler, event

from epimacro import progress
from epimacro.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# NaN and infinity keep their meaning, so that a failed solve is seen to fail.
_FAST_MATH = {"contract", "arcp", "nsz", "reassoc"}

unsigned = cast(Callable[[int], int], np.uint64)
"""Marks an index as never negative, which spares a kernel the test for one."""


def compiled(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, so that slicing an array costs no reference count."""
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. No array that it writes may overlap another argument.

    That promise spares each loop a test for overlap, which costs as much as a hundred grid points.
    """
    return _compile(
        function, _nrt=False, no_cpython_wrapper=True, cache=False, forceinline=True, pipeline_class=_NoOverlap
    )


def formula(function: Function) -> Function:
    """A few lines of scalar arithmetic, inlined so that the loop around them can be vectorised."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, cache=False, forceinline=True)


class _NoOverlap(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


def _compile(function: Function, cache: bool = True, **options: object) -> Function:
    decorate = numba.njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH, no_cfunc_wrapper=True, **options)
    dispatcher = decorate(function)
    if cache and not numba.config.DISABLE_JIT:
        shared_setting = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = _kernel_folder(Path(inspect.getfile(function)).parent)
        try:
            dispatcher.enable_caching()
        except RuntimeError:
            pass  # Nowhere is writable: compile in every process.
        finally:
            numba.config.CACHE_DIR = shared_setting
    return cast(Function, dispatcher)


@cache
def _kernel_folder(package: Path) -> str:
    """One folder for each version of a package's kernels.

    numba notices a change only in a function's own file, and would run stale code after an
    update to a kernel that it calls.
    """
    digest = hashlib.sha256()
    for path in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if b"numerics.jit" in source or path.name == "jit.py":
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or cache_folder()
    return str(Path(root, digest.hexdigest()[:16]))


class _AnnounceCompilation(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        progress.aside("compiling the solver, on first use only")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _AnnounceCompilation())
