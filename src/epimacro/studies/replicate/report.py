"""The report of `epimacro replicate`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from epimacro.exhibits import Chart, Document, Section
from epimacro.studies.replicate.documents import (
    FigureEntry,
    PaperEntry,
    ReplicationContext,
    ReplicationSummary,
)
from epimacro.studies.replicate.pictures import restored
from epimacro.studies.replicate.tables import KINDS, bias_table, counts_table, pictures_table, topic_table, totals_table
from epimacro.wording import counted, listed

_REDRAWN = (
    "The charts are drawn from our own solution and data. They follow the paper's captions and text, and have not "
    "been compared with its printed curves."
)


def figures_frame(summary: ReplicationSummary) -> pd.DataFrame:
    rows = [{"paper": name, **figure} for name, paper in summary["papers"].items() for figure in paper["figures"]]
    return pd.DataFrame(rows)


def replication_document(summary: ReplicationSummary, context: ReplicationContext) -> Document:
    papers = summary["papers"]
    charts = {name: restored(entry) for name, entry in context.get("charts", {}).items()}
    figures = [figure for paper in papers.values() for figure in paper["figures"]]
    answer = [*_counts(figures), *(text for name, paper in papers.items() for text in _leaning(name, paper))]
    if pictures := [each for paper in papers.values() for each in paper.get("pictures", [])]:
        partly = sum(bool(each["charts"] and each["needs"]) for each in pictures)
        answer.append(
            f"Charts redraw {sum(bool(each['charts']) for each in pictures)} of "
            f"{counted(len(pictures), 'published figure', 'published figures')}"
            + (f", {partly} of them in part." if partly else ".")
        )
    if summary["drifted"]:
        answer.append(
            f"{counted(summary['drifted'], 'number has', 'numbers have')} DRIFTED, from the paper or from our own "
            "earlier value."
        )
    sections = [
        section for name, paper in papers.items() for section in _sections(name, paper, charts, len(papers) > 1)
    ]
    sections.append(Section("Totals", [totals_table(papers)]))
    subtitle = "Every figure of ours was computed in this run."
    return Document("Published figures beside ours", subtitle, answer, counts_table(papers), [], sections)


def _counts(figures: Sequence[FigureEntry]) -> list[str]:
    def of(kind: str | None) -> list[FigureEntry]:
        return [each for each in figures if each.get("kind") == kind]

    def matching(kind: str | None) -> str:
        return f"{sum(each['matches'] for each in of(kind))} of {len(of(kind))}"

    if of(None):
        return [f"Ours match {matching(None)} published figures and claims, by an earlier release's looser tests."]
    text = "There is no published result to test with a number."
    if results := of("result"):
        text = f"Ours match {matching('result')} published results."
        if differing := [each for each in results if each["reason"] and not each["drifted"]]:
            unknown = sum(not each["cause_known"] for each in differing)
            text += f" Of the {len(differing)} known to differ, the cause is not known for {unknown}."
    apart = [f"{matching(kind)} {KINDS[kind].lower()} agree" for kind in ("input", "claim") if of(kind)]
    if of("no target"):
        apart.append(f"{counted(len(of('no target')), 'cell has', 'cells have')} no target")
    return [text, f"Counted apart, {listed(apart)}."] if apart else [text]


def _leaning(name: str, paper: PaperEntry) -> list[str]:
    leaning = [each for each in paper.get("bias", []) if each["one_sided"]]
    if not leaning:
        return []
    worst = max(leaning, key=lambda each: abs(each["below"] - each["above"]))
    side = "below" if worst["below"] > worst["above"] else "above"
    text = (
        f"Our errors in {name} are one-sided. For {worst['measure'].lower()}, ours are {side} the paper's in "
        f"{max(worst['below'], worst['above'])} of {worst['rows']} rows, with a median gap of "
        f"{abs(worst['median_gap_pct']):.1f}%."
    )
    others = counted(len(leaning) - 1, "other measure", "other measures")
    return [f"{text} They lean one way in {others} too." if leaning[1:] else text]


def _sections(name: str, paper: PaperEntry, charts: Mapping[str, Chart], with_counts: bool) -> list[Section]:
    topics: dict[str, list[FigureEntry]] = {}
    for figure in paper["figures"]:
        topics.setdefault(figure["topic"], []).append(figure)
    tables = [topic_table(f"{name}-{number}", *topic) for number, topic in enumerate(topics.items(), start=1)]
    if bias := paper.get("bias"):
        tables.insert(0, bias_table(name, bias))
    if not (pictures := paper.get("pictures")):
        return [Section(paper["citation"], tables, paper.get("remarks", []))]
    counts = [" ".join(_counts(paper["figures"]))] if with_counts else []
    drawn = [charts[chart] for each in pictures for chart in each["charts"]]
    return [
        Section(paper["citation"], [pictures_table(name, pictures), *drawn], [_REDRAWN]),
        Section(f"The numbers of {name}", tables, [*counts, *paper.get("remarks", [])]),
    ]
