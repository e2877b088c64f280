"""The scenario that a fit with the unexplained factor hands on: its policies, day of decision, draws and caveats."""

import datetime as dt
from dataclasses import replace

from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.policy.schedule import long_date
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE
from epimacro.settings.sweep import Sweep
from epimacro.settings.tables import Table
from epimacro.studies.fit.caveats import FITTED, past_deaths
from epimacro.studies.fit.documents import FitSummary
from epimacro.studies.fit.forecast import FEW_WEEKS
from epimacro.studies.fit.tracker import Tracked
from epimacro.wording import listed, people, quoted

LIFTED = "lifted-next"
"""The policy in force, ended after the last fitted week."""


def with_decision(scenario: AnyScenario, in_force: str, last: dt.date, tracked: Tracked | None) -> AnyScenario:
    """A search starts on the day after the last week, and a policy from the tracker gains one that lifts it then."""
    model, tomorrow = model_for(scenario.preset), last + dt.timedelta(1)
    if not (recipe := model.recipe()):
        return scenario
    policies = dict(scenario.policies)
    if tracked:
        policies[LIFTED] = recipe.policy(*tracked.steps(scenario.parameters.start_date, last, tomorrow))
    search = scenario.studies.get("search") or model.search()
    table = {name: getattr(search, name) for name in search.model_fields_set}
    decided = model.search.model_validate(table | {"start": tomorrow, "in_force": in_force})
    return replace(scenario, policies=policies, studies={**scenario.studies, "search": decided})


def with_draws(scenario: AnyScenario, rows: list[Table]) -> tuple[AnyScenario, list[Note]]:
    """They join whatever else the scenario's own sweep varies."""
    if not rows:
        return scenario, []
    own = scenario.studies.get("sweep")
    table = {name: value for name, value in (given(own) if own else {}).items() if name != "rows"}
    drawn = {name.split(".")[1] for name in rows[0] if name.startswith("parameters.")}
    dropped = []
    for root in table.keys() & {"parameters", "pathogen"}:
        dropped += [f"sweep.{root}.{name}" for name in table[root] if name.split(".")[0] in drawn]
        table[root] = {name: value for name, value in table[root].items() if name.split(".")[0] not in drawn}
    sweep = checked(Sweep, {name: value for name, value in table.items() if value != {}} | {"rows": rows}, "sweep")
    notes = [Note(f"The fit's draws replace {listed(sorted(dropped))}.", "remark", ("sweep",))] if dropped else []
    return replace(scenario, studies={**scenario.studies, "sweep": sweep}), notes


def lasting_caveats(summary: FitSummary) -> list[str]:
    """What must be said beside every result of the fitted scenario."""
    fit, last = summary["fit"], long_date(dt.date.fromisoformat(summary["fit"]["to"]))
    found = []
    if (weeks := fit["periods"] * fit["period_days"] // 7) < FEW_WEEKS:
        found.append(
            f"only {weeks} weeks were fitted, which is too few. With fewer than {FEW_WEEKS}, the estimates are mostly "
            "what was assumed, and forecasts have lost to repeating the last week."
        )
    if "unexplained" in summary:
        found.append(
            f"the model follows the deaths until {last} through an unexplained factor on "
            "transmission, so a close fit is no evidence for it. That factor is the same under every policy and "
            "fades after that day. Forecasts months ahead were seldom within a factor of 2."
        )
    if summary["policy"] != BASELINE and (span := past_deaths(summary, BASELINE)) and span[1] > span[0]:
        found.append(
            f"deaths cannot tell restrictions from caution that people would have shown anyway. With no policy, "
            f"deaths by {last} would have been {people(span[0])} to {people(span[1])}, against "
            f"{people(fit['observed_deaths'])} under {quoted(summary['policy'])}. This scenario credits restrictions "
            "with the whole cut in contacts, which shows them at their best."
        )
    return [f"{FITTED}{text}" for text in found]
