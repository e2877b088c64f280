"""The plain sentences that open a report, computed from the summary."""

from collections.abc import Mapping

from epimacro.results.documents import Opening, PolicyEntry, RunSummary
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import NEGLIGIBLE_GAIN_PCT, is_pareto_improvement
from epimacro.wording import listed, lives_are_saved, people, percent, quoted, span


def answer(summary: RunSummary) -> list[str]:
    baseline = summary["policies"][BASELINE]
    others = {name: entry for name, entry in summary["policies"].items() if name != BASELINE}
    sentences = [without_policy(baseline, summary), _who_dies(baseline)]
    if others:
        sentences += [_lives(baseline, others), _welfare(others)]
    return [sentence for sentence in sentences if sentence]


def without_policy(baseline: PolicyEntry, summary: Opening) -> str:
    text = (
        f"With no policy the epidemic kills {people(baseline['deaths'])} of {people(summary['population'])} "
        f"people ({percent(baseline['deaths_pct'])})"
    )
    if baseline["output_index"] is not None:
        change = baseline["output_index"] - 100
        text += (
            f", and output is {percent(change)} {'lower' if change <= 0 else 'higher'} over the first "
            f"{span(summary['output_days'])}"
        )
    if baseline["welfare_pct"] is not None and baseline["welfare_pct"] < 0:
        text += f". On average that is as bad as losing {percent(baseline['welfare_pct'])} of consumption for life"
    return text + "."


def _who_dies(baseline: PolicyEntry) -> str:
    rates = {name: group["deaths_pct"] for name, group in baseline["groups"].items()}
    if not rates or percent(max(rates.values())) == percent(min(rates.values())):
        return ""
    worst, best = max(rates, key=rates.__getitem__), min(rates, key=rates.__getitem__)
    return (
        f"Deaths come to {percent(rates[worst])} of the {quoted(worst)} group and {percent(rates[best])} of the "
        f"{quoted(best)} group."
    )


def _lives(baseline: PolicyEntry, others: Mapping[str, PolicyEntry]) -> str:
    name = min(others, key=lambda each: others[each]["deaths"])
    saved = baseline["deaths"] - others[name]["deaths"]
    if not lives_are_saved(baseline["deaths"], others[name]["deaths"]):
        return "None of these policies saves lives." if len(others) > 1 else f"{quoted(name)} saves no lives."
    text = f"{quoted(name)} saves {'the most lives, ' + people(saved) if len(others) > 1 else people(saved) + ' lives'}"
    if baseline["output_index"] is not None and (output := others[name]["output_index"]) is not None:
        change = output - baseline["output_index"]
        gap = f"{abs(change):.1f} points {'lower' if change < 0 else 'higher'} than"
        text += f", with output {gap if round(change, 1) else 'about the same as'} under no policy"
    return text + "."


def _welfare(others: Mapping[str, PolicyEntry]) -> str:
    gains = {name: entry["gain_pct"] for name, entry in others.items() if entry["gain_pct"] is not None}
    if not gains:
        return ""
    best = max(gains, key=gains.__getitem__)
    if gains[best] <= NEGLIGIBLE_GAIN_PCT:
        return "On average, people are no better off under any of these policies than under none."
    most = " most," if len(gains) > 1 else ""
    text = f"{quoted(best)} raises welfare{most} by {percent(gains[best])} of lifelong consumption"
    support = others[best]["support_pct"]
    if support is None:
        return text + "."
    unanimous = [name for name, entry in others.items() if is_pareto_improvement(entry)]
    if best in unanimous:
        return text + f", and leaves everyone better off{_uncounted_losers(others[best])}."
    text += f", but {percent(100 - support)} of people lose from it. "
    if unanimous:
        exceptions = _uncounted_losers(*(others[name] for name in unanimous))
        return text + f"Everyone is better off under {listed(map(quoted, unanimous))}{exceptions}."
    return text + "None of these policies leaves everyone better off."


def _uncounted_losers(*entries: PolicyEntry) -> str:
    """Support may leave out some groups, such as children, who can lose all the same."""
    groups = [(name, group) for entry in entries for name, group in entry["groups"].items()]
    losers = [quoted(name) for name, each in groups if each["support_pct"] is None and (each["gain_pct"] or 0) < 0]
    return f", except those in {listed(dict.fromkeys(losers))}, whom support does not count" if losers else ""
