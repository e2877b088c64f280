"""What a reader must be told beside the results. Saved results and the JSON hold only the text."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

NoteKind = Literal["caveat", "idle", "assumed", "remark"]

_URGENCY: tuple[NoteKind, ...] = ("caveat", "idle", "assumed", "remark")


@dataclass(frozen=True)
class Note:
    """A sentence or two that travel with the results.

    Args:
        text: What the reader sees.
        kind: A "caveat" qualifies a number. "idle" says that a setting does nothing. "assumed" says that a
            missing figure was filled in. Anything else is a "remark".
        field: The keys that lead to the setting that it is about, such as ("parameters", "r0").
    """

    text: str
    kind: NoteKind = "remark"
    field: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text

    def about(self, subject: str) -> "Note":
        """The same note, opening with what it applies to."""
        return replace(self, text=f"{subject}: {self.text}")


def as_note(note: Note | str) -> Note:
    return Note(note) if isinstance(note, str) else note


def texts(notes: Iterable[Note | str]) -> list[str]:
    """As results hold them: each once, with those that matter most nearest to the answer."""
    return list(
        dict.fromkeys(note.text for note in sorted(map(as_note, notes), key=lambda note: _URGENCY.index(note.kind)))
    )
