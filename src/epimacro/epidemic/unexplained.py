"""The changes in transmission that a fit finds in the deaths, and that nothing in its model accounts for."""

import datetime as dt
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from epimacro.settings.fields import Date, Number, Settings

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

KNOT_DAYS = 14
WEEKLY_DECAY = 0.7
LARGEST_SHOCK = 3
_FADING_DAYS = 91


class Unexplained(Settings):
    start: Date
    """The day on which the first shock begins. Another begins every 14 days."""
    shocks: Annotated[tuple[Annotated[Number, Field(ge=-LARGEST_SHOCK, le=LARGEST_SHOCK)], ...], Field(max_length=200)]
    """What each adds to the log of transmission. It builds up over two weeks, and then loses 30% a week."""

    @property
    def highest(self) -> float:
        import numpy as np

        return float(self.multipliers(self.start, KNOT_DAYS * np.arange(len(self.shocks) + 1.0)).max())

    def last_change(self, outbreak: dt.date) -> int:
        """The day by which the last shock has all but faded."""
        return (self.start - outbreak).days + KNOT_DAYS * len(self.shocks) + _FADING_DAYS

    def multipliers(self, outbreak: dt.date, days: "Floats") -> "Floats":
        import numpy as np

        return np.exp(np.array(self.shocks) @ shapes(len(self.shocks), days - (self.start - outbreak).days))


def shapes(count: int, days: "Floats") -> "Floats":
    """By shock and day since the first began: the share of the shock that is in force."""
    import numpy as np

    since = days - KNOT_DAYS * np.arange(count)[:, None]
    return np.clip(since / KNOT_DAYS, 0, 1) * WEEKLY_DECAY ** (np.maximum(since - KNOT_DAYS, 0) / 7)
