"""The brief of `epimacro optimize`."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr

from epimacro.results.documents import PolicyEntry
from epimacro.results.run import AnySolved
from epimacro.scenario.resolve import AnyScenario, policy_from, search_of
from epimacro.settings.fields import BASELINE
from epimacro.studies.briefing import finding
from epimacro.studies.briefing.document import Brief, Comparison
from epimacro.studies.briefing.hinges import doubt
from epimacro.studies.briefing.options import Option, Options, describe, options_of, unique
from epimacro.studies.briefing.words import capital, clipped, count, lower, share
from epimacro.studies.optimize.decided import from_when, gain_over, in_force, proposal
from epimacro.studies.optimize.documents import BestEntry, SearchRecord, SearchSummary, solved_among
from epimacro.studies.optimize.peaks import lower_peaks
from epimacro.studies.optimize.ties import tie_name
from epimacro.studies.run.brief import vaccine
from epimacro.studies.run.ranking import ranking_of
from epimacro.wording import counted, listed

TITLE = "The best policies"
_TIE = "Nearly as good"
_LONGEST_POLICY = 240


def search_brief(record: SearchRecord, solved: AnySolved, solve: bool) -> Brief:
    options, aliases = options_of_search(record, solved)
    found = ranking_of(options) if solve else None
    hinges = [
        *_peaks(record, options),
        *_tie(record, options),
        *_path(record),
        *_bounds(record),
        *vaccine(record.context),
    ]
    sentences = [
        finding.without_policy(options),
        *_winner(record, options, _outdone(record, options) or doubt(options, found)),
    ]
    return Comparison(TITLE, options, sentences, record.summary["notes"], found, hinges, aliases, unshown_in(record))


def unshown_in(record: SearchRecord) -> list[str]:
    """Names that notes may use, and that may have no row."""
    ties = record.summary.get("ties", {})
    unshown = [tie_name(name, rank + 1) for name, each in ties.items() for rank in range(len(each))]
    return unshown + [f"constant-{name}" for name in record.summary["best"]]


def options_of_search(record: SearchRecord, solved: AnySolved) -> tuple[Options, dict[str, str]]:
    """Objectives with the same best policy share a row, and each of the others is an alias of the first."""
    summary, scenario, data = record.summary, solved.scenario, solved.data
    every = options_of(scenario, {BASELINE: summary["policies"][BASELINE]}, data)
    titles = dict(record.context["objectives"])
    best, peaks = [(name, entry) for name, entry in summary["best"].items() if entry], lower_peaks(record)
    titles |= {name: "Runner-up" + f" {rank}" * (len(peaks) > 1) for rank, name in enumerate(peaks, 1)}
    tie = {tie_name(best[0][0], 1): entry for entry in summary.get("ties", {}).get(best[0][0], [])[:1]}
    titles |= dict.fromkeys(tie, _TIE)
    aliases: dict[str, str] = {}
    for name, entry in [*best[:1], *peaks.items(), *tie.items(), *best[1:]]:
        policy = policy_from(entry["policy"], scenario)
        if same := next((each for each in every if each.policy == policy or _same(each.entry, entry)), None):
            aliases[name] = same.name
        else:
            label = unique(titles[name], [each.label for each in every])
            every.append(Option(name, label, entry, policy, _described(summary, scenario, entry, data)))

    held = options_of(scenario, in_force(summary), data)
    every[2:2] = [replace(each, name=unique(each.name, summary["best"])) for each in held]

    # One of the scenario's own may lie outside the ranges searched, and do better.
    own = {name: entry for name, entry in summary["policies"].items() if name not in scenario.variants}
    rival = max(options_of(scenario, own, data), key=lambda each: each.score)
    if rival.score > max(each.score for each in every) and rival.label not in [each.label for each in every]:
        every.insert(2, replace(rival, name=unique(rival.name, summary["best"])))

    def with_aims(option: Option) -> Option:
        aims = [
            f"“{titles[alias]}”" for alias, name in aliases.items() if name == option.name and alias in summary["best"]
        ]
        return replace(option, description=f"{option.description} It is also {listed(aims)}.") if aims else option

    searched = replace(scenario, parameters=search_of(scenario).parameters_for_search(scenario.parameters))
    return Options(searched, summary, data, [with_aims(each) for each in every], in_order=True), aliases


def _outdone(record: SearchRecord, options: Options) -> str:
    """A clause for the finding, if one of the scenario's own policies beats all that the search found."""
    best = options.best
    if best and any(best.entry is entry for entry in record.summary["policies"].values()):
        return f"but {best.quoted}, which lay outside the search, does better, at {share(best.score)}"
    return ""


def _same(one: PolicyEntry, other: PolicyEntry) -> bool:
    """Such as no policy, and one that lasts no time."""
    return all(one.get(key) == other.get(key) for key in ("deaths", "output_index", "welfare_pct"))


def _winner(record: SearchRecord, options: Options, doubted: str) -> list[str]:
    name, entry = next((name, entry) for name, entry in record.summary["best"].items() if entry)
    aim = lower(record.context["objectives"][name]).replace("with full support", "with no losers")
    explained = aim.replace("welfare", f"{finding.WELFARE},", 1).removesuffix(",") if options.has_welfare else aim
    tried = f"Of the {counted(len(solved_among(record.summary['evaluated'])), 'policy', 'policies')} tried"
    opening = f"{tried}, the {explained}" if aim.startswith("best") else f"{tried}, the way to the {explained}"
    opening += "," * ("together" in explained and explained.endswith("together"))
    option = next((each for each in options.choices if each.name == name), None)
    if option is None:
        safest = options.safest
        other = "No policy found saves lives"
        if safest:
            is_own = any(safest.entry is entry for entry in record.summary["policies"].values())
            effects = listed([finding.lives(options, safest), *finding.costs(options, safest)])
            other = f"{safest.quoted}{', which lay outside the search,' * (is_own and not doubted)} {effects}"
        return [f"{opening} is to do nothing{f', {doubted}' * bool(doubted)}.", f"{other}."]
    described = _described(record.summary, options.scenario, entry, options.data, with_peaks=False)
    parts = described.removesuffix(".").split(". ")
    kept = [part for at, part in enumerate(parts) if not at or len("".join(parts[: at + 1])) <= _LONGEST_POLICY]
    policy = clipped("; ".join(map(lower, kept)), _LONGEST_POLICY) + ", and more, as set out below" * (kept != parts)
    held = in_force(record.summary).values()
    rival = next((each for each in options.choices for kept in held if each.entry is kept), options.baseline)
    text = _against(options, option, rival)
    return [f"{opening} is this: {policy}.", f"{text}{f', {doubted}' * bool(doubted)}."]


def _against(options: Options, option: Option, rival: Option) -> str:
    """`rival` is what would happen otherwise: no policy, or midway the one in force."""
    beside = replace(options, every=[rival, option])
    text = f"Against {lower(rival.label) if rival is options.baseline else f'keeping to {rival.quoted}'}, it "
    text += listed([finding.lives(beside, option), *finding.costs(beside, option)])
    gain = gain_over(option.entry, rival.entry)
    return text if gain is None else f"{text}; all told it is {finding.worth(gain)}"


def _described(
    summary: SearchSummary, scenario: AnyScenario, entry: BestEntry, data: xr.Dataset, with_peaks: bool = True
) -> str:
    text, when = describe(proposal(entry, scenario), data, with_peaks), from_when(summary, entry)
    return f"{capital(when.removeprefix(', '))}, {lower(text)}" if when else text


def _peaks(record: SearchRecord, options: Options) -> Iterator[str]:
    for entry in list(lower_peaks(record).values())[:1]:
        rival = next((each for each in options.choices if each.entry is entry), None)
        yield (
            f"There is more than one good answer: {rival.quoted if rival else 'doing nothing'}, with "
            f"{count(entry['deaths'])} deaths, beats every policy near it, and compromises between it and the best do "
            "worse than either."
        )


def _tie(record: SearchRecord, options: Options) -> Iterator[str]:
    for rival in (each for each in options.choices if each.label == _TIE):
        aim = next(record.context["objectives"][name] for name, entry in record.summary["best"].items() if entry)
        yield f"The model can hardly tell “{aim}” from {rival.quoted}, so choose between them on other grounds."


def _path(record: SearchRecord) -> Iterator[str]:
    best = next(entry for entry in record.summary["best"].values() if entry)
    if (constant := best.get("constant")) and best["gain_pct"] is not None and constant["gain_pct"] is not None:
        yield (
            f"Changing the policy's strength over time adds {share(best['gain_pct'] - constant['gain_pct'])} of "
            "lifelong consumption to the best that a steady policy gives."
        )


def _bounds(record: SearchRecord) -> Iterator[str]:
    """What holds back the first objective's policy. Older results say only which ranges it is at an end of."""
    best = next(entry for entry in record.summary["best"].values() if entry)
    held, axes = best.get("binding", best["on_bounds"] if best["policy"] else []), record.context["axes"]
    if ranges := [lower(axes[name][0]).partition(" (")[0] for name in held if name in axes]:
        yield f"The best policy is at the edge of what was tried for {listed(ranges)}, so a wider search might beat it."
    if any(name not in axes for name in held):
        yield "The best policy is held back by the limits set on the search."
