"""What a reader of a backtest must be told."""

from collections.abc import Iterable, Iterator, Mapping

from epimacro.data.countries import countries
from epimacro.notes import Note
from epimacro.studies.backtest.places import stand_ins, why_unscored
from epimacro.studies.backtest.scores import Countries
from epimacro.studies.backtest.tasks import FEWEST_DEATHS
from epimacro.studies.many.jobs import Answer
from epimacro.wording import counted, listed

_MOST_NAMED, _MOST_LISTED = 12, 3
_IN_SAMPLE = (
    "Real GDP enters no country's fit. But a few defaults that all countries share (lost_output, adaptation_weeks and "
    "value_of_life) were tuned on the GDP of the scored countries, so those scores are in sample."
)
_NO_EVIDENCE = (
    "The close fit to deaths comes from an unexplained factor in transmission, so neither it nor R0 is evidence for "
    "the model. Real GDP also reflects trade, tourism, oil and fiscal support, which the model leaves out."
)
_HINDSIGHT = (
    "Forecasts use only the weeks up to their origin, but those are the revised figures, and the fit's settings were "
    "chosen afterwards, on some 40 countries' deaths. Forecasts made at the time had neither help."
)


def notes_on(
    entries: Countries, replays: Mapping[str, Answer], rolls: Mapping[str, Answer], overrides: Mapping[str, object]
) -> list[Note]:
    notes = list(_failures(entries, rolls))
    if overrides:
        notes.append(Note(f"The model is not the default one: {', '.join(overrides)} changed.", "caveat"))
    notes += [Note(text, "caveat") for text in (_IN_SAMPLE, _NO_EVIDENCE, *[_HINDSIGHT] * bool(rolls))]
    return [*notes, *_gaps(entries), *_filled_in(replays, overrides)]


def _named(codes: Iterable[str], most: int = _MOST_NAMED) -> str:
    names = [countries()[code].name for code in codes]
    return listed(names) if len(names) <= most else counted(len(names), "country", "countries")


def _failures(entries: Countries, rolls: Mapping[str, Answer]) -> Iterator[Note]:
    for code, entry in entries.items():
        name, rolled = entry["name"], rolls.get(code, {})
        if entry["error"]:
            yield Note(f"{name} could not be fitted, so the scores on GDP leave it out: {entry['error']}", "caveat")
        if "error" in rolled:
            yield Note(f"{name} has no forecasts, so their scores leave it out: {rolled['error']}", "caveat")
        if failed := rolled.get("failed"):
            origins = counted(len(failed), "origin", "origins")
            yield Note(f"{name}'s fit failed at {origins}, from {failed[0]}. Its score leaves that out.", "caveat")


def _gaps(entries: Countries) -> Iterator[Note]:
    if few := [code for code, each in entries.items() if each["deaths"] < FEWEST_DEATHS]:
        text = (
            f"{_named(few)} reported under {FEWEST_DEATHS} deaths. That is too few to fit or forecast, so R0 is little "
            "more than its prior, and output follows from restrictions."
        )
        yield Note(text, "caveat")
    lacking = [code for code, each in entries.items() if all(pair["data"] is None for pair in each["gdp"].values())]
    if lacking:
        yield Note(f"No quarterly GDP ships for {_named(lacking)}, so only the model's output is shown.")
    by_reason: dict[str, list[str]] = {}
    for code in (code for code in entries if code not in lacking):
        if reason := why_unscored(code):
            by_reason.setdefault(reason, []).append(code)
    if by_reason:
        reasons = " ".join(f"{_named(codes)}: {reason}." for reason, codes in by_reason.items())
        yield Note(f"Some GDP is left out of the main scores. {reasons}")


def _filled_in(replays: Mapping[str, Answer], overrides: Mapping[str, object]) -> Iterator[Note]:
    lacking: dict[str, list[str]] = {}
    for code, each in replays.items():
        ours = [key.removeprefix("parameters.") for key in stand_ins(countries()[code]) if key not in overrides]
        for name in (*ours, *each.get("assumed", ())):
            lacking.setdefault(name, []).append(code)
    if lacking:
        figures = "; ".join(f"{name} in {_named(codes, _MOST_LISTED)}" for name, codes in lacking.items())
        yield Note(f"Some figures are missing, and typical ones stand in for them: {figures}.", "assumed")
