"""The economics of epidemics: who lives, who pays, and which policies leave everyone better off.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epimacro._version import __version__
from epimacro.errors import EpimacroError, InputError, SolveError

if TYPE_CHECKING:
    from epimacro.api.compare import Comparison, compare
    from epimacro.api.data import Deaths, read_deaths
    from epimacro.api.evidence import Evidence, evidence
    from epimacro.api.fit import Fit, fit
    from epimacro.api.functions import load, optimize, presets, replicate, run, sweep
    from epimacro.api.optimize import SearchResults
    from epimacro.api.replication import Replication
    from epimacro.api.run import Results
    from epimacro.api.sweep import SweepResults

__all__ = [
    "Comparison",
    "Deaths",
    "EpimacroError",
    "Evidence",
    "Fit",
    "InputError",
    "Replication",
    "Results",
    "SearchResults",
    "SolveError",
    "SweepResults",
    "__version__",
    "compare",
    "evidence",
    "fit",
    "load",
    "optimize",
    "presets",
    "read_deaths",
    "replicate",
    "run",
    "sweep",
]

# Imported on use, so that `epimacro --help` does not wait for pandas.
_MODULES = {
    "Results": "run",
    "SearchResults": "optimize",
    "SweepResults": "sweep",
    "Replication": "replication",
    "Comparison": "compare",
    "compare": "compare",
    "Deaths": "data",
    "read_deaths": "data",
    "Evidence": "evidence",
    "evidence": "evidence",
    "Fit": "fit",
    "fit": "fit",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'epimacro' has no attribute {name!r}")
    return getattr(import_module(f"epimacro.api.{_MODULES.get(name, 'functions')}"), name)


def __dir__() -> list[str]:
    return __all__
