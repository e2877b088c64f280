"""How a decision taken midway is told: by what changes on its day, and against keeping to the policy in force."""

import datetime as dt

from epimacro.policy.schedule import long_date
from epimacro.results.documents import PolicyEntry
from epimacro.scenario.resolve import AnyScenario, policy_from
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.studies.optimize.documents import BestEntry, SearchSummary


def proposal(entry: BestEntry, scenario: AnyScenario) -> BasePolicy:
    """Midway, the whole policy is a schedule that begins with the past. The reader needs what is to be done next."""
    return policy_from(entry.get("decided", entry["policy"]), scenario)


def from_when(summary: SearchSummary, entry: BestEntry | None) -> str:
    """A clause to follow a policy's name, if its `proposal` leaves out the past."""
    if entry is None or "decided" not in entry:
        return ""
    return f", from {long_date(dt.date.fromisoformat(summary['midway']['start']))}"


def in_force(summary: SearchSummary) -> dict[str, PolicyEntry]:
    """The policy that the decision would replace, by name, if there is one."""
    name = summary["midway"]["in_force"] if "midway" in summary else BASELINE
    return {} if name == BASELINE else {name: summary["policies"][name]}


def gain_over(entry: PolicyEntry, other: PolicyEntry) -> float | None:
    """In percent of lifelong consumption."""
    own, theirs = entry["gain_pct"], other["gain_pct"]
    return None if own is None or theirs is None else 100 * ((100 + own) / (100 + theirs) - 1)
