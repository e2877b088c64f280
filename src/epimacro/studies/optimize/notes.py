"""What must be said beside the best policies, other than what binds them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from epimacro.notes import Note
from epimacro.results.documents import PolicyEntry
from epimacro.scenario.writing import inline
from epimacro.settings.describe import kind_of
from epimacro.settings.fields import Settings
from epimacro.settings.idle import idle_note
from epimacro.settings.search import BaseSearch, Family, Limit, Objective, Summary
from epimacro.settings.tables import Table, plain
from epimacro.studies.optimize.box import Trial, stake
from epimacro.wording import counted, listed, percent, quoted

# Each is a share of what is at stake.
_TOSS_UP = 0.1
_NEXT_TO_NOTHING = 0.02
LEAST_DIP = 0.005
NEGLIGIBLE = 1e-4


def is_like_no_policy(entry: Summary, objective: Objective, baseline: Summary) -> bool:
    gain, saved = objective.score(entry) - objective.score(baseline), baseline["deaths"] - entry["deaths"]
    return abs(gain) <= _NEXT_TO_NOTHING * stake(objective, baseline) and abs(saved) <= 0.1 * baseline["deaths"]


def slight_gain(best: Trial, objective: Objective, baseline: Summary) -> Iterator[Note]:
    gain = objective.score(best.answer) - objective.score(baseline)
    if gain > 0 and is_like_no_policy(best.answer, objective, baseline):
        text = f"{quoted(objective.title)} gains only {gain:.2g}{objective.unit}: it is much the same as no policy."
        yield Note(text, "caveat")


def toss_up(peaks: Sequence[Trial], objective: Objective, baseline: Summary, has_ranges: bool) -> Iterator[Note]:
    gaps = [objective.score(peaks[0].answer) - objective.score(each.answer) for each in peaks[1:]]
    if gaps and (share := min(gaps) / stake(objective, baseline)) <= _TOSS_UP:
        command = "run --sensitivity" if has_ranges else "sweep"
        yield Note(
            f"The two highest peaks differ by {percent(100 * share)} of what the epidemic costs, so other assumptions "
            f"could reverse them. To see which, put both policies in a scenario for `epimacro {command}`.",
            "caveat",
        )


def beaten(
    objectives: Sequence[Objective],
    limits: Sequence[Limit],
    best: Mapping[str, Trial],
    named: Mapping[str, PolicyEntry],
) -> Iterator[Note]:
    """The scenario's own policies may lie outside the ranges searched, and do better."""
    for each in objectives:
        fit = [name for name in named if not any(limit.shortfall(named[name]) for limit in (*limits, *each.limits))]
        if each.name not in best:
            yield Note(f"No policy in the search qualifies for {quoted(each.title)}.", "caveat")
        elif fit:
            scores = {name: each.score(named[name]) for name in fit}
            rival, found = max(scores, key=scores.__getitem__), each.score(best[each.name].answer)
            if scores[rival] > found + NEGLIGIBLE * max(abs(found), 1):
                text = (
                    f"The scenario's {quoted(rival)} does better on {quoted(each.title)} than any policy in the search."
                )
                yield Note(text, "caveat")


def failures(trials: Sequence[Trial]) -> Iterator[Note]:
    if errors := [trial.answer["error"] for trial in trials if not trial.solved]:
        yield Note(
            f"Of the {counted(len(trials), 'policy', 'policies')} tried, {len(errors):,} had no solution, so the "
            f"search could not weigh {'it' if len(errors) == 1 else 'them'}. For the first, {errors[0]}",
            "caveat",
        )


def set_by_search(own: Settings, searched: Settings) -> Table:
    """The parameters that the model changes so as to compare policies fairly."""
    before = plain(own)
    return {name: value for name, value in plain(searched).items() if value != before.get(name)}


def changed_parameters(own: Settings, searched: Settings) -> Iterator[Note]:
    if changes := set_by_search(own, searched):
        settings = listed(f"parameters.{name} = {inline(value)}" for name, value in changes.items())
        text = f"To compare policies fairly, the search sets {settings}. A run needs the same to give these numbers."
        yield Note(text, "assumed", ("parameters",))


def unused_ranges(search: BaseSearch, typed: Table, families: Sequence[Family], parameters: Settings) -> Iterator[Note]:
    """Ranges that the scenario sets for an instrument which the search leaves out."""

    def axes(among: Sequence[Family]) -> list[object]:
        return [list(family.axes) for family in among]

    if search.trigger:
        kept = {*BaseSearch.model_fields, *(limit.setting for limit in search.limits())}
        yield from (idle_note(("search", name), "search.trigger replaces it") for name in typed if name not in kept)
        return
    searched = {axis.name for family in families for axis in family.axes}
    for name in (name for name in typed if name not in searched):
        field = type(search).model_fields[name]
        entries = get_args(kind_of(field).base)
        is_changed_range = len(entries) == 2 and entries[0] == entries[1] and getattr(search, name) != field.default
        usual = search.model_copy(update={name: field.default})
        if is_changed_range and axes(usual.families(parameters)) == axes(families):
            yield idle_note(("search", name), "no policy in this search has that setting")
