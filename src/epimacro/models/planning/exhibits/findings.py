"""Sentences for the answer that opens the report: what the ranking hangs on."""

from epimacro.models.lifecycle.exhibits import incidence
from epimacro.models.planning.settings.parameters import Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.settings.presets import SOCIAL_COST_RANGE
from epimacro.results.run import Solved
from epimacro.settings.fields import BASELINE
from epimacro.wording import listed, quoted

Run = Solved[Parameters, Policy]

BREAK_EVEN = "break_even_social_cost"
TOO_SMALL_PCT = 0.05
"""A gain or loss below this is within what the model's period and grid can move."""


def findings(solved: Run) -> list[str]:
    sentences = _restrictions(solved), _too_close(solved), _hospitals(solved), *incidence.findings(solved)
    return [sentence for sentence in sentences if sentence]


def break_evens(solved: Run) -> dict[str, float]:
    found = {name: entry["details"].get(BREAK_EVEN) for name, entry in solved.policies.items()}
    return {name: value for name, value in found.items() if value is not None}


def _hospitals(solved: Run) -> str:
    details = {name: entry["details"] for name, entry in solved.policies.items()}
    peak, days = (details[BASELINE].get(key) or 0 for key in ("peak_hospital_load_pct", "overload_days"))
    if not days:
        return f"With no policy, hospitals cope: patients fill at most {peak:.0f}% of spare beds." if peak >= 1 else ""
    coping = [quoted(name) for name, each in details.items() if not each["overload_days"]]
    text = f"With no policy, hospitals overflow for {days:.0f} days, and need {peak / 100:.1f} times their spare beds."
    return f"{text} They cope under {listed(coping)}." if coping else text


def _restrictions(solved: Run) -> str:
    """On the restrictions that can bear the highest social cost."""
    if not (known := break_evens(solved)):
        return ""
    name, (low, high) = max(known, key=known.__getitem__), SOCIAL_COST_RANGE
    if not known[name]:
        which = "None of these restrictions pays" if len(known) > 1 else f"{quoted(name)} does not pay"
        return f"{which}, even if lost social life is taken to cost nothing."
    condition = "if" if known[name] > high else "only if"
    text = (
        f"{quoted(name)} beats no policy {condition} the social cost of restrictions (what the social life lost at "
        f"level 100 is worth, as a share of consumption) is under {known[name]:.2f}. It is taken to be "
        f"{solved.scenario.parameters.social_cost:g}, and {low:g} to {high:g} is plausible."
    )
    if known[name] < low:
        return f"{text} So it loses on any plausible figure."
    if known[name] > high:
        return f"{text} So it gains on any plausible figure."
    return f"{text} So the choice is one of judgement, which the model cannot make."


def _too_close(solved: Run) -> str:
    close = [quoted(name) for name, entry in solved.policies.items() if 0 < abs(entry["gain_pct"] or 0) < TOO_SMALL_PCT]
    return f"On welfare, the model cannot tell {listed(close)} from no policy." if close else ""
