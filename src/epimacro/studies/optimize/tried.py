"""What is known of each policy tried: its results in full, or those on a coarse grid with their bias taken off."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from epimacro.numerics.lattice import Score
from epimacro.settings.search import FULL_SUPPORT_PCT, Limit, Objective
from epimacro.studies.optimize.box import Box, Place, Trial, unsolved
from epimacro.studies.optimize.correction import corrected, opposed_at
from epimacro.studies.optimize.grids import Grids


class Tried(Mapping[Place, Trial]):
    """A screened trial is corrected by the gap between the grids at the nearest policy that was solved on both."""

    def __init__(self, boxes: Sequence[Box], limits: Sequence[Limit], grids: Grids) -> None:
        self._boxes, self._limits, self._grids = boxes, limits, grids
        self.screening = False
        """Whether new trials go to the coarse grid."""
        self._first: dict[Place, Trial] = {}
        """As each was first solved."""
        self._full: dict[str, Trial] = {}
        self._finer: dict[str, Trial] = {}
        self._known: dict[Place, Trial] = {}
        self._basis: dict[Place, object] = {}
        self._scores: dict[int, tuple[Objective, dict[Place, Score]]] = {}

    def __getitem__(self, place: Place) -> Trial:
        return self._known[place]

    def __iter__(self) -> Iterator[Place]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)

    def scores(self, objective: Objective) -> Mapping[Place, Score]:
        """Kept from call to call, since a search asks for them thousands of times."""
        _, scores = self._scores.setdefault(id(objective), (objective, {}))
        if len(scores) < len(self._known):
            scores |= {at: each.score(objective, self._limits) for at, each in self._known.items() if at not in scores}
        return scores

    def add(self, places: Iterable[Place]) -> None:
        fresh = [place for place in dict.fromkeys(places) if place not in self._first]
        trials = [unsolved(self._boxes[box].family, self._boxes[box].values(point)) for box, point in fresh]
        trials = self._grids.coarse(trials) if self.screening else self._grids.full(trials)
        self._first.update(zip(fresh, trials, strict=True))
        self._full |= {each.key: each for each in trials if not each.screened}
        # A coarse grid never decides that a policy has no solution.
        self._solve_in_full([each for each in trials if not each.solved])
        self._update(fresh)

    def confirm(self, trials: Iterable[Trial]) -> bool:
        """Solve in full those that were only screened, and say whether there were any."""
        if found := self._solve_in_full(trials):
            self._update(list(self._first))
        return found

    def unchecked(self, trials: Iterable[Trial]) -> list[Trial]:
        """Those with full support that a finer grid has yet to confirm. Nobody opposes doing nothing on any grid."""
        supported = (each for each in trials if each.has_full_support and each.does_something)
        fresh = {each.key: each for each in supported if each.key not in self._finer and not each.screened}
        return list(fresh.values()) if self._grids.has_grid else []

    def check(self, trials: Sequence[Trial]) -> None:
        self._finer |= {each.key: each for each in self._grids.finer(trials)}
        self._update(list(self._first))

    def _solve_in_full(self, trials: Iterable[Trial]) -> bool:
        fresh = {each.key: each for each in trials if each.key not in self._full}
        self._full |= {each.key: each for each in self._grids.full(list(fresh.values()))}
        return bool(fresh)

    def _update(self, places: Sequence[Place]) -> None:
        def among(solved: Mapping[str, Trial]) -> list[Place]:
            return [at for at, each in self._first.items() if each.key in solved and each.solved]

        both = [at for at in among(self._full) if self._first[at].screened and self._full[self._first[at].key].solved]
        checked = [at for at in among(self._finer) if self._finer[self._first[at].key].solved]
        for place, anchor, witness in zip(places, *(self._nearest(places, x) for x in (both, checked)), strict=True):
            key = self._first[place].key
            if self._basis.get(place) != (basis := (key in self._full or anchor, witness, key in self._finer)):
                self._basis[place] = basis
                self._known[place] = self._on_finer_grid(self._on_own_grid(self._first[place], anchor), witness)
                for _, scores in self._scores.values():
                    scores.pop(place, None)

    def _nearest(self, places: Sequence[Place], anchors: Sequence[Place]) -> list[Place | None]:
        """In the same family, with every axis scaled to the same length."""
        nearest: dict[Place, Place] = {}
        for number, box in enumerate(self._boxes):
            own, near = ([each for each in among if each[0] == number] for among in (places, sorted(anchors)))
            if own and near:
                points, others = (np.array([at for _, at in each]) / np.maximum(box.lasts, 1) for each in (own, near))
                closest = np.abs(points[:, None] - others).sum(axis=2).argmin(axis=1)
                nearest |= {place: near[index] for place, index in zip(own, closest, strict=True)}
        return [nearest.get(place) for place in places]

    def _on_own_grid(self, trial: Trial, anchor: Place | None) -> Trial:
        if full := self._full.get(trial.key):
            return replace(full, family=trial.family, values=trial.values)
        if anchor is None:
            return trial
        rough = self._first[anchor]
        return corrected(trial, rough, self._full[rough.key], self._limits)

    def _on_finer_grid(self, trial: Trial, witness: Place | None) -> Trial:
        if witness is not None and trial.margin is not None and trial.does_something:
            usual, fine = (each[self._first[witness].key].margin or 0 for each in (self._full, self._finer))
            loss = max(usual - fine, 0)
            trial = replace(trial, finer_loss=loss, doubt=opposed_at(trial.margin - loss) * trial.has_full_support)
        if finer := self._finer.get(trial.key):
            support = finer.answer.get("support_pct")
            doubt = 0 if support is None else max(FULL_SUPPORT_PCT - support, 0)
            return replace(trial, finer_support=support, doubt=doubt)
        return trial
