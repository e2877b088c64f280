"""One policy under one set of parameters, and the function that a worker runs on a batch of them."""

import hashlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from epimacro.errors import InputError, SolveError
from epimacro.models.faults import plugin_fault
from epimacro.models.protocol import Economy
from epimacro.models.registry import AnyModel, model_for
from epimacro.notes import Note, as_note
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import SHARED_SERIES, Outcome
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.evaluation import evaluate
from epimacro.studies.many.calibrations import calibrated
from epimacro.studies.many.probes import Probe, probed
from epimacro.studies.many.versions import code_fingerprint, script_fingerprint
from epimacro.studies.notes import outcome_notes
from epimacro.studies.variants import beside, counts_alike
from epimacro.treasury.ledger import ledger_of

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
    is_cheap: bool = field(default=False, kw_only=True)
    """Whether it may leave out what only a report needs."""
    recurs: bool = field(default=False, kw_only=True)
    """Whether its parameters will come back again and again, so that workers should keep them calibrated."""
    with_series: bool = False
    variant: Settings | None = None
    """The parameters that the policy is solved under, if other than those of its baseline."""
    with_margin: bool = False
    """Whether to add `margin_pct`, the least gain among the 99.9% who gain most, in a model that knows it."""
    probe: Probe | None = None
    """Makes it a cheap solve for a search by gradients, with `margins` and `start` in its answer."""

    @property
    def key(self) -> str:
        """Equal for two jobs only if they must give the same answer."""
        model = model_for(self.preset)
        settings = self.parameters.model_dump_json(), self.policy.model_dump_json(), self.is_cheap
        variant = self.variant.model_dump_json() if self.variant else None
        parts = (code_fingerprint(model), script_fingerprint(model), self.preset, *settings, self.with_series, variant)
        return hashlib.sha256(repr((*parts, self.with_margin, self.probe)).encode()).hexdigest()[:32]


def solve_batch(
    model: AnyModel, jobs: Sequence[Job], economy: Economy[Any] | None, study: str | None, fingerprint: str
) -> list[Answer]:
    """Jobs that share their parameters are together. `economy`, if there is one, is all the jobs' own, calibrated.

    Otherwise a `study` names the one for which the worker should keep what it calibrates.
    The model travels with them, because a worker knows nothing of one that was registered in a notebook.
    """
    check_version(model, fingerprint)
    answers: list[Answer] = []
    for parameters, alike in groupby(jobs, lambda job: job.parameters):
        group = list(alike)
        try:
            own = economy or calibrated(model, parameters, study)
        except Exception as error:
            answers += [failure(error)] * len(group)
        else:
            answers += [_solve(model, job, own) for job in group]
    return answers


def check_version(model: AnyModel, fingerprint: str) -> None:
    if fingerprint != code_fingerprint(model):
        raise InputError(
            "a worker has another version of epimacro, or of the model's package. Install the same on every "
            "machine, and restart the workers."
        )


def _solve(model: AnyModel, job: Job, economy: Economy[Any]) -> Answer:
    usual = economy.overview
    try:
        if job.variant and job.variant != job.parameters:
            economy = beside(model, job.variant, model.calibrate(job.variant), job.parameters, economy)
        start = job.probe.start if job.probe else None
        solving = economy
        if job.is_cheap or job.probe:
            solving = model.for_trials(economy, start)
        elif not (job.with_series or job.variant):
            solving = model.for_trials(economy, details=True)
        outcome, summary = evaluate(solving, job.policy, verify=job.with_series)
    except Exception as error:  # Whatever went wrong, one point must not stop the rest.
        return failure(error) | ({"refused": True} if job.with_series and isinstance(error, InputError) else {})
    del summary["solver"]["checks"]
    if job.probe:
        return {**summary, **probed(outcome, usual)}
    if not job.with_series:
        return dict(summary) | ({"margin_pct": outcome.gains.margin_pct()} if job.with_margin and outcome.gains else {})
    shared = (as_note(note) for note in economy.overview.notes if note in usual.notes)
    notes = [*shared, *outcome_notes(job.policy, outcome, economy.overview)]
    ledger = ledger_of(outcome, economy.overview)
    return {
        **summary,
        "series": _thinned(outcome),
        "notes": list(map(asdict, notes)),
        "ledger": ledger,
        "counts_alike": counts_alike(economy.overview, usual),
    }


def failure(error: Exception) -> Answer:
    if isinstance(error, InputError | SolveError):
        return {"error": str(error), "field": list(error.field)}
    cause = f"error: {fault}" if (fault := plugin_fault(error)) else repr(error)
    return {"error": f"unexpected {cause}", "field": [], "unexpected": True}


def _thinned(outcome: Outcome) -> str:
    """As text, because thousands of numbers are slow to write to JSON and read back."""
    days = np.asarray(outcome.coordinates["date"], "datetime64[D]").astype(int)
    kept = np.unique(np.linspace(0, len(days) - 1, MOST_DATES).round().astype(int))
    paths = (np.round(outcome.variables[name].values[kept], 6) for name in SHARED_SERIES)
    return b64encode(np.array([days[kept], *paths], "<f8").tobytes()).decode()


def series_in(answer: Answer) -> Floats:
    """A row of days from 1970, and then one for each of the shared series."""
    return np.frombuffer(b64decode(answer["series"]), "<f8").reshape(1 + len(SHARED_SERIES), -1)


def notes_in(answer: Answer) -> list[Note]:
    return [Note(each["text"], each["kind"], tuple(each["field"])) for each in answer.get("notes", ())]
