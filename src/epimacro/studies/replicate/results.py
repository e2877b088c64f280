"""The results of `replicate`."""

import pandas as pd

from epimacro.exhibits import Document
from epimacro.studies.replicate.documents import ReplicationContext, ReplicationSummary
from epimacro.studies.replicate.report import figures_frame, replication_document
from epimacro.studies.saved import Saved


class Replication(Saved[ReplicationSummary, ReplicationContext]):
    """Published figures beside ours. `epimacro.replicate` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """One row a figure."""
        return figures_frame(self._record.summary).set_index(["paper", "topic", "name"])

    @property
    def drifted(self) -> int:
        """How many figures should match and do not, or differ and have moved from our earlier value."""
        return self._record.summary["drifted"]

    def _describe(self) -> Document:
        return replication_document(self._record.summary, self._record.context)
