"""`epimacro replicate`: each paper's published numbers beside ours, and its figures redrawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from epimacro.errors import InputError, shorten, suggest
from epimacro.exhibits import Chart
from epimacro.models.published import Figure, Finding, Picture, Remark
from epimacro.models.registry import MODELS
from epimacro.results.record import FORMAT, Record
from epimacro.results.run import AnySolved, Solved
from epimacro.scenario.resolve import resolve
from epimacro.studies.many.solver import Resources
from epimacro.studies.optimize.solve import optimize
from epimacro.studies.replicate.documents import PaperEntry, PictureEntry, ReplicationContext, ReplicationSummary
from epimacro.studies.replicate.pictures import named_charts, stored
from epimacro.studies.replicate.verdicts import bias_of, earlier_values, entry_of
from epimacro.studies.run.solve import run


@dataclass(frozen=True)
class Lab:
    full: bool

    def run(self, scenario: Mapping[str, object]) -> AnySolved:
        resolved = resolve(scenario)
        record = run(resolved)
        return Solved(resolved, dict(record.summary), record.data)

    def optimize(self, scenario: Mapping[str, object]) -> AnySolved:
        resolved = resolve(scenario)
        record = optimize(resolved, Resources())
        return Solved(resolved, dict(record.summary), record.data)

    def evidence(self) -> Mapping[str, Chart]:
        from epimacro.studies.evidence.results import evidence

        return {chart.name: chart for chart in evidence()._document.charts}


def replicate(paper: str | None, full: bool) -> Record[ReplicationSummary, ReplicationContext]:
    """With no paper, all of them."""
    models = {model.paper: model for model in MODELS if model.paper}
    if paper is not None and paper not in models:
        raise InputError(f"{shorten(paper)} is not a paper. {suggest(paper, models)}", field=["paper"])
    papers: dict[str, PaperEntry] = {}
    charts: list[Chart] = []
    for name, model in models.items():
        if paper in (None, name):
            papers[name], own = _paper(name, model.citation, model.figures(Lab(full)))
            charts += own
    drifted = sum(figure["drifted"] for each in papers.values() for figure in each["figures"])
    summary: ReplicationSummary = {"format": FORMAT, "full": full, "drifted": drifted, "papers": papers}
    context: ReplicationContext = {"charts": {chart.name: stored(chart) for chart in charts}}
    return Record("replicate", summary, context=context)


def _paper(name: str, citation: str, findings: Sequence[Finding]) -> tuple[PaperEntry, list[Chart]]:
    figures, earlier = [each for each in findings if isinstance(each, Figure)], earlier_values(name)
    drawn = [(each, named_charts(name, each)) for each in findings if isinstance(each, Picture)]
    pictures: list[PictureEntry] = [
        {"number": each.number, "title": each.title, "charts": [chart.name for chart in charts], "needs": each.needs}
        for each, charts in drawn
    ]
    entry: PaperEntry = {
        "citation": citation,
        "figures": [entry_of(figure, earlier) for figure in figures],
        "bias": bias_of(figures),
        "pictures": pictures,
        "remarks": [each.text for each in findings if isinstance(each, Remark)],
    }
    return entry, [chart for _, charts in drawn for chart in charts]
