"""`epimacro optimize`: the best policy under each objective, and every policy tried."""

from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.optimize.documents import (
    SearchRecord,
)
from epimacro.studies.optimize.paths.refine import Paths
from epimacro.studies.optimize.question import Question, question_of
from epimacro.studies.optimize.recording import record_of
from epimacro.studies.optimize.searching import Searcher
from epimacro.studies.optimize.stages import find


def optimize(scenario: AnyScenario, resources: Resources, question: Question | None = None) -> SearchRecord:
    """`question` is the scenario's, if that has been worked out."""
    with solver_with(resources) as solver:
        question = question or question_of(scenario)
        searched, search, limits, midway = question.searched, question.search, question.limits, question.midway
        solver.share(searched.parameters, question.economy)
        searcher = Searcher(searched, midway.families(question.families), limits, solver)
        found = find(searcher, question.objectives, search, limits, question.baseline)
        if search.knots:
            overview, outbreak = question.economy.overview, question.outcomes[BASELINE].outbreak
            paths = Paths(
                searched, search.knots, overview, outbreak, midway, question.families, limits, solver, searcher.grids
            )
            found = paths.improve(found, question.baseline)
    return record_of(question, found, solver.notes, searcher.grids.has_grid)
