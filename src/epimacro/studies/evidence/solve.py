"""`epimacro evidence`: section 3 of Eichenbaum, Rebelo and Trabandt (2021), from public data or the user's own."""

from collections.abc import Mapping, Sequence
from typing import Any

from epimacro import progress
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import File
from epimacro.data.regions import CONTROLS, PHYSICIANS, Regions, read_regions
from epimacro.data.tracker import read_tracker
from epimacro.errors import InputError
from epimacro.notes import Note, texts
from epimacro.results.record import FORMAT, Record
from epimacro.settings.tables import plain
from epimacro.studies.evidence import published, recession
from epimacro.studies.evidence.documents import EvidenceContext, EvidenceSummary, Paths, SampleEntry
from epimacro.studies.evidence.regression import described, regress, samples_of


def evidence(
    states: File | None,
    controls: Sequence[str] | None,
    trackers: Mapping[str, File],
    hints: Hints,
    overrides: Mapping[str, object],
) -> Record[EvidenceSummary, EvidenceContext]:
    """`trackers` has a file for "spending", for "employment", for both or for neither."""
    if overrides and not trackers:
        raise InputError("--set changes the model that is drawn over the data. Give --spending or --employment too.")
    regions = read_regions(states, controls, hints)
    tracked = {measure: read_tracker(file, measure, hints) for measure, file in trackers.items()}
    scenario = recession.model_scenario(overrides) if tracked else None

    progress.step("Running the regressions")
    samples, points = {}, {}
    for name, deaths in samples_of(regions).items():
        samples[name], points[name] = regress(regions, deaths, name)
    stated = published.VARIABLES if regions.are_the_states else {}
    falls, paths = recession.compare(tracked, scenario) if scenario else ({}, Paths())

    notes = [*_departures(regions, samples), *regions.notes]
    notes += [note.about(each.file) for each in tracked.values() for note in each.notes]
    if overrides:
        notes.append(Note(f"The model is not the paper's: {', '.join(overrides)} changed.", "caveat"))
    summary: EvidenceSummary = {
        "format": FORMAT,
        "file": regions.file,
        "regions": len(regions.traits),
        "variables": {
            name: {**described(values), "published": stated.get(name)} for name, values in regions.traits.items()
        },
        "samples": samples,
        "spending": falls.get("spending"),
        "employment": falls.get("employment"),
        "notes": texts(notes),
    }
    context: EvidenceContext = {"regions": list(regions.traits.index), "points": points, "paths": paths}
    if regions.are_the_states:
        context["us_deaths"] = recession.as_path(recession.us_deaths())
    return Record("evidence", _native(summary), context=context)


def _departures(regions: Regions, samples: Mapping[str, SampleEntry]) -> list[Note]:
    controls = set(regions.traits.columns[1:])
    if controls == set(CONTROLS) - {PHYSICIANS}:
        why = "its licence does not let it ship" if regions.file is None else f"{regions.file} has no such column"
        text = (
            f"The regressions run without physicians per 1,000, one of the paper's four controls: {why}. "
            f"To include it, give --states FILE with a column {PHYSICIANS}."
        )
        return [Note(text, "caveat", ("controls",))]
    if controls != set(CONTROLS) and any(sample["published"] for sample in samples.values()):
        text = "The controls are not the paper's, so the coefficients answer a different question."
        return [Note(text, "caveat", ("controls",))]
    return []


def _native(value: object) -> Any:
    """As `plain`, but JSON keeps its nulls."""
    return {key: _native(each) for key, each in value.items()} if isinstance(value, dict) else plain(value)
