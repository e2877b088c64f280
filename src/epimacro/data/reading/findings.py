"""What the user has said of a file, and what has been found out about it."""

import copy
from typing import Self

from epimacro.data.reading.hints import Hints
from epimacro.notes import Note, NoteKind


class Findings:
    is_johns_hopkins = False

    def __init__(self, name: str, hints: Hints) -> None:
        self.name, self.hints = name, hints
        self.found: dict[str, str] = {}
        """How the file was understood, by topic."""
        self.notes: list[Note] = []
        """What was assumed or left out."""

    def note(self, text: str, kind: NoteKind = "remark") -> None:
        if (note := Note(text, kind)) not in self.notes:
            self.notes.append(note)

    def aside(self, **hints: object) -> Self:
        """The same file, for a reading that is to leave no notes."""
        twin = copy.copy(self)
        twin.found, twin.notes, twin.hints = {}, [], self.hints.model_copy(update=hints)
        return twin
