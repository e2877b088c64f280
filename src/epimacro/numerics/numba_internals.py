"""All that we use of numba beyond its documented interface, which offers no way to do these things.

pyproject.toml bounds numba's version for this file's sake, and tests/test_kernels.py tests each use.
"""

import pickle
from collections.abc import Callable
from typing import Any, Protocol

from numba.core import caching, compiler, serialize

NO_REFERENCE_COUNTS = {"_nrt": False}
NO_C_ENTRY = {"no_cfunc_wrapper": True}
NO_PYTHON_ENTRY = {"no_cpython_wrapper": True}
"""Saves time in compiling, but a call from Python would crash the process."""


class _NoOverlap(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


NO_OVERLAP = {"pipeline_class": _NoOverlap}


class Shelf(Protocol):
    """Holds one function's machine code, for each signature and processor."""

    def take(self, signature: Any, processor: object) -> bytes | None: ...

    def put(self, signature: Any, processor: object, code: Callable[[], bytes]) -> None: ...


def cache_on(shelf: Shelf, dispatcher: Any) -> None:
    """Replace numba's cache, which trusts damaged files, stops on a full disk and writes beside the source."""
    dispatcher._cache = _Cache(shelf)


class _Cache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf

    def load_overload(self, signature: Any, context: Any) -> Any:
        code = self.shelf.take(signature, context.codegen().magic_tuple())
        if code is None:
            return None
        context.refresh()
        try:
            parts = pickle.loads(code)
        except (ImportError, AttributeError):
            return None  # It names a class that has since moved.
        return compiler.CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # Such code holds addresses of this process.
            self.shelf.put(signature, result.codegen.magic_tuple(), lambda: serialize.dumps(result._reduce()))
