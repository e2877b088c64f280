"""Who pays: by income in a model with the variable `segment_gain_pct`, and by the model's own groups."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import pandas as pd

from epimacro.exhibits import Chart, Section
from epimacro.results.run import POLICY
from epimacro.studies.briefing.options import Option, Options
from epimacro.studies.briefing.words import group_in_words, is_ages, lower, share

_GAIN = "Gain (% of lifelong consumption)"
_MOST_GROUPS, _MOST_BARS = 8, 3
_NOTABLE_GAIN_PCT, _NOTABLE_CUT_PCT = 0.005, 10
_TOTAL, _NO_SAVINGS, _RETIRED = "All workers", "No savings", "Retired"

Measure = Literal["gain_pct", "deaths_pct", "output_index"]
ByGroup = Mapping[str, float]


def who_pays_section(options: Options, most: int) -> Section:
    leading = options.by_importance[:most]
    gainers = [each for each in leading[1:] if each.entry["gain_pct"] is not None][:_MOST_BARS]
    shown = options.charted(most)
    shown += [each for each in gainers if each not in shown]
    by_income = {each.name: gains for each in gainers if (gains := _segments(options, each, "segment_gain_pct"))}

    def by_group(among: Sequence[Option], measure: Measure) -> dict[str, ByGroup]:
        return {each.name: found for each in among if len(found := _groups(each, measure)) > 1}

    few = [each for each in leading if each in shown][: _MOST_BARS + 1]
    output = by_group(few, "output_index")
    lost = {name: {group: 100 - index for group, index in each.items()} for name, each in output.items()}
    workers = {name: _workers(each) for name, each in by_income.items()}
    kind = "age" if all(map(is_ages, options.baseline.entry["groups"])) else "group"
    candidates: list[tuple[str, str, str, Mapping[str, ByGroup]]] = [
        ("income", "Workers' gain or loss, by income", _GAIN, workers),
        ("group", f"Gain or loss, by {kind}", _GAIN, by_group(gainers, "gain_pct")),
        ("deaths", f"Deaths, by {kind}", "% of the group", by_group(few, "deaths_pct")),
        ("output", f"Output lost, by {kind}", "% of the group's usual output", lost),
    ]
    charts = [_bars(options, shown, *each) for each in candidates if each[-1]][:2]
    text = [*_who_dies(options)]
    for option in gainers[:2]:
        text += _winners_and_losers(option, by_income.get(option.name, {}))
    text += _sharp_cuts(options, leading)
    if not charts and not text:
        text = ["This model does not tell groups of people apart, so it cannot say who bears the costs."]
    return Section("Who pays", charts, text)


def _groups(option: Option, measure: Measure) -> ByGroup:
    return {name: value for name, each in option.entry["groups"].items() if (value := each[measure]) is not None}


def _segments(options: Options, option: Option, variable: str) -> ByGroup:
    if not options.has(variable, "segment") or option.name not in options.data["policy"].values:
        return {}
    values = options.data[variable].sel(policy=option.name).to_series().dropna()
    return {str(name): value for name, value in values.items()}


def _workers(gains: ByGroup) -> ByGroup:
    return {name: gain for name, gain in gains.items() if name not in (_TOTAL, _RETIRED)}


def _bars(
    options: Options, shown: Sequence[Option], name: str, title: str, unit: str, values: Mapping[str, ByGroup]
) -> Chart:
    rows = [(policy, group, value) for policy, each in values.items() for group, value in each.items()]
    frame, caption = pd.DataFrame(rows, columns=[POLICY, "Group", unit]), ""
    groups = frame[unit].abs().groupby(frame["Group"], sort=False).max()
    if len(groups) > _MOST_GROUPS:
        frame = frame[frame["Group"].isin(groups.nlargest(_MOST_GROUPS).index)].copy()
        caption = f"The {_MOST_GROUPS} groups most affected are shown, of {len(groups)}."
    frame[POLICY] = options.categories(frame[POLICY], shown)
    return Chart(f"brief-{name}", title, frame, unit, "Group", "bar", color=POLICY, caption=caption)


def _who_dies(options: Options) -> Iterator[str]:
    rates = _groups(options.baseline, "deaths_pct")
    if rates and share(max(rates.values())) != share(min(rates.values())):
        worst, best = max(rates, key=rates.__getitem__), min(rates, key=rates.__getitem__)
        yield (
            f"With no policy the epidemic kills {share(rates[worst])} of {group_in_words(worst)}, against "
            f"{share(rates[best])} of {group_in_words(best)}."
        )


def _winners_and_losers(option: Option, by_income: ByGroup) -> Iterator[str]:
    gains = {group_in_words(name): gain for name, gain in _groups(option, "gain_pct").items()}
    gains |= {f"the {lower(name)} of workers": gain for name, gain in by_income.items() if name.endswith(" fifth")}
    if _NO_SAVINGS in by_income:
        gains["workers with no savings"] = by_income[_NO_SAVINGS]
    if len(gains) < 2:
        return
    top, bottom = max(gains, key=gains.__getitem__), min(gains, key=gains.__getitem__)
    helps, hurts = gains[top] >= _NOTABLE_GAIN_PCT, gains[bottom] <= -_NOTABLE_GAIN_PCT
    heaviest = f"weighs most on {bottom}, at {share(gains[bottom])} of their lifelong consumption"
    if helps:
        yield f"{option.quoted} does most for {top}, and {heaviest if hurts else 'no group loses on average'}."
    elif hurts:
        yield f"{option.quoted} helps no group, and {heaviest}."


def _sharp_cuts(options: Options, shown: Sequence[Option]) -> Iterator[str]:
    """A loss spread over a lifetime looks small, even if it means going short now."""
    cuts = [(each, _segments(options, each, "segment_sharp_cut_pct")) for each in shown]
    option, cut = max(cuts, key=lambda each: each[1].get(_TOTAL, 0))
    if cut.get(_TOTAL, 0) >= _NOTABLE_CUT_PCT:
        without = f", and {share(cut[_NO_SAVINGS])} of those with no savings," if _NO_SAVINGS in cut else ""
        yield (
            f"Under {option.quoted}, {share(cut[_TOTAL])} of workers{without} cut their spending by over a quarter "
            "for a time."
        )
