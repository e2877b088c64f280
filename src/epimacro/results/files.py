"""Writing files: all of them whole, or none."""

import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from epimacro.errors import InputError


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written, before any time is spent on solving."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder.") from None
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is a file, not a folder. Choose another folder.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {folder}: permission denied. Choose another folder.")


def write_files(folder: Path, files: Mapping[str, bytes], renames: Mapping[Path, Path] | None = None) -> None:
    """Write every file aside first, and move them into place only when all are whole."""
    check_writable(folder)
    try:
        for name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if (folder / name).is_dir():
                raise InputError(f"cannot write {folder / name}: a folder has that name. Choose another folder.")
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
            staged = {Path(staging, str(index)): folder / name for index, name in enumerate(files)}
            for path, content in zip(staged, files.values(), strict=True):
                path.write_bytes(content)
            with _uninterrupted():
                for path, target in {**(renames or {}), **staged}.items():
                    path.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}. Close its files, free some space or choose another folder."
        ) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, so that a folder never mixes two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM)
    usual = [signal.signal(stop, lambda number, _: held.append(number)) for stop in stops]
    try:
        yield
    finally:
        for stop, handler in zip(stops, usual, strict=True):
            signal.signal(stop, handler or signal.SIG_DFL)
        for number in held:
            signal.raise_signal(number)
