"""One policy under one set of parameters, and the function that a worker runs on a batch of them."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import epimacro
from epimacro.errors import EpimacroError, InputError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import texts
from epimacro.results.outcome import Outcome
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.run.solve import evaluate

SHARED_SERIES = ("infected_pct", "cumulative_deaths_pct", "output_index")
MOST_DATES = 200

Answer = dict[str, Any]
"""A policy's summary, or `error` with the cause of its failure."""


@dataclass(frozen=True)
class Job:
    preset: str
    parameters: Settings
    policy: BasePolicy
    with_series: bool = False

    @property
    def key(self) -> str:
        """Equal for two jobs only if they must give the same answer."""
        parts = (code_fingerprint(), self.preset, self.parameters.model_dump_json(), self.policy.model_dump_json())
        return hashlib.sha256(repr((*parts, self.with_series)).encode()).hexdigest()[:32]


@cache
def code_fingerprint() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(epimacro.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def solve_batch(jobs: Sequence[Job], economy: Economy[Any] | None, fingerprint: str) -> list[Answer]:
    """The jobs share their parameters. `economy` is those parameters calibrated, if that has been done."""
    if fingerprint != code_fingerprint():
        raise InputError("a worker has another version of epimacro. Install the same one on every machine.")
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
        summary |= {"series": _thinned(outcome), "notes": texts([*economy.overview.notes, *outcome.notes])}
    return summary


def _failure(error: Exception) -> Answer:
    return {"error": str(error) if isinstance(error, EpimacroError) else f"unexpected {error!r}"}


def _thinned(outcome: Outcome) -> dict[str, list[float]]:
    days = np.asarray(outcome.coordinates["date"], "datetime64[D]").astype(int)
    kept = np.unique(np.linspace(0, len(days) - 1, MOST_DATES).round().astype(int))
    paths = {name: np.round(outcome.variables[name].values[kept], 6).tolist() for name in SHARED_SERIES}
    return {"days": days[kept].tolist(), **paths}
