"""One policy under one set of parameters, and the function that a worker runs on a batch of them."""

import hashlib
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import epimacro
from epimacro.errors import InputError, SolveError
from epimacro.models.protocol import Economy
from epimacro.models.registry import find_model, model_for
from epimacro.notes import as_note
from epimacro.results.outcome import Outcome
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.notes import outcome_notes
from epimacro.studies.run.solve import evaluate

SHARED_SERIES = ("infected_pct", "cumulative_deaths_pct", "output_index")
MOST_DATES = 200

Answer = dict[str, Any]
"""A policy's summary, or `error` with the cause of its failure and `field` with the setting to change.

A failure that is `unexpected` says nothing about the policy: it may be the worker's, and pass.
"""


@dataclass(frozen=True)
class Job:
    preset: str
    parameters: Settings
    policy: BasePolicy
    with_series: bool = False

    @property
    def key(self) -> str:
        """Equal for two jobs only if they must give the same answer."""
        settings = self.parameters.model_dump_json(), self.policy.model_dump_json()
        parts = (code_fingerprint(self.preset), self.preset, *settings, self.with_series)
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def code_fingerprint(preset: str) -> str:
    """Of epimacro's code and tables, and those of the package that the preset's model comes from."""
    return _fingerprint(type(model_for(preset)).__module__.partition(".")[0])


@cache
def _fingerprint(package: str) -> str:
    digest = hashlib.sha256()
    # On a worker, __main__ is another file.
    for module in dict.fromkeys([epimacro, epimacro if package == "__main__" else sys.modules.get(package)]):
        for path in _sources(Path(getattr(module, "__file__", None) or "")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _sources(module: Path) -> list[Path]:
    paths = module.parent.rglob("*") if module.name == "__init__.py" else [module]
    return sorted((path for path in paths if path.suffix in (".py", ".csv") and path.is_file()), key=Path.as_posix)


def solve_batch(jobs: Sequence[Job], economy: Economy[Any] | None, fingerprint: str) -> list[Answer]:
    """The jobs share their parameters. `economy` is those parameters calibrated, if that has been done."""
    if find_model(jobs[0].preset) is None or fingerprint != code_fingerprint(jobs[0].preset):
        raise InputError(
            "a worker has another version of epimacro, or of the model's package. Install the same on every "
            "machine, and restart the workers."
        )
    try:
        economy = economy or model_for(jobs[0].preset).calibrate(jobs[0].parameters)
    except Exception as error:
        return [_failure(error)] * len(jobs)
    return [_solve(job, economy) for job in jobs]


def _solve(job: Job, economy: Economy[Any]) -> Answer:
    try:
        outcome, summary = evaluate(economy, job.policy, verify=job.with_series)
    except Exception as error:  # Whatever went wrong, one point must not stop the rest.
        return _failure(error) | ({"refused": True} if job.with_series and isinstance(error, InputError) else {})
    del summary["solver"]["checks"]
    if job.with_series:
        notes = [*map(as_note, economy.overview.notes), *outcome_notes(job.policy, outcome, economy.overview)]
        summary |= {"series": _thinned(outcome), "notes": list(map(asdict, notes))}
    return summary


def _failure(error: Exception) -> Answer:
    if isinstance(error, InputError | SolveError):
        return {"error": str(error), "field": list(error.field)}
    return {"error": f"unexpected {error!r}", "field": [], "unexpected": True}


def _thinned(outcome: Outcome) -> dict[str, list[float]]:
    days = np.asarray(outcome.coordinates["date"], "datetime64[D]").astype(int)
    kept = np.unique(np.linspace(0, len(days) - 1, MOST_DATES).round().astype(int))
    paths = {name: np.round(outcome.variables[name].values[kept], 6).tolist() for name in SHARED_SERIES}
    return {"days": days[kept].tolist(), **paths}
