"""Placing the names of points so that they do not cover each other."""

from collections.abc import Sequence

_LINE, _LETTER = 15, 7.5
_OFFSETS = [(dx, dy) for reach in (16, 32, 48, 64, 80) for dy in (reach, -reach) for dx in (12, -12)]


def label_offsets(
    points: Sequence[tuple[float, float]], names: Sequence[str], width: float, height: float
) -> list[tuple[float, float]]:
    """For each point, in pixels from the bottom left, where its name goes. A name on the left ends there."""
    taken = [(x - 7, x + 7, y) for x, y in points]
    offsets = []
    for (x, y), name in zip(points, names, strict=True):
        length = _LETTER * (len(name) + 1)
        boxes = {(dx, dy): (x + dx - length * (dx < 0), x + dx + length * (dx > 0), y + dy) for dx, dy in _OFFSETS}
        clashes = {
            offset: sum(left < end and start < right and abs(level - middle) < _LINE for start, end, level in taken)
            + (left < 0 or right > width + 20 or not 0 < middle < height)
            for offset, (left, right, middle) in boxes.items()
        }
        offsets.append(min(clashes, key=clashes.__getitem__))
        taken.append(boxes[offsets[-1]])
    return [(float(dx), float(dy)) for dx, dy in offsets]
