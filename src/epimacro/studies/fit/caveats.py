"""What must be said beside a fit's estimates, wherever they go."""

from collections.abc import Sequence
from dataclasses import replace

from epimacro.errors import shorten
from epimacro.notes import Note
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.fit.documents import FitSummary
from epimacro.studies.fit.priors import SEED
from epimacro.studies.fit.request import REPORTING, Link
from epimacro.wording import listed

FITTED = "Fitted scenario: "
"""Opens the caveats that a later fit replaces, whatever it estimates."""
_MOST_CAVEATS, _LONGEST = 20, 500
_NOTABLE_RANGE = 1.05


def _is_expected(summary: FitSummary, name: str) -> bool:
    """Whether it is a nuisance, which nobody expects the deaths to identify."""
    return name == REPORTING or (name == SEED and "forecast" in summary)


def doubts(summary: FitSummary) -> list[Note]:
    estimates, assumed = summary["estimates"], summary["assumed"]
    found = [
        Note(f"{name} is not identified: {each['doubt']}.", "caveat", ("estimate",))
        for name, each in estimates.items()
        if each["doubt"] and not _is_expected(summary, name)
    ]
    ratio = estimates[REPORTING]["estimate"] / assumed[REPORTING] if REPORTING in estimates else 1
    if not 0.75 < ratio < 1.33:
        text = (
            f"The data pull the reporting ratio far {'above' if ratio > 1 else 'below'} what was assumed. "
            "The model's fatality may be wrong for this outbreak."
        )
        found.append(Note(text, "caveat", (REPORTING,)))
    return found


def _in_scenario(summary: FitSummary) -> list[str]:
    return [name for name in summary["estimates"] if name not in Link.model_fields]


def _opening(summary: FitSummary) -> str:
    return f"The fit of {listed(_in_scenario(summary) or ['this scenario'])[:200]} to "


def inherited(scenario: AnyScenario, summary: FitSummary) -> list[str]:
    """The scenario's caveats, but for those of an earlier fit of the same parameters, which this one replaces."""
    return [text for text in scenario.caveats if not text.startswith((_opening(summary), FITTED))]


def poor_fit(summary: FitSummary) -> list[str]:
    if not summary["fit"]["poor"]:
        return []
    return [
        f"{_opening(summary)}{shorten(summary['data']['file'])} was poor: a typical week is off by "
        f"{summary['fit']['scatter_pct']:.0f}%. Do not rely on this scenario's numbers or its ranking of policies."
    ]


def past_deaths(summary: FitSummary, policy: str) -> tuple[float, float] | None:
    """The least and most that a policy would have had in the fitted weeks, over the voluntary share."""
    deaths = [each["deaths"] for each in summary.get("counterfactuals", ()) if each["policy"] == policy]
    if not deaths:
        return None
    return (min(deaths), max(deaths)) if max(deaths) > _NOTABLE_RANGE * min(deaths) else (deaths[0], deaths[0])


def with_caveats(scenario: AnyScenario, summary: FitSummary, lasting: Sequence[str]) -> AnyScenario:
    """The scenario as it is saved, so that every command that reads it repeats what is wrong with the fit."""
    own = [*poor_fit(summary), *(text[:_LONGEST] for text in lasting)]
    names = [name for name in _in_scenario(summary) if not _is_expected(summary, name)]
    if open_ended := [name for name in names if not summary["estimates"][name]["identified"]]:
        own.append(
            f"{_opening(summary)}{shorten(summary['data']['file'])} did not identify {listed(open_ended)[:200]}."
        )
    return replace(scenario, caveats=(*inherited(scenario, summary), *own)[-_MOST_CAVEATS:])
