"""The report of `epimacro replicate`."""

import pandas as pd

from epimacro.exhibits import Document, Section, Table
from epimacro.report.cells import cell
from epimacro.studies.replicate.documents import FigureEntry, PaperEntry, ReplicationSummary
from epimacro.wording import counted


def verdict(figure: FigureEntry) -> str:
    return "matches" if figure["matches"] else "DRIFTED" if figure["drifted"] else "differs"


def figures_frame(summary: ReplicationSummary) -> pd.DataFrame:
    rows = [{"paper": name, **figure} for name, paper in summary["papers"].items() for figure in paper["figures"]]
    return pd.DataFrame(rows)


def replication_document(summary: ReplicationSummary) -> Document:
    counts, sections = [], []
    for name, paper in summary["papers"].items():
        verdicts = [verdict(figure) for figure in paper["figures"]]
        counts.append((name, len(verdicts), *map(verdicts.count, ("matches", "differs", "DRIFTED"))))
        sections.append(_paper_section(name, paper))
    table = pd.DataFrame(counts, columns=["Paper", "Figures", "Match", "Differ", "Drifted"])
    answer = [f"Of {table['Figures'].sum()} published figures and claims, {table['Match'].sum()} match ours."]
    if differing := table["Differ"].sum():
        answer.append(f"{counted(differing, 'is', 'are')} known to differ; each has a note on why.")
    if summary["drifted"]:
        answer.append(f"{counted(summary['drifted'], 'figure', 'figures')} should match and did not.")
    subtitle = "Every figure of ours was computed in this run."
    return Document("Published figures beside ours", subtitle, answer, Table("papers", "Papers", table), [], sections)


def _paper_section(name: str, paper: PaperEntry) -> Section:
    topics: dict[str, list[FigureEntry]] = {}
    for figure in paper["figures"]:
        topics.setdefault(figure["topic"], []).append(figure)
    tables = [_topic_table(f"{name}-{number}", *topic) for number, topic in enumerate(topics.items(), start=1)]
    return Section(paper["citation"], tables)


def _topic_table(name: str, topic: str, figures: list[FigureEntry]) -> Table:
    reasons = list(dict.fromkeys(figure["reason"] for figure in figures if verdict(figure) == "differs"))
    rows = [
        (
            figure["name"],
            cell(figure["published"]),
            cell(figure["ours"]),
            "" if figure["tolerance"] is None else f"±{cell(figure['tolerance'])}",
            verdict(figure) + (f" ({reasons.index(figure['reason']) + 1})" if verdict(figure) == "differs" else ""),
        )
        for figure in figures
    ]
    caption = " ".join(f"({number}) {reason}" for number, reason in enumerate(reasons, start=1))
    return Table(
        name,
        topic,
        pd.DataFrame(rows, columns=["Figure", "Published", "Ours", "Tolerance", "Verdict"]),
        caption=caption,
    )
