"""Which of the results' notes a brief carries, and in what words."""

from collections.abc import Mapping, Sequence

from epimacro.exhibits import Led
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.briefing.words import clipped, plain_note

_OF_A_FIT = ("The fit of ", "Fitted scenario: ")
"""How the caveats open that `fit`, and not a user, writes into a scenario."""
_LONGEST_LEAD = 70


def caveats(
    notes: Sequence[str], scenario: AnyScenario, labels: Mapping[str, str], shown: Sequence[str], letters: int
) -> dict[str, str]:
    """The brief's words for each note that it can carry, with those first that bear most on the finding.

    Args:
        notes: As the results hold them.
        scenario: Its author's own notes are repeated word for word.
        labels: What the reader calls each name that may open a note.
        shown: The names in the brief, the baseline first, and then by importance.
        letters: The longest that one may be.
    """
    presets = model_for(scenario.preset).presets[scenario.preset].policies
    own = {text for text in scenario.caveats if not text.startswith(_OF_A_FIT)}
    own |= {each.note for name, each in scenario.policies.items() if each.note != presets.get(name, {}).get("note")}
    ranked = []
    for note in notes:
        names, text = ([], note) if note in own else _subjects(note, list(labels))
        words = clipped(text if text in own else plain_note(text, labels), letters)
        about = [name for name in names if name in shown]
        if words and (about or not names):
            subjects = dict.fromkeys(labels[name] for name in about)
            is_general = not about or (len(subjects) > 2 and subjects.keys() == {labels[name] for name in shown})
            rank = min(map(shown.index, about), default=-1), len(subjects)
            ranked.append((rank, note, words if is_general else Led(_lead(list(subjects)), words)))
    return {note: words for _, note, words in sorted(ranked, key=lambda each: each[0])}


def _lead(labels: Sequence[str]) -> str:
    every = ", ".join(labels)
    return every if len(every) <= _LONGEST_LEAD or len(labels) < 3 else f"{labels[0]} and {len(labels) - 1} others"


def _subjects(note: str, known: Sequence[str]) -> tuple[list[str], str]:
    """The names that open a note, as in "a, b: text", and the text. A name may itself hold a comma or a colon."""
    for name in sorted(known, key=len, reverse=True):
        if note.startswith(f"{name}: "):
            return [name], note[len(name) + 2 :]
        if note.startswith(f"{name}, "):
            others, text = _subjects(note[len(name) + 2 :], known)
            if others:
                return [name, *others], text
    return [], note
