"""What a solve verifies about itself. One that fails gives an error, never a number."""

from collections.abc import Iterable
from dataclasses import dataclass

from epimacro.errors import SolveError

DEFECT = "This is a defect in the model's code, not in the scenario. Please report it, with the scenario."
"""The remedy for a check that no setting should be able to fail."""


@dataclass(frozen=True)
class Check:
    """An error that a solve measures in itself.

    Args:
        name: Its key in `--json`.
        title: What the report and the error call it.
        value: The size of the error. NaN fails.
        limit: The most that is accepted.
        remedy: A sentence on what to do when it is past the limit.
        field: The keys of the setting that the remedy changes, such as ("parameters", "r0").
    """

    name: str
    title: str
    value: float
    limit: float
    remedy: str
    field: tuple[str, ...] = ()

    @classmethod
    def of_equation(cls, name: str, equation: str, residual: float, limit: float) -> "Check":
        """How far a solution is from a stated equation, such as "Eq. 2, the chance of infection"."""
        remedy = (
            "The solver and the model's stated equations disagree here. If you changed one of them, change the "
            "other to match, or use the model's plain solver. If not, please report it, with the scenario."
        )
        return cls(name, equation, float(residual), limit, remedy)


def require(checks: Iterable[Check]) -> None:
    for check in checks:
        if not check.value <= check.limit:
            found = f"{check.title}: {check.value:.2g}, limit {check.limit:.2g}"
            raise SolveError(f"a check failed ({found}). {check.remedy}".strip(), field=check.field)
