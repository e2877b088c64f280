"""How the report shows a search with several peaks, and what the choice between them hangs on."""

from collections.abc import Iterator, Mapping

from epimacro.exhibits import Code, Section
from epimacro.scenario.resolve import AnyScenario, policy_from
from epimacro.scenario.writing import policy_block
from epimacro.studies.optimize.decided import from_when, in_force, proposal
from epimacro.studies.optimize.documents import BestEntry, SearchRecord
from epimacro.studies.run.sensitivity_report import break_even
from epimacro.wording import people, quoted


def peak_name(rank: int) -> str:
    return f"peak-{rank}"


def lower_peaks(record: SearchRecord) -> dict[str, BestEntry]:
    """By name. The highest is among the best policies."""
    peaks = next(iter(record.summary.get("peaks", {}).values()), [])
    return {peak_name(rank): entry for rank, entry in enumerate(peaks[1:], 2)}


def peak_sentences(record: SearchRecord, scenario: AnyScenario) -> Iterator[str]:
    lower = lower_peaks(record)
    for objective, (winner, *_) in record.summary.get("peaks", {}).items():
        title = quoted(record.context["objectives"][objective])
        if lower:
            yield f"{title} is the highest of {len(lower) + 1} peaks, and the policies between them do worse."
        for (name, entry), gap in zip(lower.items(), record.context["peak_gaps"], strict=True):
            yield (
                f"At {name}{from_when(record.summary, entry)}: {proposal(entry, scenario).describe()} It falls short "
                f"by {gap}, with {people(entry['deaths'])} deaths against {people(winner['deaths'])}."
            )
        if not in_force(record.summary):  # Otherwise it is too late for no policy.
            yield from break_even({title: winner, **lower}, scenario)


def peaks_section(lower: Mapping[str, BestEntry], scenario: AnyScenario) -> list[Section]:
    blocks = [
        Code(
            f"The best policy at {name}", policy_block(name, policy_from(entry["policy"], scenario), scenario.currency)
        )
        for name, entry in lower.items()
        if entry["policy"]
    ]
    text = "No policy near one of these does better. Other assumptions could make it the best of all."
    return [Section("The other peaks", blocks, [text])] if blocks else []
