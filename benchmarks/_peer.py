"""The peer: sequence-jacobian's household block with labour supply, at its tutorial's calibration."""

from collections.abc import Callable

import numpy as np
from sequence_jacobian import grids, hetblocks

WAGES, WEALTH_POINTS, PERIODS = 7, 200, 300
STATE_PERIODS = WAGES * WEALTH_POINTS * PERIODS


def one_pass() -> Callable[[], object]:
    """A function that makes one backward and forward pass after a change in the interest rate."""
    skill, _, transition = grids.markov_rouwenhorst(rho=0.966, sigma=0.5, N=WAGES)
    block = hetblocks.hh_labor.hh
    steady = block.steady_state(
        {
            "a_grid": grids.agrid(amax=150, n=WEALTH_POINTS),
            "Pi": transition,
            "we": skill / 1.2,
            "T": 0.139 * skill,
            "r": 0.005,
            "beta": 0.982,
            "eis": 0.5,
            "frisch": 0.5,
            "vphi": 0.786,
        }
    )
    shock = {"r": 0.001 * 0.9 ** np.arange(PERIODS)}
    return lambda: block.impulse_nonlinear(steady, shock)
