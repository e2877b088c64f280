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
from epimacro.results.shape import malformed
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import world_of
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.studies.triggered import solve_policy
from epimacro.studies.variants import counts_alike
from epimacro.treasury.figures import Treasury
from epimacro.treasury.ledger import ledger_of


def evaluate(economy: Economy[Any], policy: BasePolicy, verify: bool = True) -> tuple[Outcome, PolicyEntry]:
    """A policy's outcome, and its entry in a summary. Only a solve that is not reported may skip `verify`."""
    start = time.perf_counter()
    outcome = solve_policy(economy, policy)
    if not isinstance(outcome, Outcome):
        raise malformed(f"evaluate returned {type(outcome).__name__}, and must return an Outcome")
    seconds = time.perf_counter() - start
    outcome = outcome.verified() if verify else outcome
    return outcome, outcome.summary(seconds)


def solve_scenario(
    scenario: AnyScenario, economy: Economy[Any], variants: Mapping[str, Economy[Any]]
) -> tuple[dict[str, Outcome], dict[str, PolicyEntry]]:
    """The scenario's own policies, each in its own world, with a treasury's figures."""
    outcomes, entries = evaluate_all(economy, scenario.policies, variants)
    treasury, baseline = Treasury(scenario, economy.overview), outcomes.get(BASELINE)
    treasury.add_to({name: each for name, each in entries.items() if name not in variants}, outcomes, baseline)
    for name, own in variants.items():
        without = (
            ledger_of(baseline, economy.overview) if baseline and counts_alike(own.overview, economy.overview) else None
        )
        ledger = ledger_of(outcomes[name], own.overview)
        entries[name]["details"].update(
            Treasury(world_of(scenario, name), own.overview).details(ledger, without, treasury)
        )
    return outcomes, entries


def evaluate_all(
    economy: Economy[Any], policies: Mapping[str, BasePolicy], variants: Mapping[str, Economy[Any]] | None = None
) -> tuple[dict[str, Outcome], dict[str, PolicyEntry]]:
    """`variants` has the economies of those policies that change the world."""
    outcomes, summaries = {}, {}
    for name, policy in policies.items():
        progress.step(f"Solving policy {name}")
        with _naming(name):
            outcomes[name], summaries[name] = evaluate((variants or {}).get(name, economy), policy)
    return outcomes, summaries


@contextmanager
def _naming(policy: str) -> Iterator[None]:
    try:
        yield
    except EpimacroError as error:
        raise error.within(f"policy '{policy}': ", "policies", policy) from None
