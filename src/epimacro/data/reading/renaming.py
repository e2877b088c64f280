"""Series that go on under another name, as when a file writes `TOT` on some dates and `Total` on others."""

from itertools import combinations

import numpy as np

from epimacro.numerics.arrays import Floats, Mask

_FEWEST_DEATHS = 10
_MOST_PATTERNS = 12
_MOST_JUMP = 1.5


def renamed(values: Floats, present: Mask) -> list[tuple[int, int]]:
    """Pairs of series and their other names. The two share no date, and one takes over where the other stops, with
    much the same share of all the rows. Series that change together must all pair off, or else they were regrouped.
    """
    values = values * present
    shares = values / np.maximum(values.sum(axis=0), 1e-9)
    dated = present.any(axis=0)
    alike: dict[bytes, list[int]] = {}
    for row in np.flatnonzero((present != dated).any(axis=1) & (values.max(axis=1) >= _FEWEST_DEATHS)):
        alike.setdefault(present[row].tobytes(), []).append(int(row))
    commonest = sorted(alike.values(), key=lambda rows: -present[rows[0]].sum())
    pairs: dict[int, int] = {}
    for usual, rare in combinations(commonest if len(alike) <= _MOST_PATTERNS else [], 2):
        one, other = present[usual[0], dated], present[rare[0], dated]
        handovers = np.flatnonzero((one[:-1] & other[1:]) | (other[:-1] & one[1:]))
        if len(usual) != len(rare) or (one & other).any() or not handovers.size or {usual[0], rare[0]} & set(pairs):
            continue
        around = np.flatnonzero(dated)[[*handovers, *(handovers + 1)]]
        old, new = shares[usual][:, around].sum(axis=1), shares[rare][:, around].sum(axis=1)
        if (np.sort(old) < _MOST_JUMP * np.sort(new)).all() and (np.sort(new) < _MOST_JUMP * np.sort(old)).all():
            pairs |= {rare[its]: usual[own] for own, its in zip(old.argsort(), new.argsort(), strict=True)}
    return [(usual, rare) for rare, usual in pairs.items()]
