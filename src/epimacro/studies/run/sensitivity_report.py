"""What a report says of the settings that the ranking of policies hangs on."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

import pandas as pd

from epimacro.exhibits import Section, Table
from epimacro.models.registry import model_for
from epimacro.models.uncertain import Uncertain, as_typed
from epimacro.results.documents import Case, PolicyEntry, RunSummary, Sensitivity
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import measure_at
from epimacro.studies.tables import MEASURES, UNITS
from epimacro.wording import counted, listed, quoted

_RANKED_BY = {"gain_pct": "the highest welfare", "output_index": "the most output", "deaths_pct": "the fewest deaths"}
_FORMATS = {"gain_pct": "+.2f", "output_index": ".1f", "deaths_pct": "#.3g"}


def written(value: float | None) -> str:
    return "off" if value is None else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def break_even(policies: Mapping[str, PolicyEntry], scenario: AnyScenario) -> Iterator[str]:
    """A sentence for each setting at whose value, as the model gives it, these policies are just as good as none."""
    for each in model_for(scenario.preset).uncertain(scenario.parameters):
        found = {name: entry["details"].get(each.break_even or "") for name, entry in policies.items()}
        if losing := [name for name, at in found.items() if at == 0 and (policies[name]["gain_pct"] or 0) < 0]:
            names, verb = listed(losing), "loses" if len(losing) == 1 else "lose"
            title = _in_a_sentence(each.title)
            yield f"{names[0].upper()}{names[1:]} {verb} to no policy even at {each.name} = 0 ({title})."
        found = {name: at for name, at in found.items() if name not in losing}
        values = [(name, written(as_typed(each, at, scenario))) for name, at in found.items() if at is not None]
        if values:
            (first, value), *rest = values
            others = "".join(f", and {name} at {at}" for name, at in rest)
            yield (
                f"{first[0].upper()}{first[1:]} breaks even with no policy at {each.name} = {value} "
                f"({_in_a_sentence(each.title)}){others}. The scenario has {_own(each, scenario)}."
            )


def sensitivity_sentences(summary: RunSummary) -> list[str]:
    found = _sensitivity_in(summary)
    if not found or not (cases := [case for case in found["cases"] if case["ranking"]]):
        return []
    best, *others = usual = found["ranking"]
    claim = f"{quoted(best)} has {_RANKED_BY[found['measure']]}"
    if reversals := [case for case in cases if case["ranking"][0] != best]:
        sentences = [
            f"{claim} as the scenario stands, but not under {len(reversals)} of the {len(cases)} other assumptions "
            f"tried. That hangs on {_settings_of(reversals)}."
        ]
    else:
        sentences = [f"{claim} under each of the {counted(len(cases), 'other assumption', 'other assumptions')} tried."]

    def beats_none(name: str, ranking: Sequence[str]) -> bool:
        return ranking.index(name) < ranking.index(BASELINE)

    crossings = {
        name: [
            case
            for case in cases
            if {name, BASELINE} <= set(case["ranking"]) and beats_none(name, case["ranking"]) != beats_none(name, usual)
        ]
        for name in others
        if name != BASELINE
    }
    closest = max(crossings, key=lambda name: len(crossings[name]), default=None)
    if closest and crossings[closest] not in ([], reversals):
        sentences.append(f"Whether {quoted(closest)} beats no policy hangs on {_settings_of(crossings[closest])}.")
    return sentences


def _settings_of(cases: Sequence[Case]) -> str:
    return listed(dict.fromkeys(case["setting"] for case in cases))


def sensitivity_sections(summary: RunSummary, scenario: AnyScenario) -> list[Section]:
    if not (found := _sensitivity_in(summary)):
        return []
    measure, settings = found["measure"], model_for(scenario.preset).uncertain(scenario.parameters)
    own = {each.name: _own(each, scenario) for each in settings}
    usual = {name: measure_at(entry, measure) for name, entry in summary["policies"].items()}
    cases = [("As in the scenario", "", found["ranking"], usual)] + [
        (each["title"], f"{written(each['value'])}, not {own.get(each['setting'])}", each["ranking"], each["scores"])
        for each in found["cases"]
    ]
    heading, style = MEASURES[measure][0], _FORMATS[measure]
    unit = UNITS[heading]
    lead, gap = f"Its {_in_a_sentence(heading)}", "Behind by"
    rows = [
        {"Assumption": title, "Value": change, "Best": ranking[0] if ranking else "No solution"}
        | {lead: scores[ranking[0]] if ranking else None, "Next best": "".join(ranking[1:2])}
        | {gap: abs(scores[ranking[0]] - scores[ranking[1]]) if ranking[1:] else None}
        for title, change, ranking, scores in cases
    ]
    # A policy may have any name, so its column's title is set off by quotes.
    columns = {name: quoted(name) for name in found["ranking"]}
    every = [
        {"Assumption": title, "Value": change} | {column: scores.get(name) for name, column in columns.items()}
        for title, change, _, scores in cases
    ]
    caption = "Each row changes one setting to an end of its plausible range, and solves every policy again."
    tables = [
        Table(
            "sensitivity",
            "The best policy under other assumptions",
            pd.DataFrame(rows).astype({lead: float, gap: float}),
            {lead: style, gap: style.lstrip("+")},
            caption,
            printed=True,
            units={lead: unit, gap: "points"},
        ),
        Table(
            "sensitivity-scores",
            f"{heading} of every policy under other assumptions",
            pd.DataFrame(every).astype(dict.fromkeys(columns.values(), float)),
            dict.fromkeys(columns.values(), style),
            folded=True,
            unit=unit,
        ),
    ]
    return [Section("The ranking under other assumptions", tables)]


def _sensitivity_in(summary: RunSummary) -> Sensitivity | None:
    return cast("Sensitivity | None", summary.get("sensitivity"))


def _own(setting: Uncertain, scenario: AnyScenario) -> str:
    return written(as_typed(setting, setting.value_in(scenario.parameters), scenario))


def _in_a_sentence(title: str) -> str:
    return title[0].lower() + title[1:] if title[1:2].islower() else title
