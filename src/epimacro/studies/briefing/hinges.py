"""What the answer hangs on: break-even values, and the ranking under other assumptions."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import pandas as pd

from epimacro.exhibits import Table
from epimacro.models.registry import model_for
from epimacro.models.uncertain import Uncertain, as_typed
from epimacro.results.documents import Case, Sensitivity
from epimacro.settings.fields import BASELINE
from epimacro.studies.briefing.options import Option, Options
from epimacro.studies.briefing.words import lower
from epimacro.wording import about, listed

_AIMS = {"gain_pct": "on welfare", "output_index": "on output", "deaths_pct": "on deaths"}
_MOST_CASES, _MOST_NAMED = 12, 3


def uncertain_in(options: Options) -> Sequence[Uncertain]:
    return model_for(options.scenario.preset).uncertain(options.scenario.parameters)


def doubt(options: Options, found: Sensitivity | None) -> str:
    """A clause for the finding, if other plausible assumptions change which option is best."""
    if not found or not (usual := _ranked(options, found["ranking"])):
        return ""
    rankings = [(case, _ranked(options, case["ranking"])) for case in found["cases"]]
    titles = list(dict.fromkeys(f"the {lower(case['title'])}" for case, each in rankings if each[:1] != usual[:1]))
    if len(titles) > 2:
        return "but several uncertain assumptions could each change that"
    return f"but a different view of {' or '.join(titles)} would change that" if titles else ""


def break_evens(options: Options) -> Iterator[str]:
    """For each setting that has them, that of the option which comes closest to changing sides."""
    for setting in uncertain_in(options):
        own = setting.value_in(options.scenario.parameters)
        found = [(each, each.entry["details"].get(setting.break_even or "")) for each in options.choices]
        known = [(option, at) for option, at in found if at is not None]
        if known and own is not None:
            contested = [each for each in known if _is_plausible(setting, own, each[1])]
            option, at = min(contested or known, key=lambda each: options.by_importance.index(each[0]))
            yield f"{_break_even(option, setting, own, at)} {setting.meaning}".strip()


def _is_plausible(setting: Uncertain, own: float, value: float) -> bool:
    ends = [own, *(each for each in setting.values if each is not None)]
    return min(ends) <= value <= max(ends)


def _break_even(option: Option, setting: Uncertain, own: float, at: float) -> str:
    subject, gains = f"the {lower(setting.title)}", option.score > 0
    if not _is_plausible(setting, own, at):
        return f"{option.quoted} {'beats' if gains else 'loses to'} no policy on any plausible view of {subject}."
    turn = "would no longer beat no policy" if gains else "would beat no policy"
    return (
        f"{option.quoted} {turn} if {subject} were {_against(at, own)}, which is plausible: the choice is one of "
        "judgement."
    )


def _against(value: float | None, own: float | None) -> str:
    if value is None:
        return "left out"
    if not own or value / own < 0:
        return f"{value:.2g}" + ("" if own is None else f" in place of {own:.2g}")
    if not value:
        return "nil"
    ratio = value / own
    if ratio >= 1.95:
        return "twice as high" if ratio < 2.05 else f"{about(ratio).removesuffix('.0')} times as high"
    return f"{max(abs(ratio - 1), 0.01):.0%} {'higher' if ratio > 1 else 'lower'}"


def _ranked(options: Options, ranking: Sequence[str]) -> list[Option]:
    named = {each.name: each for each in (options.baseline, *options.choices)}
    return [named[name] for name in ranking if name in named]


def ranking_table(options: Options, found: Sensitivity | None) -> list[Table]:
    if not found or not found["cases"] or not options.choices:
        return []
    settings = {each.name: each for each in uncertain_in(options)}
    scenario = options.scenario

    def change(case: Case) -> str:
        if not (setting := settings.get(case["setting"])):
            return "changed"
        return _against(case["value"], as_typed(setting, setting.value_in(scenario.parameters), scenario))

    rows = [("All as assumed", "", _winners(options, found["ranking"], []))]
    cases = found["cases"]
    if len(cases) > _MOST_CASES:
        kept = sorted(cases, key=lambda case: _winners(options, case["ranking"], []) == rows[0][2])[:_MOST_CASES]
        cases = [case for case in cases if case in kept]
    alike = groupby(cases, lambda case: (case["title"], _winners(options, case["ranking"], list(case["errors"]))))
    rows += [(title, ", or ".join(map(change, each)), winners) for (title, winners), each in alike]
    columns = ["Assumption", "If it were", "Options that beat no policy, best first"]
    tried = len(_ranked(options, found["ranking"])) - 1
    caption = "Each row moves one assumption to the ends of its plausible range."
    caption += f" Only the {tried} leading options were tried." * (tried < len(options.choices))
    caption += f" {len(found['cases']) - len(cases)} further rows are left out." * (len(cases) < len(found["cases"]))
    title = f"The ranking {_AIMS[found['measure']]}, under other assumptions"
    return [Table("brief-ranking", title, pd.DataFrame(rows, columns=columns), caption=caption)]


def _winners(options: Options, ranking: Sequence[str], unsolved: Sequence[str]) -> str:
    if BASELINE not in ranking:
        return "The model has no answer"
    labels = [each.label for each in _ranked(options, ranking[: ranking.index(BASELINE)])]
    more = f"; and {len(labels) - _MOST_NAMED} more" * (len(labels) > _MOST_NAMED)
    failed = [each.label for each in _ranked(options, unsolved)]
    gaps = f" (no answer for {listed(failed) if len(failed) < _MOST_NAMED else len(failed)})" if failed else ""
    return ("; ".join(labels[:_MOST_NAMED]) or "None") + more + gaps


def untried(options: Options, found: Sensitivity | None) -> Iterator[str]:
    if found or not options.choices:
        return
    if titles := [f"the {lower(each.title)}" for each in uncertain_in(options)]:
        yield f"The ranking could change with {listed(titles)}; other values of these were not tried here."
    else:
        yield "These results rest on one set of assumptions about the disease and the economy; no other was tried."
