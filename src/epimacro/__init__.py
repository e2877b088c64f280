"""The economics of epidemics: who lives, who pays, and which policies leave everyone better off.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epimacro._version import __version__
from epimacro.errors import EpimacroError, InputError, SolveError

if TYPE_CHECKING:
    from epimacro.studies.backtest.call import backtest
    from epimacro.studies.backtest.results import Backtest
    from epimacro.studies.compare.results import Comparison, compare
    from epimacro.studies.data.results import Deaths, read_deaths
    from epimacro.studies.evidence.results import Evidence, evidence
    from epimacro.studies.fit.results import Fit, fit
    from epimacro.studies.load import load
    from epimacro.studies.optimize.call import optimize
    from epimacro.studies.optimize.results import SearchResults
    from epimacro.studies.presets import presets
    from epimacro.studies.replicate.call import replicate
    from epimacro.studies.replicate.results import Replication
    from epimacro.studies.run.call import run
    from epimacro.studies.run.results import Results
    from epimacro.studies.sweep.call import sweep
    from epimacro.studies.sweep.results import SweepResults

__all__ = [
    "Backtest",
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
    "backtest",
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
    "backtest": "backtest.call",
    "Backtest": "backtest.results",
    "Comparison": "compare.results",
    "compare": "compare.results",
    "Deaths": "data.results",
    "read_deaths": "data.results",
    "Evidence": "evidence.results",
    "evidence": "evidence.results",
    "Fit": "fit.results",
    "fit": "fit.results",
    "load": "load",
    "optimize": "optimize.call",
    "SearchResults": "optimize.results",
    "presets": "presets",
    "replicate": "replicate.call",
    "Replication": "replicate.results",
    "run": "run.call",
    "Results": "run.results",
    "sweep": "sweep.call",
    "SweepResults": "sweep.results",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'epimacro' has no attribute {name!r}")
    return getattr(import_module(f"epimacro.studies.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
