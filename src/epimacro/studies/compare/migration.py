"""Bringing comparisons that an earlier release saved up to date."""

from dataclasses import replace

from epimacro.studies.compare.documents import ComparisonRecord, ModelContext


def upgraded(record: ComparisonRecord) -> ComparisonRecord:
    return replace(record, context={name: _with_vaccine(about) for name, about in record.context.items()})


def _with_vaccine(about: ModelContext) -> ModelContext:
    """Those without `vaccine` have it only among their assumptions, whose wording can no longer change."""
    if "vaccine" in about:
        return about
    openings = (text.split(". ")[0].rstrip(".") + "." for text in about["assumptions"])
    return {**about, "vaccine": " ".join(each for each in openings if "vaccin" in each.lower()) or "None"}
