"""`epimacro.replicate`. It checks its input before it imports anything slow."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from epimacro.studies.replicate.results import Replication


def replicate(paper: str | None = None, *, full: bool = False) -> "Replication":
    """Compute a paper's published numbers, each beside the paper's own, and redraw its figures as `charts`.

    Args:
        paper: Its short name, as `epimacro replicate` takes it. By default, every paper.
        full: Whether to add the slow figures.
    """
    from epimacro.studies.replicate.results import Replication
    from epimacro.studies.replicate.solve import replicate

    return Replication(replicate(paper, full))
