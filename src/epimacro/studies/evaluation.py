"""Solving policies in a calibrated economy, as every study does."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from epimacro import progress
from epimacro.errors import EpimacroError
from epimacro.models.protocol import Economy
from epimacro.results.documents import PolicyEntry
from epimacro.results.outcome import Outcome
from epimacro.settings.fields import BasePolicy
from epimacro.studies.triggered import solve_policy


def evaluate(economy: Economy[Any], policy: BasePolicy, verify: bool = True) -> tuple[Outcome, PolicyEntry]:
    """A policy's outcome, and its entry in a summary. Only a solve that is not reported may skip `verify`."""
    start = time.perf_counter()
    outcome = solve_policy(economy, policy)
    seconds = time.perf_counter() - start
    outcome = outcome.verified() if verify else outcome
    return outcome, outcome.summary(seconds)


def evaluate_all(
    economy: Economy[Any], policies: Mapping[str, BasePolicy]
) -> tuple[dict[str, Outcome], dict[str, PolicyEntry]]:
    outcomes, summaries = {}, {}
    for name, policy in policies.items():
        progress.step(f"Solving policy {name}")
        with _naming(name):
            outcomes[name], summaries[name] = evaluate(economy, policy)
    return outcomes, summaries


@contextmanager
def _naming(policy: str) -> Iterator[None]:
    try:
        yield
    except EpimacroError as error:
        raise error.within(f"policy '{policy}': ", "policies", policy) from None
