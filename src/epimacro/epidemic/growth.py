"""How fast an outbreak grows while nearly everyone is susceptible."""

from math import inf, log, sqrt


def seir_growth_rate(r0: float, latent_days: float, infectious_days: float) -> float:
    """The daily rate r that solves (1 + r L)(1 + r F) = R0, for stages of exponential length."""
    total = latent_days + infectious_days
    return 2 * (r0 - 1) / (total + sqrt(total**2 + 4 * latent_days * infectious_days * (r0 - 1)))


def doubling_days(growth_rate: float) -> float:
    """Infinite for an outbreak that does not grow."""
    return log(2) / growth_rate if growth_rate > 0 else inf
