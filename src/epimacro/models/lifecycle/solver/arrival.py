"""Results when the vaccine's date is unknown.

The transition solves the branch on which the vaccine has not come yet. Every branch on which it has
is alike, so their people can be pooled and carried forward together.
"""

from dataclasses import dataclass

import numpy as np

from epimacro.models.lifecycle.solver.funding import debt_path
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats


@dataclass(frozen=True)
class Course:
    """What happens, averaged over the vaccine's possible dates."""

    waiting: Floats
    """The chance, in each period, that an uncertain vaccine has not come. 1 throughout if its date is known."""
    before: Floats
    after: Floats
    """Totals on the branches without and with the vaccine, each times its chance."""
    debt_before: Floats
    debt_after: Floats
    """The policy's debt a head on the same branches, each times its chance."""

    @property
    def totals(self) -> Floats:
        return self.before + self.after


def course_of(transition: Transition[Sweeper], waiting: Floats) -> Course:
    before, after = waiting[:, None, None, None] * transition.totals, np.zeros_like(transition.totals)
    if waiting[-1] < 1:
        sweeper, budget, last = transition.sweeper, transition.budget, len(waiting) - 1
        mass, pooled = sweeper.initial_mass.copy(), np.zeros_like(sweeper.initial_mass)
        epidemic, totals = np.zeros_like(transition.epidemic), np.zeros_like(transition.totals)
        for t, arrives in enumerate(-np.diff(waiting, prepend=1)):
            pooled += arrives * mass
            vaccinated = budget._replace(entrants=(1 - waiting[t]) * budget.entrants)
            sweeper.forward(vaccinated, range(last, last + 1), pooled, epidemic, totals)
            after[t] = totals[last]
            sweeper.forward(budget, range(t, t + 1), mass, epidemic, totals)
    accounts = transition.budget, transition.timeline, transition.totals, len(waiting)
    debt_before = waiting * debt_path(*accounts, np.ones_like(waiting))
    return Course(waiting, before, after, debt_before, debt_path(*accounts, waiting) - debt_before)
