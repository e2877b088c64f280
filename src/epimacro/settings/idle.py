"""Settings that others replace or switch off."""

from collections.abc import Iterator

from epimacro.notes import Note
from epimacro.settings.fields import Settings

Keys = tuple[str, ...]


def idle_fields(settings: Settings, path: Keys = ()) -> Iterator[tuple[Keys, str]]:
    """The keys of each field that can do nothing, here or in a table within, with the reason."""
    for name, reason in settings.idle():
        yield (*path, *name.split(".")), reason
    for name, value in settings:
        if isinstance(value, Settings):
            yield from idle_fields(value, (*path, name))


def idle_note(keys: Keys, reason: str) -> Note:
    return Note(f"{'.'.join(keys)} has no effect: {reason.rstrip('.')}.", "idle", keys)
