"""The tables of `epimacro replicate`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from epimacro.exhibits import Table
from epimacro.report.cells import cell
from epimacro.studies.replicate.documents import BiasEntry, FigureEntry, PaperEntry, PictureEntry

KINDS = {
    "result": "Results",
    "input": "Inputs",
    "claim": "Claims in words",
    "no target": "No target",
    "reading": "Further readings",
    None: "Figures and claims",
}
_KINDS_EXPLAINED = (
    "A result is a number that the model produces; a policy's is compared as its gain over no policy. Inputs are "
    "parameters and what they are calibrated to. A cell has no target if the paper's number can confirm nothing. "
    "A further reading is a way to read the paper that the presets do not take."
)


def verdict(figure: FigureEntry) -> str:
    if figure["matches"] or figure["drifted"]:
        return "matches" if figure["matches"] else "DRIFTED"
    return "no target" if figure.get("kind") == "no target" else "differs"


def counts_table(papers: Mapping[str, PaperEntry]) -> Table:
    rows = []
    for name, paper in papers.items():
        for kind, title in KINDS.items():
            if own := [each for each in paper["figures"] if each.get("kind") == kind]:
                match, differ, drifted = map([verdict(each) for each in own].count, ("matches", "differs", "DRIFTED"))
                unknown = sum(verdict(each) == "differs" and each.get("cause_known") is False for each in own)
                rows.append((name, title, len(own), match, differ, unknown if kind else None, drifted))
    frame = pd.DataFrame(rows, columns=["Paper", "Kind", "Figures", "Match", "Differ", "Cause not known", "Drifted"])
    caption = _KINDS_EXPLAINED if frame["Cause not known"].notna().any() else ""
    return Table("kinds", "Papers", frame.dropna(axis="columns", how="all") if rows else frame, caption=caption)


def totals_table(papers: Mapping[str, PaperEntry]) -> Table:
    """One row a paper, which programs look up by its name."""
    rows = []
    for name, paper in papers.items():
        figures = paper["figures"]
        match, drifted = sum(each["matches"] for each in figures), sum(each["drifted"] for each in figures)
        rows.append((name, len(figures), match, len(figures) - match - drifted, drifted))
    frame = pd.DataFrame(rows, columns=["Paper", "Figures", "Match", "Differ", "Drifted"])
    caption = "Every kind is added together here, and a cell with no target differs, so this is no measure of fit."
    return Table("papers", "All rows, by paper", frame, caption=caption, folded=True)


def pictures_table(paper: str, pictures: Sequence[PictureEntry]) -> Table:
    rows = [
        (
            each["number"],
            each["title"],
            "no" if not each["charts"] else "in part" if each["needs"] else "yes",
            each["needs"],
        )
        for each in pictures
    ]
    frame = pd.DataFrame(rows, columns=["Number", "Title", "Redrawn", "What it needs"])
    shown = frame if frame["What it needs"].any() else frame.drop(columns="What it needs")
    return Table(f"{paper}-figures", f"The figures of {paper}", shown)


def bias_table(paper: str, bias: Sequence[BiasEntry]) -> Table:
    gap = "Median gap (% of the paper's)"
    rows = [
        (e["measure"], e["rows"], e["below"], e["above"], e["median_gap_pct"], "yes" if e["one_sided"] else "no")
        for e in bias
    ]
    caption = (
        "Signs count: a welfare below the paper's is a larger loss. One-sided means that tosses of a coin would split "
        "so unevenly less than once in 100. The rows share one model, so a single cause can tilt them all."
    )
    frame = pd.DataFrame(rows, columns=["Measure", "Rows", "Ours below", "Ours above", gap, "One-sided"])
    return Table(f"{paper}-bias", "Do our errors lean one way?", frame, {gap: "+.1f"}, caption)


def topic_table(name: str, topic: str, figures: Sequence[FigureEntry]) -> Table:
    explained = [each for each in figures if verdict(each) in ("differs", "no target")]
    reasons = list(dict.fromkeys(each["reason"] for each in explained))

    def judged(figure: FigureEntry) -> str:
        if figure["drifted"] and figure["reason"]:
            return f"DRIFTED: {cell(figure['held'])}, and was {cell(figure['earlier'])}"
        return verdict(figure) + (f" ({reasons.index(figure['reason']) + 1})" if figure in explained else "")

    def levels(figure: FigureEntry) -> str:
        published = figure.get("published_level")
        return "" if published is None else f"{cell(published, '.1f')} / {cell(figure['our_level'], '.2f')}"

    columns = {
        "Figure": [each["name"] for each in figures],
        "Published": [cell(each["published"]) for each in figures],
        "Ours": [cell(each["ours"]) for each in figures],
        "Tolerance": ["" if each["tolerance"] is None else f"±{cell(each['tolerance'])}" for each in figures],
        "Verdict": [judged(each) for each in figures],
        "Kind": [each.get("kind", "") for each in figures],
        "Level, published / ours": [levels(each) for each in figures],
    }
    frame = pd.DataFrame({title: cells for title, cells in columns.items() if any(cells) or title == "Tolerance"})
    caption = " ".join(f"({number}) {reason}" for number, reason in enumerate(reasons, start=1))
    # Further readings, and tables with no target, would bury the results. Drift is never hidden.
    aside = all(each.get("kind") in ("reading", "no target") and not each["drifted"] for each in figures)
    return Table(name, topic, frame, caption=caption, folded=aside)
