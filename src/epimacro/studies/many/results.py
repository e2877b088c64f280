"""What the results of a search and of a sweep share."""

from pathlib import Path

from epimacro.results.record import ContextT, SummaryT
from epimacro.studies.many.store import discard_store
from epimacro.studies.saved import OfScenario


class Resumable(OfScenario[SummaryT, ContextT]):
    """Results whose finished points were kept on disk while they were computed."""

    def _save(self, folder: Path) -> list[str]:
        remarks = super()._save(folder)
        discard_store(folder)
        return remarks
