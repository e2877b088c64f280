"""How fast an epidemic first grows in each model, and the length of infection that gives it the pathogen's speed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf, log

import numpy as np

from epimacro.data.pathogens import pathogen_from
from epimacro.errors import EpimacroError
from epimacro.models.registry import AnyModel
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import DAYS_A_MONTH
from epimacro.settings.tables import Table, plain
from epimacro.studies.compare.question import Question, scenario_for

MATCHED_WITHIN = 0.05

# So few are infected that nobody yet has reason to be careful, and immunity slows nothing.
_SEED, _CEILING_PCT = 1e-8, 5e-4
_MOST_DAYS, _MOST_DOUBLINGS, _LEAST_DAYS = 240, 24, 45
_AIM, _MOST_TRIES = 0.01, 10
_NOTABLE_RATIO = 1.11


@dataclass(frozen=True)
class Speed:
    doubling_days: float | None
    """None if the epidemic does not grow."""
    infection_days: float | None = None
    """In place of the pathogen's."""
    changes: Table = field(default_factory=dict)
    """The model's parameters that give it."""
    failure: str = ""
    """Why it could not be measured."""


def pathogen_doubling(question: Question) -> float | None:
    r0 = question.parameters.r0
    days = pathogen_from(question.pathogen).model_copy(update={} if r0 is None else {"r0": r0}).doubling_days
    return None if days == inf else days


def doubling_of(infected_pct: Floats, period_days: int) -> float | None:
    """From the later half of a path that starts with very few infected, once its mix of cases has settled.

    It compares the rises from one period to the next, in which any steady flow of imported cases cancels out.
    """
    early = int(np.argmax(np.append(infected_pct, inf) > _CEILING_PCT))
    rises = np.diff(infected_pct[: min(max(early, 4), int(np.argmax(infected_pct)) + 1)])
    first = (len(rises) - 1) // 2
    if len(rises) < 2 or not 0 < rises[first] < rises[-1]:
        return None
    return log(2) * period_days * (len(rises) - 1 - first) / log(rises[-1] / rises[first])


def speed_in(question: Question, model: AnyModel) -> Speed:
    """As the model has it, or with `match_doubling`, the nearest to the pathogen's that was found."""
    try:
        tried = [Speed(_measured(question, model, {}))]
    except EpimacroError as error:
        return Speed(None, failure=str(error))
    target, days = pathogen_doubling(question), pathogen_from(question.pathogen).infection_days
    if not (question.match_doubling and target):
        return tried[0]

    def miss(speed: Speed) -> float:
        return abs((speed.doubling_days or inf) / target - 1)

    # Beyond some length the model refuses the disease, and the nearest so far is the answer.
    with suppress(EpimacroError):
        while (last := tried[-1]).doubling_days and miss(last) > _AIM and len(tried) <= _MOST_TRIES:
            days = round(days * target / last.doubling_days, 3)
            if not (changes := _stretched(question, model, days, last.changes)):
                break
            tried.append(Speed(_measured(question, model, changes), days, changes))
    return min(tried, key=miss)


def speed_notes(question: Question, speeds: Mapping[str, Speed]) -> Iterator[Note]:
    target = pathogen_doubling(question)
    for name, speed in speeds.items():
        if speed.failure:
            yield Note(f"The doubling time in {name} could not be measured: {speed.failure}", "caveat")
        elif question.match_doubling and target and abs((speed.doubling_days or inf) / target - 1) > MATCHED_WITHIN:
            found = f"doubles in {speed.doubling_days:.1f} days" if speed.doubling_days else "does not grow"
            yield Note(
                f"{name} could not be matched to the pathogen's doubling time of {target:.1f} days by its length of "
                f"infection. Its epidemic {found}.",
                "caveat",
            )
    days = [speed.doubling_days for speed in speeds.values() if speed.doubling_days]
    if question.match_doubling and not target:
        yield Note("match_doubling has no effect: with an R0 of 1 or less, nothing doubles.", "idle")
    elif not question.match_doubling and days and max(days) > _NOTABLE_RATIO * min(days):
        remedy = " To match them, add --match-doubling, or match_doubling = true in the question." if target else ""
        yield Note(
            f"The models do not have the same epidemic: it doubles in {min(days):.1f} to {max(days):.1f} days, so the "
            f"lockdown meets it at different stages.{remedy}",
            "caveat",
        )


def _measured(question: Question, model: AnyModel, changes: Table) -> float | None:
    span = max(min(_MOST_DOUBLINGS * (pathogen_doubling(question) or inf), _MOST_DAYS), _LEAST_DAYS)
    # A vaccine just after the days that are timed keeps the solve short. Imported cases would swamp so small a seed.
    quiet = {"initial_infected_share": _SEED, "vaccine_months": span / DAYS_A_MONTH + 0.5, "imports_per_million": 0}
    quiet = {name: value for name, value in quiet.items() if name in model.parameters.model_fields}
    parameters = scenario_for(question, model, changes | quiet).parameters
    outcome = model.calibrate(parameters).evaluate(model.policy())
    dates = np.asarray(outcome.coordinates["date"], "datetime64[D]").astype(int)
    return doubling_of(outcome.variables["infected_pct"].values[dates - dates[0] <= span], int(dates[1] - dates[0]))


def _stretched(question: Question, model: AnyModel, infection_days: float, earlier: Table) -> Table:
    """The parameters that differ for the same pathogen with infections of this length."""
    pathogen = pathogen_from(question.pathogen)
    table = plain(pathogen) | {"infection_days": infection_days}
    if pathogen.latent_days:
        table["latent_days"] = pathogen.latent_days * infection_days / pathogen.infection_days
    usual, stretched = (
        plain(scenario_for(each, model).parameters)
        for each in (question, question.model_copy(update={"pathogen": table}))
    )
    changes = _differences(usual, stretched)
    if "period_days" in earlier:  # Growth jumps when the period does, so it must not go back and forth.
        changes["period_days"] = min(earlier["period_days"], stretched["period_days"])
    return changes


def _differences(before: Table, after: Table) -> Table:
    changed = {name: value for name, value in after.items() if value != before.get(name)}
    return {
        name: _differences(before.get(name, {}), value) if isinstance(value, dict) else value
        for name, value in changed.items()
    }
