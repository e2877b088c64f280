"""The stages of a robust search. The fresh draws are first solved once the choices are made."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epimacro import progress
from epimacro.errors import SolveError
from epimacro.settings.sweep import Varied
from epimacro.studies.optimize.binding import worded
from epimacro.studies.optimize.box import Place
from epimacro.studies.optimize.robust.documents import EXPECTED, REGRET, Worth
from epimacro.studies.optimize.robust.learning import lessons_of, worth_of
from epimacro.studies.optimize.robust.scores import Aim, Draws, Scores
from epimacro.studies.optimize.robust.searching import Robust
from epimacro.wording import listed


@dataclass(frozen=True)
class Decision:
    searched: Draws
    fresh: Draws
    """Like `searched`, less those in which no policy at all has a solution."""
    chosen: dict[str, Place]
    worth: dict[str, Worth | None]
    """Of learning each setting. Empty if there is only one, since to know it is to know everything."""


def decide(scores: Scores, varied: Sequence[Varied], hints: Sequence[Place], stake: float) -> Decision:
    search = Robust(scores, stake)
    searched, fresh = (tuple(n for n, each in enumerate(scores.draws) if each.is_fresh == f) for f in (False, True))
    progress.step(f"Scoring the candidates on {len(searched):,} draws")
    search.share([*search.grid, *hints], searched)
    if not np.isfinite(scores.rough.best[:, 1]).any():
        cause = scores.reported([(scores.policy(search.grid[0], 0), 0)])[0].get("error")
        raise SolveError(f"no policy in the search has a solution in any draw. For the first, {cause}")
    searched = _solvable(scores, searched)
    columns = zip(varied, zip(*(draw.point for draw in scores.draws), strict=True), strict=True)
    values = {each.name: (column, each.drawn) for each, column in columns} if len(varied) > 1 else {}
    informed = [Aim(one.searched) for each in values.values() for one in lessons_of(*each, searched, ()) or ()]
    promising = search.search(searched, informed)
    chosen = {EXPECTED: _best(scores, Aim(searched)), REGRET: _best(scores, Aim(searched, is_regret=True))}

    if fresh:
        progress.step(f"Testing the choices on {len(fresh):,} fresh draws")
        scores.fill(scores.full, ((place, fresh) for place in chosen.values()))
        # The worst result, which stands for a failure, must be as bad as the search would have found it.
        failed = (n for n in fresh if any(np.isnan(scores.full.rows[place][n][0]) for place in chosen.values()))
        search.share(search.grid, tuple(failed))
        search.find_each_best(fresh, [*promising, *hints, *chosen.values()])
        fresh = _solvable(scores, fresh)
    lessons = {name: lessons_of(*each, searched, fresh) for name, each in values.items()}
    worth = {name: worth_of(each, scores, chosen[EXPECTED], fresh) if each else None for name, each in lessons.items()}
    return Decision(searched, fresh, chosen, worth)


def _solvable(scores: Scores, draws: Draws) -> Draws:
    return tuple(draw for draw in draws if not np.isnan(scores.worst[draw]))


def _best(scores: Scores, aim: Aim) -> Place:
    place, (room, _) = scores.leaders(aim, scores.full)[0]
    if room == 0:
        return place
    rows = scores.full.of(place, aim.draws)
    excess, misses = scores.excess(rows), []
    for column, limit in enumerate(scores.limits):
        if count := int((excess[:, column] > 0).sum()):
            furthest = rows[excess[:, column].argmax(), 1 + column]
            misses.append(f"{worded(limit)} in {count} of {len(rows)}, reaching {float(f'{furthest:.4g}'):,.10g}")
    raise SolveError(
        f"no policy meets the constraints in every draw. The closest breaks {listed(misses or ['them'])}. Loosen that "
        "in [search], widen its ranges, or narrow the [sweep].",
        field=["search"],
    )
