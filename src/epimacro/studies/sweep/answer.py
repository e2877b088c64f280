"""The sentences that open a sweep's report."""

from collections.abc import Mapping
from statistics import fmean
from typing import Final

from epimacro.scenario.writing import inline
from epimacro.settings.fields import BASELINE
from epimacro.studies.sweep.documents import SweepSummary
from epimacro.studies.sweep.index_report import interval
from epimacro.wording import counted, listed, people, quoted

_SUPERLATIVES = {"welfare": "the highest welfare", "output": "the most output", "deaths": "the fewest deaths"}
_ENDS: Final = ("p5", "p95")
_FEWEST_DRAWS_TO_RANK = 16


def is_mixed(summary: SweepSummary) -> bool:
    return 0 < len(summary.get("grids", ())) < len(summary["settings"])


def answer(summary: SweepSummary, titles: Mapping[str, str]) -> list[str]:
    """`titles` has the words for some settings."""
    policies, sentences, unit = summary["policies"], [], "draw" if summary.get("grids") == [] else "point"
    if deaths := policies[BASELINE]["deaths"]:
        low, high = people(deaths["p5"]), people(deaths["p95"])
        most = f"nine {unit}s in ten lie between" if summary["points"] >= 20 else "the 5th and 95th percentiles are"
        spread = "" if low == high else f"; {most} {low} and {high}"
        solved = counted(summary["points"] - policies[BASELINE]["failed"], unit, f"{unit}s")
        sentences.append(
            f"Across {solved}{' with a solution' * bool(policies[BASELINE]['failed'])}, the epidemic kills a median of "
            f"{people(deaths['median'])} people with no policy{spread}."
        )
    if is_mixed(summary):
        sentences.append(
            f"These figures pool {summary['draws']:,} draws with the grid of {listed(summary['grids'])}, whose values "
            "carry no chances. The bands keep the two apart."
        )
    sentences += _lives_saved(summary)
    if len(policies) > 1 and summary["failed"] < summary["points"]:
        for objective in policies[BASELINE]["first_pct"]:
            wins = {
                name: share for name, each in policies.items() if (share := each["first_pct"][objective]) is not None
            }
            if len(wins) < 2:
                continue
            first, second, *_ = sorted(wins, key=lambda name: -wins[name])
            rival = f", and {quoted(second)} at {wins[second]:.0f}%" if round(wins[second]) else ""
            best = _SUPERLATIVES[objective]
            sentences.append(f"{quoted(first)} has {best} at {wins[first]:.0f}% of {unit}s{rival}.")
        shares = [
            f"{quoted(name)} at {each['pareto_pct']:.0f}%" for name, each in policies.items() if each["pareto_pct"]
        ]
        if policies[BASELINE]["pareto_pct"] is not None:
            sentences.append(
                f"Everyone is better off under {listed(shares)} of {unit}s."
                if shares
                else "No policy ever leaves everyone better off."
            )
    for measure, subject in {"deaths_pct": "deaths", "gain_pct": "the policies' gains"}.items():
        sentences += _by_index(summary, measure, titles) or _by_importance(summary, measure, subject, titles)
    return sentences


def _by_index(summary: SweepSummary, measure: str, titles: Mapping[str, str]) -> list[str]:
    """For deaths, with no policy. For gains, of the policy that gains most."""
    gains = {name: gain["median"] for name, each in summary["policies"].items() if (gain := each["gain_pct"])}
    gains.pop(BASELINE, None)
    policy = max(gains, key=gains.__getitem__, default=BASELINE) if measure == "gain_pct" else BASELINE
    if not (found := summary.get("indices", {}).get(policy, {}).get(measure)):
        return []
    alone = {name: each["first_order_pct"] for name, each in found["settings"].items()}
    first, second, *_ = sorted(alone, key=lambda name: -alone[name]["value"])
    what = "deaths with no policy" if policy == BASELINE else f"the gain from {quoted(policy)}"
    if alone[first]["low"] <= alone[second]["value"]:
        return [f"For {what}, these draws cannot tell which setting matters most."]
    span = "" if alone[first]["low"] >= 99.5 else f" (95% interval, {interval(alone[first])})"
    return [
        f"For {what}, {titles.get(first, first)} matters most{' of the drawn settings' * is_mixed(summary)}: it "
        f"explains {alone[first]['value']:.0f}% of the variance{span}."
    ]


def _by_importance(summary: SweepSummary, measure: str, subject: str, titles: Mapping[str, str]) -> list[str]:
    shares: dict[str, list[float]] = {}
    for each in summary["policies"].values():
        for name, share in each["importance_pct"].get(measure, {}).items():
            if share is not None:
                shares.setdefault(name, []).append(share)
    if len(shares) < 2 or 1 < summary.get("draws", 1) < _FEWEST_DRAWS_TO_RANK:
        return []
    first = max(shares, key=lambda name: fmean(shares[name]))
    name, share = titles.get(first, first), fmean(shares[first])
    return [f"For {subject}, {name} matters most: it explains {share:.0f}% of their variance."]


def _lives_saved(summary: SweepSummary) -> list[str]:
    """For the policy that saves most, at the value of the grid where it does."""
    cases = [(each["policies"], each["settings"]) for each in summary.get("by_grid", ())] or [(summary["policies"], {})]
    found = [(saved, name, at) for each, at in cases for name, own in each.items() if (saved := own.get("lives_saved"))]
    if not found or (most := max(found, key=lambda each: each[0]["median"]))[0]["median"] < 0.5:
        return []
    saved, name, at = most
    where = f", with {listed(f'{key} = {inline(value)}' for key, value in at.items())}" if at else ""
    low, high = (f"{'-' * (saved[key] <= -0.5)}{people(saved[key])}" for key in _ENDS)
    band = "" if low == high else f", and {low} to {high} from the 5th to the 95th percentile"
    return [f"{quoted(name)} saves the most lives{where}: a median of {people(saved['median'])}{band}."]
