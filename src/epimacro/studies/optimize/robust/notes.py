"""What must be said beside a robust choice."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from epimacro.errors import InputError
from epimacro.notes import Note
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.idle import idle_note
from epimacro.settings.search import BaseSearch
from epimacro.studies.many.jobs import notes_in
from epimacro.studies.optimize.binding import on_bounds, worded
from epimacro.studies.optimize.box import Trial
from epimacro.studies.optimize.robust.deciding import Decision
from epimacro.studies.optimize.robust.documents import EXPECTED, REGRET, RobustEntry, Tested
from epimacro.studies.optimize.robust.draws import Draw
from epimacro.studies.optimize.robust.performance import Run
from epimacro.studies.optimize.robust.plan import FEWEST_ROWS_TO_SPLIT
from epimacro.studies.optimize.robust.scores import Aim, Scores
from epimacro.studies.sweep.design import Design
from epimacro.studies.sweep.notes import PointNotes
from epimacro.wording import counted, listed, quoted

_ON_AVERAGE = {"output_index": "Highest expected output", "deaths_pct": "Fewest expected deaths"}
_NOTABLE = 0.005


def titles(measure: str) -> dict[str, str]:
    is_welfare = measure in ("welfare_pct", "gain_pct")
    first = "Best expected welfare" if is_welfare else _ON_AVERAGE.get(measure, "Best on average")
    return {EXPECTED: first, REGRET: "Least worst regret"}


def no_valid_draw(draws: Sequence[Draw]) -> InputError:
    return InputError(f"no point of the sweep is valid. At the first, {draws[0].parameters}", field=["sweep"])


def shown_in_a_draw(name: str, number: int) -> Note:
    text = (
        f"The policy for {name} has no solution at the scenario's own values. Where a table or chart is of those "
        f"values, it shows this policy in valid draw {number} instead."
    )
    return Note(text, "caveat")


def idle_settings(design: Design, scenario: AnyScenario, search: BaseSearch) -> list[Note]:
    """Raises InputError if no varied setting can bear on the choice."""
    reasons = design.idle(design.points())
    for each in design.varied:
        may_be_in_force = search.start and search.in_force in (None, each.path[1])
        if each.path[0] == "policies" and (design.is_variant(each.path) or not may_be_in_force):
            reasons[each.name] = f"the search chooses its own policies, and this changes only {quoted(each.path[1])}"
    if len(reasons) == len(design.varied):
        name, reason = next(iter(reasons.items()))
        raise InputError(
            f"nothing in [sweep] bears on the choice of policy. Of sweep.{name}, {reason}. Vary a parameter, as in "
            "parameters.r0 = { uniform = [1.8, 2.8] }.",
            field=["sweep"],
        )
    return [idle_note(("sweep", *each.path), reasons[each.name]) for each in design.varied if each.name in reasons]


def on_the_search(
    scores: Scores, decision: Decision, robust: RobustEntry, runs: Mapping[str, Run], search: BaseSearch
) -> Iterator[Note]:
    names = titles(robust["measure"])
    yield from _on_the_measure(scores)
    yield from _on_the_draws(scores, robust)
    first, second = (scores.trial(place) for place in decision.chosen.values())
    if first.key == second.key:
        yield from _on_a_choice("The robust choice", first, robust["best"][EXPECTED], runs[EXPECTED], decision)
    else:
        for name, trial in ((EXPECTED, first), (REGRET, second)):
            yield from _on_a_choice(quoted(names[name]), trial, robust["best"][name], runs[name], decision)
    yield from _held_back(scores, decision, names[EXPECTED])
    if failing := sum(bool(each["failed"]) for each in robust["candidates"]):
        yield Note(
            f"Of the {len(robust['candidates']):,} candidates, {failing:,} had no solution in some draw, and counted "
            "there as the worst result seen."
        )
    if search.knots:
        yield Note(
            "search.knots has no effect on the robust choices, which are not paths.", "idle", ("search", "knots")
        )
    raised = PointNotes(len(scores.draws), list(decision.chosen), "draws")
    for name in decision.chosen:
        for draw, answer in enumerate(runs[name].answers):
            raised.add(draw, name, notes_in(answer))
    yield from raised.merged()


def _on_a_choice(title: str, trial: Trial, tested: Tested, run: Run, decision: Decision) -> Iterator[Note]:
    answers = (run.answers[draw] for draw in (*decision.searched, *decision.fresh))
    if errors := [each["error"] for each in answers if "error" in each]:
        yield Note(
            f"{title} has no solution in {counted(len(errors), 'draw', 'draws')}, where it counts as the worst result "
            f"seen in that draw. In the first, {errors[0]}",
            "caveat",
        )
    fresh, count = tested["fresh"], len(decision.fresh)
    if fresh and (broken := round(count * (1 - fresh["feasible_pct"] / 100)) - fresh["failed"]):
        yield Note(f"{title} breaks a constraint in {broken} of the {count} fresh draws.", "caveat")
    if trial.policy and given(trial.policy) and (axes := on_bounds(trial)):
        edges = listed(f"{axis.name} = {trial.values[axis.name]:g}" for axis in axes)
        yield Note(f"{title} is on a bound of the search, at {edges}. Where a range can be widened, that may help.")


def _on_the_measure(scores: Scores) -> Iterator[Note]:
    yardstick = scores.yardstick
    if changed := yardstick.unit_changed_by:
        yield Note(
            f"Varying {listed(changed)} may change the unit of welfare, so each draw is scored by the gain over its "
            "own baseline of no policy.",
            "assumed",
        )
    if yardstick.objective.name != "welfare":
        text = (
            f"This model has no measure of welfare, so the robust choices aim at {quoted(yardstick.objective.title)}."
        )
        yield Note(text, "caveat")


def _on_the_draws(scores: Scores, robust: RobustEntry) -> Iterator[Note]:
    if unsolved := [draw for draw, row in enumerate(robust["draws"]) if row["best"][EXPECTED]["score"] is None]:
        yield Note(
            f"In {len(unsolved):,} of the {len(scores.draws):,} draws no policy at all has a solution, so they cannot "
            f"favour any, and no figure counts them. In the first, {scores.baselines[unsolved[0]]['error']}",
            "caveat",
        )
    if not any(draw.is_fresh for draw in scores.draws):
        yield Note(
            "There are no fresh draws, so every figure is from the points that the search saw. To have some, give a "
            f"distribution, or at least {FEWEST_ROWS_TO_SPLIT} rows with sweep.samples unset.",
            "caveat",
        )


def _held_back(scores: Scores, decision: Decision, title: str) -> Iterator[Note]:
    aim, sheet = Aim(decision.searched), scores.rough
    ranks = dict(scores.leaders(aim, sheet))
    free = max(ranks, key=lambda place: ranks[place][1])
    gain = ranks[free][1] - ranks[decision.chosen[EXPECTED]][1]
    broken = np.asarray((scores.excess(sheet.of(free, aim.draws)) > 0).any(axis=0))
    if broken.any() and gain >= _NOTABLE:
        limits = listed(f"search.{worded(limit)}" for limit, hit in zip(scores.limits, broken, strict=True) if hit)
        yield Note(
            f"The constraints must hold in every draw, which holds back {quoted(title)} by about {gain:.2g}"
            f"{scores.yardstick.objective.unit} or more. To gain that, loosen {limits}.",
            "caveat",
        )
