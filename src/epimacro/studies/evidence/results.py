"""`evidence` and its results."""

from collections.abc import Mapping, Sequence

import pandas as pd

from epimacro.data.reading.sheet import File
from epimacro.exhibits import Document
from epimacro.scenario.reading import checked_overrides
from epimacro.studies.data.results import hints_of
from epimacro.studies.evidence import solve as study
from epimacro.studies.evidence.documents import EvidenceContext, EvidenceSummary
from epimacro.studies.evidence.report import evidence_document
from epimacro.studies.saved import Saved


class Evidence(Saved[EvidenceSummary, EvidenceContext]):
    """Inequality and deaths in the data. `epimacro.evidence` and `epimacro.load` make these."""

    def summary(self) -> pd.DataFrame:
        """One row for each sample period and coefficient, with the published value where there is one."""
        rows = {}
        for name, sample in self._record.summary["samples"].items():
            stated = sample["published"]["coefficients"] if sample["published"] else {}
            for term, ours in sample["coefficients"].items():
                theirs = dict(stated.get(term, {}))
                rows[name, term] = {
                    **ours,
                    **{f"published_{key}": theirs.get(key) for key in ("estimate", "standard_error")},
                }
        index = pd.MultiIndex.from_tuples(list(rows), names=["sample", "variable"])
        return pd.DataFrame(list(rows.values()), index, dtype=float)

    def _describe(self) -> Document:
        return evidence_document(self._record)


def evidence(
    *,
    states: File | None = None,
    controls: str | Sequence[str] | None = None,
    spending: File | None = None,
    employment: File | None = None,
    overrides: Mapping[str, object] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Evidence:
    """Regress deaths on inequality across US states, or across regions of your own.

    Args:
        states: A table with one row a region. By default, the US states that ship with the package.
        controls: Its columns to hold constant, in place of the paper's.
        spending: The Opportunity Insights tracker's national file of card spending.
        employment: Its national file of employment.
        overrides: Changes to the model that is drawn over those two, as for `--set`.
        decimal: "point" or "comma", if the files leave it in doubt.
        sheet: The sheet of an Excel workbook.
        encoding: The text's code page, if it was guessed wrongly.

    Raises:
        InputError: A file is malformed. The message names the column and the row.
    """
    hints = hints_of({"decimal": decimal, "sheet": sheet, "encoding": encoding})
    trackers = {name: file for name, file in (("spending", spending), ("employment", employment)) if file is not None}
    named = [controls] if isinstance(controls, str) else controls
    return Evidence(study.evidence(states, named, trackers, hints, checked_overrides(overrides)))
