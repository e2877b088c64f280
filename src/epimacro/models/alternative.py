"""Another reading of a policy, whose results must stand beside the policy's own."""

from dataclasses import dataclass

from epimacro.settings.fields import BasePolicy


@dataclass(frozen=True)
class Alternative:
    """A policy that rests on a doubtful assumption, as it would be without it.

    Args:
        name: Begins the keys of its results in the policy's `details`, as in `employees_gain_pct`.
        condition: Opens the note that gives its results, such as "If payments reach only employees".
        policy: What to solve.
    """

    name: str
    condition: str
    policy: BasePolicy
