"""Nobody appears or vanishes."""

import numpy as np
from numpy.typing import ArrayLike

from epimacro.checks import DEFECT, Check


def mass_check(counted: ArrayLike, expected: ArrayLike = 1.0, limit: float = 1e-9, name: str = "mass") -> Check:
    """Both are shares of the first population, by date. Count the dead in both or in neither."""
    return Check(name, "People unaccounted for", float(np.abs(np.subtract(counted, expected)).max()), limit, DEFECT)


def negative_mass_check(shares: ArrayLike, limit: float = 1e-12) -> Check:
    return Check("negative_mass", "Negative share of people", max(-float(np.min(shares)), 0.0), limit, DEFECT)
