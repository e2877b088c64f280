"""Period utility (eq. 1) and its derivatives.

`curvature` is None for the paper's values, risk aversion 2 and Frisch elasticity 0.5. numba then
compiles only the branch with square roots, which are several times as fast as general powers.
"""

from typing import NamedTuple

import numpy as np

from epimacro.numerics.jit import formula
from epimacro.numerics.powers import logarithm, power


class Curvature(NamedTuple):
    risk_aversion: float
    frisch_elasticity: float

    def specialised(self) -> "Curvature | None":
        return None if self == (2.0, 0.5) else self


@formula
def _inverse_root(x: float) -> float:
    """x ** -0.5 to 14 digits. Single precision and a Newton step are thrice as fast as a double's root."""
    rough = float(np.float64(np.float32(1) / np.sqrt(np.float32(x))))
    return rough * (1.5 - 0.5 * x * rough * rough)


@formula
def utility(consumption: float, marginal: float, curvature: Curvature | None) -> float:
    """The utility of consumption whose marginal utility is already known."""
    if curvature is None:
        return -consumption * marginal
    if curvature.risk_aversion == 1:
        return logarithm(consumption)
    return consumption * marginal / (1 - curvature.risk_aversion)


@formula
def marginal_utility(consumption: float, curvature: Curvature | None) -> float:
    if curvature is None:
        return 1 / (consumption * consumption)
    return power(consumption, -curvature.risk_aversion)


@formula
def consumption_at(marginal: float, curvature: Curvature | None) -> float:
    """The inverse of `marginal_utility`."""
    if curvature is None:
        return _inverse_root(marginal)
    return power(marginal, -1 / curvature.risk_aversion)


@formula
def marginal_effort(hours: float, curvature: Curvature | None) -> float:
    if curvature is None:
        return hours * hours
    return power(hours, 1 / curvature.frisch_elasticity)


@formula
def hours_at(marginal: float, curvature: Curvature | None) -> float:
    """The inverse of `marginal_effort`."""
    if curvature is None:
        return np.sqrt(marginal)
    return power(marginal, curvature.frisch_elasticity)


@formula
def effort(hours: float, curvature: Curvature | None) -> float:
    """The disutility of work, before its weight."""
    return hours * marginal_effort(hours, curvature) / (1 + 1 / exponents(curvature)[1])


@formula
def exponents(curvature: Curvature | None) -> tuple[float, float]:
    if curvature is None:
        return 2.0, 0.5
    return curvature.risk_aversion, curvature.frisch_elasticity
