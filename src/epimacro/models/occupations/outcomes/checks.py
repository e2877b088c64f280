"""The accounting that every solve verifies, a search's trials included, on every day."""

import numpy as np

from epimacro.checks import DEFECT, Check
from epimacro.epidemic.checks import mass_check, negative_mass_check
from epimacro.models.occupations import equations
from epimacro.models.occupations.solver.days import Run
from epimacro.models.occupations.solver.steady_state import TOLERANCE, SteadyState
from epimacro.models.occupations.states import ACTUAL


def checks_of(run: Run, steady: SteadyState, people: float) -> list[Check]:
    """`people` is the mass at the outbreak."""
    history, technology, effort = run.history, steady.technology, run.history.effort[:, ACTUAL]
    living = np.append(history.people.reshape(len(effort), -1).sum(axis=1)[1:], run.last.mass.sum())
    dead = (history.deaths.sum(axis=1) + history.other_deaths).cumsum()
    output = equations.output(technology, equations.goods(technology, effort))
    unpaid = np.abs((history.pay * effort).sum(axis=1) / output - 1).max()
    return [
        Check("steady_state", "Change in jobs and pay with no epidemic", steady.residual, TOLERANCE, DEFECT),
        mass_check((living + dead) / people, limit=1e-10),
        negative_mass_check([history.people.min(), history.infected.min(), run.last.mass.min()], 1e-15),
        Check.of_equation("income", "Eqs. 1 and 2, output, against all that is paid", unpaid, 1e-10),
    ]
