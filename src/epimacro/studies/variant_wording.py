"""What a report says of variants."""

from collections.abc import Iterator
from typing import Any

from epimacro.results.documents import PolicyEntry, RunSummary
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.variants import settings_in, world_of
from epimacro.scenario.writing import given, inline
from epimacro.settings.fields import BASELINE
from epimacro.settings.tables import plain, value_at
from epimacro.wording import listed, lives_are_saved, money, people, percent, quoted

_LONGEST_VALUE = 60


def description(scenario: AnyScenario, name: str) -> str:
    """A policy's instruments, and any changes that it makes to the world."""
    policy = scenario.policies[name]
    if name not in scenario.variants:
        return policy.describe()
    usual = {"parameters": scenario.as_typed(plain(scenario.parameters), type(scenario.parameters))}
    changes = dict(scenario.variants[name])
    pathogen = changes.pop("pathogen", {})
    parts = [
        f"{'.'.join(keys[1:])} = {_shown(value)}"
        + (f" (not {_shown(was)})" if isinstance(was := value_at(usual, ".".join(keys)), int | float) else "")
        for keys, value in settings_in(changes)
    ]
    figures = pathogen.items() if isinstance(pathogen, dict) else ()
    parts += [f"the pathogen's {figure} = {_shown(value)}" for figure, value in figures]
    parts += [f"the pathogen {pathogen}"] * isinstance(pathogen, str)
    world = f"A variant of the world, with {listed(parts or ['no change'])}"
    return f"{world}. {policy.describe()}" if given(policy).keys() - {"note"} else f"{world}, and no policy."


def _shown(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    text = " ".join(inline(value).split())
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def counts_differ(scenario: AnyScenario, name: str) -> bool:
    """Whether a variant's deaths and lost output cover other people or days than the baseline's."""
    own, usual = world_of(scenario, name).parameters, scenario.parameters
    return any(getattr(own, each, None) != getattr(usual, each, None) for each in ("population", "output_days"))


def variant_sentences(scenario: AnyScenario, summary: RunSummary) -> Iterator[str]:
    """Each variant beside the baseline: its lives, its gain and its worth in money."""
    baseline = summary["policies"][BASELINE]
    for name in scenario.variants:
        entry = summary["policies"][name]
        if counts_differ(scenario, name):
            yield f"In the variant {quoted(name)}, the epidemic kills {percent(entry['deaths_pct'])} of people."
        else:
            yield _beside(name, entry, baseline, summary.get("local_currency") or "")


def _beside(name: str, entry: PolicyEntry, baseline: PolicyEntry, currency: str) -> str:
    deaths = baseline["deaths"], entry["deaths"]
    saved = deaths[0] - deaths[1]
    parts = [f"{'saves' if saved > 0 else 'costs'} {people(saved)} lives"]
    if not lives_are_saved(max(deaths), min(deaths)):
        parts = ["saves no lives"]

    def less(figure: str) -> float:
        usual, own = baseline["details"].get(figure), entry["details"].get(figure)
        return 0 if usual is None or own is None else usual - own

    if abs(less("gdp_lost_pct")) >= 0.001 and (output := less("gdp_lost")):
        parts.append(f"{'raises' if output > 0 else 'lowers'} GDP by {money(abs(output), currency)}")
    if gain := entry["gain_pct"]:
        parts.append(f"{'raises' if gain > 0 else 'lowers'} welfare by {percent(gain)} of lifelong consumption")
    text = f"Against no policy, the variant {quoted(name)} {listed(parts)}."
    if gain and (worth := less("bill_total")):
        text += f" With lives valued in money, it {'takes' if worth > 0 else 'adds'} {money(abs(worth), currency)} "
        text += "off the bill." if worth > 0 else "to the bill."
    return text
