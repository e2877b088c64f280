"""`epimacro replicate`: each paper's published figures beside ours."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import cast

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import MODELS
from epimacro.results.record import FORMAT, Record
from epimacro.results.run import AnySolved, Solved
from epimacro.scenario.resolve import resolve
from epimacro.studies.many.solver import Resources
from epimacro.studies.optimize.solve import optimize
from epimacro.studies.replicate.documents import FigureEntry, PaperEntry, ReplicationSummary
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


def replicate(paper: str | None, full: bool) -> Record[ReplicationSummary]:
    """With no paper, all of them."""
    models = {model.paper: model for model in MODELS if model.paper}
    if paper is not None and paper not in models:
        raise InputError(f"{shorten(paper)} is not a paper. {suggest(paper, models)}", field=["paper"])
    papers: dict[str, PaperEntry] = {
        name: {
            "citation": model.citation,
            "figures": [
                cast(FigureEntry, asdict(figure) | {"drifted": figure.drifted}) for figure in model.figures(Lab(full))
            ],
        }
        for name, model in models.items()
        if paper in (None, name)
    }
    drifted = sum(figure["drifted"] for each in papers.values() for figure in each["figures"])
    return Record("replicate", {"format": FORMAT, "full": full, "drifted": drifted, "papers": papers})
