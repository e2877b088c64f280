"""The brief of `epimacro run`."""

from typing import Any, cast

from epimacro.results.documents import RunContext, Sensitivity
from epimacro.results.run import Solved
from epimacro.studies.briefing.document import Brief, Comparison
from epimacro.studies.briefing.finding import finding
from epimacro.studies.briefing.hinges import doubt
from epimacro.studies.briefing.options import Options, options_of
from epimacro.studies.run.ranking import ranking_of
from epimacro.studies.run.solve import RunRecord

TITLE = "Who lives and who pays"


def run_options(record: RunRecord, solved: Solved[Any, Any]) -> Options:
    every = options_of(solved.scenario, record.summary["policies"], solved.data)
    return Options(solved.scenario, record.summary, solved.data, every)


def run_brief(record: RunRecord, solved: Solved[Any, Any], solve: bool) -> Brief:
    options = run_options(record, solved)
    found = cast("Sensitivity | None", record.summary.get("sensitivity")) or (ranking_of(options) if solve else None)
    sentences = finding(options, doubt(options, found))
    return Comparison(TITLE, options, sentences, record.summary["notes"], found, vaccine(record.context))


def vaccine(context: RunContext) -> list[str]:
    return [context["vaccine"]] if "vaccine" in context else []
